// The state of the rounds: V, Y ~ (B V)^-1 and w. They may be any numbers, so nothing here needs a
// proof. See docs/rounds.md, "A round".
#pragma once

#include "homotopy_eig/homotopy/context.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/inverse.hpp"
#include "homotopy_eig/linalg/long_product.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Basis {
  Vector<Complex> values;
  Long<Scalar> vectors;  // stored as in `Eigenpairs`, with parts below 1
  // Y^H = dual diag(2^dual_exponents), and the parts of `dual` are below 1.
  Long<Scalar> dual;
  std::vector<int> dual_exponents;

  [[nodiscard]] int largest_exponent() const { return std::ranges::max(dual_exponents); }
};

// The bits that two sums over n terms may cost.
inline int guard_bits(Index n) { return static_cast<int>(std::bit_width(std::size_t(n))) * 3 / 2; }

// The least e_j such that the parts of column j are below 2^e_j. With `layout`, pairs share theirs.
template <class Scalar>
std::vector<int> column_exponents(const Matrix<Scalar>& x,
                                  const Vector<Complex>* layout = nullptr) {
  std::vector<int> exponents(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    const Index partner = layout != nullptr ? partner_column<Scalar>(j, (*layout)[j]) : j;
    const auto columns = x.middleCols(std::min(j, partner), partner == j ? 1 : 2);
    exponents[j] = exponent_above(1.001 * parts(columns).abs().maxCoeff());
  }
  return exponents;
}

// Divides each column by 2^exponents[j].
template <class Scalar>
void divide_columns(Matrix<Scalar>& x, const std::vector<int>& exponents) {
  for (Index j = 0; j < x.cols(); ++j) {
    const int half = -exponents[j] / 2;
    parts(x.col(j)) = parts(x.col(j)) * scaled(1.0, half) * scaled(1.0, -exponents[j] - half);
  }
}

// The same for long columns.
template <class Scalar>
Long<Scalar> divide_columns(const Long<Scalar>& x, std::vector<int> exponents, int least) {
  for (int& exponent : exponents) exponent = -exponent;
  return shift_columns(x, exponents, least);
}

// Y X, rounded, for the product Z of the dual's digits with X.
template <class Scalar>
Matrix<Scalar> with_dual_exponents(const Basis<Scalar>& basis, const Long<Scalar>& z) {
  Matrix<Scalar> x = z.rounded();
  Reals factors(x.rows());
  for (Index i = 0; i < x.rows(); ++i) factors[i] = scaled(1.0, basis.dual_exponents[i]);
  x.array().colwise() *= factors.cast<Scalar>();
  return x;
}

// An inverse, whatever the condition: if the matrix is singular, that of one within rounding of it.
template <class Scalar>
Matrix<Scalar> any_inverse(Matrix<Scalar> x, const Context& context) {
  constexpr int kAttempts = 3;
  constexpr double kLargest = 0x1p400;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Matrix<Scalar> inverse = approximate_inverse(x, context.team);
    if (inverse.allFinite() && largest_part(inverse) < kLargest) return inverse;
    for (Index j = 0; j < x.cols(); ++j) {
      const double size = scaled(parts(x.col(j)).abs().maxCoeff(), 4 * attempt - 51);
      for (Index i = 0; i < x.rows(); ++i)
        x(i, j) += size * context.noise(j, attempt * x.rows() + i);
    }
  }
  return {};
}

// Y <- N^-1 Y, for N = Y B V as rounded. Each pass takes up to 16 digits off the condition of N,
// even where that is beyond the precision (Rump). False if N has no inverse.
template <class Scalar>
bool improve_dual(Basis<Scalar>& basis, const Matrix<Scalar>& n, int more_bits, LongWork& work,
                  const Context& context) {
  Matrix<Scalar> factor = any_inverse(n, context).adjoint();
  if (factor.size() == 0) return false;
  for (Index i = 0; i < factor.rows(); ++i) factor.row(i) *= scaled(1.0, basis.dual_exponents[i]);
  if (!factor.allFinite()) return false;
  basis.dual_exponents = column_exponents(factor);
  divide_columns(factor, basis.dual_exponents);
  const int least = -(std::max(basis.largest_exponent(), 0) + more_bits);
  if (least < kLeastUnit) return false;
  const Long<Scalar> product =
      long_product(basis.dual, Op::kPlain, {factor, basis.dual.width(), least}, least, work);
  const std::vector<int> shrunk = column_exponents(product.rounded());
  for (Index j = 0; j < factor.cols(); ++j) basis.dual_exponents[j] += shrunk[j];
  basis.dual =
      divide_columns(product, shrunk, -(std::max(basis.largest_exponent(), 0) + more_bits));
  return true;
}

}  // namespace homotopy_eig
