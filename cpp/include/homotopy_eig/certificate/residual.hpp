// Encloses R = B V - U diag(w) to about 2^-20 of the rounding errors of a plain product. U is V, or
// C V for a pencil (B, C). For a product B C it is R = B U - V diag(w).
//
// Rows of B and C, columns of V and U, and the values are each cut into a head, a multiple of 2^-26
// of their norm, and a tail. Products of heads are exact, and
//   R = (B1 V1 - U1 w1) + (B1 V2 + B2 V - U1 w2 - U2 w).
#pragma once

#include "homotopy_eig/certificate/split_matrix.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Residual {
  Matrix<Scalar> centre;  // R~
  Reals norm;             // at least the norm of each column of R~
  Reals error;            // delta: at least the norm of each column of R - R~
  // With a C, U~ and at least the norm of each column of U - U~.
  Matrix<Scalar> images = {};
  Reals image_error = {};
};

namespace detail {

// Some columns, as [X1, X2].
template <class Scalar>
struct Pieces {
  Matrix<Scalar> both;
  Reals head, tail;  // at least the norms of their columns
  Reals error;       // at least those of X - X1 - X2

  // Of x + rest, of which only x is cut.
  Pieces(const ConstView<Scalar>& x, const Eigen::Ref<const Vector<Complex>>& values,
         const Matrix<Scalar>* rest = nullptr)
      : both(x.rows(), 2 * x.cols()), head(x.cols()), tail(x.cols()), error(Reals::Zero(x.cols())) {
    split_columns<Scalar>(both, x, values);
    if (rest != nullptr) both.rightCols(x.cols()) += *rest;
    for (Index k = 0; k < x.cols(); ++k) {
      head[k] = root_above(squared_norm(first(), k, values[k]));
      tail[k] = root_above(squared_norm(second(), k, values[k]));
      if (rest != nullptr) error[k] = kUnitRoundoff * tail[k] + kUnderflowFloor;
    }
  }

  [[nodiscard]] auto first() const { return both.leftCols(head.size()); }
  [[nodiscard]] auto second() const { return both.rightCols(head.size()); }
  // At least the error of column k of the `rest` of a product with it.
  [[nodiscard]] double error_with(const SplitMatrix<Scalar>& m, Index k) const {
    return m.error(tail[k], head[k] + tail[k]) + m.norm() * error[k];
  }
};

}  // namespace detail

// `c` is null for a matrix. There may be fewer pairs than rows.
template <class Scalar>
Residual<Scalar> enclose_residual(const Operand<Scalar>& b, const Operand<Scalar>* c,
                                  const Eigenpairs<Scalar>& pairs, Team& team,
                                  bool is_product = false) {
  const Index n = b.values.rows();
  const Index m = pairs.values.size();
  const detail::SplitMatrix<Scalar> split(b);
  std::optional<detail::SplitMatrix<Scalar>> denominator;
  Residual<Scalar> residual{Matrix<Scalar>(n, m), Reals(m), Reals(m)};
  if (c != nullptr) {
    denominator.emplace(*c);
    residual.images.resize(n, m);
    residual.image_error.resize(m);
  }
  for_strips<Scalar>(pairs.values, 3 * product_flops<Scalar>(n, n, m), team, [&](Range strip) {
    const Index width = strip.size();
    const auto v = pairs.vectors.middleCols(strip.begin, width);
    const auto values = pairs.values.segment(strip.begin, width);
    auto r = residual.centre.middleCols(strip.begin, width);
    Matrix<Scalar> rest(n, width);
    const detail::Pieces<Scalar> own(v, values);
    std::optional<detail::Pieces<Scalar>> images;
    if (denominator) {
      denominator->multiply(r, rest, own.both, v, team);
      detail::Pieces<Scalar>& u = images.emplace(r, values, &rest);
      residual.images.middleCols(strip.begin, width) = u.first() + u.second();
      for (Index k = 0; k < width; ++k) {
        u.error[k] += own.error_with(*denominator, k);
        residual.image_error[strip.begin + k] =
            up(u.error[k] + kUnitRoundoff * (u.head[k] + u.tail[k]));
      }
    }
    const detail::Pieces<Scalar>& x = images && is_product ? *images : own;
    const detail::Pieces<Scalar>& y = images && !is_product ? *images : own;
    const Matrix<Scalar>& whole = is_product ? residual.images : pairs.vectors;
    split.multiply(r, rest, x.both, whole.middleCols(strip.begin, width), team);
    for (Index k = 0; k < width; ++k) {
      const Complex w = values[k];
      const Complex w1 = detail::head_of(w, detail::head_rounder(abs2(w)));
      r.col(k) =
          (r.col(k) - times_value(y.first(), k, w, w1)) +
          (rest.col(k) - (times_value(y.first(), k, w, w - w1) + times_value(y.second(), k, w, w)));
    }
    for (Index k = 0, j = strip.begin; k < width; ++k, ++j) {
      const Complex w = values[k];
      const Complex w2 = w - detail::head_of(w, detail::head_rounder(abs2(w)));
      // Every inexact operation has operands bounded by the terms, or by those and the result.
      const double error =
          x.error_with(split, k) + modulus_above(w) * y.error[k] +
          split.gamma() * (modulus_above(w) * y.tail[k] + modulus_above(w2) * y.head[k]);
      residual.norm[j] = root_above(squared_norm(r, k, w));
      residual.error[j] = up(error + 2 * kUnitRoundoff * residual.norm[j] + kUnderflowFloor);
    }
  });
  return residual;
}

}  // namespace homotopy_eig
