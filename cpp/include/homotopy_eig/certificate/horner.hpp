// A polynomial's value in twice the working precision, with a bound on its error.
// See docs/structure.md, "The value of a polynomial".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/homotopy/twofold_hyman.hpp"

namespace homotopy_eig {

// The true value is within `error` + u |value| of `value`, all in units of 2^exponent.
struct HornerValue {
  ComplexLanes value;
  Lanes error;
  IntegerLanes exponent;
};

// Of p(2^scale z), with the constant first and a last coefficient that is not 0.
template <class Scalar>
class Horner {
 public:
  Horner(const Vector<Scalar>& p, int scale) : mantissas_(p.size()), exponents_(p.size()) {
    constexpr std::int64_t kOfZero = -(std::int64_t{1} << 50);
    for (Index k = 0; k < p.size(); ++k) {
      const int own = exponent_above(largest_part(p[k]));
      mantissas_[k] = scaled(p[k], -own);
      exponents_[k] = p[k] == Scalar(0) ? kOfZero : own + k * scale;
    }
  }

  [[nodiscard]] Scalar leading() const { return mantissas_[mantissas_.size() - 1]; }
  [[nodiscard]] std::int64_t leading_exponent() const { return exponents_.back(); }

  // The moduli of z lie between 2^-250 and 2^250.
  HornerValue operator()(ComplexLanes z) const {
    constexpr std::int64_t kHeadroom = 64;  // by which a coefficient may exceed the unit
    const Index n = mantissas_.size() - 1;
    const IntegerLanes growth = binary_exponent(abs1(z));
    z = z * power_of_two(-growth);
    const Lanes size = sqrt(abs2(z)) * (1 + 4 * kUnitRoundoff);
    detail::ComplexTwofold sum{};
    Lanes terms{};  // the sum of their moduli
    IntegerLanes unit = exponents_[n] - growth;
    const auto rescale = [&](IntegerLanes shift) {
      const Lanes factor = shrinking_factor(-shift);
      sum = sum * factor;
      terms *= factor;
      unit += shift;
    };
    for (Index k = n; k >= 0; --k) {
      unit += growth;
      const IntegerLanes excess = exponents_[k] - unit;
      if (any(excess > kHeadroom)) rescale((excess > kHeadroom) & excess);
      const Lanes factor = shrinking_factor(exponents_[k] - unit);
      const Complex a = mantissas_[k];
      detail::ComplexTwofold next{{a.real() * factor, {}}, {a.imag() * factor, {}}};
      next.add(z, sum);
      sum = next;
      terms = terms * size + (std::abs(a.real()) + std::abs(a.imag())) * factor;
      if (k % 16 == 0) rescale(binary_exponent(terms));
    }
    const double bound = 32 * square(static_cast<double>(n + 2) * kUnitRoundoff);
    return {{sum.re.high + sum.re.low, sum.im.high + sum.im.low}, bound * terms, unit};
  }

 private:
  Vector<Scalar> mantissas_;
  std::vector<std::int64_t> exponents_;
};

}  // namespace homotopy_eig
