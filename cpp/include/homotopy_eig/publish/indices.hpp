// Which eigenvalue each disc of a definite problem holds. See docs/hermitian.md, "Indices".
#pragma once

#include "homotopy_eig/certificate/transfer.hpp"

namespace homotopy_eig {

// Widens each disc as far as it stays within another, so that the ends of the discs ascend. Then
// the k-th eigenvalue lies in the k-th disc. The values ascend, and the eigenvalues are real.
inline void prove_indices(Result& r) {
  const Index n = r.eigenvalues.size();
  Certificate& c = r.certificate;
  c.indices = Certificate::Labels::LinSpaced(n, r.first, r.first + n - 1);
  const bool is_bounded = (c.eigenvalue_radius < kInfinity).all();
  if (is_bounded && c.cluster.maxCoeff() + 1 == n) return;
  // It is a claim about the eigenvalue that pairs off with the value, not about the k-th.
  c.least_modulus.setZero();
  const Reals old = c.eigenvalue_radius;
  const Reals w = r.eigenvalues.real();
  for (Index i = 0; i < n; ++i) {
    double& radius = c.eigenvalue_radius[i];
    if (!is_bounded) radius = kInfinity;
    for (Index j = 0; is_bounded && j < n; ++j) {
      if (old[j] <= old[i] || c.cluster[j] != c.cluster[i]) continue;
      const double distance = std::abs(w[i] - w[j]);
      const double room = old[j] - (distance > 0x1p-1000 ? down(distance) : 0);
      if (room > 0) radius = std::max(radius, barely_up(room));
    }
    for (Index j = 0; radius != old[i] && c.certified[i] && j < n; ++j) {
      if (j != i && ValueDisc(r, i).may_meet({w[j], old[j]})) c.certified[i] = false;
    }
  }
  label_clusters(r);
  c.approximate_eigenpair = c.approximate_eigenpair && c.eigenvalue_radius == old;
}

}  // namespace homotopy_eig
