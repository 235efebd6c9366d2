// What the pattern of zeros proves. See docs/rounds.md, "Patterns".
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/linalg/block_triangular.hpp"
#include "homotopy_eig/linalg/matching.hpp"

namespace homotopy_eig {

struct Pattern {
  Indices rows;              // row rows[j] has an entry in column j, and stands for row j
  BlockTriangularForm form;  // after that
  Index degree;              // of det(A - z B), at most
};

// Each term of the determinant is a perfect matching, and has z once for each entry of B in it.
// Nothing if there is no matching, so that the pencil is singular.
template <class Scalar>
std::optional<Pattern> find_pattern(const Problem<Scalar>& p, Team& team) {
  const Index n = p.order();
  if (p.is_plain_matrix()) {
    Indices rows(n);
    std::iota(rows.begin(), rows.end(), 0);
    return Pattern{std::move(rows), block_triangular_form(p.a.values), n};
  }
  const auto cost = [&](Index i, Index j) {
    if (p.b ? !p.b->is_zero(i, j) : i == j) return 0.0;
    return p.a.is_zero(i, j) ? kInfinity : 1.0;
  };
  std::optional<Indices> rows = cheapest_matching(n, cost, team);
  if (!rows) return std::nullopt;
  Index degree = 0;
  Matrix<double> present(n, n);
  for (Index j = 0; j < n; ++j) {
    degree += cost((*rows)[j], j) == 0;
    for (Index i = 0; i < n; ++i) present(i, j) = cost((*rows)[i], j) < kInfinity;
  }
  return Pattern{std::move(*rows), block_triangular_form(present), degree};
}

template <class Scalar>
Problem<Scalar> diagonal_block(const Problem<Scalar>& p, const Pattern& pattern, Range block) {
  const Indices columns(&pattern.form.order[block.begin], &pattern.form.order[block.end - 1] + 1);
  Indices rows;
  for (const Index j : columns) rows.push_back(pattern.rows[j]);
  const auto part = [&](const auto& x) { return x(rows, columns).eval(); };
  return {p.a.map(part), p.b ? std::optional(p.b->map(part)) : std::nullopt};
}

// The eigenvalues of a block triangular problem are those of its diagonal blocks, which
// solve(block) proves. The result has no vectors and no labels.
template <class Scalar, class Solve>
Result values_by_blocks(const Problem<Scalar>& p, const Pattern& pattern, const Solve& solve) {
  const Index n = p.order();
  Result r;
  r.eigenvalues.resize(n);
  Certificate& c = r.certificate = Certificate(n);
  for (const Range block : pattern.form.blocks) {
    const Index k = block.begin;
    const Index j = pattern.form.order[k];
    const Index i = pattern.rows[j];
    if (block.size() == 1 && p.a.is_plain() && (!p.b || p.b->is_plain())) {
      const Scalar a = p.a.values(i, j);
      const Scalar b = p.b ? p.b->values(i, j) : Scalar(1);
      if (b == Scalar(0)) r.eigenvalues[k] = c.least_modulus[k] = kInfinity;
      if (b == Scalar(0)) continue;
      if (b == Scalar(1) || a == Scalar(0)) {
        r.eigenvalues[k] = a + 0.0;
        c.eigenvalue_radius[k] = 0;
        continue;
      }
    }
    const Result part = solve(diagonal_block(p, pattern, block));
    if (!part.is_written()) return part;
    r.eigenvalues.segment(k, block.size()) = part.eigenvalues;
    c.eigenvalue_radius.segment(k, block.size()) = part.certificate.eigenvalue_radius;
    c.least_modulus.segment(k, block.size()) = part.certificate.least_modulus;
    r.rounds = std::max(r.rounds, part.rounds);
  }
  return r;
}

}  // namespace homotopy_eig
