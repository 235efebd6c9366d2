// Scaling by powers of two: B = 2^-e D^-1 A D, with D = diag(2^d_i).
#pragma once

#include "homotopy_eig/linalg/block_triangular.hpp"

namespace homotopy_eig {

// D lies within [2^-kBalanceRange, 1], so that squares of unbalanced entries stay in range.
inline constexpr int kBalanceRange = 256;
// A scaling that is off by no more costs fewer than three digits.
inline constexpr int kHarmlessBits = 8;

template <class Scalar>
double largest_part(const Matrix<Scalar>& a) {
  return parts(a).abs().maxCoeff();
}

template <class Scalar>
Matrix<Scalar> scaled(Matrix<Scalar> a, int exponent) {
  if (std::abs(exponent) <= 1022) {
    parts(a) *= power_of_two(exponent);
  } else {
    for (double& x : parts(a)) x = std::ldexp(x, exponent);
  }
  return a;
}

// A matrix in the coordinates in which it is solved and proved.
template <class Scalar>
struct Balanced {
  Matrix<Scalar> matrix;  // B. Its parts are below 1, and exact but for underflow.
  int exponent = 0;       // e
  Reals diagonal;         // D

  [[nodiscard]] bool is_plain() const { return (diagonal == 1).all(); }
};

// D = I.
template <class Scalar>
Balanced<Scalar> scale_only(Matrix<Scalar> a) {
  const int exponent = exponent_above(largest_part(a));
  const Index n = a.rows();
  return {scaled(std::move(a), -exponent), exponent, Reals::Ones(n)};
}

namespace detail {

// The power of two f that brings column f and row / f closest, or 1 where that gains little.
inline double balancing_factor(double column, double row) {
  constexpr double kWorthwhile = 0.95;
  if (!(column > 0 && row > 0) || (column < 2 * row && row < 2 * column)) return 1;
  const double factor = power_of_two(static_cast<int>(
      std::clamp(std::lround((std::log2(row) - std::log2(column)) / 2), -64L, 64L)));
  return column * factor + row / factor < kWorthwhile * (column + row) ? factor : 1;
}

}  // namespace detail

// Whether each entry is as large as its mirror image, so that no balancing can gain.
template <class Scalar>
bool has_even_pairs(const Matrix<Scalar>& a) {
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      if (a(i, j) != Scalar(0) && a(i, j) != a(j, i) && a(i, j) != -a(j, i) &&
          a(i, j) != Eigen::numext::conj(a(j, i)))
        return false;
    }
  }
  return true;
}

// Osborne's iteration in the 1-norm. The diagonal counts in both norms, which stops the scaling
// where it can no longer shrink the matrix and would only harm the eigenvectors.
template <class Scalar>
Balanced<Scalar> balance(Balanced<Scalar> a, const BlockTriangularForm& form) {
  constexpr int kMostPasses = 40;
  const Index n = a.matrix.rows();
  if (length(form.blocks) == n) return a;  // a triangular matrix's eigenvalues are exact already
  if (has_even_pairs(a.matrix)) return a;
  const Matrix<double> size =
      a.matrix.unaryExpr([](Scalar x) { return std::abs(std::real(x)) + std::abs(std::imag(x)); });
  const double limit = power_of_two(kBalanceRange / 2);
  Vector<double> d = Vector<double>::Ones(n);
  Vector<double> inverse = d;
  Vector<double> rows = size.rowwise().sum();  // size * d
  bool changed = true;
  for (int pass = 0; changed && pass < kMostPasses; ++pass) {
    changed = false;
    if (pass > 0) rows.noalias() = size * d;
    for (const Range block : form.blocks) {
      for (Index k = block.begin; k < block.end; ++k) {
        const Index i = form.order[k];
        const double column = size.col(i).dot(inverse) * d[i];
        if (detail::balancing_factor(column, rows[i] * inverse[i]) == 1) continue;
        const double factor = detail::balancing_factor(column, size.row(i).dot(d) * inverse[i]);
        const double next = std::clamp(d[i] * factor, 1 / limit, limit);
        changed = changed || next != d[i];
        d[i] = next;
        inverse[i] = 1 / next;
      }
    }
  }
  if ((d.array() == d[0]).all()) return a;
  for (Index j = 0; j < n; ++j) a.matrix.col(j).array() *= inverse.array() * d[j];
  const int exponent = exponent_above(largest_part(a.matrix));
  return {scaled(std::move(a.matrix), -exponent), a.exponent + exponent, d.array() / d.maxCoeff()};
}

}  // namespace homotopy_eig
