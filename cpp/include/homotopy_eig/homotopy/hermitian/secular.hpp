// The ends of the paths of diag(d) + t z z^T, 0 <= t <= 1, which are the roots of
//   f(x) = 1 + sum_j w_j / (d_j - x),   w_j = z_j^2.
//
// The path from d_i rises and stays below d_(i+1). No two can meet, so each takes the whole step at
// once, and its corrector is kept within that interval. See docs/hermitian.md.
#pragma once

#include <utility>

#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig::hermitian {

// Views of `size` numbers each. The poles and the weights are of order 1 at most, and deflated.
struct Secular {
  Index size;
  double* poles;    // d, strictly ascending
  double* weights;  // w > 0
  // Root i is origins[i] + offsets[i], and its origin is the nearest pole. So its distance from
  // every pole is known to a few ulps.
  double* origins;
  double* offsets;

  // Lane l holds items[first + l]. Lanes past the end repeat the last item.
  [[nodiscard]] Lanes lanes(const double* items, Index first) const {
    Lanes x{};
    for (Index lane = 0; lane < kLanes; ++lane) x[lane] = items[std::min(first + lane, size - 1)];
    return x;
  }
};

// Sums over some of the poles, with delta_j = d_j - x.
struct PoleSums {
  Lanes value;      // of w / delta
  Lanes slope;      // of w / delta^2
  Lanes bend;       // of w / delta^3
  Lanes size;       // of w / |delta|
  Lanes closeness;  // the largest 1 / |delta|

  void add(Lanes weight, Lanes delta) {
    const Lanes over = 1.0 / delta;
    const Lanes term = weight * over;
    value += term;
    slope = multiply_add(term, over, slope);
    bend = multiply_add(term * over, over, bend);
    size += abs(term);
    closeness = max(closeness, abs(over));
  }
};

// The sums at origin + offset over all poles but `left` and `right`. They run towards the pole
// `middle` from both ends, so that small terms come first.
inline PoleSums sum_outer_poles(const Secular& f, Index middle, Lanes left, Lanes right,
                                Lanes origin, Lanes offset) {
  PoleSums sums{};
  const auto add = [&](Index j) {
    const Lanes pole = broadcast(f.poles[j]);
    const Lanes delta = (pole - origin) - offset;
    sums.add(broadcast(f.weights[j]),
             (pole - left) * (pole - right) == 0 ? broadcast(kInfinity) : delta);
  };
  for (Index j = 0; j < middle; ++j) add(j);
  const Lanes below = std::exchange(sums.value, Lanes{});
  for (Index j = f.size - 1; j >= middle; --j) add(j);
  sums.value += below;
  return sums;
}

// The least y > 0 with g0 + g1 h / (1 - q h) = w / y, where h = y - x. If there is none, the result
// is not a positive finite number.
inline Lanes model_root(Lanes g0, Lanes g1, Lanes q, Lanes w, Lanes x) {
  const Lanes at_zero = 1.0 + q * x;
  const Lanes a = g1 - g0 * q;  // a y^2 + b y = c
  const Lanes b = g0 * at_zero - g1 * x + w * q;
  const Lanes c = w * at_zero;
  const Lanes sum = abs(b) + sqrt(b * b + 4.0 * a * c);
  return (b > 0 ? 2.0 * c : sum) / (b > 0 ? sum : 2.0 * a);
}

// Finds the roots from `first` on, one in each lane, and returns the number of corrections.
//
// With x the distance from the origin towards the root, +-f = g(x) - w / x rises through zero. A
// correction keeps the origin's own term and fits g, g' and g'' by a function with one pole.
inline std::int64_t find_secular_roots(const Secular& f, Index first, double total_weight) {
  constexpr double kShortStep = 0x1p-18;     // the fit errs by its cube, which is below rounding
  constexpr double kLeastOffset = 0x1p-300;  // deflation leaves none below about eps^3 / n
  constexpr int kFreeSteps = 10;             // after these, every other step halves the bracket
  const Index count = std::min(kLanes, f.size - first);
  const Lanes left = f.lanes(f.poles, first);
  const Lanes right = f.lanes(f.poles, first + 1);
  const Lanes left_weight = f.lanes(f.weights, first);
  const Lanes right_weight = left < right ? f.lanes(f.weights, first + 1) : Lanes{};
  // The last path rises by the total weight at most.
  const Lanes gap = left < right ? right - left : broadcast(4 * total_weight);
  const Index middle = first + count / 2;

  Lanes x = gap / 2;
  PoleSums sums = sum_outer_poles(f, middle, left, right, left, x);
  const IntegerLanes from_left = 1.0 + sums.value + (right_weight - left_weight) / x >= 0;
  const Lanes sign = from_left ? broadcast(1.0) : broadcast(-1.0);
  const Lanes origin = from_left ? left : right;
  const Lanes weight = from_left ? left_weight : right_weight;
  const Lanes far_weight = from_left ? right_weight : left_weight;

  Lanes low = broadcast(kLeastOffset);
  Lanes high = x;
  IntegerLanes moving = x > 0;
  IntegerLanes corrections{};
  for (int step = 0;; ++step) {
    corrections -= moving;
    sums.add(far_weight, sign * (gap - x));
    const Lanes g = sign * (1.0 + sums.value);
    const Lanes residual = g * x - weight;
    low = residual < 0 ? x : low;
    high = residual < 0 ? high : x;
    const Lanes q = sums.slope > 0 ? sign * sums.bend / sums.slope : Lanes{};
    const Lanes y = model_root(g, sums.slope, q, weight, x);
    const IntegerLanes arrived = (y > 0) & (abs(y - x) * sums.closeness <= kShortStep);
    const IntegerLanes unsettled = (abs(residual) > kEpsilon * (1.0 + sums.size) * x) &
                                   (high - low > 2 * kEpsilon * high) & ~arrived;
    x = moving & arrived ? y : x;
    moving &= unsettled;
    if (!any(moving)) break;
    const Lanes halfway = sqrt(low * high);
    const bool must_halve = step >= kFreeSteps && step % 2 == 0;
    x = moving ? (must_halve ? halfway : ((low < y) & (y < high)) ? y : halfway) : x;
    sums = sum_outer_poles(f, middle, left, right, origin, sign * x);
  }
  std::int64_t total = 0;
  for (Index lane = 0; lane < count; ++lane) {
    f.origins[first + lane] = origin[lane];
    f.offsets[first + lane] = sign[lane] * x[lane];
    total += corrections[lane];
  }
  return total;
}

}  // namespace homotopy_eig::hermitian
