// Encloses R = B V - U diag(w) to about 2^-20 of the rounding errors of a plain product. U is V, or
// C V for a pencil (B, C).
//
// Rows of B and C, columns of V and U, and the values are each cut into a head, a multiple of 2^-26
// of their norm, and a tail. Products of heads are exact, and
//   R = (B1 V1 - U1 w1) + (B1 V2 + B2 V - U1 w2 - U2 w).
#pragma once

#include <optional>

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"
#include "homotopy_eig/linalg/fast_product.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Residual {
  Matrix<Scalar> centre;  // R~
  Reals norm;             // at least the norm of each column of R~
  Reals error;            // delta: at least the norm of each column of R - R~
  // For a pencil, U~ and at least the norm of each column of U - U~.
  Matrix<Scalar> images = {};
  Reals image_error = {};
};

namespace detail {

// (x + c) - c rounds x, a part of a vector whose squared norm is `norm2`, to a multiple of a unit
// of at least 2^-26 norm. By Cauchy and Schwarz every partial sum of a product of two such heads is
// an integer below 2^52 times the product of the units, and so is exact. So are the sums in
// fast_multiply, which are up to twice as large: the margin keeps a rounded head below 2^26 units.
inline double head_rounder(double norm2) {
  return 1.5 * power_of_two(exponent_above(1.001 * root_above(norm2)) + 26);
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
  explicit SplitMatrix(const Operand<Scalar>& a)
      : head(a.values.rows(), a.values.cols()), tail(head.rows(), head.cols()) {
    const Matrix<Scalar>& b = a.values;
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
    // The tails join B2. Each sum errs by u of the terms, and the radius counts in full.
    for (const Matrix<Scalar>& term : a.tails) {
      tail += term;
      tail_norm += norm_above(term);
    }
    unknown = static_cast<double>(a.tails.size()) * kUnitRoundoff * tail_norm;
    if (a.radius.size() > 0) unknown += root_above(a.radius.squaredNorm());
  }

  // The product with V is exact + rest. `pieces` is [V1, V2].
  void multiply(View<Scalar> exact, View<Scalar> rest, const ConstView<Scalar>& pieces,
                const ConstView<Scalar>& v, Team& team) const {
    fast_multiply<Scalar>(rest, head, pieces.rightCols(v.cols()), team);
    fast_multiply<Scalar>(exact, tail, v, team);  // as work space
    rest += exact;
    fast_multiply<Scalar>(exact, head, pieces.leftCols(v.cols()), team);
  }

  // At least the error of a column of `rest`, from the norms of those of V2 and V.
  [[nodiscard]] double error(double rest, double whole) const {
    return fast_product_error(head.rows()) * (head_norm * rest + tail_norm * whole) +
           unknown * whole;
  }

  Matrix<Scalar> head;
  Matrix<Scalar> tail;
  double head_norm;
  double tail_norm;
  double unknown;  // at least the norm of what head and tail leave out
};

// pieces = [X1, X2]. The columns of a pair share their unit.
template <class Scalar>
void split_columns(View<Scalar> pieces, const ConstView<Scalar>& x,
                   const Eigen::Ref<const Vector<Complex>>& values) {
  for (Index k = 0; k < x.cols(); ++k) {
    const double rounder = head_rounder(squared_norm(x, k, values[k]));
    parts(pieces.col(k)) = (parts(x.col(k)) + rounder) - rounder;
    parts(pieces.col(x.cols() + k)) = parts(x.col(k)) - parts(pieces.col(k));
  }
}

}  // namespace detail

// `c` is null for a matrix. `length2` holds the squared norms of the vectors.
template <class Scalar>
Residual<Scalar> enclose_residual(const Operand<Scalar>& b, const Operand<Scalar>* c,
                                  const Eigenpairs<Scalar>& pairs, const Reals& length2,
                                  Team& team) {
  const Index n = b.values.rows();
  const double gamma = fast_product_error(n);
  const detail::SplitMatrix<Scalar> split(b);
  std::optional<detail::SplitMatrix<Scalar>> denominator;
  Residual<Scalar> residual{Matrix<Scalar>(n, n), Reals(n), Reals(n)};
  if (c != nullptr) {
    denominator.emplace(*c);
    residual.images.resize(n, n);
    residual.image_error.resize(n);
  }
  for_strips<Scalar>(pairs.values, 3 * product_flops<Scalar>(n, n, n), team, [&](Range strip) {
    const Index width = strip.size();
    const auto v = pairs.vectors.middleCols(strip.begin, width);
    const auto values = pairs.values.segment(strip.begin, width);
    auto r = residual.centre.middleCols(strip.begin, width);
    Matrix<Scalar> work(n, 3 * width);
    auto pieces = work.leftCols(2 * width);
    auto head = work.leftCols(width);
    auto tail = work.middleCols(width, width);
    const auto norm = [&](const auto& x, Index k) {
      return root_above(squared_norm(x, k, values[k]));
    };
    detail::split_columns<Scalar>(pieces, v, values);
    split.multiply(r, work.rightCols(width), pieces, v, team);
    for (Index k = 0, j = strip.begin; k < width; ++k, ++j) {
      const double rest = norm(tail, k);
      residual.error[j] = split.error(rest, root_above(length2[j]));
      if (denominator) residual.image_error[j] = denominator->error(rest, root_above(length2[j]));
    }
    if (denominator) {  // from here on the pieces are those of U
      Matrix<Scalar> u(n, 2 * width);
      denominator->multiply(u.leftCols(width), u.rightCols(width), pieces, v, team);
      detail::split_columns<Scalar>(pieces, u.leftCols(width), values);
      tail += u.rightCols(width);
      residual.images.middleCols(strip.begin, width) = head + tail;
    }
    for (Index k = 0; k < width; ++k) {
      const Complex w = values[k];
      const Complex w1 = detail::head_of(w, detail::head_rounder(abs2(w)));
      r.col(k) = (r.col(k) - times_value(head, k, w, w1)) +
                 (work.col(2 * width + k) -
                  (times_value(head, k, w, w - w1) + times_value(tail, k, w, w)));
    }
    for (Index k = 0, j = strip.begin; k < width; ++k, ++j) {
      const Complex w = values[k];
      const Complex w2 = w - detail::head_of(w, detail::head_rounder(abs2(w)));
      const double rest = norm(tail, k);
      const double first = denominator ? norm(head, k) : root_above(length2[j]) + rest;
      // Every inexact operation has operands bounded by the terms, or by those and the result.
      double error =
          residual.error[j] + gamma * (modulus_above(w) * rest + modulus_above(w2) * first);
      if (denominator) {
        const double of_pieces = residual.image_error[j] + kUnitRoundoff * rest + kUnderflowFloor;
        error += modulus_above(w) * of_pieces;
        residual.image_error[j] = up(of_pieces + kUnitRoundoff * (first + rest));
      }
      residual.norm[j] = norm(r, k);
      residual.error[j] = up(error + 2 * kUnitRoundoff * residual.norm[j] + kUnderflowFloor);
    }
  });
  return residual;
}

}  // namespace homotopy_eig
