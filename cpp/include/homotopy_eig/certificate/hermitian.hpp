// The tighter bounds of a Hermitian matrix, for real values in ascending order and Y = V^H.
// See docs/certificate.md, "Hermitian matrices".
#pragma once

#include "homotopy_eig/certificate/enclosure.hpp"
#include "homotopy_eig/certificate/similarity.hpp"

namespace homotopy_eig {

template <class Scalar>
void tighten_hermitian(const Similarity<Scalar>& s, const Vector<Complex>& values,
                       Enclosure<Scalar>& enclosure) {
  const Index n = values.size();
  // The k-th eigenvalue is within |R| / sigma_min(V) of the k-th value (Kahan).
  const double least_singular2 = down(1 - s.defect);
  const double uniform = up(root_above(s.residual.square().sum()) / std::sqrt(least_singular2));
  Reals radii(n);  // about the values themselves
  for (Index i = 0; i < n; ++i) {
    PairEnclosure& pair = enclosure.pairs[i];
    pair.shift.imag(0);  // which moves the centre nearer to every real number
    if (pair.clearance == 0) pair.radius = std::min(pair.radius, uniform);
    radii[i] = up(std::abs(pair.shift.real()) + pair.radius);
  }
  // The distance from w_i to the eigenvalues outside a run of indices: the nearest are next to it.
  const auto gap_beside = [&](Range run, Index i) {
    double gap = kInfinity;
    for (const Index j : {run.begin - 1, run.end}) {
      if (j >= 0 && j < n)
        gap = std::min(gap, down(std::abs(values[i].real() - values[j].real())) - radii[j]);
    }
    return std::max(down(gap), 0.0);
  };
  for (Index i = 0; i < n; ++i) {
    // mu / |A|_F is the reciprocal of the distance to the next eigenvalue.
    const double gap = gap_beside({i, i + 1}, i) - radii[i];
    double& bound = enclosure.pairs[i].inverse_norm;
    if (gap > 0) bound = std::min(bound, up(1 / gap));
  }
  if (std::ranges::all_of(enclosure.pairs,
                          [](const PairEnclosure& pair) { return pair.clearance > 0; }))
    return;

  // The part of v_i outside the subspace of its run is at most |r_i| / gap (Davis and Kahan). The
  // parts inside are independent if those outside are smaller than sigma_min(V) together.
  // The discs of a run surely overlap, so that it lies within one published cluster.
  const auto chained = [&](Index i) {
    const PairEnclosure& first = enclosure.pairs[i - 1];
    const PairEnclosure& second = enclosure.pairs[i];
    const double distance = (values[i].real() - values[i - 1].real()) +
                            (modulus_above(first.shift) + modulus_above(second.shift));
    return up(distance) <= down(first.radius + second.radius);
  };
  for (Range run; run.begin < n; run.begin = run.end) {
    for (++run.end; run.end < n && chained(run.end);) ++run.end;
    if (run.size() == 1 && enclosure.pairs[run.begin].clearance > 0) continue;
    double outside2 = 0;
    for (Index i = run.begin; i < run.end; ++i) {
      enclosure.steps.col(i).setZero();
      enclosure.pairs[i].vector_error = up(s.residual[i] / gap_beside(run, i));
      outside2 += square(enclosure.pairs[i].vector_error);
    }
    if (up(outside2) < least_singular2) continue;
    for (Index i = run.begin; i < run.end; ++i) enclosure.pairs[i].vector_error = kInfinity;
  }
}

}  // namespace homotopy_eig
