// Hyman's recurrence for an unreduced Hessenberg matrix H and many shifts z at once.
//
// With x[n-1] = 1, row i of (z - H) x = p e_0 gives
//   x[i-1] = (z x[i] - sum_{j>=i} h(i,j) x[j]) / h(i,i-1),
// and row 0 gives p = det(z - H) / (product of the subdiagonal).
#pragma once

#include <array>

#include "homotopy_eig/homotopy/sparse_hyman.hpp"
#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {

template <class Scalar>
class Hyman {
 public:
  explicit Hyman(const HessenbergView<Scalar>& view) : h_(view), n_(view.rows()) {
    if (view.is_sparse()) return;
    const ConstView<Scalar> h = view.dense();
    reciprocals_.resize(n_);
    const Index blocks = ceil_div(n_, kRows);
    packed_.resize(offset(blocks));
    for (Index block = 0; block < blocks; ++block) {
      const Index first = block * kRows;
      const Index rows = std::min(kRows, n_ - first);
      Scalar* target = packed_.data() + offset(block);
      for (Index j = first; j < n_; ++j, target += kRows) {
        for (Index r = 0; r < kRows; ++r) target[r] = r < rows ? h(first + r, j) : Scalar(0);
      }
    }
    if constexpr (!kIsReal<Scalar>) part_sums_ = packed_.real() + packed_.imag();
    reciprocals_[0] = 1;
    for (Index i = 1; i < n_; ++i) reciprocals_[i] = 1 / std::real(h(i, i - 1));
  }

  // Calls finish(first, p, x) for each pack of lanes, whose shifts are shift(first), ... The array
  // x is scaled as the mantissa of p is.
  template <class Shift, class Finish>
  void sweep(Index count, const Shift& shift, Team& team, const Finish& finish) const {
    if (h_.is_sparse()) return sweep_rows(count, shift, team, finish);
    const Index packs = ceil_div(count, kLanes);
    // Packs that run together share each load of H. Their vectors should stay in the level-2 cache.
    constexpr Index kCacheBytes = 512 << 10;
    const Index fit = kCacheBytes / (n_ * static_cast<Index>(sizeof(ComplexLanes)));
    const Index together =
        std::clamp<Index>(std::min(fit, packs / (4 * team.size())), 1, kMostPacks);
    const double flops = (kIsReal<Scalar> ? 2.0 : 4.0) * static_cast<double>(n_ * n_ * count);
    team.for_each(ceil_div(packs, together), flops, [&](Index task) {
      const FloatEnvironment environment(FloatEnvironment::Underflow::kFlush);
      const Index first = task * together;
      const Index size = std::min(together, packs - first);
      // x[-1], one place before each vector, receives p.
      const auto storage = uninitialised<ComplexLanes>(size * (n_ + 1));
      const auto x = [&](Index pack) { return storage.get() + pack * (n_ + 1) + 1; };
      std::array<ComplexLanes, kMostPacks> z;
      std::array<IntegerLanes, kMostPacks> exponent;
      for (Index pack = 0; pack < size; ++pack) {
        z[pack] = gather((first + pack) * kLanes, count, shift);
        x(pack)[n_ - 1] = broadcast(Complex(1));
        exponent[pack] = IntegerLanes{};
      }
      for (Index block = (n_ - 1) / kRows; block >= 0; --block) {
        for (Index pack = 0; pack < size; ++pack) advance(block, z[pack], x(pack), exponent[pack]);
      }
      for (Index pack = 0; pack < size; ++pack) {
        finish((first + pack) * kLanes, ScaledLanes{x(pack)[-1], exponent[pack]}, x(pack));
      }
    });
  }

 private:
  static constexpr Index kRows = kLanes == 8 ? 8 : 4;  // their sums fill most of the registers
  static constexpr Index kMostPacks = 32 / kLanes;

  template <class Shift, class Finish>
  void sweep_rows(Index count, const Shift& shift, Team& team, const Finish& finish) const {
    team.for_ranges(count, 60 * static_cast<double>(n_ * count), [&](Range range) {
      const FloatEnvironment environment(FloatEnvironment::Underflow::kFlush);
      const auto x = uninitialised<ComplexLanes>(n_ + 1);
      const auto levels = uninitialised<IntegerLanes>(n_ + 1);
      for (Index first = range.begin; first < range.end; first += kLanes) {
        x[n_] = broadcast(Complex(1));
        sparse_hyman<WorkingArithmetic>(h_, gather(first, count, shift), &x[1], &levels[1]);
        for (Index i = 1; i <= n_; ++i) x[i] = x[i] * shrinking_factor(levels[i] - levels[0]);
        finish(first, ScaledLanes{x[0], levels[0]}, &x[1]);
      }
    });
  }

  // Where a block of rows starts. It holds its columns from the diagonal on, kRows entries each.
  [[nodiscard]] Index offset(Index block) const {
    return kRows * (block * n_ - kRows * block * (block - 1) / 2);
  }

  // The block's rows times the part of x to the right of it. A complex product takes three real
  // ones, as in fast_product.hpp.
  [[gnu::always_inline]] std::array<ComplexLanes, kRows> beyond_block(Index block,
                                                                      const ComplexLanes* x) const {
    const Index first = block * kRows;
    const Scalar* h = packed_.data() + offset(block);
    std::array<ComplexLanes, kRows> sums{};
    std::array<Lanes, kRows> crossed{};
    for (Index j = kRows; j < n_ - first; ++j) {
      const ComplexLanes known = x[first + j];
#pragma GCC unroll 8
      for (Index r = 0; r < kRows; ++r) {
        const Index k = j * kRows + r;
        if constexpr (kIsReal<Scalar>) {
          sums[r] = multiply_add(known, h[k], sums[r]);
        } else {
          const double both = part_sums_[offset(block) + k];
          sums[r].re = multiply_add(known.re, broadcast(h[k].real()), sums[r].re);
          sums[r].im = multiply_add(known.im, broadcast(h[k].imag()), sums[r].im);
          crossed[r] = multiply_add(known.re + known.im, broadcast(both), crossed[r]);
        }
      }
    }
    if constexpr (!kIsReal<Scalar>) {
#pragma GCC unroll 8
      for (Index r = 0; r < kRows; ++r)
        sums[r] = {sums[r].re - sums[r].im, crossed[r] - (sums[r].re + sums[r].im)};
    }
    return sums;
  }

  // Runs the recurrence through one block of rows.
  void advance(Index block, ComplexLanes z, ComplexLanes* x, IntegerLanes& exponent) const {
    const Index first = block * kRows;
    const Scalar* h = packed_.data() + offset(block);
    std::array<ComplexLanes, kRows> sums = beyond_block(block, x);
    Lanes largest{};
#pragma GCC unroll 8
    for (Index j = kRows - 1; j >= 0; --j) {
      if (first + j >= n_) continue;
      const ComplexLanes known = x[first + j];
#pragma GCC unroll 8
      for (Index r = 0; r < j; ++r) sums[r] = multiply_add(known, h[j * kRows + r], sums[r]);
      // z - h(i,i) comes first: it is exact where the two are close.
      const ComplexLanes pivot = z - broadcast(Complex(h[j * kRows + j]));
      const ComplexLanes next =
          multiply_add(known, pivot, -sums[j]) * broadcast(reciprocals_[first + j]);
      x[first + j - 1] = next;
      largest = max(largest, abs1(next));
    }
    const IntegerLanes large = largest > kRescaleAbove;
    if (!any(large)) return;
    const IntegerLanes shift = large & binary_exponent(largest);
    for (Index i = first - 1; i < n_; ++i) x[i] = x[i] * power_of_two(-shift);
    exponent += shift;
  }

  HessenbergView<Scalar> h_;
  Index n_;
  Vector<Scalar> packed_;
  Reals part_sums_;  // Re + Im of a complex packed_
  Reals reciprocals_;
};

}  // namespace homotopy_eig
