// The inverse of a Cholesky factor, by halves.
#pragma once

#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {
namespace detail {

// With K = C1^H G12, C2 belongs to G22 - K^H K, and C12 = -C1 K C2. It overwrites G.
template <class Scalar>
void invert_cholesky(View<Scalar> g, View<Scalar> c, Team& team) {
  const Index n = g.rows();
  if (n == 1) {
    c(0, 0) = 1 / std::sqrt(std::real(g(0, 0)));
    return;
  }
  const Index left = n / 2;
  const Index right = n - left;
  auto first = c.topLeftCorner(left, left);
  auto second = c.bottomRightCorner(right, right);
  auto k = c.topRightCorner(left, right);
  auto work = g.topRightCorner(left, right);
  team.check_interrupt();
  invert_cholesky<Scalar>(g.topLeftCorner(left, left), first, team);
  gemm<Scalar>(k, 1, Op::kAdjoint, first, Op::kPlain, work, 0);
  gemm<Scalar>(g.bottomRightCorner(right, right), -1, Op::kAdjoint, k, Op::kPlain, k, 1);
  invert_cholesky<Scalar>(g.bottomRightCorner(right, right), second, team);
  multiply<Scalar>(work, k, second);
  gemm<Scalar>(k, -1, Op::kPlain, first, Op::kPlain, work, 0);
}

}  // namespace detail

// The upper triangular C with C^H G C = I. It is not finite unless G is positive definite.
template <class Scalar>
Matrix<Scalar> inverse_cholesky(Matrix<Scalar> g, Team& team) {
  Matrix<Scalar> c = Matrix<Scalar>::Zero(g.rows(), g.cols());
  detail::invert_cholesky<Scalar>(g, c, team);
  return c;
}

}  // namespace homotopy_eig
