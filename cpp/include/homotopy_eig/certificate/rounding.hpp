// A priori bounds on rounding errors, in round-to-nearest. See docs/certificate.md, "Arithmetic".
#pragma once

// Reassociation turns (x + c) - c into x, failed proofs rest on infinity and NaN, and the x87 unit
// rounds twice.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__ > 0 || \
    __FLT_EVAL_METHOD__ == 2
#error "The certificate is false under -ffast-math, its parts, or x87 arithmetic."
#endif

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

inline constexpr double kUnitRoundoff = 0x1p-53;
// Covers the relative error of 2^32 roundings in sums, products, quotients and roots of positive
// terms.
inline constexpr double kSlack = 0x1p-20;
// Covers all that underflow loses in the balancing and in products whose factors are below 2^120.
inline constexpr double kUnderflowFloor = 0x1p-200;

// At least the exact value of an expression of positive terms that was computed as x.
inline double up(double x) { return x * (1 + kSlack) + 0x1p-1000; }

// At most the exact value of a distance or norm that was computed as x > 2^-480.
template <class Real>
Real down(const Real& x) {
  return x * (1 - kSlack);
}

// At least the root of a sum of squares that was computed as `sum`. Each square loses 2^-1022 at
// most.
inline double root_above(double sum) { return up(std::sqrt(sum)) + 0x1p-480; }
inline double modulus_above(Complex z) { return root_above(abs2(z)); }
template <class Scalar>
double norm_above(const Matrix<Scalar>& x) {
  return root_above(parts(x).square().sum());
}

// gamma: a complex sum of n products, in any order, errs by at most 2.83 n u times the sum of their
// moduli. The rest covers the dozen roundings that stand next to such a sum.
inline double product_error(Index n) { return 3 * static_cast<double>(n + 4) * kUnitRoundoff; }

// The same for fast_multiply, whose three real products make 3.17 n u, and for a product in single
// precision, with the rounding of its factors.
inline double fast_product_error(Index n, bool single = false) {
  return static_cast<double>(n + 4) * (single ? 4 * 0x1p-24 : 3.25 * kUnitRoundoff);
}

// At least x 2^exponent.
inline double scaled_above(double x, int exponent) {
  const double result = scaled(x, exponent);
  const bool exact = x == 0 || result > std::numeric_limits<double>::min();
  return exact ? result : result + std::numeric_limits<double>::denorm_min();
}

}  // namespace homotopy_eig
