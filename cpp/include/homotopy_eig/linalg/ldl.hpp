// S = L D L^H without pivoting. Every entry is S_ij less a sum of products, in some order, and then
// divided by its pivot, so the usual bound on the backward error holds.
#pragma once

#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {
namespace detail {

// Takes the factored columns `done` out of `columns`, in their rows and all below.
template <class Scalar>
void update_columns(Matrix<Scalar>& s, Range done, Range columns, Team& team) {
  Matrix<Scalar> right = s.block(columns.begin, done.begin, columns.size(), done.size());
  for (Index k = 0; k < done.size(); ++k)
    right.col(k) *= std::real(s(done.begin + k, done.begin + k));
  const Index rows = s.rows() - columns.begin;
  team.for_ranges(rows, product_flops<Scalar>(rows, done.size(), columns.size()), [&](Range r) {
    const Index top = columns.begin + r.begin;
    gemm<Scalar>(s.block(top, columns.begin, r.size(), columns.size()), -1, Op::kPlain,
                 s.block(top, done.begin, r.size(), done.size()), Op::kAdjoint, right, 1);
  });
}

template <class Scalar>
void factor_panel(Matrix<Scalar>& s, Range columns, Team& team) {
  constexpr Index kLeaf = 8;
  if (columns.size() > kLeaf) {
    const Index middle = columns.begin + columns.size() / 2;
    factor_panel(s, {columns.begin, middle}, team);
    update_columns(s, {columns.begin, middle}, {middle, columns.end}, team);
    return factor_panel(s, {middle, columns.end}, team);
  }
  for (Index j = columns.begin; j < columns.end; ++j) {
    const Index rows = s.rows() - j;
    for (Index k = columns.begin; k < j; ++k)
      s.col(j).tail(rows) -=
          s.col(k).tail(rows) * (Eigen::numext::conj(s(j, k)) * std::real(s(k, k)));
    parts(s.col(j).tail(rows - 1)) /= std::real(s(j, j));
  }
}

}  // namespace detail

// Reads the lower triangle. Leaves L below the diagonal, and D in the real parts on it.
template <class Scalar>
void factor_ldl(Matrix<Scalar>& s, Team& team) {
  constexpr Index kPanel = 96;
  for (Index first = 0; first < s.rows(); first += kPanel) {
    const Range columns{first, std::min(first + kPanel, s.rows())};
    if (first > 0) detail::update_columns(s, {0, first}, columns, team);
    detail::factor_panel(s, columns, team);
  }
}

}  // namespace homotopy_eig
