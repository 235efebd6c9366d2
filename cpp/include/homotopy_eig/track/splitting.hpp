// Where to cut a step that failed. A poor choice costs time and nothing else.
#pragma once

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig::track {

// `start` and `end` are the differences of the closest pair of values that is not proved.
inline double cut_for_proof(Complex start, Complex end) {
  constexpr double kOpposite = -0.95;  // the cosine of two differences of opposite directions
  constexpr double kNearEnd = 0.05;    // the secant method would creep up on a zero this near
  const Complex ratio = end / start;
  // The difference is nearly linear at a crossing, and its square at an exceptional point.
  for (const Complex power : {ratio, ratio * ratio}) {
    if (!(power.real() < kOpposite * modulus(power))) continue;
    const double zero = 1 / (1 + modulus(power));
    return zero < kNearEnd ? 2 * zero : zero > 1 - kNearEnd ? 2 * zero - 1 : zero;
  }
  return 1 / (1 + std::sqrt(modulus(ratio)));  // at the geometric mean of the two gaps
}

// Cuts off the far side of a step that extends more than `reach` from a meeting at `place`.
inline double cut_for_meeting(double place, double reach) {
  constexpr double kMargin = 0.9;  // the next estimate of the place will differ
  const double kept = kMargin * std::min(reach, 0.5);
  return place > 0.5 ? place - kept : place + kept;
}

}  // namespace homotopy_eig::track
