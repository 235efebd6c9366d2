// Vectors of a definite pencil with v^H B v = 1. See docs/hermitian.md, "Lengths".
#pragma once

#include <numbers>

#include "homotopy_eig/publish/values.hpp"

namespace homotopy_eig {

// Multiplies vectors of length 1, and their radii. Any multiple of an eigenvector is one, so the
// factors need no proof. A product errs by u of the length, or underflows.
inline void stretch(Result& r, const Reals& factors) {
  Certificate& proof = r.certificate;
  for (Index j = 0; j < factors.size(); ++j) {
    parts(r.eigenvectors.col(j)) *= factors[j];
    if (proof.basis.size() > 0) parts(proof.basis.col(j)) *= factors[j];
    if (proof.basis_radius.size() == 0) continue;
    const bool in_range = factors[j] > 0x1p-900 && factors[j] < 0x1p900;
    for (double* radius : {&proof.basis_radius[j], &proof.eigenvector_radius[j]})
      *radius = in_range ? up(factors[j] * (*radius + 2 * kUnitRoundoff)) : kInfinity;
  }
}

// x 2^(twice / 2).
inline double half_scaled(double x, int twice) {
  return scaled(twice % 2 == 0 ? x : x * std::numbers::sqrt2, (twice - (twice & 1)) / 2);
}

// From the lengths that a proof has found in its coordinates. The metric is B to this power.
template <class Scalar>
Reals metric_factors(const Reals& lengths, const Coordinates<Scalar>& c, int power) {
  const int twice = 2 * std::ranges::max(c.scaling.columns) - power * c.mass_exponent;
  return lengths.unaryExpr([&](double x) { return half_scaled(x, twice); });
}

// 1 / sqrt(v^H B v) for each column, with no square that could leave the range.
template <class Scalar>
Reals metric_factors(const Matrix<Complex>& vectors, const Matrix<Scalar>& b, Team& team) {
  const Index n = b.rows();
  const Reals roots = b.diagonal().real().array().sqrt();
  Matrix<Scalar> x(n, vectors.cols());
  Reals sizes(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    if constexpr (kIsReal<Scalar>) {
      x.col(j) = vectors.col(j).real();
    } else {
      x.col(j) = vectors.col(j);
    }
    sizes[j] =
        (x.col(j).unaryExpr([](Scalar z) { return largest_part(z); }).array() * roots).maxCoeff();
    parts(x.col(j)) /= sizes[j];
  }
  const Matrix<Scalar> images = product<Scalar>(b, x, team);
  for (Index j = 0; j < x.cols(); ++j) {
    // A B that is singular to rounding may give nothing positive.
    const double weight = (parts(x.col(j)) * parts(images.col(j))).sum();
    sizes[j] = 1 / sizes[j] / std::sqrt(std::fmax(weight, kEpsilon));
  }
  return sizes;
}

}  // namespace homotopy_eig
