// The inverse of a Cholesky factor, by halves, and the congruence by it.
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

// C^H A C for an upper triangular C and a Hermitian A, in a third of the operations of two
// products.
template <class Scalar>
Matrix<Scalar> congruent(const Matrix<Scalar>& a, const Matrix<Scalar>& c, Team& team) {
  constexpr Index kStrip = 96;
  const Index n = a.rows();
  const Index strips = ceil_div(n, kStrip);
  Matrix<Scalar> m(n, n);
  team.for_each(strips, product_flops<Scalar>(n, n / 2, n), [&](Index k) {
    const Index first = (strips - 1 - k) * kStrip;  // the dearest first
    const Index end = std::min(first + kStrip, n);
    Matrix<Scalar> work(end, end - first);
    multiply<Scalar>(work, a.topLeftCorner(end, end), c.block(0, first, end, end - first));
    for (Index top = 0; top < end; top += kStrip) {
      const Index depth = std::min(top + kStrip, n);
      gemm<Scalar>(m.block(top, first, depth - top, end - first), 1, Op::kAdjoint,
                   c.block(0, top, depth, depth - top), Op::kPlain, work.topRows(depth), 0);
    }
    for (Index j = first; j < end; ++j) {
      m(j, j) = std::real(m(j, j));
      m.row(j).head(j) = m.col(j).head(j).adjoint();
    }
  });
  return m;
}

}  // namespace homotopy_eig
