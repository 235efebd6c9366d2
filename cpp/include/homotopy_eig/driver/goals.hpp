// The goal of a problem in its coordinates.
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/policy.hpp"
#include "homotopy_eig/prepare/coordinates.hpp"

namespace homotopy_eig {

// factor eps |A|_F, over |B|_F for a pencil.
template <class Scalar>
double rounding_of(const Problem<Scalar>& problem, double factor = 1) {
  const NormBounds a(problem.a);
  const NormBounds b = problem.b ? NormBounds(*problem.b) : NormBounds();
  const double ratio = problem.b ? a.above / std::max(b.above, 0.5) : a.above;
  return scaled(factor * kEpsilon * ratio, a.exponent - b.exponent);
}

template <class Scalar>
Goal goal_of(const Request& request, const Coordinates<Scalar>& c) {
  Goal goal = request.rtol
                  ? explicit_goal(request)
                  : default_goal(c.scaled.a.values, c.exponent, c.hermitian, request.thrifty);
  if (!request.vectors) goal.vector_tolerance = kInfinity;
  if (!c.is_turned()) return goal;
  const double beyond = c.moebius.kind == Moebius::Kind::kPole
                            ? policy::kInfiniteAtPole
                            : policy::kInfinite / std::max(scale_of_parts(c.left.values), 0x1p-500);
  goal.infinite = std::min(scaled(beyond, c.exponent), std::numeric_limits<double>::max());
  return goal;
}

// For rounds that serve only the vectors, since the diagonal blocks have proved the values.
template <class Scalar>
Goal for_known_values(const Goal& wanted, const Coordinates<Scalar>& c) {
  Goal goal = default_goal(c.scaled.a.values, c.exponent, false, false);
  goal.infinite = wanted.infinite;
  goal.vector_tolerance = wanted.vector_tolerance;
  goal.budget = wanted.budget;
  return goal;
}

// The finite values in `out` that miss a goal given by rtol, or whose vectors do if those count.
inline Index count_short(const Goal& goal, const Output& out, Index n, bool vectors) {
  Index count = 0;
  for (Index i = 0; i < n; ++i) {
    const bool has_value =
        std::isinf(out.values[i].real()) || goal.is_met(out.values[i], out.eigenvalue_radius[i], 0);
    const double left = out.left_vectors != nullptr ? out.left_eigenvector_radius[i] : 0;
    count += !has_value || (vectors && out.certified[i] &&
                            std::max(out.eigenvector_radius[i], left) > goal.vector_tolerance);
  }
  return count;
}

// For a block of the turned problem. Where that is (B, A), its values near 0 are to be infinite
// ones.
template <class Scalar>
Goal for_block(Goal goal, const Coordinates<Scalar>& c) {
  goal.atol =
      c.is_turned() ? 0.25 / scaled(goal.infinite, -c.exponent) : scaled(goal.atol, -c.exponent);
  goal.small = c.is_turned() ? goal.atol : scaled(goal.small, -c.exponent);
  return goal;
}

// The greatest factor by which a radius has too few bits, for a norm near 1, and 0 if none has.
inline double shortfall(const Goal& goal, const Result& r) {
  double factor = 0;
  for (Index i = 0; i < r.eigenvalues.size(); ++i) {
    const Complex w = r.eigenvalues[i];
    const double radius = r.certificate.eigenvalue_radius[i];
    if (goal.is_met(w, radius, 0)) continue;
    // A disc that holds 0 may shrink to it.
    const double allowed = goal.tolerance(std::max(std::abs(w) - radius, 0.0));
    factor = std::max({factor, std::log2(allowed) / std::min(std::log2(radius), -1.0), 1.0});
  }
  return factor;
}

}  // namespace homotopy_eig
