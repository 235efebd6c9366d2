// Eigenvectors as the caller gets them: unit 2-norm, and a largest entry that is real and positive.
#pragma once

#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {

// The result is s x, rounded, with one entry moved.
struct Normalisation {
  double factor;  // |s|
  double moved;   // how far that entry moved
};

namespace detail {

// a b, with the same bits wherever a is stored. Eigen multiplies the entries before the first
// aligned address one by one and the others in packets, and only one of the two may be fused.
inline Complex repeatable_product(Complex a, Complex b) {
  if constexpr (!kHasFma) return a * b;
  return {std::fma(a.real(), b.real(), -(a.imag() * b.imag())),
          std::fma(a.real(), b.imag(), a.imag() * b.real())};
}

}  // namespace detail

// The squared norm of x is within the normal range. It may lie in the caller's storage.
inline Normalisation normalise(Eigen::Ref<Vector<Complex>> x) {
  Index pivot = 0;
  double largest2 = 0;
  double second2 = 0;
  for (Index i = 0; i < x.size(); ++i) {
    const double entry2 = abs2(x[i]);
    if (entry2 <= second2) continue;
    second2 = std::min(entry2, largest2);
    if (entry2 > largest2) pivot = i;
    largest2 = std::max(entry2, largest2);
  }
  const double factor = 1 / std::sqrt(parts(x).square().sum());
  const Complex s = std::conj(x[pivot]) / std::sqrt(largest2) * factor;
  for (Complex& entry : x) entry = detail::repeatable_product(entry, s);
  parts(x) += 0.0;  // -0 becomes 0
  const Complex before = x[pivot];
  x[pivot] = before.real();
  // An entry of the same size must not look larger to the caller, who computes moduli anew.
  if (second2 > largest2 * (1 - 16 * kEpsilon) && !(x.imag().array() == 0).all()) {
    x[pivot] = std::sqrt(x.cwiseAbs2().maxCoeff()) * (1 + 2 * kEpsilon);
  }
  return {factor, modulus(x[pivot] - before)};
}

}  // namespace homotopy_eig
