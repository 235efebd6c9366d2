// SIMD lanes, as wide as the instruction set of this build. One lane follows one path.
#pragma once

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#if defined(_WIN32) && defined(__AVX__) && !defined(__clang__)
#error "On Windows GCC misaligns AVX values on the stack: use Clang, or build without AVX."
#endif

#include <memory>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

#if defined(__AVX512F__)
inline constexpr Index kLanes = 8;
#elif defined(__AVX2__)
inline constexpr Index kLanes = 4;
#else
inline constexpr Index kLanes = 2;
#endif

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
inline constexpr bool kHasFma = true;
#else
inline constexpr bool kHasFma = false;
#endif

using Lanes = double __attribute__((vector_size(8 * kLanes)));
// Comparisons of Lanes give this type, with -1 for true.
using IntegerLanes = decltype(Lanes{} < Lanes{});

inline Lanes broadcast(double x) { return x - Lanes{}; }

// a b + c, in one rounding where kHasFma.
inline Lanes multiply_add(Lanes a, Lanes b, Lanes c) {
#if defined(__AVX512F__)
  return _mm512_fmadd_pd(a, b, c);
#elif defined(__AVX2__) && defined(__FMA__)
  return _mm256_fmadd_pd(a, b, c);
#elif defined(__aarch64__)
  return vfmaq_f64(c, a, b);
#else
  if constexpr (kHasFma) {
    for (Index lane = 0; lane < kLanes; ++lane) c[lane] = std::fma(a[lane], b[lane], c[lane]);
    return c;
  }
  return a * b + c;
#endif
}

inline Lanes max(Lanes a, Lanes b) { return a > b ? a : b; }
inline Lanes min(Lanes a, Lanes b) { return a < b ? a : b; }
inline Lanes abs(Lanes a) {
  return std::bit_cast<Lanes>(std::bit_cast<IntegerLanes>(a) & INT64_MAX);
}
inline Lanes sqrt(Lanes a) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_pd(0xFF, a);
#elif defined(__AVX2__)
  return _mm256_sqrt_pd(a);
#elif defined(__aarch64__)
  return vsqrtq_f64(a);
#else
  return Lanes{std::sqrt(a[0]), std::sqrt(a[1])};
#endif
}
inline bool any(IntegerLanes mask) {
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask(std::bit_cast<__m512i>(mask), std::bit_cast<__m512i>(mask)) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_pd(std::bit_cast<__m256d>(mask)) != 0;
#elif defined(__aarch64__)
  return vmaxvq_u32(std::bit_cast<uint32x4_t>(mask)) != 0;
#else
  return (mask[0] | mask[1]) != 0;
#endif
}

// floor(log2 x) for normal x > 0, and -1023 for 0.
inline IntegerLanes binary_exponent(Lanes x) {
  return (std::bit_cast<IntegerLanes>(x) >> 52) - 1023;
}
inline Lanes power_of_two(IntegerLanes exponent) {
  return std::bit_cast<Lanes>((exponent + 1023) << 52);
}

struct ComplexLanes {
  Lanes re;
  Lanes im;

  Complex operator[](Index lane) const { return {re[lane], im[lane]}; }
  void set(Index lane, Complex z) {
    re[lane] = z.real();
    im[lane] = z.imag();
  }
};

inline ComplexLanes broadcast(Complex z) { return {broadcast(z.real()), broadcast(z.imag())}; }

// Lane l holds value(first + l). Lanes past the end repeat the last item.
template <class Value>
ComplexLanes gather(Index first, Index count, const Value& value) {
  ComplexLanes z{};
  for (Index lane = 0; lane < kLanes; ++lane) z.set(lane, value(std::min(first + lane, count - 1)));
  return z;
}

inline ComplexLanes operator+(ComplexLanes a, ComplexLanes b) { return {a.re + b.re, a.im + b.im}; }
inline ComplexLanes operator-(ComplexLanes a, ComplexLanes b) { return {a.re - b.re, a.im - b.im}; }
inline ComplexLanes operator-(ComplexLanes a) { return {-a.re, -a.im}; }
inline ComplexLanes operator*(ComplexLanes a, Lanes b) { return {a.re * b, a.im * b}; }
inline ComplexLanes operator*(ComplexLanes a, ComplexLanes b) {
  return {multiply_add(a.re, b.re, -(a.im * b.im)), multiply_add(a.re, b.im, a.im * b.re)};
}
inline ComplexLanes multiply_add(ComplexLanes a, ComplexLanes b, ComplexLanes c) {
  return {multiply_add(a.re, b.re, multiply_add(-a.im, b.im, c.re)),
          multiply_add(a.re, b.im, multiply_add(a.im, b.re, c.im))};
}
inline ComplexLanes multiply_add(ComplexLanes a, Complex b, ComplexLanes c) {
  return multiply_add(a, broadcast(b), c);
}
inline ComplexLanes multiply_add(ComplexLanes a, double b, ComplexLanes c) {
  return {multiply_add(a.re, broadcast(b), c.re), multiply_add(a.im, broadcast(b), c.im)};
}
inline ComplexLanes conj(ComplexLanes a) { return {a.re, -a.im}; }
inline Lanes abs2(ComplexLanes a) { return multiply_add(a.re, a.re, a.im * a.im); }
inline Lanes abs1(ComplexLanes a) { return abs(a.re) + abs(a.im); }
inline ComplexLanes reciprocal(ComplexLanes a) { return conj(a) * (1.0 / abs2(a)); }
inline ComplexLanes select(IntegerLanes mask, ComplexLanes a, ComplexLanes b) {
  return {mask ? a.re : b.re, mask ? a.im : b.im};
}

// A root with a real part of at least 0; NaN for 0.
inline ComplexLanes sqrt(ComplexLanes a) {
  const Lanes larger = sqrt(0.5 * (sqrt(abs2(a)) + abs(a.re)));
  const Lanes smaller = larger == 0 ? larger : 0.5 * a.im / larger;
  return select(a.re >= 0, ComplexLanes{larger, smaller},
                ComplexLanes{abs(smaller), a.im < 0 ? -larger : larger});
}

// These let one formula serve real and complex lanes.
inline ComplexLanes multiply_add(ComplexLanes a, Lanes b, ComplexLanes c) {
  return {multiply_add(a.re, b, c.re), multiply_add(a.im, b, c.im)};
}
inline ComplexLanes as_complex(Lanes a) { return {a, Lanes{}}; }
inline ComplexLanes as_complex(ComplexLanes a) { return a; }
inline Lanes conj(Lanes a) { return a; }
inline Lanes abs2(Lanes a) { return a * a; }
inline Lanes largest_part(Lanes a) { return abs(a); }
inline Lanes largest_part(ComplexLanes a) { return max(abs(a.re), abs(a.im)); }
inline Lanes reciprocal(Lanes a) { return 1.0 / a; }
inline Lanes select(IntegerLanes mask, Lanes a, Lanes b) { return mask ? a : b; }

// Work space that is written before it is read.
template <class Item>
auto uninitialised(Index count) {
  return std::make_unique_for_overwrite<Item[]>(count);  // NOLINT(modernize-avoid-c-arrays)
}

// mantissa 2^exponent: determinants leave the range of a double long before n = 1000.
struct ScaledLanes {
  ComplexLanes mantissa;
  IntegerLanes exponent;

  void normalise() {
    const IntegerLanes shift = binary_exponent(abs1(mantissa));
    mantissa = mantissa * power_of_two(-shift);
    exponent += shift;
  }
};

}  // namespace homotopy_eig
