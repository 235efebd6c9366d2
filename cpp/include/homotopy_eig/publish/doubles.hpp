// The proof in doubles of one basis of a matrix or pencil, as the caller's numbers.
// See docs/certificate.md.
#pragma once

#include "homotopy_eig/certificate/cluster_basis.hpp"
#include "homotopy_eig/certificate/enclose.hpp"
#include "homotopy_eig/publish/pairs.hpp"
#include "homotopy_eig/publish/values.hpp"

namespace homotopy_eig {

template <class Scalar>
class DoubleProof {
 public:
  // Other problems need the enclosure entry by entry.
  static bool applies(const Coordinates<Scalar>& c) {
    const auto is_in_range = [](const std::vector<int>& exponents) {
      const auto [low, high] = std::ranges::minmax(exponents);
      return high - low <= kBalanceRange;
    };
    const auto is_sharp = [](const Operand<Scalar>* x) {
      return x == nullptr || x->uncertainty() <= policy::kMostUncertainty;
    };
    return c.moebius.pole == 0 && is_sharp(&c.numerator()) && is_sharp(c.denominator()) &&
           is_in_range(c.scaling.columns) && is_in_range(c.scaling.rows);
  }

  // The last `block` columns of the basis span an invariant subspace.
  DoubleProof(const Coordinates<Scalar>& c, const Facts& facts, const Eigenpairs<Scalar>& basis,
              Index block, bool left, Team& team)
      : c_(c),
        facts_(facts),
        basis_(basis),
        team_(team),
        n_(basis.values.size()),
        first_(n_ - block),
        left_(left),
        d_(c.scaling.columns),
        enclosure_(enclose(frame(), basis, team, block, left || block > 0 ? &y_ : nullptr)) {}

  // Of a Hermitian problem, whose enclosure another proof has found.
  DoubleProof(const Coordinates<Scalar>& c, const Facts& facts, const Eigenpairs<Scalar>& basis,
              Enclosure<Scalar> enclosure, Team& team)
      : c_(c),
        facts_(facts),
        basis_(basis),
        team_(team),
        n_(basis.values.size()),
        first_(n_),
        left_(false),
        d_(c.scaling.columns),
        enclosure_(std::move(enclosure)) {}

  [[nodiscard]] const Enclosure<Scalar>& enclosure() const { return enclosure_; }
  [[nodiscard]] const Matrix<Scalar>& inverse() const { return y_; }
  // Whether the last result had only simple values, and narrow clusters with a basis.
  [[nodiscard]] bool is_tight() const { return tight_ || c_.hermitian; }

  // What stands for the block: these pairs of the scaled problem, in its one disc.
  [[nodiscard]] Result in_one_disc(const Vector<Complex>& values,
                                   const Matrix<Scalar>& vectors) const {
    Result part{values,
                publish_columns(
                    vectors, values, d_, [](Index) { return 0.0; }, nullptr),
                Certificate(values.size())};
    part.certificate.eigenvalue_radius =
        (values.array() - basis_.values[first_]).abs() + enclosure_.pairs[first_].radius;
    for (double& radius : part.certificate.eigenvalue_radius) radius = up(radius);
    return part;
  }

  // `part` has the block's values in the scaled problem, and the caller's vectors. Newton steps are
  // all taken, unless the pairs are `stable` and are to stay so. But for a plain matrix, nothing
  // if a value outside the block has no disc, or Hermitian vectors would not be orthogonal.
  std::optional<Result> publish(bool stable, const Result& part = {}) {
    const bool pencil = c_.scaled.b.has_value();
    const bool plain = c_.scaled.is_plain_matrix();
    if (!plain && !std::ranges::all_of(std::span(enclosure_.pairs).first(first_),
                                       [&](const PairEnclosure& pair) {
                                         return c_.hermitian ? pair.step_terms <= kKeepsOrthogonal
                                                             : pair.radius < kInfinity;
                                       }))
      return std::nullopt;
    double norm = pencil ? c_.numerator().values.norm()
                         : scaled(facts_.norm.above, facts_.norm.exponent - c_.exponent);
    if (facts_.is_zero) norm = 0;
    std::vector<Correction> corrections(n_, {true, true});
    if (plain && stable && !c_.hermitian)
      corrections = choose_corrections(frame(), basis_, enclosure_, norm, team_);
    Result r{Vector<Complex>(n_), Matrix<Complex>(basis_.vectors.rows(), n_), Certificate(n_)};
    Certificate& proof = r.certificate;
    tight_ =
        homotopy_eig::publish(frame(), basis_, enclosure_, corrections, norm, Output::of(r), team_);
    if (first_ < n_) take_vectors(part, r);
    if (!plain || first_ < n_) map_values(plain ? first_ : 0, part, r);
    if (left_) publish_left(r);
    label_clusters(r);
    withdraw_from_clusters(part, r);
    if (pencil) proof.condition.setConstant(kInfinity);
    flag_approximate(r, facts_.norm);
    return r;
  }

 private:
  [[nodiscard]] Frame<Scalar> frame() const {
    const Operand<Scalar>* b = c_.denominator();
    return {c_.numerator(), d_.above, b ? 0 : c_.exponent, b};
  }

  // The block's own columns stay as the basis, unless the part has one.
  void take_vectors(const Result& part, Result& r) const {
    const Index count = n_ - first_;
    Certificate& proof = r.certificate;
    proof.basis = r.eigenvectors;
    r.eigenvectors.rightCols(count) = part.eigenvectors;
    proof.eigenvector_radius.tail(count) = part.certificate.eigenvector_radius;
    if (part.certificate.basis.size() > 0) {
      proof.basis.rightCols(count) = part.certificate.basis;
      proof.basis_radius.tail(count) = part.certificate.basis_radius;
    }
    if (c_.scaling.is_none()) return;
    const Certificate::Labels& labels = part.certificate.cluster;
    for (Indices group : shared_labels({labels.begin(), labels.end()})) {
      for (Index& j : group) j += first_;
      straighten(proof, group, team_);
    }
  }

  // The caller's discs from those of the scaled problem, from column `begin` on.
  void map_values(Index begin, const Result& part, Result& r) const {
    std::vector<ValueBounds> bounds;
    for (Index i = begin; i < n_; ++i) {
      const PairEnclosure& pair = enclosure_.pairs[i];
      const bool own = i < first_;
      const Complex z = own ? basis_.values[i] : part.eigenvalues[i - first_];
      const double radius = own ? pair.radius : part.certificate.eigenvalue_radius[i - first_];
      const bool real = (kIsReal<Scalar> && z.imag() == 0) || c_.hermitian;
      bounds.push_back(c_.moebius(sum_as_centre(z, pair.shift), radius, real));
    }
    store_values(settled(std::move(bounds), c_, facts_), r, begin);
    r.certificate.certified.tail(n_ - begin).setZero();
  }

  void withdraw_from_clusters(const Result& part, Result& r) const {
    Certificate& proof = r.certificate;
    // The bound of a Hermitian run is about a subspace of several dimensions.
    if (c_.hermitian && proof.cluster.maxCoeff() + 1 < n_) {
      for (const Indices& group : shared_labels({proof.cluster.begin(), proof.cluster.end()}))
        proof.eigenvector_radius(group) = kInfinity;
    }
    if (first_ == n_) return;
    // The part's labels may have linked discs that are apart by less than the slack.
    const Certificate::Labels& labels = part.certificate.cluster;
    for (const Indices& group : shared_labels({labels.begin(), labels.end()})) {
      const auto own = proof.cluster.tail(n_ - first_)(group);
      if ((own == own[0]).all()) continue;
      proof.basis_radius.tail(n_ - first_) = kInfinity;
      return label_clusters(r);
    }
  }

  // The rows of Y are right vectors of the transposes, at the same values. Where both proofs
  // isolate an eigenvalue in a circle about one value, the circles are nested, so it is the same.
  // Columns of zeros are left for the repair.
  void publish_left(Result& r) const {
    r.left_eigenvectors.setZero(n_, n_);
    if (enclosure_.steps.size() == 0) return;
    Eigenpairs<Scalar> pairs{basis_.values, 0, y_.transpose()};
    Matrix<Scalar> y = basis_.vectors.transpose();
    for (Index j = 0; j < n_; ++j) {
      // The columns of a pair are measured together, and its complex row is (a - i b) / 2.
      if (follows_pair<Scalar>(pairs.values[j])) continue;
      const double norm = std::sqrt(squared_norm(pairs.vectors, j, pairs.values[j]));
      for (Index k = j; k <= partner_column<Scalar>(j, pairs.values[j]); ++k) {
        pairs.vectors.col(k) *= (k == j ? 1 : -1) / norm;
        y.row(k) *= k == j ? norm : -norm;
      }
    }
    const Operand<Scalar>* b = c_.denominator();
    const auto transposed = [](const auto& x) -> std::remove_cvref_t<decltype(x)> {
      return x.transpose();
    };
    const Operand<Scalar> above = c_.numerator().map(transposed);
    const Operand<Scalar> below = b ? b->map(transposed) : Operand<Scalar>();
    const Unscaling rows(c_.scaling.rows);
    const Enclosure<Scalar> left = enclose<Scalar>({above, rows.above, 0, b ? &below : nullptr},
                                                   pairs, team_, n_ - first_, &y);
    if (left.steps.size() > 0) pairs.vectors += left.steps;
    const auto error = [&](Index i) {
      const bool same = left.pairs[i].clearance > 0 && enclosure_.pairs[i].clearance > 0;
      return same ? left.pairs[i].vector_error : kInfinity;
    };
    Reals& radius = r.certificate.left_eigenvector_radius;
    r.left_eigenvectors =
        publish_columns(pairs.vectors, pairs.values, rows, error, radius.data()).conjugate();
    radius = (radius + kUnitRoundoff).unaryExpr(&up);  // for the sum
    r.left_eigenvectors.rightCols(n_ - first_).setZero();
    parts(r.left_eigenvectors) += 0.0;  // -0 becomes 0
  }

  const Coordinates<Scalar>& c_;
  const Facts& facts_;
  const Eigenpairs<Scalar>& basis_;
  Team& team_;
  Index n_;
  Index first_;  // column of the block
  bool left_;
  bool tight_ = false;
  Unscaling d_;
  Matrix<Scalar> y_;
  Enclosure<Scalar> enclosure_;
};

}  // namespace homotopy_eig
