// The small eigenpairs of a graded Hermitian matrix. See docs/hermitian.md, "Graded matrices".
//
// One pass gives them at the scale of the norm. But products with such a matrix err at the scale of
// its parts, so Newton's step away from the larger pairs, and the homotopy on what is left, do
// better.
#pragma once

#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/policy.hpp"

namespace homotopy_eig {

// For orthonormal vectors.
template <class Scalar>
Eigenpairs<Scalar> resolve_small_pairs(const Matrix<Scalar>& a, Eigenpairs<Scalar> pairs,
                                       Context& context) {
  constexpr double kShort =
      1e-6;  // a longer step comes from noise, and would spoil the orthogonality
  Team& team = context.team;
  Vector<Complex>& w = pairs.values;
  for (double limit = policy::kSmallValue * w.real().cwiseAbs().maxCoeff();;) {
    Indices small;
    Indices others;
    for (Index j = 0; j < w.size(); ++j)
      (std::abs(w[j].real()) < limit ? small : others).push_back(j);
    if (small.empty()) return pairs;
    const Matrix<Scalar> v = pairs.vectors(Eigen::indexing::all, others);
    Matrix<Scalar> x = pairs.vectors(Eigen::indexing::all, small);
    Matrix<Scalar> steps = product<Scalar>(v, product<Scalar>(a, x, team), team, Op::kAdjoint);
    for (Index j = 0; j < steps.cols(); ++j) {
      for (Index i = 0; i < steps.rows(); ++i) {
        const double own = w[small[j]].real();
        const double other = w[others[i]].real();
        const Scalar step = steps(i, j) / (other - own);
        steps(i, j) = std::abs(other) > 2 * std::abs(own) && largest_part(step) < kShort ? step : 0;
      }
    }
    x -= product<Scalar>(v, steps, team);
    const Matrix<Scalar> m = product<Scalar>(x, product<Scalar>(a, x, team), team, Op::kAdjoint);
    const Eigenpairs<Scalar> found =
        solve_hermitian<Scalar>((m + m.adjoint()) / 2, true, context).pairs;
    pairs.vectors(Eigen::indexing::all, small) = product<Scalar>(x, found.vectors, team);
    for (Index j = 0; j < length(small); ++j) w[small[j]] = scaled(found.values[j], found.exponent);
    // The values may have grown, and the limit must fall.
    limit = policy::kSmallValue * std::min(limit, w(small).real().cwiseAbs().maxCoeff());
  }
}

}  // namespace homotopy_eig
