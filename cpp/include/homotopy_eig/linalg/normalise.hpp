// Eigenvectors as the caller gets them: unit 2-norm, and a largest entry that is real and positive.
#pragma once

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// The result is s x, rounded, with one entry moved.
struct Normalisation {
  double factor;  // |s|
  double moved;   // how far that entry moved
};

// The squared norm of x is within the normal range.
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
  x *= s;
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
