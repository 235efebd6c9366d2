// Reduction to Hessenberg form, H = Q^H A Q, with a real subdiagonal.
//
// The algorithm is the blocked one of Quintana-Orti and van de Geijn. It is written out here
// because LAPACK's can neither be interrupted nor share our threads.
#pragma once

#include "homotopy_eig/linalg/reflectors.hpp"

namespace homotopy_eig {
namespace detail {

// Reduces `width` columns from `column` on, within the rows up to `end`, and leaves the rest of A
// as it is. Returns the reflectors and sets Y = A V T on their rows.
template <class Scalar>
BlockReflector<Scalar> reduce_panel(Matrix<Scalar>& a, Index column, Index width, Index end,
                                    Matrix<Scalar>& y, Team& team) {
  const Index first = column + 1;
  const Index rows = end - first;
  BlockReflector<Scalar> q{first, Matrix<Scalar>::Zero(rows, width),
                           Matrix<Scalar>::Zero(width, width)};
  y.setZero(rows, width);
  Vector<Scalar> work(width);
  for (Index i = 0; i < width; ++i) {
    auto x = a.col(column + i).segment(first, rows);
    auto overlap = work.head(i);
    const auto earlier = q.v.leftCols(i);
    if (i > 0) {  // x = Q^H (x - Y V^H e), for the reflectors so far
      overlap = earlier.row(i - 1).adjoint();
      x.noalias() -= y.leftCols(i) * overlap;
      overlap.noalias() = earlier.adjoint() * x;
      for (Index k = i - 1; k >= 0; --k) work[k] = q.t.col(k).head(k + 1).dot(work.head(k + 1));
      x.noalias() -= earlier * overlap;
    }
    auto v = q.v.col(i).tail(rows - i);
    const Scalar tau = make_reflector<Scalar>(x.tail(rows - i), v);
    if (tau == Scalar(0)) continue;
    overlap.noalias() = earlier.bottomRows(rows - i).adjoint() * v;
    // Memory bounds this product, so it takes as long as several times its operations would.
    team.for_ranges(rows, 4 * product_flops<Scalar>(rows, rows - i, 1), [&](Range range) {
      auto part = y.col(i).segment(range.begin, range.size());
      // To and fro, so that a pass starts with the columns that the last one left in the cache.
      constexpr Index kColumns = 128;
      const Index pieces = ceil_div(rows - i, kColumns);
      for (Index step = 0; step < pieces; ++step) {
        const Index j = kColumns * (i % 2 == 0 ? step : pieces - 1 - step);
        const Index size = std::min(kColumns, rows - i - j);
        part.noalias() +=
            a.block(first + range.begin, first + i + j, range.size(), size) * v.segment(j, size);
      }
      part.noalias() -= y.block(range.begin, 0, range.size(), i) * overlap;
      part *= tau;
    });
    q.extend(i, tau, overlap);
  }
  return q;
}

// Completes A = Q^H A Q outside the panel.
template <class Scalar>
void update_beside_panel(Matrix<Scalar>& a, const BlockReflector<Scalar>& q,
                         const Matrix<Scalar>& y, Team& team) {
  const Index rows = q.v.rows();
  const Index width = q.v.cols();
  team.for_ranges(q.first, 2 * product_flops<Scalar>(q.first, rows, width), [&](Range range) {
    auto above = a.block(range.begin, q.first, range.size(), rows);
    Matrix<Scalar> work(range.size(), 2 * width);
    multiply<Scalar>(work.leftCols(width), above, q.v);
    multiply<Scalar>(work.rightCols(width), work.leftCols(width), q.t);
    gemm<Scalar>(above, -1, Op::kPlain, work.rightCols(width), Op::kAdjoint, q.v, 1);
  });
  const Index next = q.first + width - 1;
  team.for_ranges(a.cols() - next, 3 * product_flops<Scalar>(rows, width, a.cols() - next),
                  [&](Range range) {
                    auto right = a.block(q.first, next + range.begin, rows, range.size());
                    const Index offset = width - 1 + range.begin;
                    const Index inside = std::min(range.size(), rows - offset);
                    if (inside > 0) {
                      gemm<Scalar>(right.leftCols(inside), -1, Op::kPlain, y, Op::kAdjoint,
                                   q.v.middleRows(offset, inside), 1);
                    }
                    q.apply(Op::kAdjoint, right);
                  });
}

}  // namespace detail

// Overwrites A, which is block upper triangular with the given diagonal blocks, by H.
template <class Scalar>
Unitary<Scalar> reduce_to_hessenberg(Matrix<Scalar>& a, const std::vector<Range>& blocks,
                                     Team& team) {
  Unitary<Scalar> q;
  Matrix<Scalar> y;
  for (const Range block : blocks) {
    // A wide panel speeds up the products beside it and slows down the work inside it.
    const Index panel = block.size() < 160    ? 16
                        : block.size() < 600  ? 32
                        : block.size() < 1500 ? 48
                                              : 64;
    for (Index column = block.begin; column < block.end - 1; column += panel) {
      const Index width = std::min(panel, block.end - 1 - column);
      BlockReflector<Scalar> factor = detail::reduce_panel(a, column, width, block.end, y, team);
      if ((factor.t.diagonal().array() == Scalar(0)).all()) continue;
      detail::update_beside_panel(a, factor, y, team);
      q.push_back(std::move(factor));
    }
  }
  return q;
}

}  // namespace homotopy_eig
