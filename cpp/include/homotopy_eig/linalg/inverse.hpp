// An approximate inverse Y of V, by blocked LU. Each row solves y V = e_i, so Y V - I is small.
#pragma once

#include "homotopy_eig/linalg/fast_product.hpp"

namespace homotopy_eig {
namespace detail {

// Wide enough for products at full speed, narrow enough that the serial panel costs little.
inline constexpr Index kLuPanel = 64;
// Libraries multiply much faster than they solve, so only triangles this small go to trsm.
inline constexpr Index kTriangleLeaf = 32;

// B = B T^-1, by halves.
template <class Scalar>
void divide_right(View<Scalar> b, Triangle triangle, const ConstView<Scalar>& t, Team& team) {
  const Index n = t.rows();
  if (n <= kTriangleLeaf) {
    trsm<Scalar>(b, Side::kRight, triangle, t);
    return;
  }
  const Index left = ceil_div(n, 16) * 8;
  const Index right = n - left;
  if (triangle == Triangle::kUpper) {
    divide_right<Scalar>(b.leftCols(left), triangle, t.topLeftCorner(left, left), team);
    fast_multiply<Scalar>(b.rightCols(right), b.leftCols(left), t.topRightCorner(left, right), team,
                          true);
    divide_right<Scalar>(b.rightCols(right), triangle, t.bottomRightCorner(right, right), team);
  } else {
    divide_right<Scalar>(b.rightCols(right), triangle, t.bottomRightCorner(right, right), team);
    fast_multiply<Scalar>(b.leftCols(left), b.rightCols(right), t.bottomLeftCorner(right, left),
                          team, true);
    divide_right<Scalar>(b.leftCols(left), triangle, t.topLeftCorner(left, left), team);
  }
}

// P A = L U in place. Row i was exchanged with row result[i].
template <class Scalar>
Indices factor(Matrix<Scalar>& a, Team& team) {
  const Index n = a.rows();
  Indices exchanges;
  for (Index k = 0; k < n; k += kLuPanel) {
    const Index width = std::min(kLuPanel, n - k);
    const Index next = k + width;
    for (const Index row : getrf<Scalar>(a.block(k, k, n - k, width))) exchanges.push_back(k + row);
    const auto exchange_rows = [&](Range columns) {
      for (Index j = columns.begin; j < columns.end; ++j) {
        for (Index i = k; i < next; ++i) std::swap(a(i, j), a(exchanges[i], j));
      }
    };
    exchange_rows({0, k});
    team.for_ranges(n - next, product_flops<Scalar>(n - k, width, n - next), [&](Range range) {
      exchange_rows({next + range.begin, next + range.end});
      auto columns = a.middleCols(next + range.begin, range.size());
      trsm<Scalar>(columns.middleRows(k, width), Side::kLeft, Triangle::kUnitLower,
                   a.block(k, k, width, width));
      subtract_product<Scalar>(columns.bottomRows(n - next), a.block(next, k, n - next, width),
                               columns.middleRows(k, width));
    });
  }
  return exchanges;
}

// Up to this order plain loops beat the library's call overhead and its lock.
inline constexpr Index kTinyInverse = 8;

// The steps of approximate_inverse: P A = L U, and Y = U^-1 L^-1 P by divisions from the right.
template <class Scalar>
Matrix<Scalar> tiny_inverse(Matrix<Scalar> lu) {
  const Index n = lu.rows();
  std::array<Index, kTinyInverse> exchanges{};
  Matrix<Scalar> y = Matrix<Scalar>::Identity(n, n);
  const auto subtract_column = [&](Index j, Index k) {
    for (Index i = 0; i < n; ++i) y(i, j) -= y(i, k) * lu(k, j);
  };
  for (Index k = 0; k < n; ++k) {
    Index& pivot = exchanges[k] = k;
    for (Index i = k + 1; i < n; ++i) {
      if (abs2(lu(i, k)) > abs2(lu(pivot, k))) pivot = i;
    }
    for (Index j = 0; j < n; ++j) std::swap(lu(k, j), lu(pivot, j));
    const Scalar over = Eigen::numext::conj(lu(k, k)) * (1 / abs2(lu(k, k)));
    for (Index i = k + 1; i < n; ++i) {
      lu(i, k) *= over;
      for (Index j = k + 1; j < n; ++j) lu(i, j) -= lu(i, k) * lu(k, j);
    }
    for (Index j = 0; j < k; ++j) subtract_column(k, j);
    for (Index i = 0; i <= k; ++i) y(i, k) *= over;
  }
  for (Index j = n - 1; j >= 0; --j) {
    for (Index k = j + 1; k < n; ++k) subtract_column(j, k);
  }
  for (Index k = n - 1; k >= 0; --k) {
    for (Index i = 0; i < n; ++i) std::swap(y(i, k), y(i, exchanges[k]));
  }
  return y;
}

}  // namespace detail

// A singular matrix gives entries that are not finite.
template <class Scalar>
Matrix<Scalar> approximate_inverse(Matrix<Scalar> lu, Team& team) {
  const Index n = lu.rows();
  if (n <= detail::kTinyInverse) return detail::tiny_inverse(std::move(lu));
  const Indices exchanges = detail::factor(lu, team);
  Matrix<Scalar> y(n, n);
  // Y = U^-1 L^-1 P in strips of rows. The lower strips are cheaper, so make several for each
  // thread.
  const Index height = std::clamp<Index>(ceil_div(n, 32 * team.size()) * 8, 32, 256);
  team.for_each(ceil_div(n, height), product_flops<Scalar>(n, n, n), [&](Index strip) {
    const Index first = strip * height;
    auto rows = y.middleRows(first, std::min(height, n - first));
    rows.leftCols(first).setZero();
    rows.rightCols(n - first).setIdentity();
    detail::divide_right<Scalar>(rows.rightCols(n - first), Triangle::kUpper,
                                 lu.bottomRightCorner(n - first, n - first), team);
    detail::divide_right<Scalar>(rows, Triangle::kUnitLower, lu, team);
    for (Index j = n - 1; j >= 0; --j) rows.col(j).swap(rows.col(exchanges[j]));
  });
  return y;
}

}  // namespace homotopy_eig
