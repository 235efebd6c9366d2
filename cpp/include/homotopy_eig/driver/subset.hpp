// A subset of a Hermitian problem at the cost of its size: a window of pairs, and counts at its two
// ends. See docs/hermitian.md, "Subsets".
#pragma once

#include "homotopy_eig/certificate/inertia.hpp"
#include "homotopy_eig/driver/first_pass.hpp"
#include "homotopy_eig/driver/goals.hpp"
#include "homotopy_eig/driver/hermitian_proof.hpp"
#include "homotopy_eig/homotopy/hermitian/window.hpp"
#include "homotopy_eig/publish/metric.hpp"
#include "homotopy_eig/publish/order.hpp"
#include "homotopy_eig/publish/tails.hpp"

namespace homotopy_eig {
namespace detail {

// A point between the window's last value `inner` and the next one, `outer`, that none of the
// eigenvalues on that side passes. `place` of them lie below the gap. NaN if no count shows one.
template <class Scalar>
double end_of_window(const Problem<Scalar>& p, double inner, double outer, Index place,
                     double least_mass, Team& team) {
  if (std::isinf(outer)) return outer;
  for (const double share : {0.75, 0.59, 0.87}) {  // another point has other pivots
    const double s = inner + share * (outer - inner);
    const std::optional<Inertia> count = inertia(p.a, p.b ? &*p.b : nullptr, s, team);
    if (!count || count->negative != place) continue;
    const double reach = up(count->error / least_mass + 2 * kUnitRoundoff * std::abs(s));
    if (reach < std::abs(s - inner) / 2) return s - std::copysign(reach, outer - inner);
  }
  return std::numeric_limits<double>::quiet_NaN();
}

}  // namespace detail

// The window's pairs, with vectors of length 1 in the metric. Nothing where the whole problem costs
// little more, or is needed for the goal.
template <class Scalar>
std::optional<Result> solve_subset(const Problem<Scalar>& problem, Request request,
                                   Context& context) {
  constexpr int kLargestExponent = 90;  // values and radii are normal numbers, in single too
  const Index n = problem.order();
  const Index most = policy::most_in_window(n);
  Subset subset = request.subset.value_or(Subset());
  const bool is_all =
      subset.indices.size() == 0 && subset.low == -kInfinity && subset.high == kInfinity;
  if (most == 0 || is_all || subset.indices.size() > most) return std::nullopt;
  Team& team = context.team;
  std::optional<Coordinates<Scalar>> scaled_problem = definite_coordinates(problem, team);
  if (!scaled_problem || !DoubleProof<Scalar>::applies(*scaled_problem)) return std::nullopt;
  const Coordinates<Scalar>& c = *scaled_problem;
  if (std::abs(c.exponent) > (request.single ? 1 : 8) * kLargestExponent) return std::nullopt;
  const Matrix<Scalar>& a = c.scaled.a.values;
  Window window;
  if (c.scaled.b) window.least_mass = least_eigenvalue_below(*c.scaled.b, c.inverse, team);
  if (!(window.least_mass > 0)) return std::nullopt;
  subset.low = scaled(subset.low, -c.exponent);
  subset.high = scaled(subset.high, -c.exponent);
  auto found = c.scaled.b
                   ? hermitian::solve_window(congruent(a, c.inverse, team), subset, most, context)
                   : hermitian::solve_window(a, subset, most, context);
  if (!found) return std::nullopt;
  auto& [pairs, places, wanted, below, above] = *found;
  if (c.scaled.b) pairs.vectors = product<Scalar>(c.inverse, pairs.vectors, team);
  const auto end = [&](Index i, double outer, Index place) {
    return detail::end_of_window(c.scaled, found->pairs.values[i].real(), outer, place,
                                 window.least_mass, team);
  };
  window.clear = {end(0, below, places.begin), end(places.size() - 1, above, places.end)};
  if (!(window.clear.low < window.clear.high)) return std::nullopt;
  if (request.rtol && !request.atol) request.atol = rounding_of(problem, *request.rtol);
  const Goal goal = goal_of(request, c);
  const Facts facts{n, NormBounds(problem.a), problem.a.is_zero()};
  HermitianResult proof = prove_hermitian<Scalar>(
      c, facts, pairs, request, [&]() -> const Goal& { return goal; }, context, &window);
  if (!proof.result || !proof.is_stable) return std::nullopt;
  Result r = std::move(*proof.result);
  // A pencil's vector radii pay for the condition of B, which only the whole basis would avoid.
  const double tolerance = request.rtol ? goal.vector_tolerance
                           : c.scaled.b ? kInfinity
                                        : policy::kVectorInDoubles;
  const Reals relative = r.certificate.basis_radius;
  if (c.scaled.b) stretch(r, metric_factors(proof.lengths, c, 1));
  for (Index i = 0; i < places.size(); ++i) {
    const double w = r.eigenvalues[i].real();
    const double radius = r.certificate.eigenvalue_radius[i];
    const bool is_wanted = wanted.begin <= places.begin + i && places.begin + i < wanted.end;
    // No later widening or rounding lets a disc that the caller gets meet an eigenvalue outside.
    const double reach = r.certificate.eigenvalue_radius.maxCoeff() + 0x1p-23 * std::abs(w);
    const double room = std::min(scaled(w, -c.exponent) - window.clear.low,
                                 window.clear.high - scaled(w, -c.exponent));
    if (is_wanted && !(goal.is_met(w, radius, 0) && relative[i] <= tolerance &&
                       2 * scaled(reach, -c.exponent) + 0x1p-50 < room))
      return std::nullopt;
  }
  r = ordered(std::move(r), c);
  if (!problem.b) keep_tiny_entries(problem.a.values, r, facts.norm, team);
  r.first = places.begin;
  r.is_definite = true;
  r.least_mass = c.least_mass;
  return r;
}

}  // namespace homotopy_eig
