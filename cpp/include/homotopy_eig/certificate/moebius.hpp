// From a disc about an eigenvalue z of a turned pencil to one about w, the caller's:
//   (B, A):        w = 1 / z,
//   (A, A - s B):  w = s z / (z - 1).
// Both are w = (p + q z) / (z - z_inf). See docs/rounds.md, "Coordinates".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/homotopy/twofold_hyman.hpp"
#include "homotopy_eig/linalg/long_matrix.hpp"

namespace homotopy_eig {

// The unevaluated sum high + low.
struct Centre {
  Complex high;
  Complex low = 0;
};

// a + b exactly (Knuth), part by part.
inline Centre sum_as_centre(Complex a, Complex b) {
  const Complex sum = a + b;
  const Complex part = sum - a;
  return {sum, (a - (sum - part)) + (b - part)};
}

// x - y, to within 2u of the sum of its size and the sizes of the low parts.
inline Complex operator-(Centre x, Centre y) { return (x.high - y.high) + (x.low - y.low); }

// 1 / z to a relative error of 5u, with no square that could leave the range.
inline Complex safe_reciprocal(Complex z) {
  const double over = 1 / largest_part(z);
  const Complex unit = z * over;
  return std::conj(unit) * (over / abs2(unit));
}

// A value, and how far its eigenvalue may be from it and how near to 0.
struct ValueBounds {
  Complex value;
  double radius = kInfinity;
  double least_modulus = 0;  // given only where the radius is infinite
};

struct Moebius {
  enum class Kind : char { kIdentity, kReciprocal, kPole };
  Kind kind = Kind::kIdentity;
  double pole = 0;

  [[nodiscard]] double infinity() const { return kind == Kind::kPole ? 1 : 0; }

  [[nodiscard]] Complex operator()(Complex z) const {
    if (kind == Kind::kIdentity) return z;
    if (z == infinity()) return kInfinity;
    return (kind == Kind::kPole ? pole * z : 1) * safe_reciprocal(z - infinity());
  }

  // For an eigenvalue within r of c. `real` asks for a real value.
  [[nodiscard]] ValueBounds operator()(Centre c, double r, bool real) const {
    const auto project = [real](Complex w) { return real ? w.real() : w; };
    if (kind == Kind::kIdentity) {
      const Complex w = project(c.high);
      return {w, up(std::abs((c.high - w) + c.low) + r)};
    }
    const Complex t = c - Centre{infinity()};
    const double slack = 4 * kUnitRoundoff * (abs1(t) + abs1(c.low));
    const double nearest = down(std::abs(t)) - up(r + slack);  // to z_inf
    Complex w = project((*this)(c.high));
    if (!(nearest > 0x1p-900)) {
      // |w| >= |s| (1 / |z - 1| - 1), or 1 / |z|.
      const double beyond = down(1 / up(std::abs(t) + r + slack)) - infinity();
      return {w, kInfinity,
              down(std::max(beyond, 0.0) * (kind == Kind::kPole ? std::abs(pole) : 1))};
    }
    if (!std::isfinite(abs1(w))) w = project(pole * safe_reciprocal(t));
    w = project(w + misfit(c, w).high * safe_reciprocal(t));
    // The eigenvalue less w is f(z) / (z - z_inf), and f is linear with slope q - w.
    const Centre f = misfit(c, w);
    return {w,
            up((std::abs(f.high) + f.low.real() + std::abs(pole - w) * r + 0x1p-1000) / nearest)};
  }

 private:
  // f(c) = p + q c - w (c - z_inf) in twice the precision, and as `low` a bound on its error: a sum
  // of m <= 8 exact products errs by u of itself and 2 m^2 u^2 of their moduli (Ogita, Rump,
  // Oishi).
  [[nodiscard]] Centre misfit(Centre c, Complex w) const {
    detail::Twofold sum{};
    sum.high[0] = kind == Kind::kPole ? 0 : 1;
    double terms = sum.high[0];
    const auto add = [&](double factor, Complex z) {
      Lanes both{};
      both[0] = z.real();
      both[1] = z.imag();
      detail::add_product(sum, broadcast(factor), {both, Lanes{}});
      terms += std::abs(factor) * abs1(z);
    };
    const Centre high = sum_as_centre(c.high, -infinity());
    add(pole, c.high);
    add(pole, c.low);
    for (const Complex t : {high.high, high.low, c.low}) {
      add(-w.real(), t);
      add(-w.imag(), {-t.imag(), t.real()});
    }
    return {{sum.high[0] + sum.low[0], sum.high[1] + sum.low[1]}, 0x1p-98 * terms};
  }
};

}  // namespace homotopy_eig
