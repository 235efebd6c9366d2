// Better pairs of a definite problem, in doubles: Newton's step between values that are apart, and
// the homotopy on each group of close ones (after Ogita and Aishima). Nothing here needs a proof.
#pragma once

#include "homotopy_eig/certificate/projection.hpp"
#include "homotopy_eig/homotopy/hermitian/solve.hpp"

namespace homotopy_eig {

// The values ascend, and so do the new ones but for rounding. Nothing if a group's vectors are
// dependent.
template <class Scalar>
std::optional<Eigenpairs<Scalar>> improved_pairs(const Eigenpairs<Scalar>& pairs,
                                                 const Projection<Scalar>& p, Context& context) {
  constexpr double kLongestStep = 1e-5;  // the next step then restores the orthogonality
  const Vector<Complex>& w = pairs.values;
  const Index m = w.size();
  Team& team = context.team;
  Eigenpairs<Scalar> next{w, 0, Matrix<Scalar>(m, m)};
  Matrix<Scalar>& x = next.vectors;  // in the basis V
  for (Range group; group.begin < m; group.begin = group.end) {
    for (Index i = group.end++; i < group.end; ++i) {
      for (Index j = m - 1; j >= group.end; --j) {
        if (are_close(p, w, i, j, kLongestStep)) group.end = j + 1;
      }
    }
    const auto [first, k] = std::pair(group.begin, group.size());
    for (Index i = first; i < group.end; ++i) {
      for (Index j = 0; j < m; ++j) {
        const bool inside = first <= j && j < group.end;
        x(j, i) = inside ? Scalar(i == j) : newton_step(p, w, i, j);
      }
    }
    if (k == 1) {
      next.values[first] +=
          std::real(p.coupling(first, first)) / (1 + std::real(p.skew(first, first)));
      x.col(first) /= std::sqrt(1 + std::real(p.skew(first, first)));
      continue;
    }
    const double centre = w[first + k / 2].real();
    const Matrix<Scalar> gram = p.skew.block(first, first, k, k) + Matrix<Scalar>::Identity(k, k);
    const Matrix<Scalar> root = inverse_cholesky(gram, team);
    if (!root.allFinite()) return std::nullopt;
    const Reals offsets = w.segment(first, k).real().array() - centre;
    const Matrix<Scalar> block =
        p.coupling.block(first, first, k, k) + gram * offsets.matrix().asDiagonal();
    const Eigenpairs<Scalar> found =
        solve_in_basis<Scalar>((block + block.adjoint()) / 2, root, true, context);
    if (found.values.size() == 0) return std::nullopt;
    next.values.segment(first, k) = found.values.array() + centre;
    x.middleCols(first, k) = product<Scalar>(x.middleCols(first, k), found.vectors, team);
  }
  x = product<Scalar>(pairs.vectors, x, team);
  return next;
}

}  // namespace homotopy_eig
