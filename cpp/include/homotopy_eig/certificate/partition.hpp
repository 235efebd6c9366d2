// Chooses the groups of values that are enclosed together. Any choice is true: a poor one fails the
// proof or gives wide discs.
#pragma once

#include "homotopy_eig/certificate/long_similarity.hpp"
#include "homotopy_eig/certificate/moebius.hpp"
#include "homotopy_eig/linalg/components.hpp"

namespace homotopy_eig {

// A diagonal scaling in which Gershgorin's discs are small beside the gaps, by Osborne's iteration
// on |E| with each row over the room that its value has. Rows with room to spare are left alone.
inline Vector<double> disc_scaling(const Bounds& size, const Bounds& gaps) {
  constexpr int kMostSweeps = 10;
  constexpr double kEnough = 1e-3;
  constexpr double kCrowded = 1e4;  // a value's room is at least this many of its likely moves
  constexpr double kRange = 0x1p300;
  const Index n = size.rows();
  Vector<double> y = Vector<double>::Ones(n);
  Vector<double> nearest = gaps.colwise().minCoeff().transpose();
  if ((size.rowwise().sum().array() <= kEnough * nearest.array()).all()) return y;
  const Bounds root = size.cwiseSqrt();
  Bounds weighted(n, n);  // transposed
  for (Index j = 0; j < n; ++j) {
    double move = size(j, j);
    for (Index k = 0; k < n; ++k) {
      const double mean = root(j, k) * root(k, j);
      move += mean * std::min(1.0, mean / gaps(k, j));
    }
    weighted.col(j) = size.row(j).transpose() / std::max(nearest[j], kCrowded * move);
    weighted(j, j) = kEnough;
  }
  const Bounds transposed = weighted.transpose();
  Vector<double> inverse = y;
  bool changed = true;
  for (int sweep = 0; changed && sweep < kMostSweeps; ++sweep) {
    changed = false;
    for (Index j = 0; j < n; ++j) {
      const double ratio =
          (weighted.col(j).dot(y) * inverse[j]) / (transposed.col(j).dot(inverse) * y[j]);
      if (!(ratio > 4 || ratio < 0.25)) continue;
      y[j] = std::clamp(y[j] * std::sqrt(ratio), 1 / kRange, kRange);
      inverse[j] = 1 / y[j];
      changed = true;
    }
  }
  return y;
}

// Values are linked if their discs, `widening` times wider, meet. Those within a few units in the
// last place are linked too, so that the other differences have a small relative error.
// A group of a real problem is its own mirror image, or has only firsts or only seconds of pairs.
template <class Scalar>
Indices link_discs(const std::vector<Centre>& centres, const Bounds& gaps, Reals radii,
                   double widening, const Vector<Complex>& layout) {
  const Index n = radii.size();
  for (Index j = 0; j < n; ++j) {
    radii[j] = widening * radii[j] + 4 * kUnitRoundoff * abs1(centres[j].high) + 0x1p-950;
    if (follows_pair<Scalar>(layout[j])) radii[j] = radii[j - 1] = std::max(radii[j], radii[j - 1]);
  }
  Indices labels = connected_components(
      n, [&](Index j, Index k) { return !(gaps(k, j) > radii[j] + radii[k]); });
  // A centre may have crossed the real axis, and so have met the second of another pair.
  std::vector<int> sides(n, 0);
  for (Index j = 0; j < n; ++j)
    sides[labels[j]] |= leads_pair<Scalar>(layout[j]) ? 1 : follows_pair<Scalar>(layout[j]) ? 2 : 0;
  const auto mirror_of = [&](Index j) { return labels[partner_column<Scalar>(j, layout[j])]; };
  const auto is_mixed = [&](Index j) { return sides[labels[j]] == 3 && mirror_of(j) != labels[j]; };
  bool mixed = false;
  for (Index j = 0; j < n; ++j) mixed = mixed || is_mixed(j);
  if (!mixed) return labels;
  return connected_components(n, [&](Index j, Index k) {
    return labels[j] == labels[k] || (is_mixed(j) && mirror_of(j) == labels[k]);
  });
}

}  // namespace homotopy_eig
