// One problem from end to end. A plain matrix gets one pass and the proof in doubles. What that
// leaves open, and every other problem, goes the general way.
#pragma once

#include "homotopy_eig/publish_block.hpp"
#include "homotopy_eig/solve_problem.hpp"

namespace homotopy_eig {

// What a solve gives beside the caller's storage.
struct Report {
  Status status = Status::kSolved;
  int rounds = 1;
  std::int64_t steps = 0;
  Matrix<Complex> basis = {};  // of the certificate; empty where it is the eigenvectors
  Stop stopped = Stop::kGoal;
  Index short_count = 0;
};

namespace detail {

template <class Scalar>
bool is_finite(const Matrix<Scalar>& a) {
  return (parts(a) * 0.0).sum() == 0;
}

// |A|_F 2^-exponent, for the exponent of a balanced form of A.
template <class Scalar>
double scaled_norm(const Matrix<Scalar>& a, int exponent) {
  const int half = -exponent / 2;  // two factors, since one might be out of range
  return std::sqrt((parts(a) * power_of_two(half) * power_of_two(-exponent - half)).square().sum());
}

// The default of atol is rtol eps |A|_F, over |B|_F for a pencil.
template <class Scalar>
Request with_atol(Request request, const Problem<Scalar>& problem) {
  if (request.rtol && !request.atol) request.atol = rounding_of(problem, *request.rtol);
  return request;
}

// The finite values in `out` that miss the goal, or whose vectors do if those count.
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

inline Report report(Result result, const Request& request, const Output& out,
                     const Context& context) {
  if (!result.is_written()) return {result.status};
  out.store(result);
  Index count = out.eigenvalue_radius != nullptr ? result.short_count : 0;
  if (request.rtol) {
    count = count_short(explicit_goal(request), Output::of(result), result.eigenvalues.size(),
                        request.vectors);
  }
  if (out.eigenvalue_radius == nullptr) result.certificate.basis.resize(0, 0);
  return {count > 0 ? Status::kWide : Status::kSolved,
          result.rounds,
          0,
          std::move(result.certificate.basis),
          count > 0 ? context.stop : Stop::kGoal,
          count};
}

}  // namespace detail

// Publishes the first pass of a plain matrix, and goes on if that is not enough. matrix() gives the
// caller's, and `norm` is its Frobenius norm in the units of the solution.
template <class Scalar, class Caller>
Report finish_matrix(const Caller& matrix, const Solution<Scalar>& solution, double norm,
                     bool hermitian, const Request& request, const Output& out, Context& context,
                     Earlier<Scalar> earlier = {}) {
  const auto& [b, pairs] = solution;
  const Index n = pairs.values.size();
  Request further = request;
  if (out.eigenvalue_radius == nullptr) {
    if (b.matrix.size() == 0 || !may_have_lost_digits(b.matrix, pairs.values)) {
      publish(b, pairs, out, context.team);
      return {};
    }
    further.certify = true;
  } else {
    const bool tight = publish(b, pairs, enclose(b, pairs, hermitian, context.team), norm,
                               hermitian, out, context.team);
    // This is below every default goal, and spares looking for the scale of the parts.
    if (tight && !request.rtol &&
        detail::count_short({.rtol = Goal::kGradedDigits}, out, n, false) == 0)
      return {};
    const Problem<Scalar> problem{{matrix()}};
    further = detail::with_atol(request, problem);
    Goal goal = make_goal(further, b.matrix, b.exponent, hermitian);
    if (earlier.rescaling && !request.rtol) goal = without_rounds(goal);
    const auto meets_goal = [&](const Output& found) {
      take_exact_values(problem.a.values, found);
      return detail::count_short(goal, found, n, request.rtol.has_value()) == 0;
    };
    const bool needs_bases = !tight && n <= Goal::kCheapOrder;
    if (meets_goal(out) && !needs_bases) return {};
    earlier.result = out.load(n);
    const bool needs_block = !tight && may_gain_by_block(solution, *earlier.result, needs_bases);
    if (auto other = needs_block ? publish_with_block(solution, norm, context) : std::nullopt) {
      const Certificate& proof = other->certificate;
      if (meets_goal(Output::of(*other)) &&
          (!needs_bases || (proof.basis_radius <= Goal::kVectorInDoubles).all()))
        return detail::report(std::move(*other), further, out, context);
      if ((proof.eigenvector_radius < kInfinity).count() >
          (earlier.result->certificate.eigenvector_radius < kInfinity).count())
        earlier.result = std::move(other);
    }
  }
  if (pairs.vectors.size() > 0) earlier.solution = solution;
  return detail::report(solve_problem<Scalar>({{matrix()}}, further, std::move(earlier), context),
                        further, out, context);
}

// Room for the parts that a request asks for.
inline Result blank_result(Index n, const Request& request) {
  Result result;
  result.eigenvalues.resize(n);
  if (request.vectors) result.eigenvectors.resize(n, n);
  if (request.left) result.left_eigenvectors.resize(n, n);
  if (request.certify) result.certificate = Certificate(n);
  return result;
}

inline void take_report(Result& result, Report report) {
  result.status = report.status;
  result.rounds = report.rounds;
  result.steps = report.steps;
  result.stopped = report.stopped;
  result.short_count = report.short_count;
  result.certificate.basis = std::move(report.basis);
}

namespace detail {

// For finite input, with its rescaling if that is a matrix.
template <class Scalar>
Report solve_finite(const Problem<Scalar>& problem, bool hermitian, Earlier<Scalar> earlier,
                    const Request& request, const Output& out, Context& context) {
  const Matrix<Scalar>& a = problem.a.values;
  const std::optional<Rescaling>& rescaling = earlier.rescaling;
  const bool usual = !rescaling || !(rescaling->evens_pairs || rescaling->shrinks);
  const bool in_doubles = problem.is_plain_matrix() && usual && (!request.left || hermitian) &&
                          (request.certify || !request.rtol);
  if (in_doubles) {
    std::optional<Solution<Scalar>> solution = hermitian
                                                   ? solve_hermitian(a, request.vectors, context)
                                                   : solve_general(a, request.vectors, context);
    if (solution && needs_balancing(a, solution->balanced) &&
        !is_stable_without_balancing(scale_only(a), *solution, context.team)) {
      earlier.solution = std::move(solution);
    } else if (solution) {
      Request right = request;
      right.left = false;
      Output own = out;
      own.left_vectors = nullptr;
      const double norm = request.certify ? scaled_norm(a, solution->balanced.exponent) : 0;
      const Report report = finish_matrix([&] { return a; }, *solution, norm, hermitian, right, own,
                                          context, std::move(earlier));
      if (report.status > Status::kWide) return report;
      if (request.certify) take_exact_values(a, out);
      if (request.left) std::copy_n(out.vectors, a.size(), out.left_vectors);
      if (request.left && request.certify)
        std::copy_n(out.eigenvector_radius, a.rows(), out.left_eigenvector_radius);
      return report;
    }
  }
  const Request complete = with_atol(request, problem);
  return report(solve_problem(problem, complete, std::move(earlier), context), complete, out,
                context);
}

}  // namespace detail

// Writes what `out` has room for, which is what the request asks. The order is 1 or more.
template <class Scalar>
Report solve_into(const Problem<Scalar>& problem, const Request& request, const Output& out,
                  Context& context) {
  const FloatEnvironment environment;
  const Matrix<Scalar>& a = problem.a.values;
  if (!detail::is_finite(a) || (problem.b && !detail::is_finite(problem.b->values)))
    return {Status::kNotFinite};
  const bool hermitian = !problem.b && is_hermitian(a);
  Earlier<Scalar> earlier;
  if (!problem.b && !hermitian) earlier.rescaling = find_rescaling(a, context.team);
  const std::optional<Rescaling>& rescaling = earlier.rescaling;
  if (!rescaling || rescaling->evens_pairs || request.certify || request.rtol)
    return detail::solve_finite(problem, hermitian, std::move(earlier), request, out, context);
  // Either scaling may make the values ill-conditioned. Only a proof can tell.
  Request proved = request;
  proved.vectors = proved.certify = true;
  proved.stable = request.stable && request.vectors;
  proved.thrifty = !rescaling->shrinks;
  Result result = blank_result(a.rows(), proved);
  take_report(result, detail::solve_finite(problem, hermitian, std::move(earlier), proved,
                                           Output::of(result), context));
  return detail::report(std::move(result), request, out, context);
}

template <class Scalar>
Result solve_certified(const Problem<Scalar>& problem, const Request& request, Context& context) {
  Request certified = request;
  certified.vectors = certified.certify = true;
  Result result = blank_result(problem.order(), certified);
  take_report(result, solve_into(problem, certified, Output::of(result), context));
  return result;
}

}  // namespace homotopy_eig
