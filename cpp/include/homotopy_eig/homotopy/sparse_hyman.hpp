// Hyman's recurrence row by row, in as many operations as H has entries that are not 0.
#pragma once

#include "homotopy_eig/homotopy/hessenberg_view.hpp"
#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {

// Subdiagonal entries are at least this, in a matrix whose entries are about 1 at most. One row
// then enlarges x by 2^115 at most, and a block of eight rows cannot overflow.
inline constexpr double kSmallestSubdiagonal = 0x1p-100;
// x is scaled back to 1 once it exceeds this.
inline constexpr double kRescaleAbove = 0x1p80;

// 2^exponent, or the least normal number.
inline Lanes shrinking_factor(IntegerLanes exponent) {
  return power_of_two(exponent < -1022 ? IntegerLanes{} - 1022 : exponent);
}

// x[n - 1] is given, and x[-1] receives p. To scale all of x would cost n each time, so x[j] stays
// in its own unit, 2^levels[j]. `Arithmetic` says how its numbers are combined.
template <class Arithmetic, class Scalar, class Number>
void sparse_hyman(const HessenbergView<Scalar>& h, ComplexLanes z, Number* x,
                  IntegerLanes* levels) {
  const Index n = h.rows();
  IntegerLanes level{};
  Index level_since = n - 1;
  levels[n - 1] = level;
  Number own = x[n - 1];
  for (Index i = n - 1; i >= 0; --i) {
    Number sum{};
    h.visit_row(i, [&](Index j, Scalar entry) {
      Arithmetic::add(sum, entry,
                      j <= level_since ? x[j] : x[j] * shrinking_factor(levels[j] - level));
    });
    own = Arithmetic::solve_row(sum, h(i, i), z, own, i > 0 ? std::real(h(i, i - 1)) : 1.0);
    const Lanes size = Arithmetic::size(own);
    if (const IntegerLanes large = size > kRescaleAbove; any(large)) {
      const IntegerLanes shift = large & binary_exponent(size);
      own = own * power_of_two(-shift);
      level += shift;
      level_since = i - 1;
    }
    x[i - 1] = own;
    levels[i - 1] = level;
  }
}

struct WorkingArithmetic {
  template <class Scalar>
  static void add(ComplexLanes& sum, Scalar entry, ComplexLanes x) {
    sum = multiply_add(x, entry, sum);
  }
  // z - h(i,i) comes first: it is exact where the two are close.
  static ComplexLanes solve_row(ComplexLanes sum, Complex diagonal, ComplexLanes z, ComplexLanes x,
                                double below) {
    return multiply_add(x, z - broadcast(diagonal), -sum) * broadcast(1 / below);
  }
  static Lanes size(ComplexLanes x) { return abs1(x); }
};

}  // namespace homotopy_eig
