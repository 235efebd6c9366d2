// The eigenvalues of a pack. The start matrix is H with every second subdiagonal entry set to 0,
// and the whole step to H is taken at once. A lane whose corrector fails is left to the general
// path follower, which can shorten the step.
#pragma once

#include "homotopy_eig/homotopy/small/pack.hpp"

namespace homotopy_eig::small {

// Hyman's recurrence from the top: y^T (z - H) = (0, ..., 0, p), where p is det(z - H) up to a
// constant.
struct LeftVector {
  Column<ComplexLanes> y;
  ComplexLanes p{};
  ComplexLanes slope{};  // dp / dz

  template <class Scalar>
  LeftVector(const Pack<Scalar>& pack, ComplexLanes z) {
    Column<ComplexLanes> dy;
    y[0] = broadcast(Complex(1));
    dy[0] = ComplexLanes{};
    for (Index j = 0; j < pack.order; ++j) {
      ComplexLanes sum{};
      ComplexLanes derivative{};
      for (Index i = 0; i <= j; ++i) {
        sum = multiply_add(y[i], pack.h[j][i], sum);
        derivative = multiply_add(dy[i], pack.h[j][i], derivative);
      }
      p = multiply_add(z, y[j], -sum);
      slope = multiply_add(z, dy[j], y[j] - derivative);
      if (j + 1 == pack.order) break;
      y[j + 1] = p * pack.over_below[j];
      dy[j + 1] = slope * pack.over_below[j];
    }
  }
};

// The eigenvalues of the diagonal blocks of order 2, each next to its own diagonal entry.
template <class Scalar>
void start_values(const Pack<Scalar>& pack, Column<ComplexLanes>& z) {
  const auto h = [&](Index i, Index j) { return as_complex(pack.h[j][i]); };
  z[pack.order - 1] = h(pack.order - 1, pack.order - 1);
  for (Index k = 0; k + 1 < pack.order; k += 2) {
    const ComplexLanes half = (h(k, k) - h(k + 1, k + 1)) * broadcast(0.5);
    const ComplexLanes root = sqrt(multiply_add(half, half, h(k, k + 1) * h(k + 1, k)));
    const ComplexLanes move = select((root * conj(half)).re < 0, -root, root) - half;
    z[k] = h(k, k) + move;
    z[k + 1] = h(k + 1, k + 1) - move;
  }
}

// The corrector needs distinct values, and the blocks of a companion or Toeplitz matrix have equal
// ones. These move apart by the size of the subdiagonal, in turns of the golden angle.
template <class Scalar>
void separate(const Pack<Scalar>& pack, Column<ComplexLanes>& z) {
  constexpr Complex kTurn{-0.7373688780783197, 0.6754902942615238};
  constexpr double kEqual = 1e-6;  // the reduction's rounding splits a double value by 1e-8
  Complex direction = 1;
  for (Index i = pack.order - 1; i > 0; --i) {
    direction *= kTurn;
    IntegerLanes is_repeated{};
    const Lanes size = largest_part(pack.h[i - 1][i]);
    for (Index j = 0; j < i; ++j) is_repeated |= abs1(z[i] - z[j]) < kEqual * size;
    z[i] = select(is_repeated, z[i] + broadcast(direction) * size, z[i]);
  }
}

struct Roots {
  Column<ComplexLanes> z;
  Column<Lanes> gap2;  // the squared distance to the nearest other root
  IntegerLanes steps{};
};

// Ehrlich and Aberth's corrector, z_i -= p / (p' - p sum_{j != i} 1 / (z_i - z_j)), in the lanes
// `wanted`. Returns those in which it has converged, or has ended in NaN.
template <class Scalar>
IntegerLanes find_roots(const Pack<Scalar>& pack, IntegerLanes wanted, Roots& roots) {
  constexpr int kMostRounds = 16;
  constexpr double kLastStep = 1e-8;  // of the gap; the step after it is below rounding
  // Turns the first step off the line of symmetry that would keep real paths real for ever.
  constexpr Complex kTwist{0.96, 0.28};
  Column<ComplexLanes>& z = roots.z;
  start_values(pack, z);
  separate(pack, z);
  Column<IntegerLanes> moving;
  moving.fill(wanted);
  IntegerLanes unsettled = wanted;
  for (int round = 0; round < kMostRounds && any(unsettled); ++round) {
    unsettled = IntegerLanes{};
    for (Index i = 0; i < pack.order; ++i) {
      if (!any(moving[i])) continue;
      ComplexLanes above{};  // the sum is above / below, which saves its divisions
      ComplexLanes below = broadcast(Complex(1));
      Lanes gap2 = broadcast(kInfinity);
      for (Index j = 0; j < pack.order; ++j) {
        if (j == i) continue;
        const ComplexLanes difference = z[i] - z[j];
        above = multiply_add(above, difference, below);
        below = below * difference;
        gap2 = min(gap2, abs2(difference));
      }
      const LeftVector left(pack, z[i]);
      ComplexLanes step = left.p * below * reciprocal(left.slope * below - left.p * above);
      const IntegerLanes settles = ~(abs2(step) > square(kLastStep) * gap2);
      if (round == 0) step = select(settles, step, step * broadcast(kTwist));
      z[i] = select(moving[i], z[i] - step, z[i]);
      roots.steps -= moving[i];
      moving[i] &= ~settles;
      unsettled |= moving[i];
    }
  }
  for (Index i = 0; i < pack.order; ++i) {
    roots.gap2[i] = broadcast(kInfinity);
    for (Index j = 0; j < pack.order; ++j) {
      if (j != i) roots.gap2[i] = min(roots.gap2[i], abs2(z[i] - z[j]));
    }
  }
  return wanted & ~unsettled;
}

}  // namespace homotopy_eig::small
