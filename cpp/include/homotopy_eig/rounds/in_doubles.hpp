// The proof in doubles for a first pass whose finite values are all simple: a pencil, a chain, or a
// matrix with left vectors. It costs a third of a round. See docs/certificate.md, "Pencils".
#pragma once

#include "homotopy_eig/certificate/corrections.hpp"
#include "homotopy_eig/certificate/groups.hpp"
#include "homotopy_eig/certificate/simple_pairs.hpp"
#include "homotopy_eig/goal.hpp"
#include "homotopy_eig/rounds/publish_round.hpp"

namespace homotopy_eig {

template <class Scalar>
class ProofInDoubles {
 public:
  ProofInDoubles(const Coordinates<Scalar>& c, const Facts& facts, const Goal& goal, Team& team)
      : c_(c), facts_(facts), goal_(goal), team_(team), n_(c.scaled.order()) {}

  // Nothing unless the result meets the goal.
  std::optional<Result> run(const Eigenpairs<Scalar>& pairs, bool left) && {
    const Operand<Scalar>* b = c_.denominator();
    if (!c_.numerator().is_plain() || (b != nullptr && !b->is_plain())) return std::nullopt;
    const Unscaling columns(c_.scaling.columns);
    const auto right = enclose(c_.numerator().values, b ? &b->values : nullptr, columns, pairs);
    if (!right) return std::nullopt;
    r_.certificate = Certificate(n_);
    Certificate& proof = r_.certificate;
    if (!publish_values(pairs.values, right->pairs)) return std::nullopt;
    r_.eigenvectors = publish_vectors(pairs, *right, columns, proof.basis_radius);
    if (!(proof.basis_radius <= goal_.vector_tolerance).all()) return std::nullopt;
    for (Index i = 0; i < n_; ++i) {
      const PairEnclosure& pair = right->pairs[i];
      if (c_.hermitian && !(pair.step_terms <= kKeepsOrthogonal)) return std::nullopt;
      if (pair.clearance > 0) proof.eigenvector_radius[i] = proof.basis_radius[i];
      const double mu = facts_.norm.above * pair.inverse_norm;
      if (b == nullptr && mu < kInfinity)
        proof.condition[i] = up(scaled(up(mu), facts_.norm.exponent - c_.exponent));
    }
    if (left && !publish_left(pairs)) return std::nullopt;
    label_clusters(r_);
    flag_approximate(r_, facts_.norm);
    return std::move(r_);
  }

 private:
  std::optional<Enclosure<Scalar>> enclose(Matrix<Scalar> a, const Matrix<Scalar>* b,
                                           const Unscaling& d, const Eigenpairs<Scalar>& pairs) {
    if (std::ranges::min(d.exponents) < -kBalanceRange) return std::nullopt;
    auto s = enclose_similarity<Scalar>({std::move(a), 0, d.above}, b, pairs, y_, team_);
    if (!s) return std::nullopt;
    Enclosure<Scalar> enclosure = enclose_simple_pairs(*s, pairs, team_);
    if (c_.is_turned()) enclose_groups(*s, pairs.values, enclosure.pairs, team_);
    return enclosure;
  }

  bool publish_values(const Vector<Complex>& z, const std::vector<PairEnclosure>& pairs) {
    std::vector<ValueBounds> bounds(n_);
    for (Index i = 0; i < n_; ++i) {
      if (!(pairs[i].radius < kInfinity)) return false;
      const bool real = (kIsReal<Scalar> && z[i].imag() == 0) || c_.hermitian;
      bounds[i] = c_.moebius(sum_as_centre(z[i], pairs[i].shift), pairs[i].radius, real);
    }
    bounds = settled(std::move(bounds), c_, facts_);
    for (Index i = 0; i < n_; ++i) {
      const auto& [w, radius, least_modulus] = bounds[i];
      const bool fits = w == kInfinity ? !in_pair<Scalar>(z[i]) : pairs[i].clearance > 0;
      if (!fits || !goal_.is_met(w, radius, least_modulus)) return false;
    }
    store_values(bounds, r_);
    return true;
  }

  Matrix<Complex> publish_vectors(const Eigenpairs<Scalar>& pairs,
                                  const Enclosure<Scalar>& enclosure, const Unscaling& d,
                                  Reals& radius) const {
    Matrix<Complex> vectors = publish_columns<Scalar>(
        pairs.vectors + enclosure.steps, pairs.values, d,
        [&](Index i) { return enclosure.pairs[i].vector_error; }, radius.data());
    radius = (radius + kUnitRoundoff).unaryExpr(&up);  // for the sum
    return vectors;
  }

  // The rows of Y are right vectors of the transposes, at the same values. Where both proofs
  // isolate an eigenvalue in a circle about one value, the circles are nested, so it is the same.
  bool publish_left(const Eigenpairs<Scalar>& right) {
    Eigenpairs<Scalar> pairs{right.values, right.exponent, y_.transpose()};
    y_ = right.vectors.transpose();
    for (Index j = 0; j < n_; ++j) {
      // The columns of a pair are measured together, and its complex row is (a - i b) / 2.
      if (follows_pair<Scalar>(pairs.values[j])) continue;
      const double norm = std::sqrt(squared_norm(pairs.vectors, j, pairs.values[j]));
      for (Index k = j; k <= partner_column<Scalar>(j, pairs.values[j]); ++k) {
        pairs.vectors.col(k) *= (k == j ? 1 : -1) / norm;
        y_.row(k) *= k == j ? norm : -norm;
      }
    }
    const Operand<Scalar>* b = c_.denominator();
    const Matrix<Scalar> transposed = b ? b->values.transpose() : Matrix<Scalar>();
    const Unscaling rows(c_.scaling.rows);
    const auto left =
        enclose(c_.numerator().values.transpose(), b ? &transposed : nullptr, rows, pairs);
    if (!left) return false;
    Reals& radius = r_.certificate.left_eigenvector_radius;
    r_.left_eigenvectors = publish_vectors(pairs, *left, rows, radius).conjugate();
    parts(r_.left_eigenvectors) += 0.0;  // -0 becomes 0
    for (Index i = 0; i < n_; ++i) {
      if (!(radius[i] <= goal_.vector_tolerance)) return false;
      if (left->pairs[i].clearance == 0 && r_.eigenvalues[i] != kInfinity) return false;
    }
    return true;
  }

  const Coordinates<Scalar>& c_;
  const Facts& facts_;
  const Goal& goal_;
  Team& team_;
  Index n_;
  Matrix<Scalar> y_;
  Result r_;
};

}  // namespace homotopy_eig
