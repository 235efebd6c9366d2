// One pass over four columns M that gives both M c and M^H x, so that a product with a Hermitian
// matrix reads each stored entry once.
#pragma once

#include <array>
#include <cstring>
#include <utility>

#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {

inline constexpr Index kSweepColumns = 4;
template <class Scalar>
inline constexpr Index kScalarsInLanes = sizeof(Lanes) / sizeof(Scalar);
// Sweeps have no remainder loops: sizes are padded with zeros to a multiple of this.
template <class Scalar>
inline constexpr Index kSweepTile = std::max(kSweepColumns, kScalarsInLanes<Scalar>);

inline Lanes load_lanes(const void* source) {
  Lanes x;
  std::memcpy(&x, source, sizeof x);
  return x;
}
inline void store_lanes(void* target, Lanes x) { std::memcpy(target, &x, sizeof x); }

namespace detail {

// i z, for complex numbers z whose parts alternate in the lanes.
inline Lanes times_i(Lanes z) {
  return [&]<std::size_t... kLane>(std::index_sequence<kLane...>) {
    return Lanes{z[kLane ^ 1U]...} * Lanes{(kLane % 2 == 0 ? -1.0 : 1.0)...};
  }(std::make_index_sequence<kLanes>{});
}

inline double sum_of_lanes(Lanes x) {
  using Pair = double __attribute__((vector_size(16)));
  auto pairs = std::bit_cast<std::array<Pair, kLanes / 2>>(x);
  if constexpr (kLanes == 8) {
    for (Index k = 0; k < kLanes / 4; ++k) pairs[k] += pairs[k + kLanes / 4];
  }
  if constexpr (kLanes >= 4) pairs[0] += pairs[kLanes >= 4 ? 1 : 0];
  return pairs[0][0] + pairs[0][1];
}

}  // namespace detail

enum class Sweep : char { kProduct, kAdjoint, kBoth };

// y += M c, or dots += M^H x, or both, where M is the given rows of the columns from `column` on.
template <Sweep kSweep, class Scalar>
void sweep_columns(const Matrix<Scalar>& matrix, Index column, Range rows, const Scalar* c,
                   Scalar* y, const Scalar* x, Scalar* dots) {
  constexpr bool kProduct = kSweep != Sweep::kAdjoint;
  constexpr bool kAdjoint = kSweep != Sweep::kProduct;
  const Index stride = matrix.rows();
  const Scalar* m = matrix.data() + column * stride;
  std::array<ComplexLanes, kSweepColumns> factor{};
  std::array<ComplexLanes, kSweepColumns> sum{};
  if constexpr (kProduct) {
#pragma GCC unroll 4
    for (Index k = 0; k < kSweepColumns; ++k) factor[k] = broadcast(Complex(c[k]));
  }
  for (Index i = rows.begin; i < rows.end; i += kScalarsInLanes<Scalar>) {
    Lanes by_real = kProduct ? load_lanes(y + i) : Lanes{};
    Lanes by_imag{};
    const Lanes plain = kAdjoint ? load_lanes(x + i) : Lanes{};
    const Lanes turned = detail::times_i(plain);  // Im conj(m) x = -Re conj(m) i x
#pragma GCC unroll 4
    for (Index k = 0; k < kSweepColumns; ++k) {
      const Lanes entry = load_lanes(m + k * stride + i);
      by_real = multiply_add(entry, factor[k].re, by_real);
      by_imag = multiply_add(entry, factor[k].im, by_imag);
      sum[k].re = multiply_add(entry, plain, sum[k].re);
      sum[k].im = multiply_add(entry, turned, sum[k].im);
    }
    if constexpr (kProduct) {
      store_lanes(y + i, kIsReal<Scalar> ? by_real : by_real + detail::times_i(by_imag));
    }
  }
  if constexpr (kAdjoint) {
#pragma GCC unroll 4
    for (Index k = 0; k < kSweepColumns; ++k) {
      if constexpr (kIsReal<Scalar>) {
        dots[k] += detail::sum_of_lanes(sum[k].re);
      } else {
        dots[k] += Complex(detail::sum_of_lanes(sum[k].re), -detail::sum_of_lanes(sum[k].im));
      }
    }
  }
}

}  // namespace homotopy_eig
