// Hermitian matrices and definite pencils as eigh returns them: ascending values with their
// indices, and vectors that are orthonormal in the metric. See docs/hermitian.md.
#pragma once

#include "homotopy_eig/driver/ladder.hpp"
#include "homotopy_eig/driver/subset.hpp"
#include "homotopy_eig/prepare/massless.hpp"
#include "homotopy_eig/publish/indices.hpp"
#include "homotopy_eig/publish/mapped.hpp"

namespace homotopy_eig {
namespace detail {

// A v = w B v, where B is definite.
template <class Scalar>
Result solve_pencil(const Problem<Scalar>& problem, const Request& request, Context& context) {
  // Values alone cost little beside the reduction.
  if (request.subset && (request.vectors || request.rtol)) {
    if (std::optional<Result> r = solve_subset(problem, request, context)) return std::move(*r);
  }
  Result r = solve_problem(problem, request, nullptr, context);
  if (!request.vectors) r.eigenvectors.resize(0, 0);
  if (r.is_written() && problem.b && request.vectors)
    stretch(r, metric_factors(r.eigenvectors, problem.b->values, context.team));
  return r;
}

template <class Scalar>
Result solve_congruent(const Congruence<Scalar>& c, Request request, Context& context) {
  request.type = 1;
  if (request.atol) request.atol = scaled(*request.atol, -c.exponent);
  if (request.subset) {
    request.subset->low = scaled(request.subset->low, -c.exponent);
    request.subset->high = scaled(request.subset->high, -c.exponent);
    // A window's discs stay clear of its ends only where they scale back exactly.
    if (std::abs(c.exponent) > 200 || request.single) request.subset.reset();
  }
  Result r = solve_pencil(c.pencil, request, context);
  if (r.is_written()) map_result(r, c, context.team);
  return r;
}

// A B v = w v or B A v = w v. With B = R^H R the homotopy solves R A R^H.
template <class Scalar>
Result solve_product(const Problem<Scalar>& problem, const Operand<Scalar>& b, Request request,
                     Context& context) {
  Team& team = context.team;
  const Index n = problem.order();
  const std::optional<std::vector<int>> levels = mass_levels(b.values);
  if (!levels) return failure(Status::kNotDefinite);
  const std::vector<int> inverse_levels = similarity_scaling(*levels).rows;
  Operand<Scalar> mass = b;
  Coordinates<Scalar> c{{problem.a}, {*levels, request.type == 2 ? *levels : inverse_levels}};
  c.mass_exponent = scale_entries(mass, {*levels, *levels});
  c.exponent = scale_entries(c.scaled.a, {inverse_levels, inverse_levels}) + c.mass_exponent;
  c.scaled.b = mass;
  c.hermitian = true;
  Matrix<Scalar> factor = mass.values;
  factor_ldl(factor, team);
  const Vector<double> roots = factor.diagonal().real().cwiseSqrt();
  if (!(roots.array() > 0).all()) return failure(Status::kNotDefinite);
  factor = Matrix<Scalar>(factor.template triangularView<Eigen::UnitLower>()) * roots.asDiagonal();
  const Matrix<Scalar> upper = factor.adjoint();
  Matrix<Scalar> reduced =
      product<Scalar>(upper, product<Scalar>(c.scaled.a.values, factor, team), team);
  reduced = (reduced + reduced.adjoint()).eval() / 2;
  const bool is_proved = request.certify || request.rtol;
  Eigenpairs<Scalar> pairs = hermitian_pairs(reduced, request.vectors || is_proved, context);
  if (pairs.vectors.size() == 0) {
    for (Complex& w : pairs.values) w = scaled(w, c.exponent);
    return {pairs.values, {}, {}};
  }
  trsm<Scalar>(pairs.vectors, Side::kLeft, Triangle::kUpper, upper);
  const double least_mass = 1 / pairs.vectors.squaredNorm();
  if (request.rtol && !request.atol)
    request.atol = scaled(*request.rtol * kEpsilon * reduced.norm(), c.exponent);
  // The grading of the reduced matrix is the factorisation's, and promises no more digits.
  const double negligible = scaled(policy::kNegligible * reduced.norm(), c.exponent);
  const Goal goal =
      request.rtol ? explicit_goal(request) : Goal{.atol = negligible, .small = 100 * negligible};
  const Facts facts{n, NormBounds(problem.a), problem.a.is_zero()};
  HermitianResult proof = prove_hermitian<Scalar>(
      c, facts, pairs, request, [&]() -> const Goal& { return goal; }, context);
  const auto meets_goal = [&](Result& r) {
    return count_short(goal, Output::of(r), n, request.rtol && request.vectors) == 0;
  };
  Result r;
  if (proof.result && proof.is_stable && (!is_proved || meets_goal(*proof.result))) {
    stretch(*proof.result, metric_factors(proof.lengths, c, request.type == 2 ? 1 : -1));
    r = ordered(std::move(*proof.result), c);
    r.is_definite = true;
  } else {
    Matrix<Scalar> x = Matrix<Scalar>::Identity(n, n);
    trsm<Scalar>(x, Side::kLeft, Triangle::kUpper, upper);
    if (!x.allFinite() || !(largest_part(x) < 0x1p60)) return failure(Status::kNotDefinite);
    request.subset.reset();
    const int bits = policy::congruence_bits(request);
    r = solve_congruent(product_as_pencil(c, mass, x, request.type, bits, team), request, context);
    // Without a definite X^H P, nothing shows that X is invertible.
    if (r.is_written() && !r.is_definite) r.certificate = Certificate(n);
  }
  r.least_mass = least_mass;
  return r;
}

// The finite values alone.
template <class Scalar>
Result solve_condensed(const Problem<Scalar>& problem, const Operand<Scalar>& b, const Freedoms& f,
                       Request request, Context& context) {
  const Index finite = length(f.massive);
  if (!(b.values.diagonal().real()(f.massive).array() > 0).all())
    return failure(Status::kNotDefinite);
  const auto c = condensed(problem, b, f, policy::congruence_bits(request), context.team);
  if (!c) return failure(Status::kSingular);
  if (finite == 0) return {};
  if (const std::optional<Subset>& s = request.subset;
      s && (s->indices.size() > 0 ? s->indices.end > finite : s->high == kInfinity))
    request.subset.reset();
  return solve_congruent(*c, request, context);
}

}  // namespace detail

// For a subset the result may be a window that holds it.
template <class Scalar>
Result solve_definite(const Problem<Scalar>& problem, const Request& request, Context& context) {
  const FloatEnvironment environment;
  if (!problem.is_finite()) return failure(Status::kNotFinite);
  const Freedoms f = problem.b && request.type == 1 ? find_massless(*problem.b) : Freedoms();
  Result r = problem.b && request.type != 1
                 ? detail::solve_product(problem, *problem.b, request, context)
             : problem.b && !f.massless.empty()
                 ? detail::solve_condensed(problem, *problem.b, f, request, context)
                 : detail::solve_pencil(problem, request, context);
  if (!r.is_written()) return r;
  r.steps = context.steps;
  const Index m = r.eigenvalues.size();
  // All discs of a whole result are worth more than the index of one that has overflowed.
  if (request.certify && m > 0 && (r.is_definite || !problem.b) &&
      (request.subset || (r.certificate.eigenvalue_radius < kInfinity).all()))
    prove_indices(r);
  if (problem.b && !problem.b->is_plain()) r.least_mass = 1;  // exact input was not rounded
  if (f.massless.empty() || m < length(f.massive)) return r;
  return with_infinite(r, f.massless, problem.order(), request.vectors);
}

}  // namespace homotopy_eig
