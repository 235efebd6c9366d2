// The Newton step on an eigenpair (z, b) of a Hessenberg matrix: its new vector is (H - z)^-1 b.
//
// Pivoted LU by columns, from the last: (H - z) G = U. Each column of U is used at once in the back
// substitution U y = b and then dropped, so a shift needs O(n) storage and takes one lane. x = G y.
#pragma once

#include <algorithm>
#include <numeric>

#include "homotopy_eig/linalg/float_environment.hpp"
#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {

// Overwrites b, of the order of H, by a multiple of (H - z)^-1 b of unit length. Returns the
// residual |(H - z) x| but for rounding errors. Pivots below `least_pivot` are raised to it. Unless
// `reach` is empty, row i of H ends at column reach[i], and is left alone until that.
template <class Scalar>
Lanes newton_step(const ConstView<Scalar>& h, ComplexLanes z, Lanes least_pivot, ComplexLanes* b,
                  const Indices& reach = {}) {
  constexpr double kLargestEntry = 0x1p200;
  const FloatEnvironment environment(FloatEnvironment::Underflow::kFlush);
  const Index n = h.rows();
  const auto column = uninitialised<ComplexLanes>(n);  // the one still to be eliminated
  const auto multiplier = uninitialised<ComplexLanes>(n);
  const auto exchanged = uninitialised<IntegerLanes>(n);
  Lanes length2{};
  for (Index i = 0; i < n; ++i) {
    column[i] = broadcast(Complex(h(i, n - 1)));
    length2 += abs2(b[i]);
  }
  column[n - 1] = column[n - 1] - z;
  Lanes residual = sqrt(length2);
  Indices waiting(reach.empty() ? 0 : n);
  std::iota(waiting.begin(), waiting.end(), 0);
  std::ranges::sort(waiting, {}, [&](Index i) { return reach[i]; });
  Indices filled;

  for (Index k = n - 1; k >= 0; --k) {
    const ComplexLanes below = broadcast(Complex(k > 0 ? h(k, k - 1) : Scalar(0)));
    const IntegerLanes exchange = abs1(below) > abs1(column[k]);
    ComplexLanes pivot = select(exchange, below, column[k]);
    pivot = select(abs1(pivot) < least_pivot, {least_pivot, Lanes{}}, pivot);
    const ComplexLanes over = reciprocal(pivot);
    b[k] = b[k] * over;
    if (const IntegerLanes large = abs1(b[k]) > kLargestEntry; any(large)) {
      const Lanes factor = power_of_two(-(large & binary_exponent(abs1(b[k]))));
      for (Index i = 0; i < n; ++i) b[i] = b[i] * factor;
      residual *= factor;
    }
    if (k == 0) break;
    const ComplexLanes minus_y = -b[k];
    const ComplexLanes minus_m = -(select(exchange, column[k], below) * over);
    exchanged[k] = exchange;
    multiplier[k] = minus_m;
    const auto eliminate = [&](Index i, ComplexLanes fresh) {
      const ComplexLanes u = select(exchange, fresh, column[i]);
      column[i] = multiply_add(minus_m, u, select(exchange, column[i], fresh));
      b[i] = multiply_add(minus_y, u, b[i]);
    };
    const Scalar* fresh = &h.coeffRef(0, k - 1);
    for (; !waiting.empty() && reach[waiting.back()] >= k - 1; waiting.pop_back())
      filled.push_back(waiting.back());
    std::erase_if(filled, [&](Index i) { return i >= k - 1; });
    for (const Index i : filled) eliminate(i, broadcast(Complex(fresh[i])));
    for (Index i = 0; reach.empty() && i < k - 1; ++i) eliminate(i, broadcast(Complex(fresh[i])));
    eliminate(k - 1, broadcast(Complex(fresh[k - 1])) - z);
  }

  for (Index k = 1; k < n; ++k) {
    const ComplexLanes other = b[k - 1];
    const ComplexLanes pivotal = multiply_add(multiplier[k], other, b[k]);
    b[k - 1] = select(exchanged[k], pivotal, other);
    b[k] = select(exchanged[k], other, pivotal);
  }
  length2 = Lanes{};
  for (Index i = 0; i < n; ++i) length2 += abs2(b[i]);
  const Lanes shrink = 1.0 / sqrt(length2);
  for (Index i = 0; i < n; ++i) b[i] = b[i] * shrink;
  return residual * shrink;
}

}  // namespace homotopy_eig
