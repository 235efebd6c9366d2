// The roots of a polynomial with their discs, in n^2 operations and memory of order n.
// See docs/structure.md.
#pragma once

#include "homotopy_eig/certificate/roots.hpp"
#include "homotopy_eig/certificate/split_matrix.hpp"
#include "homotopy_eig/homotopy/companion.hpp"
#include "homotopy_eig/homotopy/find_roots.hpp"
#include "homotopy_eig/publish/values.hpp"

namespace homotopy_eig {
namespace detail {

// By how many bits the discs miss the last digits, in all.
inline double missing_bits(const std::vector<ValueBounds>& discs) {
  double bits = 0;
  for (const ValueBounds& disc : discs) {
    const double allowed = 2 * kEpsilon * largest_part(disc.value);
    if (!(disc.radius <= allowed)) bits += std::fmin(std::log2(disc.radius / allowed), 1e3);
  }
  return bits;
}

// Neither end of p is 0. Empty if nothing is proved.
template <class Scalar>
std::vector<ValueBounds> prove_roots(const Vector<Scalar>& p, Context& context) {
  constexpr double kNoiseMargin = 4;
  const std::optional<Companion<Scalar>> c = companion_of(p);
  if (!c) return {};
  RootFinder<Scalar> finder(HessenbergView<Scalar>(c->matrix), c->start, context);
  finder.approximate();
  const Horner<Scalar> horner(p, c->exponent);
  std::vector<ValueBounds> best;
  double least = kInfinity;
  for (int sweep = 0, idle = 0;
       sweep < policy::kMostRootSweeps && idle < policy::kMostIdleRootSweeps; ++sweep) {
    const Vector<Complex>& nodes = finder.distinct_roots();
    const std::optional<EnclosedWeights> w = enclose_weights(horner, nodes, context.team);
    if (!w) break;
    std::vector<ValueBounds> discs = enclose_roots(nodes, *w, context.team);
    const double bits = missing_bits(discs);
    idle = bits < 0.9 * least ? 0 : idle + 1;
    if (bits < least) best = std::move(discs);
    least = std::min(least, bits);
    if (least == 0) break;
    // Nodes that are nearer together than the errors allow would have wide discs. The roots of a
    // polynomial that is moved by its errors are just far enough apart.
    finder.follow(w->centres + kNoiseMargin * w->noise);
  }
  for (ValueBounds& disc : best) disc = unscaled(disc, c->exponent);
  return best;
}

}  // namespace detail

// p is finite, and starts with the constant. The vectors are the number 1. Nothing where the
// companion pencil's ladder would do better within its budget.
template <class Scalar>
std::optional<Result> solve_polynomial(const Vector<Scalar>& p, const Request& request,
                                       Context& context) {
  const FloatEnvironment environment;
  const Index n = p.size() - 1;
  Index low = 0;
  Index high = n;
  while (low < high && p[high] == Scalar(0)) --high;
  while (low < high && p[low] == Scalar(0)) ++low;
  if (high - low < 2 || !detail::rounds_as_written()) return std::nullopt;
  std::vector<ValueBounds> discs =
      detail::prove_roots<Scalar>(p.segment(low, high - low + 1), context);
  if (discs.empty()) return std::nullopt;
  Result r{{}, Matrix<Complex>::Ones(1, n), Certificate(n)};
  const Goal goal = request.rtol ? explicit_goal(request) : Goal();
  bool has_all_digits = true;
  for (const auto& [w, radius, unused] : discs) {
    if (!(radius < kInfinity)) return std::nullopt;
    r.short_count += !goal.is_met(w, radius, 0);
    has_all_digits = has_all_digits && radius <= policy::kGradedDigits * largest_part(w);
  }
  const bool is_affordable = request.rtol || first_pass_flops<Scalar>(n) < policy::kLeastBudget;
  if (r.short_count > 0 ? is_affordable : !has_all_digits && n <= policy::kCheapOrder)
    return std::nullopt;
  discs.resize(high, {0, 0});
  discs.resize(n, {kInfinity, kInfinity, kInfinity});
  store_values(discs, r);
  for (Index i = 0; i + 1 < n; ++i) {  // Newton's step may have crossed the real axis
    if (!in_pair<Scalar>(r.eigenvalues[i])) continue;
    if (r.eigenvalues[i].imag() < 0) std::swap(r.eigenvalues[i], r.eigenvalues[i + 1]);
    Reals& radius = r.certificate.eigenvalue_radius;
    radius[i + 1] = radius[i] = std::max(radius[i], radius[i + 1]);
    ++i;
  }
  r.certificate.eigenvector_radius.setConstant(2 * kUnitRoundoff);
  label_clusters(r);
  r.certificate.basis_radius = r.certificate.eigenvector_radius;
  r.steps = context.steps;
  if (r.short_count > 0) r.stopped = Stop::kBudget;
  return r;
}

}  // namespace homotopy_eig
