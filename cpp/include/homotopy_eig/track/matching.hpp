// Guesses which eigenvalue at the end of a step continues which. The proof comes afterwards.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>

#include "homotopy_eig/track/frame.hpp"

namespace homotopy_eig::track {

// Two branches of a real path that are real at one end of a step and conjugate at the other.
struct TurningPair {
  Index upper = 0;  // columns of the left frame
  Index lower = 0;
  double place = 0;  // an estimate of the s at which they meet
};

namespace detail {

inline Complex inner(const Matrix<Complex>& x, Index i, const Matrix<Complex>& y, Index j) {
  return x.col(i).dot(y.col(j));
}

// trace(P0 P1) of two spectral projectors: 1 for the same branch and 0 for another, but for terms
// of second order in the step.
template <class Scalar>
Complex overlap(const Frame<Scalar>& left, Index i, const Frame<Scalar>& right, Index j) {
  return inner(left.duals, i, right.images(), j) * inner(right.duals, j, left.images(), i);
}

}  // namespace detail

// The column of `right` for each column of `left`.
template <class Scalar>
Indices match(const Frame<Scalar>& left, const Frame<Scalar>& right) {
  constexpr double kClear = 0.3;  // an overlap this near to 1 needs no rivals
  const Index n = left.values.size();
  Indices order(n, -1);
  std::vector<char> taken(n, 0);
  Indices open;
  for (Index i = 0; i < n; ++i) {
    Index nearest = 0;
    double least = kInfinity;
    for (Index j = 0; j < n; ++j) {
      const double distance = abs2(right.values[j] - left.values[i]);
      if (distance < least) std::tie(least, nearest) = std::pair(distance, j);
    }
    if (!taken[nearest] && modulus(detail::overlap(left, i, right, nearest) - 1.0) < kClear) {
      order[i] = nearest;
      taken[nearest] = 1;
    } else {
      open.push_back(i);
    }
  }
  // Near an exceptional point two overlaps exceed 1, and the wrong one is negative.
  std::vector<std::tuple<double, Index, Index>> offers;
  for (const Index i : open) {
    for (Index j = 0; j < n; ++j) {
      if (taken[j]) continue;
      const Complex z = detail::overlap(left, i, right, j);
      offers.emplace_back(-std::min(modulus(z), 1.0) - std::clamp(z.real(), -1.0, 1.0) / 8, i, j);
    }
  }
  std::ranges::sort(offers);
  for (const auto& [cost, i, j] : offers) {
    if (order[i] >= 0 || taken[j]) continue;
    order[i] = j;
    taken[j] = 1;
  }
  return order;
}

// Finds the turning pairs, and makes each turn left in `order`. Gives nothing if `order` parts a
// conjugate pair in any other way.
inline std::optional<std::vector<TurningPair>> turning_pairs(const Frame<double>& left,
                                                             const Frame<double>& right,
                                                             Indices& order) {
  const Index n = length(order);
  Indices back(n);
  for (Index i = 0; i < n; ++i) back[order[i]] = i;
  std::vector<TurningPair> pairs;
  for (Index i = 0; i < n; ++i) {
    const Index before = left.partner(i);
    const Index after = back[right.partner(order[i])];
    if (before == after) continue;
    const Index j = before == i ? after : before;
    const bool is_real = before == i ? left.partner(j) == j : right.partner(order[j]) == order[j];
    if ((before != i && after != i) || !is_real) return std::nullopt;
    if (j < i) continue;
    const double start = abs2(left.values[i] - left.values[j]);
    const double end = abs2(right.values[order[i]] - right.values[order[j]]);
    pairs.push_back({i, j, start / (start + end)});  // the square of the gap is nearly linear
  }
  for (const auto& [i, j, place] : pairs) {
    const Complex way_in = left.values[j] - left.values[i];
    const Complex way_out = right.values[order[i]] - right.values[order[j]];
    if ((std::conj(way_in) * way_out).imag() < 0) std::swap(order[i], order[j]);
  }
  return pairs;
}

}  // namespace homotopy_eig::track
