// Eigenvectors of a tridiagonal matrix from a twisted factorisation (Fernando; Dhillon and
// Parlett).
//
// Elimination from the top has the pivots p, and from the bottom q. The vector with x[k] = 1 that
// solves every row of (H - z) x = 0 but row k has the residual p[k] + q[k] - (h(k,k) - z) there.
// Its entries are products of ratios, so that tiny ones have a small relative error too.
#pragma once

#include "homotopy_eig/homotopy/hessenberg_view.hpp"
#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {

// Writes the vector of unit length with the least such residual, and returns that.
template <class Scalar>
Lanes twisted_vector(const HessenbergView<Scalar>& h, ComplexLanes z, ComplexLanes* x) {
  constexpr double kLeastPivot = 0x1p-200;  // the entries are below 1
  const Index n = h.rows();
  const auto over = [](ComplexLanes pivot) {
    return reciprocal(select(abs1(pivot) < kLeastPivot, broadcast(Complex(kLeastPivot)), pivot));
  };
  const auto times = [](ComplexLanes a, Scalar entry) {
    return multiply_add(a, entry, ComplexLanes{});
  };
  const auto up = uninitialised<ComplexLanes>(n);    // x[i] / x[i + 1] above the twist
  const auto down = uninitialised<ComplexLanes>(n);  // x[i] / x[i - 1] below it
  ComplexLanes coupling{};
  for (Index i = 0; i < n; ++i) {
    x[i] = (broadcast(Complex(h(i, i))) - z) + coupling;
    up[i] = i + 1 < n ? times(over(x[i]), -h(i, i + 1)) : ComplexLanes{};
    if (i + 1 < n) coupling = times(up[i], h(i + 1, i));
  }
  Lanes least = broadcast(kInfinity);
  IntegerLanes twist{};
  coupling = ComplexLanes{};
  for (Index i = n - 1; i >= 0; --i) {
    const Lanes residual = abs1(x[i] + coupling);
    twist = residual < least ? IntegerLanes{} + i : twist;
    least = min(residual, least);
    if (i == 0) break;
    down[i] = times(over((broadcast(Complex(h(i, i))) - z) + coupling), -h(i, i - 1));
    coupling = times(down[i], h(i - 1, i));
  }
  const ComplexLanes one = broadcast(Complex(1));
  ComplexLanes last{};
  for (Index i = n - 1; i >= 0; --i) x[i] = last = select(twist == i, one, up[i] * last);
  Lanes length2 = abs2(x[0]);
  for (Index i = 1; i < n; ++i) {
    x[i] = select(twist < i, down[i] * x[i - 1], x[i]);
    length2 += abs2(x[i]);
  }
  const Lanes shrink = 1.0 / sqrt(length2);
  for (Index i = 0; i < n; ++i) x[i] = x[i] * shrink;
  return length2 < kInfinity ? least * shrink : broadcast(kInfinity);
}

}  // namespace homotopy_eig
