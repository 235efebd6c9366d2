// Householder reflectors, and the unitary matrices that are products of them.
#pragma once

#include <algorithm>

#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {

// Finds tau and v, v[0] = 1, such that I - conj(tau) v v^H takes x to a real multiple of e_0, and
// puts that multiple into x. The entries of x are of a matrix whose norm is about 1.
template <class Scalar>
Scalar make_reflector(Eigen::Ref<Vector<Scalar>> x, Eigen::Ref<Vector<Scalar>> v) {
  constexpr double kNegligibleSquare = 0x1p-900;  // smaller sums of squares have lost digits
  auto tail = x.tail(x.size() - 1);
  const double tail2 = parts(tail).square().sum();
  const Scalar head = x[0];
  Scalar tau = 0;
  v.setZero();
  x[0] = std::real(head);
  if (tail2 + square(std::imag(head)) > kNegligibleSquare) {
    const double beta = -std::copysign(std::sqrt(abs2(head) + tail2), std::real(head));
    v.tail(tail.size()) = tail * (Eigen::numext::conj(head - beta) / abs2(head - beta));
    tau = (beta - head) / beta;
    x[0] = beta;
  }
  v[0] = 1;
  tail.setZero();
  return tau;
}

// I - V T V^H, with T upper triangular, acting on the rows from `first` on.
template <class Scalar>
struct BlockReflector {
  Index first;
  Matrix<Scalar> v;
  Matrix<Scalar> t;

  // Extends T by the reflector in column i of V, given overlap = V(:, 0:i)^H V(:, i).
  void extend(Index i, Scalar tau, const Eigen::Ref<const Vector<Scalar>>& overlap) {
    for (Index k = 0; k < i; ++k) t.col(i).head(k + 1) -= t.col(k).head(k + 1) * (tau * overlap[k]);
    t(i, i) = tau;
  }

  // X = op(I - V T V^H) X, where X has the rows of V.
  void apply(Op op, View<Scalar> x) const {
    Matrix<Scalar> work(v.cols(), 2 * x.cols());
    auto overlap = work.leftCols(x.cols());
    auto weights = work.rightCols(x.cols());
    gemm<Scalar>(overlap, 1, Op::kAdjoint, v, Op::kPlain, x, 0);
    gemm<Scalar>(weights, 1, op, t, Op::kPlain, overlap, 0);
    subtract_product<Scalar>(x, v, weights);
  }
};

// Q, as a product of block reflectors.
template <class Scalar>
using Unitary = std::vector<BlockReflector<Scalar>>;

// The product of the reflectors I - tau_j v_j v_j^H, with v_j below the diagonal in column j.
template <class Scalar>
Unitary<Scalar> gather_reflectors(const Matrix<Scalar>& columns, const Vector<Scalar>& taus,
                                  Team& team) {
  const Index count = taus.size();
  // Wide blocks multiply faster, and add about 2.5 width / count to the operations.
  const Index widest = count < 128 ? 16 : count < 400 ? 32 : count < 1200 ? 64 : 96;
  Unitary<Scalar> q(ceil_div(count, widest));
  team.for_each(length(q), product_flops<Scalar>(count, widest, count), [&](Index k) {
    const Index start = k * widest;
    const Index rows = count - start;
    const Index width = std::min(widest, rows);
    if (std::all_of(&taus[start], &taus[start] + width, [](Scalar tau) { return tau == 0.0; }))
      return;
    BlockReflector<Scalar>& factor = q[k];
    factor = {start + 1, Matrix<Scalar>::Zero(rows, width), Matrix<Scalar>::Zero(width, width)};
    for (Index i = 0; i < width; ++i) {
      std::copy_n(&columns(start + i + 1, start + i), rows - i, &factor.v(i, i));
    }
    Matrix<Scalar> overlap(width, width);
    gemm<Scalar>(overlap, 1, Op::kAdjoint, factor.v, Op::kPlain, factor.v, 0);
    for (Index i = 0; i < width; ++i) factor.extend(i, taus[start + i], overlap.col(i).head(i));
  });
  std::erase_if(q, [](const BlockReflector<Scalar>& factor) { return factor.v.size() == 0; });
  return q;
}

// X = Q X.
template <class Scalar>
void apply_unitary(const Unitary<Scalar>& q, Matrix<Scalar>& x, Team& team) {
  constexpr Index kLongRows = 256;  // a shorter strip is done in milliseconds
  const double flops = product_flops<Scalar>(x.rows(), x.rows(), x.cols());
  team.for_wide_ranges(x.cols(), strip_width(x.rows()), flops, [&](Range range) {
    for (auto factor = q.rbegin(); factor != q.rend(); ++factor) {
      if (x.rows() > kLongRows) team.check_interrupt();
      factor->apply(Op::kPlain,
                    x.block(factor->first, range.begin, factor->v.rows(), range.size()));
    }
  });
}

}  // namespace homotopy_eig
