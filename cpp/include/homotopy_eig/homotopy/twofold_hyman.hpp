// Hyman's recurrence in twice the working precision.
//
// In working precision each shift sees its own perturbation of H, so ill-conditioned roots each
// have a small residual and yet do not belong to one matrix. These determinants are those of H
// itself.
#pragma once

#include "homotopy_eig/homotopy/hyman.hpp"

namespace homotopy_eig {
namespace detail {

// The unevaluated sum high + low.
struct Twofold {
  Lanes high;
  Lanes low;
};

// a + b exactly (Knuth).
inline Twofold exact_sum(Lanes a, Lanes b) {
  const Lanes sum = a + b;
  const Lanes part = sum - a;
  return {sum, (a - (sum - part)) + (b - part)};
}

// a b exactly (Dekker, where there is no fused multiply-add).
inline Twofold exact_product(Lanes a, Lanes b) {
  const Lanes product = a * b;
  if constexpr (kHasFma) return {product, multiply_add(a, b, -product)};
  const auto split = [](Lanes x) {
    const Lanes wide = x * (0x1p27 + 1);
    const Lanes high = wide - (wide - x);
    return Twofold{high, x - high};
  };
  const auto [a1, a2] = split(a);
  const auto [b1, b2] = split(b);
  return {product, (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2};
}

inline void add_product(Twofold& sum, Lanes a, Twofold x) {
  const Twofold product = exact_product(a, x.high);
  const Twofold total = exact_sum(sum.high, product.high);
  sum = {total.high, sum.low + (total.low + multiply_add(a, x.low, product.low))};
}

inline Twofold quotient(Twofold x, Lanes divisor) {
  x = exact_sum(x.high, x.low);
  const Lanes high = x.high / divisor;
  const Twofold back = exact_product(high, divisor);
  return {high, (((x.high - back.high) - back.low) + x.low) / divisor};
}

struct ComplexTwofold {
  Twofold re;
  Twofold im;

  void add(Lanes a, const ComplexTwofold& x) {
    add_product(re, a, x.re);
    add_product(im, a, x.im);
  }
  void add(ComplexLanes a, const ComplexTwofold& x) {
    add(a.re, x);
    add_product(re, -a.im, x.im);
    add_product(im, a.im, x.re);
  }
  ComplexTwofold operator*(Lanes power_of_two) const {
    return {{re.high * power_of_two, re.low * power_of_two},
            {im.high * power_of_two, im.low * power_of_two}};
  }
  [[nodiscard]] ComplexLanes rounded() const { return {re.high, im.high}; }
};

struct TwofoldArithmetic {
  template <class Scalar>
  static void add(ComplexTwofold& sum, Scalar entry, const ComplexTwofold& x) {
    sum.add(broadcast(entry), x);
  }
  template <class Scalar>
  static ComplexTwofold solve_row(ComplexTwofold sum, Scalar diagonal, ComplexLanes z,
                                  const ComplexTwofold& x, double below) {
    add(sum, diagonal, x);
    sum.add(-z, x);
    return {quotient(sum.re, broadcast(-below)), quotient(sum.im, broadcast(-below))};
  }
  static Lanes size(const ComplexTwofold& x) { return abs1(x.rounded()); }
};

}  // namespace detail

// Calls finish(first, p) for each pack of lanes, with p as in Hyman::sweep.
template <class Scalar, class Shift, class Finish>
void twofold_hyman_sweep(const HessenbergView<Scalar>& h, Index count, const Shift& shift,
                         Team& team, const Finish& finish) {
  const Index n = h.rows();
  const double flops =
      20 * kFlops<Scalar> * static_cast<double>(n * (h.is_sparse() ? 8 : n) * count);
  team.for_each(ceil_div(count, kLanes), flops, [&](Index pack) {
    const FloatEnvironment environment(FloatEnvironment::Underflow::kFlush);
    const ComplexLanes z = gather(pack * kLanes, count, shift);
    detail::ComplexTwofold x{{broadcast(1.0), Lanes{}}, {}};
    if (h.is_sparse()) {
      std::vector<detail::ComplexTwofold> all(n + 1, x);
      const auto levels = uninitialised<IntegerLanes>(n + 1);
      sparse_hyman<detail::TwofoldArithmetic>(h, z, &all[1], &levels[1]);
      return finish(pack * kLanes, ScaledLanes{all[0].rounded(), levels[0]});
    }
    const ConstView<Scalar> dense = h.dense();
    std::vector<detail::ComplexTwofold> sums(n);  // of (H - z) x, over the columns so far
    IntegerLanes exponent{};
    for (Index j = n - 1; j >= 0; --j) {
      for (Index i = 0; i < j; ++i) {
        if (dense(i, j) != Scalar(0)) sums[i].add(broadcast(dense(i, j)), x);
      }
      x = detail::TwofoldArithmetic::solve_row(sums[j], dense(j, j), z, x,
                                               j > 0 ? std::real(dense(j, j - 1)) : 1.0);
      const IntegerLanes large = abs1(x.rounded()) > kRescaleAbove;
      if (!any(large)) continue;
      const IntegerLanes by = large & binary_exponent(abs1(x.rounded()));
      x = x * power_of_two(-by);
      for (Index i = 0; i < j; ++i) sums[i] = sums[i] * power_of_two(-by);
      exponent += by;
    }
    finish(pack * kLanes, ScaledLanes{x.rounded(), exponent});
  });
}

}  // namespace homotopy_eig
