// From the result for a congruent pencil to the caller's. See docs/hermitian.md, "Congruences".
#pragma once

#include "homotopy_eig/prepare/congruence.hpp"
#include "homotopy_eig/publish/metric.hpp"

namespace homotopy_eig {

// The vectors have length 1 in the pencil's metric, and get it in the caller's.
template <class Scalar>
void map_result(Result& r, const Congruence<Scalar>& c, Team& team) {
  Certificate& proof = r.certificate;
  const Index m = r.eigenvalues.size();
  const bool is_proved = proof.eigenvalue_radius.size() > 0;
  if (!is_proved) proof = Certificate(m);
  for (Index i = 0; i < m; ++i) {
    const ValueBounds b = unscaled(
        {r.eigenvalues[i], proof.eigenvalue_radius[i], proof.least_modulus[i]}, c.exponent);
    r.eigenvalues[i] = b.value + 0.0;
    proof.eigenvalue_radius[i] = b.radius;
    proof.least_modulus[i] = b.least_modulus;
  }
  proof.certified.setZero();
  if (r.eigenvectors.size() > 0) {
    const Unscaling d(c.rows);
    const double length = root_above(d.lengths(c.map).squaredNorm());
    const double error = root_above((c.map_error * d.above).square().sum());
    const Matrix<Complex> map = c.map.template cast<Complex>();
    Reals factors(m);
    const auto lift = [&](Matrix<Complex>& y, Reals& radius) {
      const Reals sizes = y.colwise().squaredNorm().transpose().unaryExpr(&root_above);
      radius = (length + error) * radius + (error + product_error(y.rows()) * length) * sizes;
      y = product<Complex>(map, y, team);
      factors = d.rounded_lengths(y).unaryExpr(
          [&](double x) { return half_scaled(x, 2 * d.exponent - c.mass_exponent); });
      for (Index j = 0; j < m; ++j) radius[j] = d.publish(y.col(j), up(radius[j]));
    };
    if (proof.basis.size() > 0) lift(proof.basis, proof.basis_radius);
    const bool is_basis = proof.basis.size() == 0;
    const Certificate::Flags has_radius = proof.eigenvector_radius < kInfinity;
    lift(r.eigenvectors, is_basis ? proof.basis_radius : proof.eigenvector_radius);
    if (is_basis) proof.eigenvector_radius = has_radius.select(proof.basis_radius, kInfinity);
    stretch(r, factors);
  }
  if (is_proved) label_clusters(r);
}

// Adds the exactly infinite values of massless freedoms, whose vectors are those of the identity.
inline Result with_infinite(const Result& finite, const Indices& massless, Index n, bool vectors) {
  const Index m = finite.eigenvalues.size();
  Result r = finite;
  r.eigenvalues.setConstant(n, kInfinity);
  r.eigenvectors.setZero(vectors ? n : 0, vectors ? n : 0);
  Certificate& c = r.certificate = Certificate(n);
  c.least_modulus.setConstant(kInfinity);
  c.indices = Certificate::Labels::LinSpaced(n, 0, n - 1);
  if (finite.certificate.indices.size() < m) c.indices.setConstant(-1);
  c.basis_radius.setConstant(kUnitRoundoff);
  for (Index k = 0; vectors && k < n - m; ++k) r.eigenvectors(massless[k], m + k) = 1;
  if (finite.certificate.basis.size() > 0) {
    c.basis = r.eigenvectors;
    c.basis.leftCols(m) = finite.certificate.basis;
  }
  Output::of(r).store(finite);
  label_clusters(r);
  return r;
}

}  // namespace homotopy_eig
