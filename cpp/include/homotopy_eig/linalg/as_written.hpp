// Finds out at run time whether the compiler kept the arithmetic that the proofs rest on. No macro
// announces contraction, and not every compiler announces reassociation.
#pragma once

#include <stdexcept>

#include "homotopy_eig/linalg/float_environment.hpp"
#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {
namespace detail {

// x, as a value that the compiler knows nothing about.
template <class Real>
Real unknown(Real x) {
  const volatile Real copy = x;
  return copy;
}

// Whether a test gives another result than IEEE arithmetic does. Real is double or Lanes.
template <class Real>
auto is_rewritten(Real one) {
  const Real x = unknown(one + 0x1p-30);  // x^2 = 1 + 2^-29 + 2^-60, and the last term rounds away
  const Real large = unknown(one * 0x1p30);
  const auto contracted = unknown(x * x - unknown(one + 0x1p-29)) != 0;
  const auto reassociated = unknown((x + large) - large) != one;
  const auto by_reciprocal = unknown(unknown(one * 49.0) / 49.0) != one;
  return contracted || reassociated || by_reciprocal;
}

}  // namespace detail

// GCC before 12.3 fuses the products of std::complex whatever it is told. The bounds allow for
// that, and a product whose rounding error is needed must be formed in Lanes, which it leaves
// alone.
inline bool computes_as_written() {
  const FloatEnvironment environment;
  const double not_a_number = detail::unknown(kInfinity) - kInfinity;
  return !detail::is_rewritten(1.0) && !any(detail::is_rewritten(broadcast(1.0))) &&
         std::isnan(not_a_number);
}

inline void require_arithmetic_as_written() {
  if (computes_as_written()) return;
  throw std::runtime_error(
      "the core of homotopy_eig was compiled with arithmetic that would make its proofs false: "
      "build it with -ffp-contract=off, and without -ffast-math or any part of it");
}

}  // namespace homotopy_eig
