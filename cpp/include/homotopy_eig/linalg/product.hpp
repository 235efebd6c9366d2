// Matrix products on a team of threads.
#pragma once

#include "homotopy_eig/linalg/blas.hpp"
#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {

template <class Scalar>
double product_flops(Index rows, Index depth, Index columns) {
  return kFlops<Scalar> * static_cast<double>(rows * depth) * static_cast<double>(columns);
}

// C = A B.
template <class Scalar>
void multiply(View<Scalar> c, const ConstView<Scalar>& a, const ConstView<Scalar>& b) {
  gemm<Scalar>(c, 1, Op::kPlain, a, Op::kPlain, b, 0);
}

// C -= A B.
template <class Scalar>
void subtract_product(View<Scalar> c, const ConstView<Scalar>& a, const ConstView<Scalar>& b) {
  gemm<Scalar>(c, -1, Op::kPlain, a, Op::kPlain, b, 1);
}

// op(A) B.
template <class Scalar>
Matrix<Scalar> product(const ConstView<Scalar>& a, const ConstView<Scalar>& b, Team& team,
                       Op op_a = Op::kPlain) {
  Matrix<Scalar> c(op_a == Op::kPlain ? a.rows() : a.cols(), b.cols());
  team.for_ranges(c.cols(), product_flops<Scalar>(c.rows(), b.rows(), c.cols()), [&](Range range) {
    gemm<Scalar>(c.middleCols(range.begin, range.size()), 1, op_a, a, Op::kPlain,
                 b.middleCols(range.begin, range.size()), 0);
  });
  return c;
}

}  // namespace homotopy_eig
