// Encloses R = B V - V diag(w) to about 2^-20 of the rounding errors of a plain product.
//
// Rows of B, columns of V and the values are each cut into a head, a multiple of 2^-26 of their
// norm, and a tail. Products of heads are exact, and
//   R = (B1 V1 - V1 w1) + (B1 V2 + B2 V - V1 w2 - V2 w).
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"
#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Residual {
  Matrix<Scalar> centre;  // R~
  Reals norm;             // at least the norm of each column of R~
  Reals error;            // delta: at least the norm of each column of R - R~
};

namespace detail {

// (x + c) - c rounds x, a part of a vector whose squared norm is `norm2`, to a multiple of a unit
// of at least 2^-26 norm. By Cauchy and Schwarz every partial sum of a product of two such heads is
// an integer below 2^53 times the product of the units, and so is exact.
inline double head_rounder(double norm2) {
  return 1.5 * power_of_two(exponent_above(root_above(norm2)) + 26);
}

inline double head_of(double x, double rounder) { return (x + rounder) - rounder; }
inline Complex head_of(Complex z, double rounder) {
  return {head_of(z.real(), rounder), head_of(z.imag(), rounder)};
}

// False if the compiler has simplified head_of. Not every compiler announces that by a macro.
inline bool rounds_as_written() {
  const volatile double unknown_third = 1.0 / 3;
  const volatile double unknown_rounder = 0x1p30;
  const double third = unknown_third;
  return head_of(third, unknown_rounder) != third;
}

template <class Scalar>
struct SplitMatrix {
  explicit SplitMatrix(const Matrix<Scalar>& b)
      : head(b.rows(), b.cols()), tail(b.rows(), b.cols()) {
    Vector<Scalar> rounders = Vector<Scalar>::Zero(b.rows());
    for (Index j = 0; j < b.cols(); ++j) parts(rounders) += parts(b.col(j)).square();
    for (Scalar& x : rounders) {
      const double rounder = head_rounder(std::real(x) + std::imag(x));
      x = rounder;
      if constexpr (!kIsReal<Scalar>) x.imag(rounder);
    }
    double head2 = 0;
    double tail2 = 0;
    for (Index j = 0; j < b.cols(); ++j) {
      parts(head.col(j)) = (parts(b.col(j)) + parts(rounders)) - parts(rounders);
      parts(tail.col(j)) = parts(b.col(j)) - parts(head.col(j));
      head2 += parts(head.col(j)).square().sum();
      tail2 += parts(tail.col(j)).square().sum();
    }
    head_norm = root_above(head2);
    tail_norm = root_above(tail2);
  }

  Matrix<Scalar> head;
  Matrix<Scalar> tail;
  double head_norm;
  double tail_norm;
};

}  // namespace detail

// `length2` holds the squared norms of the vectors.
template <class Scalar>
Residual<Scalar> enclose_residual(const Matrix<Scalar>& b, const Eigenpairs<Scalar>& pairs,
                                  const Reals& length2, Team& team) {
  const Index n = b.rows();
  const detail::SplitMatrix<Scalar> split(b);
  Residual<Scalar> residual{Matrix<Scalar>(n, n), Reals(n), Reals(n)};
  for_strips<Scalar>(pairs.values, 3 * product_flops<Scalar>(n, n, n), team, [&](Range strip) {
    const Index width = strip.size();
    const auto v = pairs.vectors.middleCols(strip.begin, width);
    const auto values = pairs.values.segment(strip.begin, width);
    auto r = residual.centre.middleCols(strip.begin, width);
    Matrix<Scalar> work(n, 4 * width);
    auto head = work.leftCols(width);
    auto tail = work.middleCols(width, width);
    auto by_head = work.middleCols(2 * width, width);
    auto by_tail = work.rightCols(width);
    for (Index k = 0; k < width; ++k) {
      const double rounder = detail::head_rounder(length2[strip.begin + k]);
      parts(head.col(k)) = (parts(v.col(k)) + rounder) - rounder;
      parts(tail.col(k)) = parts(v.col(k)) - parts(head.col(k));
    }
    multiply<Scalar>(work.rightCols(2 * width), split.head, work.leftCols(2 * width));
    multiply<Scalar>(r, split.tail, v);
    for (Index k = 0; k < width; ++k) {
      const Complex w = values[k];
      const Complex w1 = detail::head_of(w, detail::head_rounder(abs2(w)));
      r.col(k) = (by_head.col(k) - times_value(head, k, w, w1)) +
                 ((by_tail.col(k) + r.col(k)) -
                  (times_value(head, k, w, w - w1) + times_value(tail, k, w, w)));
    }
    for (Index k = 0; k < width; ++k) {
      const Index j = strip.begin + k;
      const Complex w = values[k];
      const Complex w2 = w - detail::head_of(w, detail::head_rounder(abs2(w)));
      const double whole = root_above(length2[j]);
      const double rest = root_above(squared_norm(tail, k, w));
      // Every inexact operation has operands bounded by `tails`, or by that and the result.
      const double tails = (split.head_norm + modulus_above(w)) * rest + split.tail_norm * whole +
                           modulus_above(w2) * (whole + rest);
      residual.norm[j] = root_above(squared_norm(r, k, w));
      residual.error[j] =
          up(product_error(n) * tails + 2 * kUnitRoundoff * residual.norm[j] + kUnderflowFloor);
    }
  });
  return residual;
}

}  // namespace homotopy_eig
