// A polynomial as a balanced companion matrix in memory of order n, with start values for its
// homotopy. Both come from the Newton polygon, the upper hull of log2 |p_k|, whose slopes are about
// the sizes of the roots (Ostrowski; Bini).
#pragma once

#include <numbers>

#include "homotopy_eig/homotopy/hessenberg_view.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Companion {
  SparseHessenberg<Scalar> matrix;
  int exponent;  // the roots are 2^exponent times its eigenvalues
  Vector<Complex> start;
};

namespace detail {

// Neighbouring edges are joined where their circles would be nearer than the points on them.
inline Indices polygon_corners(const Reals& levels, double least_bend) {
  Indices corners;
  for (Index k = 0; k < levels.size(); ++k) {
    if (levels[k] == -kInfinity) continue;
    for (; corners.size() >= 2; corners.pop_back()) {
      const Index middle = corners.back();
      const auto before = static_cast<double>(middle - corners.end()[-2]);
      const auto after = static_cast<double>(k - middle);
      const double bend = (levels[middle] - levels[corners.end()[-2]]) / before -
                          (levels[k] - levels[middle]) / after;
      if (bend * std::min(before, after) > least_bend) break;
    }
    corners.push_back(k);
  }
  return corners;
}

// Each pair of conjugates side by side.
inline void put_on_circle(Eigen::Ref<Vector<Complex>> points, double radius, bool odd_side) {
  const Index m = points.size();
  for (Index i = 0; i + 1 < m; i += 2) {
    points[i] =
        std::polar(radius, std::numbers::pi * static_cast<double>(i + 1) / static_cast<double>(m));
    if (odd_side) points[i].real(-points[i].real());
    points[i + 1] = std::conj(points[i]);
  }
  if (m % 2 == 1) points[m - 1] = odd_side ? radius : -radius;
}

}  // namespace detail

// p starts with the constant, and neither of its ends is 0. Nothing if the sizes of the roots span
// more than the homotopy's range.
template <class Scalar>
std::optional<Companion<Scalar>> companion_of(const Vector<Scalar>& p) {
  constexpr double kWidestSpan = 80;  // bits
  const Index n = p.size() - 1;
  const Reals levels = p.unaryExpr([](Scalar x) { return std::log2(largest_part(x)); });
  const auto slope = [&](Index i, Index j) {
    return (levels[i] - levels[j]) / static_cast<double>(j - i);
  };
  const Indices hull = detail::polygon_corners(levels, 0);
  const double highest = slope(hull.end()[-2], n);
  if (highest - slope(0, hull[1]) > kWidestSpan) return std::nullopt;
  Companion<Scalar> c{SparseHessenberg<Scalar>(n), static_cast<int>(std::ceil(highest)) + 1,
                      Vector<Complex>(n)};
  // Column j belongs to the power k = n - 1 - j, and is scaled by the hull's height over it.
  const int top = std::ilogb(largest_part(p[n]));
  const Scalar leading = scaled(p[n], -top);
  Index edge = length(hull) - 1;
  double before = 0;
  double first = 0;
  for (Index j = 0; j < n; ++j) {
    const Index k = n - 1 - j;
    if (k < hull[edge - 1]) --edge;
    const Index end = hull[edge];
    const double height =
        std::round(levels[end] + slope(hull[edge - 1], end) * static_cast<double>(end - k));
    if (j == 0) first = height;
    const Scalar entry =
        -scaled(p[k], static_cast<int>(first - height) - top - c.exponent) / leading;
    if (j == 0) c.matrix.diagonal[0] = entry;
    if (j > 0 && entry != Scalar(0)) c.matrix.above[0].push_back({j, entry});
    if (j > 0) c.matrix.below[j] = scaled(1.0, static_cast<int>(height - before) - c.exponent);
    before = height;
  }
  const Indices corners = detail::polygon_corners(levels, 2);
  for (Index e = 1; e < length(corners); ++e) {
    detail::put_on_circle(c.start.segment(corners[e - 1], corners[e] - corners[e - 1]),
                          std::exp2(slope(corners[e - 1], corners[e]) - c.exponent), e % 2 == 0);
  }
  return c;
}

}  // namespace homotopy_eig
