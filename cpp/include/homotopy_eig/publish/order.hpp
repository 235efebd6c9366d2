// The last changes to a result: the order of its values, and parts that nothing has given.
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/prepare/coordinates.hpp"

namespace homotopy_eig {

// Hermitian values ascend. Turning a real pencil may have put the second of a pair first.
template <class Scalar>
Result ordered(Result r, const Coordinates<Scalar>& c) {
  if (!c.hermitian && !c.scaled.b) return r;
  const Vector<Complex>& w = r.eigenvalues;
  Indices order(w.size());
  std::iota(order.begin(), order.end(), 0);
  const auto real = [&](Index i) { return w[i].real(); };
  if (c.hermitian && !std::ranges::is_sorted(order, {}, real))
    std::ranges::stable_sort(order, {}, real);
  for (Index i = 0; i + 1 < w.size(); ++i) {
    if (!in_pair<Scalar>(w[i])) continue;
    if (w[i].imag() < 0) std::swap(order[i], order[i + 1]);
    ++i;
  }
  if (std::ranges::is_sorted(order)) return r;
  r = permuted(r, order);
  label_clusters(r);
  return r;
}

// With its last values moved to these places, which ascend.
inline Result with_last_at(const Result& r, const Indices& places) {
  const Index n = r.eigenvalues.size();
  const Index count = length(places);
  Indices order(n);
  for (Index j = 0, k = 0; j < n; ++j)
    order[j] = k < count && places[k] == j ? n - count + k++ : j - k;
  Result moved = permuted(r, order);
  label_clusters(moved);
  return moved;
}

// For the repair to fill.
inline Result with_zero_vectors(Result r, bool left) {
  r.eigenvectors.setZero(r.eigenvalues.size(), r.eigenvalues.size());
  if (left) r.left_eigenvectors = r.eigenvectors;
  return r;
}

// No eigenvalue of a matrix is larger than its norm, whichever value it pairs off with.
inline void cap_radii(Result& r, const NormBounds& bounds) {
  const double norm = scaled_above(bounds.above, bounds.exponent);
  Certificate& c = r.certificate;
  if ((c.cluster != c.cluster[0]).any()) return;
  for (Index i = 0; i < r.eigenvalues.size(); ++i) {
    c.eigenvalue_radius[i] =
        std::min(c.eigenvalue_radius[i], barely_up(std::abs(r.eigenvalues[i]) + norm));
  }
}

}  // namespace homotopy_eig
