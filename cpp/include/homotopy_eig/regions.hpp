// Proved counts of eigenvalues in a region. Each eigenvalue lies in its own disc: those wholly
// inside count, and those wholly outside cannot. Both bounds hold with or without the boundary.
#pragma once

#include <stdexcept>

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/float_environment.hpp"
#include "homotopy_eig/result.hpp"

namespace homotopy_eig {

struct Count {
  Index least = 0;
  Index most = 0;
  bool operator==(const Count&) const = default;
};

// How far inside a region a point lies, and the size of the terms that were rounded on the way.
struct Depth {
  double inside;
  double terms;
};

struct Disc {
  Complex centre = 0;
  double radius = 1;

  [[nodiscard]] Depth depth(Complex z) const {
    if (!(radius >= 0)) throw std::invalid_argument("the radius of a disc must not be negative");
    const double distance = std::abs(z - centre);
    return {radius - distance, radius + distance};
  }
  [[nodiscard]] double extent() const { return up(std::abs(centre) + radius); }
};

// Re((z - point) conj(direction)) > 0. The default is the left half-plane.
struct HalfPlane {
  Complex point = 0;
  Complex direction = -1;

  [[nodiscard]] Depth depth(Complex z) const {
    if (direction == 0.0) throw std::invalid_argument("the direction must not be 0");
    const Complex scaled_direction = scaled(direction, -exponent_above(largest_part(direction)));
    const Complex unit = scaled_direction / std::abs(scaled_direction);
    const Complex offset = z - point;
    const double along = offset.real() * unit.real();
    const double across = offset.imag() * unit.imag();
    return {along + across, std::abs(along) + std::abs(across) + 0x1p-900 * std::abs(offset)};
  }
  [[nodiscard]] static double extent() { return kInfinity; }
};

// An eigenvalue that is proved to be exactly infinite is in no region.
template <class Region>
Count count(const Vector<Complex>& values, const Certificate& proof, const Region& region) {
  if (proof.eigenvalue_radius.size() != values.size())
    throw std::invalid_argument("counting needs the certificate of these values");
  const FloatEnvironment environment;
  Count found;
  for (Index i = 0; i < values.size(); ++i) {
    const auto [inside, terms] = region.depth(values[i]);
    const double margin = up(proof.eigenvalue_radius[i] + 8 * kUnitRoundoff * terms);
    const double beyond = proof.least_modulus[i];
    found.least += inside > margin;
    found.most += !(-inside > margin || beyond == kInfinity || beyond > region.extent());
  }
  return found;
}

template <class Region>
Count count(const Result& result, const Region& region) {
  return count(result.eigenvalues, result.certificate, region);
}

}  // namespace homotopy_eig
