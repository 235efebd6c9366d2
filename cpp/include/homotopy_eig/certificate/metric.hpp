// Vectors of a definite pencil with v^H B v = 1. See docs/hermitian.md, "Pencils".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/result.hpp"

namespace homotopy_eig {

// Scales vectors of length 1, and their radii. False if a factor is out of range.
template <class Scalar>
bool normalise_in_metric(const Matrix<Scalar>& b, const Output& out) {
  const Index n = b.rows();
  for (Index j = 0; j < n; ++j) {
    Eigen::Map<Vector<Complex>> v(out.vectors + j * n, n);
    double weight = 0;
    for (Index k = 0; k < n; ++k) {
      Complex sum = 0;
      for (Index i = 0; i < n; ++i) sum += std::conj(v[i]) * b(i, k);
      weight += sum.real() * v[k].real() - sum.imag() * v[k].imag();
    }
    if (!(weight > 0x1p-500 && weight < 0x1p500)) return false;
    const double factor = 1 / std::sqrt(weight);
    parts(v) *= factor;
    if (out.basis_radius == nullptr) continue;
    // Any multiple of an eigenvector is one. The product errs by u of a length near 1.
    for (double* radius : {out.basis_radius + j, out.eigenvector_radius + j})
      *radius = up(factor * (*radius + 2 * kUnitRoundoff));
  }
  return true;
}

}  // namespace homotopy_eig
