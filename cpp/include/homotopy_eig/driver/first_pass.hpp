// The coordinates of a matrix or pencil, and the eigenpairs in doubles that its proofs start from.
#pragma once

#include "homotopy_eig/linalg/rescaling.hpp"
#include "homotopy_eig/publish/pairs.hpp"
#include "homotopy_eig/publish/values.hpp"
#include "homotopy_eig/refinement/regroup.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Start {
  Coordinates<Scalar> coordinates;
  Matrix<Scalar> matrix;                    // has the eigenpairs of the turned problem; empty for A
  std::optional<Eigenpairs<Scalar>> pairs;  // nothing if the homotopy failed
  Status status = Status::kSolved;
  bool is_stable = false;  // the pairs are known to be backward stable for the caller's matrix

  [[nodiscard]] const Matrix<Scalar>& quotient() const {
    return matrix.size() > 0 ? matrix : coordinates.scaled.a.values;
  }
};

namespace detail {

template <class Scalar>
bool has_hermitian_terms(const Operand<Scalar>& a) {
  return is_hermitian(a.values) &&
         std::ranges::all_of(a.tails, [](const auto& x) { return is_hermitian(x); });
}

inline void add_logarithms(std::vector<int>& exponents, const Reals& diagonal) {
  for (Index i = 0; i < diagonal.size(); ++i) exponents[i] += std::ilogb(diagonal[i]);
}

}  // namespace detail

template <class Scalar>
Start<Scalar> start_matrix(const Problem<Scalar>& problem,
                           const std::optional<Rescaling>& rescaling, bool vectors,
                           Context& context) {
  std::vector<int> exponents = rescaling ? rescaling->exponents : std::vector<int>(problem.order());
  Coordinates<Scalar> first;
  if (rescaling)
    first = scaled_coordinates<Scalar>({{problem.a.values}}, similarity_scaling(exponents));
  const Matrix<Scalar>& a = rescaling ? first.scaled.a.values : problem.a.values;
  const bool hermitian = detail::has_hermitian_terms(problem.a);
  auto solution = hermitian
                      ? solve_hermitian(a, vectors, context)
                      : solve_general<Scalar>(a, vectors, context, may_have_lost_digits<Scalar>);
  Start<Scalar> start;
  start.is_stable = solution && !rescaling && problem.a.is_plain() &&
                    (!needs_balancing(a, solution->balanced) ||
                     is_stable_without_balancing(scale_only(a), *solution, context.team));
  Balanced<Scalar> b =
      solution ? std::move(solution->balanced) : balance(scale_only(a), block_triangular_form(a));
  detail::add_logarithms(exponents, b.diagonal);
  Scaling scaling = similarity_scaling(std::move(exponents));
  // For a proof, one scaling from the caller's numbers loses less to underflow than two.
  start.coordinates =
      solution && start.is_stable && (b.is_plain() || solution->pairs.vectors.size() == 0)
          ? Coordinates<Scalar>{{{std::move(b.matrix)}}, std::move(scaling), b.exponent}
          : scaled_coordinates(problem, std::move(scaling));
  start.coordinates.hermitian = hermitian;
  if (!solution) return start;
  Eigenpairs<Scalar>& pairs = start.pairs.emplace(std::move(solution->pairs));
  const int exponent =
      std::exchange(pairs.exponent, 0) + first.exponent - start.coordinates.exponent;
  for (Complex& value : pairs.values) value = scaled(value, exponent);
  return start;
}

template <class Scalar>
Start<Scalar> start_definite(const Problem<Scalar>& problem, bool vectors, Context& context) {
  std::optional<Coordinates<Scalar>> c = definite_coordinates(problem, context.team);
  Eigenpairs<Scalar> pairs;
  if (c)
    pairs = solve_in_basis(c->scaled.a.values, std::exchange(c->inverse, {}), vectors, context);
  if (!c || pairs.values.size() == 0) return {{}, {}, {}, Status::kNotDefinite};
  return {std::move(*c), {}, std::move(pairs)};
}

// The matrix is B^-1 A, for the turned pencil. Without `solves` there are no pairs.
template <class Scalar>
Start<Scalar> start_pencil(const Problem<Scalar>& problem, const Operand<Scalar>& b,
                           Context& context, bool solves = true) {
  Start<Scalar> start{pencil_coordinates(problem, b, context.team), {}, {}};
  Coordinates<Scalar>& c = start.coordinates;
  if (c.inverse_size < 0x1p400) {
    start.matrix = product<Scalar>(c.inverse, c.numerator().values, context.team);
    if (auto solution = solves ? solve_general(start.matrix, true, context) : std::nullopt)
      start.pairs = unbalanced(std::move(*solution));
  } else {
    start.status = Status::kSingular;
  }
  c.inverse = {};
  return start;
}

// Whether the scaling of a pencil may have made its values ill-conditioned, or left them so.
template <class Scalar>
bool has_doubtful_scaling(const Coordinates<Scalar>& c, Team& team) {
  if (!c.scaled.b || c.hermitian) return false;
  const Matrix<double> sizes = c.scaled.a.sizes().max(c.scaled.b->sizes());
  return c.scaling.is_none() ? find_rescaling(sizes, team).has_value() : !is_tied(sizes);
}

template <class Scalar>
Start<Scalar> first_pass(const Problem<Scalar>& problem, bool definite,
                         const std::optional<Rescaling>& rescaling, bool vectors,
                         Context& context) {
  if (!problem.b) return start_matrix(problem, rescaling, vectors, context);
  return definite ? start_definite(problem, vectors, context)
                  : start_pencil(problem, *problem.b, context);
}

// Whether these values of one pass may be less right than LAPACK's.
template <class Scalar>
bool is_in_doubt(const Coordinates<Scalar>& c, const Vector<Complex>& values, Team& team) {
  return c.is_turned() || !c.keeps_all_digits() ||
         may_have_lost_digits(c.scaled.a.values, values) || has_doubtful_scaling(c, team);
}

// The caller's numbers for the pairs of a start, with an empty certificate. Left vectors are
// zeros, for the repair.
template <class Scalar>
Result unproved(const Start<Scalar>& start, const Eigenpairs<Scalar>& pairs, bool left,
                Team& team) {
  const Coordinates<Scalar>& c = start.coordinates;
  const Index n = pairs.values.size();
  Result r{pairs.values, {}, {}};
  if (pairs.vectors.size() > 0 && start.is_stable) {
    r.eigenvectors.resize(n, n);
    publish<Scalar>({c.scaled.a, Unscaling(c.scaling.columns).above}, pairs, Output::of(r), team);
  } else if (pairs.vectors.size() > 0) {
    r.eigenvectors = publish_columns(
        pairs.vectors, pairs.values, Unscaling(c.scaling.columns), [](Index) { return 0.0; },
        nullptr);
  }
  for (Complex& w : r.eigenvalues) {
    w = scaled(c.moebius(w), c.exponent) + 0.0;
    if (!start.is_stable && !std::isfinite(largest_part(w))) w = overflowed(w, c);
  }
  if (left) r.left_eigenvectors.setZero(n, n);
  return r;
}

}  // namespace homotopy_eig
