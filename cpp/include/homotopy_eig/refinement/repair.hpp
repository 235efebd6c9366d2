// Gives small residuals to the vectors that lack them, by Newton steps at their values. A vector of
// an unresolved cluster may, and so may one that the balancing has spoiled. It proves nothing.
#pragma once

#include "homotopy_eig/certificate/cluster_basis.hpp"
#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/homotopy/solve.hpp"
#include "homotopy_eig/linalg/inverse.hpp"
#include "homotopy_eig/linalg/normalise.hpp"

namespace homotopy_eig {

// Right vectors of (A, B), in the caller's coordinates.
template <class Scalar>
class Repair {
 public:
  // `uncertain` is the relative radius of the input, within which any matrix will do.
  Repair(Matrix<Scalar> a, std::optional<Matrix<Scalar>> b, double uncertain,
         const Vector<Complex>& values, Context& context)
      : a_(scale_only(std::move(a))),
        limit_(stability_limit(values.size()) + 4 * uncertain),
        values_(values),
        context_(context),
        n_(values.size()) {
    if (b) b_ = scale_only(std::move(*b));
  }

  // Those of the given columns that are not stable, or lack the symmetry of a real problem.
  [[nodiscard]] Indices unstable(const Matrix<Complex>& vectors, const Indices& columns) const {
    const Index width = strip_width(n_);  // which bounds the work space
    Indices found;
    for (auto first = columns.begin(); first != columns.end();) {
      const auto end = first + std::min(width, columns.end() - first);
      std::ranges::copy(unstable_in_strip(vectors, {std::exchange(first, end), end}),
                        std::back_inserter(found));
    }
    return found;
  }

  // Replaces these columns. False if they are still not stable.
  bool replace(Matrix<Complex>& vectors, const Indices& columns) {
    constexpr double kBudget = 1e12;  // operations, for a factorisation at each value
    constexpr int kMostAttempts = 3;
    Indices open = columns;
    if (!b_ && n_ > 8) open = by_hessenberg(vectors, open);
    for (int attempt = 0; attempt < kMostAttempts && !open.empty(); ++attempt) {
      double flops = 0;
      for (Indices rest = open; !rest.empty(); flops += product_flops<Complex>(n_, n_, n_) / 3) {
        if (flops > kBudget) return false;
        const Complex w = values_[rest[0]];
        const auto others =
            std::ranges::stable_partition(rest, [&](Index j) { return values_[j] != w; });
        if (!follows_pair<Scalar>(w))
          by_factorisation(vectors, {others.begin(), others.end()}, attempt);
        rest.erase(others.begin(), others.end());
      }
      open = unstable(vectors, open);
    }
    return open.empty();
  }

 private:
  [[nodiscard]] Indices unstable_in_strip(const Matrix<Complex>& vectors, Indices columns) const {
    const Matrix<Complex> v = vectors(Eigen::indexing::all, columns);
    const Matrix<Complex> av = times(a_.matrix, v);
    const Matrix<Complex> images = b_ ? times(b_->matrix, v) : Matrix<Complex>();
    const Matrix<Complex>& bv = b_ ? images : v;
    const double a_norm = a_.matrix.norm();
    const double b_norm = b_ ? b_->matrix.norm() : 0;
    // A value beyond either end of the range has lost digits that no vector can make up for.
    const double lost = scaled(0x1p-1073, -exponent());
    const double overflow = scaled(a_norm, exponent() - 1023);
    Index k = -1;
    std::erase_if(columns, [&](Index j) {
      ++k;
      if (!b_ && std::isinf(values_[j].real())) return true;  // it has overflowed
      const auto [alpha, beta] = fraction(values_[j]);
      const double limit = limit_ * (std::abs(beta) * a_norm + std::abs(alpha) * b_norm);
      const double beyond = std::isinf(values_[j].real()) ? overflow : 0;
      return (av.col(k) * beta - bv.col(k) * alpha).norm() <=
                 limit + beyond + lost * std::max(b_norm, 1.0) &&
             v.col(k).squaredNorm() > 0.5 && (beyond > limit || is_symmetric(vectors, j));
    });
    return columns;
  }

  [[nodiscard]] int exponent() const { return a_.exponent - (b_ ? b_->exponent : 0); }

  // w = alpha / beta in the scaled problem, with neither above 1 for a pencil.
  [[nodiscard]] std::pair<Complex, Complex> fraction(Complex w) const {
    w = scaled(w, -exponent());
    if (!b_ || largest_part(w) <= 1) return {w, 1};
    return {1, std::isinf(largest_part(w)) ? 0 : 1.0 / w};
  }

  [[nodiscard]] Matrix<Complex> times(const Matrix<Scalar>& a, const Matrix<Complex>& v) const {
    if constexpr (kIsReal<Scalar>) {
      Matrix<Complex> result(v.rows(), v.cols());
      result.real() = sparse_or_dense_product<double>(a, Matrix<double>(v.real()), context_.team);
      result.imag() = sparse_or_dense_product<double>(a, Matrix<double>(v.imag()), context_.team);
      return result;
    } else {
      return sparse_or_dense_product<Complex>(a, v, context_.team);
    }
  }

  [[nodiscard]] bool is_symmetric(const Matrix<Complex>& vectors, Index j) const {
    const Index partner = partner_column<Scalar>(j, values_[j]);
    return !kIsReal<Scalar> || vectors.col(j) == vectors.col(partner).conjugate();
  }

  void put(Matrix<Complex>& vectors, Index j, Vector<Complex> x) const {
    if (kIsReal<Scalar> && values_[j].imag() == 0) x.imag().setZero();
    const double largest = parts(x).abs().maxCoeff();
    if (!x.allFinite() || !(largest > 0x1p-1000)) return;
    x *= scaled(1.0, -exponent_above(largest));
    normalise(x);
    vectors.col(j) = x;
    if (!leads_pair<Scalar>(values_[j])) return;
    vectors.col(j + 1) = x.conjugate();
    parts(vectors.col(j + 1)) += 0.0;  // -0 becomes 0
  }

  // Returns the columns that are still not stable.
  Indices by_hessenberg(Matrix<Complex>& vectors, const Indices& columns) {
    Vector<Complex> known = values_;
    for (Complex& w : known) w = scaled(w, -exponent());
    const auto solution =
        known.allFinite() ? solve_vectors(a_.matrix, known, context_) : std::nullopt;
    if (!solution) return columns;
    const auto& [b, pairs] = *solution;
    Vector<Complex> x(n_);
    for (const Index j : columns) {
      if (follows_pair<Scalar>(pairs.values[j])) continue;
      load_vector(pairs.vectors, j, pairs.values[j], x);
      if (!follows_pair<Scalar>(values_[j])) put(vectors, j, x.array() * b.diagonal);
    }
    return unstable(vectors, columns);
  }

  // For columns of one value, from random vectors. Pivots below rounding are raised to it.
  void by_factorisation(Matrix<Complex>& vectors, const Indices& columns, int attempt) {
    const auto [alpha, beta] = fraction(values_[columns[0]]);
    Matrix<Complex> lu = a_.matrix * beta;
    if (b_) {
      lu -= b_->matrix * alpha;
    } else {
      lu.diagonal().array() -= alpha;
    }
    const double least = kEpsilon / 4 * std::max(largest_part(lu), kEpsilon);
    context_.team.check_interrupt();
    detail::factor(lu, context_.team);
    Matrix<Complex> x(n_, length(columns));
    for (Index i = 0; i < n_; ++i) {
      if (largest_part(lu(i, i)) < least) lu(i, i) = least;
      for (Index k = 0; k < x.cols(); ++k) x(i, k) = context_.noise(columns[k], attempt * n_ + i);
    }
    trsm<Complex>(x, Side::kLeft, Triangle::kUnitLower, lu);
    for (Index i = n_ - 1; i >= 0; --i) {  // with rescaling, since many pivots may be small
      x.row(i) /= lu(i, i);
      for (Index k = 0; k < x.cols(); ++k) {
        if (largest_part(x(i, k)) > 0x1p400) x.col(k) *= 0x1p-400;
        x.col(k).head(i) -= lu.col(i).head(i) * x(i, k);
      }
    }
    for (Index k = 0; k < x.cols(); ++k) put(vectors, columns[k], x.col(k));
    context_.steps += x.cols();
  }

  Balanced<Scalar> a_;
  std::optional<Balanced<Scalar>> b_;
  double limit_;
  const Vector<Complex>& values_;
  Context& context_;
  Index n_;
};

namespace detail {

// Adds the columns of each multiple finite value whose vectors are dependent. The quotient of a
// pencil has rounding errors that can make such a value defective where it is not.
inline void add_dependent(const Vector<Complex>& values, const Matrix<Complex>& vectors,
                          Indices& columns, Team& team) {
  const auto are_equal = [&](Index i, Index j) {
    return values[i] == values[j] && std::isfinite(values[i].real());
  };
  for (const Indices& group : shared_labels(connected_components(values.size(), are_equal))) {
    if (!are_independent(vectors(Eigen::indexing::all, group), team))
      columns.insert(columns.end(), group.begin(), group.end());
  }
}

}  // namespace detail

// Checks the vectors that are not proved near exact ones, and withdraws the claims about those that
// it replaces. False if some stay unstable. `may_replace` false only checks.
template <class Scalar>
bool repair_vectors(const Problem<Scalar>& problem, Result& r, bool may_replace, Context& context) {
  const Index n = problem.order();
  Certificate& proof = r.certificate;
  for (const bool left : {false, true}) {
    Matrix<Complex>& vectors = left ? r.left_eigenvectors : r.eigenvectors;
    Reals& radius = left ? proof.left_eigenvector_radius : proof.eigenvector_radius;
    Indices columns;
    for (Index j = 0; j < vectors.cols(); ++j) {
      const bool sharp =
          proof.eigenvalue_radius[j] <= 4 * kEpsilon * largest_part(r.eigenvalues[j]);
      if (!(sharp && radius[j] <= stability_limit(n) / 2)) columns.push_back(j);
    }
    if (columns.empty()) continue;
    const auto oriented = [&](const Matrix<Scalar>& x) {
      return left ? Matrix<Scalar>(x.transpose()) : x;
    };
    Repair<Scalar> repair(
        oriented(problem.a.values),
        problem.b ? std::optional(oriented(problem.b->values)) : std::nullopt,
        std::max(problem.a.uncertainty(), problem.b ? problem.b->uncertainty() : 0), r.eigenvalues,
        context);
    Matrix<Complex> right = left ? Matrix<Complex>(vectors.conjugate()) : Matrix<Complex>();
    Indices unstable = repair.unstable(left ? right : vectors, columns);
    if (problem.b && may_replace)
      detail::add_dependent(r.eigenvalues, left ? right : vectors, unstable, context.team);
    if (unstable.empty()) continue;
    if (!may_replace) return false;
    if (!left) right = vectors;
    // Kept and new vectors of one eigenspace might be dependent.
    std::vector<char> chosen(n, 0);
    for (const Index j : unstable) {
      for (Index i = 0; i < n; ++i) {
        const Complex w = r.eigenvalues[i];
        if (w == r.eigenvalues[j]) chosen[i] = chosen[partner_column<Scalar>(i, w)] = 1;
      }
    }
    columns.clear();
    for (Index j = 0; j < n; ++j) {
      if (chosen[j] != 0) columns.push_back(j);
    }
    if (!repair.replace(right, columns)) return false;
    if (!left && proof.basis.size() == 0) proof.basis = vectors;
    vectors = left ? Matrix<Complex>(right.conjugate()) : right;
    parts(vectors) += 0.0;  // -0 becomes 0
    for (const Index j : columns) {
      radius[j] = kInfinity;
      if (left) continue;
      proof.approximate_eigenpair[j] = false;
      if (proof.basis_radius[j] == kInfinity) proof.basis.col(j) = vectors.col(j);
    }
  }
  return true;
}

}  // namespace homotopy_eig
