// Discs for the roots of a polynomial, from its weights W at distinct nodes z. Every root x has
//   sum_k |W_k| / |x - z_k| >= 1.
// See docs/structure.md, "The discs".
#pragma once

#include "homotopy_eig/certificate/horner.hpp"
#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/certificate/moebius.hpp"
#include "homotopy_eig/homotopy/weights.hpp"

namespace homotopy_eig {

struct EnclosedWeights {
  Vector<Complex> centres;
  Reals errors;
  Vector<Complex> noise;  // the weights of a polynomial whose values are the error bounds
};

// The nodes of a real polynomial are laid out in pairs. Nothing if they or the weights are out of
// range.
template <class Scalar>
std::optional<EnclosedWeights> enclose_weights(const Horner<Scalar>& p, const Vector<Complex>& z,
                                               Team& team) {
  const Index n = z.size();
  const Reals sizes = z.array().abs2();
  if (!has_exact_pairs<Scalar>(z) || !(sizes > 0x1p-400 && sizes < 0x1p100).all())
    return std::nullopt;
  const Indices chosen = representatives<Scalar>(z, n);
  const Index count = length(chosen);
  EnclosedWeights w{Vector<Complex>(n), Reals(n), Vector<Complex>(n)};
  team.for_each(ceil_div(count, kLanes), 200 * static_cast<double>(n * count), [&](Index pack) {
    IntegerLanes own{};
    for (Index lane = 0; lane < kLanes; ++lane)
      own[lane] = chosen[std::min(pack * kLanes + lane, count - 1)];
    Lanes nearest{};
    const ScaledLanes product = product_of_differences(z, own, nearest);
    const HornerValue value = p(gather(0, kLanes, [&](Index lane) { return z[own[lane]]; }));
    const ComplexLanes over = reciprocal(product.mantissa * broadcast(Complex(p.leading())));
    for (Index lane = 0; lane < kLanes; ++lane) {
      const Index j = own[lane];
      const std::int64_t exponent =
          value.exponent[lane] - product.exponent[lane] - p.leading_exponent();
      const auto shift = static_cast<int>(std::clamp<std::int64_t>(exponent, -2000, 200));
      Complex centre = scaled(value.value[lane] * over[lane], shift);
      // Each difference and product errs by 3.83 u together.
      const double relative = 4 * static_cast<double>(n + 8) * kUnitRoundoff;
      const double error = scaled(value.error[lane] * modulus(over[lane]), shift);
      const bool in_range = nearest[lane] > 0x1p-220 && exponent <= 200;
      w.errors[j] = in_range ? up(relative * modulus_above(centre) + error) + 0x1p-400 : kInfinity;
      w.noise[j] = scaled(value.error[lane] * over[lane], shift);
      if (kIsReal<Scalar> && z[j].imag() == 0) centre.imag(0);  // as the true weight is
      w.centres[j] = centre;
      if (!leads_pair<Scalar>(z[j])) continue;
      w.centres[j + 1] = std::conj(centre);
      w.noise[j + 1] = std::conj(w.noise[j]);
      w.errors[j + 1] = w.errors[j];
    }
  });
  if (!(w.errors < kInfinity).all()) return std::nullopt;
  return w;
}

// The roots pair off with these.
inline std::vector<ValueBounds> enclose_roots(const Vector<Complex>& z, const EnclosedWeights& w,
                                              Team& team) {
  const Index n = z.size();
  const Reals sizes = (w.centres.array().unaryExpr(&modulus_above) + w.errors).unaryExpr(&up);
  // Shares that sum to 1 at most. Some term of the sum reaches its share, so these discs hold all.
  const Reals roots = sizes.sqrt();
  const Reals shares = 0.5 * (1 / static_cast<double>(n) + roots / roots.sum());
  Result discs{z, {}, Certificate(n)};
  Reals& radii = discs.certificate.eigenvalue_radius = (sizes / shares).unaryExpr(&up);
  std::vector<ValueBounds> bounds(n);
  team.for_each(ceil_div(n, kLanes), 40 * static_cast<double>(n * n), [&](Index pack) {
    const Index first = pack * kLanes;
    const ComplexLanes own = gather(first, n, [&](Index i) { return z[i]; });
    const Lanes radius = gather(first, n, [&](Index i) { return radii[i]; }).re;
    Lanes sigma{};
    for (Index k = 0; k < n; ++k) {
      const ComplexLanes apart = own - broadcast(z[k]);
      const Lanes gap = down(sqrt(abs2(apart))) - radius;
      sigma += abs1(apart) == 0 ? Lanes{} : gap > 0 ? sizes[k] / gap : broadcast(1.0);
    }
    for (Index i = first; i < std::min(first + kLanes, n); ++i) {
      // The root of a disc that is alone is z_i - W_i / (1 + S), with |S| <= sigma.
      const double s = up(sigma[i - first]);
      const Centre centre = sum_as_centre(z[i], -w.centres[i]);
      bounds[i] = s < 0.5 ? ValueBounds{centre.high,
                                        up(abs1(centre.low) + w.errors[i] + sizes[i] * s / (1 - s))}
                          : ValueBounds{z[i], radii[i]};
    }
  });
  // A component of m discs holds m roots, and each of them may lie anywhere in it.
  for (const Indices& group : shared_labels(cluster_labels(discs))) {
    for (const Index i : group) {
      bounds[i] = {z[i], 0};
      for (const Index k : group)
        bounds[i].radius = std::max(bounds[i].radius, up(modulus_above(z[i] - z[k]) + radii[k]));
    }
  }
  return bounds;
}

}  // namespace homotopy_eig
