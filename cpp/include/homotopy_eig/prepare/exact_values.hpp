// Eigenvalues that the pattern of a matrix gives exactly. See docs/rounds.md, "Patterns".
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/linalg/block_triangular.hpp"
#include "homotopy_eig/linalg/matching.hpp"

namespace homotopy_eig {

// The diagonal blocks of order 1.
template <class Scalar>
std::vector<Complex> isolated_entries(const Matrix<Scalar>& a, const BlockTriangularForm& form) {
  std::vector<Complex> entries;
  for (const Range block : form.blocks) {
    const Index i = form.order[block.begin];
    if (block.size() == 1) entries.emplace_back(a(i, i) + 0.0);
  }
  return entries;
}

// How often 0 is an eigenvalue at least: each term of det(A - z) has z once for each vertex that
// its cycles leave out.
template <class Scalar>
Index structural_zeros(const Matrix<Scalar>& a, Team& team) {
  const auto cost = [&](Index j, Index i) {  // of the transpose, whose rows lie together
    return a(i, j) != Scalar(0) ? 0 : i == j ? 1 : kInfinity;
  };
  const Indices rows = cheapest_matching(a.rows(), cost, team).value_or(Indices());
  Index count = 0;
  for (Index i = 0; i < length(rows); ++i) count += cost(rows[i], i) > 0;
  return count;
}

// Where the known eigenvalues that must lie in a cluster are equal and as many as its discs, the
// discs shrink to them. Returns whether a value has moved by more than its rounding. With
// `keeps_pairs`, a cluster that has complex values stays as it is.
inline bool shrink_to_known(const std::vector<Complex>& known, Result& r, bool keeps_pairs) {
  if (known.empty()) return false;
  const Index n = r.eigenvalues.size();
  Certificate& c = r.certificate;
  std::vector<std::vector<Complex>> entries(n);
  std::vector<Indices> members(n);
  for (Index i = 0; i < n; ++i) members[c.cluster[i]].push_back(i);
  for (const Complex entry : known) {
    Index label = -1;
    for (Index i = 0; i < n && label != n; ++i) {
      if (largest_part(entry - r.eigenvalues[i]) > barely_up(c.eigenvalue_radius[i])) continue;
      label = label < 0 || label == c.cluster[i] ? c.cluster[i] : n;
    }
    if (label >= 0 && label < n) entries[label].push_back(entry);
  }
  const double rounding = kEpsilon * parts(r.eigenvalues).abs().maxCoeff();
  bool moved = false;
  for (Index k = 0; k < n; ++k) {
    if (entries[k].empty() || entries[k].size() != members[k].size()) continue;
    const Complex entry = entries[k][0];
    if (std::ranges::count(entries[k], entry) < length(entries[k])) continue;
    const auto is_complex = [&](Index i) { return r.eigenvalues[i].imag() != 0; };
    if (keeps_pairs && std::ranges::any_of(members[k], is_complex)) continue;
    for (const Index i : members[k]) {
      const Complex before = std::exchange(r.eigenvalues[i], entry);
      moved = moved || before.imag() != entry.imag() || !(largest_part(before - entry) <= rounding);
      c.eigenvalue_radius[i] = 0;
    }
  }
  return moved;
}

}  // namespace homotopy_eig
