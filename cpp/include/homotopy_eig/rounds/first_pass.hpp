// The coordinates of a matrix or pencil, and the eigenpairs in doubles that its rounds start from.
#pragma once

#include "homotopy_eig/linalg/rescaling.hpp"
#include "homotopy_eig/rounds/round.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Start {
  Coordinates<Scalar> coordinates;
  Matrix<Scalar> matrix;                    // has the eigenpairs of the turned problem; empty for A
  std::optional<Eigenpairs<Scalar>> pairs;  // nothing if the homotopy failed
  Status status = Status::kSolved;
};

namespace detail {

template <class Scalar>
bool has_hermitian_terms(const Operand<Scalar>& a) {
  return is_hermitian(a.values) &&
         std::ranges::all_of(a.tails, [](const auto& x) { return is_hermitian(x); });
}

// In the coordinates in which a solver has found these pairs, after a scaling by 2^exponents.
template <class Scalar>
Start<Scalar> start_from(const Problem<Scalar>& problem, std::vector<int> exponents,
                         Solution<Scalar> solution, int exponent) {
  for (Index i = 0; i < problem.order(); ++i)
    exponents[i] += std::ilogb(solution.balanced.diagonal[i]);
  Start<Scalar> start{
      scaled_coordinates(problem, similarity_scaling(std::move(exponents))), {}, {}};
  solution.balanced.diagonal.setOnes();
  solution.pairs.exponent += exponent - start.coordinates.exponent;
  start.pairs = unbalanced(std::move(solution));
  return start;
}

}  // namespace detail

// From a first pass that has been made already.
template <class Scalar>
Start<Scalar> start_matrix(const Problem<Scalar>& problem, Solution<Scalar> solution) {
  auto start =
      detail::start_from(problem, std::vector<int>(problem.order()), std::move(solution), 0);
  start.coordinates.hermitian = detail::has_hermitian_terms(problem.a);
  return start;
}

template <class Scalar>
Start<Scalar> start_matrix(const Problem<Scalar>& problem,
                           const std::optional<Rescaling>& rescaling, bool vectors,
                           Context& context) {
  const Matrix<Scalar>& a = problem.a.values;
  if (detail::has_hermitian_terms(problem.a))
    return start_matrix(problem, solve_hermitian(a, vectors, context));
  std::vector<int> exponents = rescaling ? rescaling->exponents : std::vector<int>(a.rows());
  const auto c = scaled_coordinates<Scalar>({{a}}, similarity_scaling(exponents));
  const Matrix<Scalar>& b = c.scaled.a.values;
  auto solution = solve_general(b, vectors, context);
  const bool found = solution.has_value();
  if (!found) solution = {balance(scale_only(b), block_triangular_form(b)), {}};
  auto start = detail::start_from(problem, std::move(exponents), std::move(*solution), c.exponent);
  if (!found) start.pairs.reset();
  return start;
}

// With C^H B C = I the matrix is C^H A C.
template <class Scalar>
Start<Scalar> start_definite(const Problem<Scalar>& problem, const Matrix<Scalar>& b,
                             Context& context) {
  const Vector<Scalar> diagonal = b.diagonal();
  if (!(diagonal.real().array() > 0).all()) return {{}, {}, {}, Status::kNotDefinite};
  const Reals levels =
      diagonal.real().array().unaryExpr([](double x) { return std::ilogb(x) / -2.0; });
  const std::vector<int> exponents = detail::rounded_exponents(levels);
  Start<Scalar> start{scaled_coordinates(problem, {exponents, exponents}), {}, {}};
  Coordinates<Scalar>& c = start.coordinates;
  Team& team = context.team;
  const Matrix<Scalar> root = inverse_cholesky(c.denominator()->values, team);
  if (!root.allFinite()) return {{}, {}, {}, Status::kNotDefinite};
  c.hermitian = true;
  c.inverse_size = square(largest_part(root));
  const Matrix<Scalar> m =
      product<Scalar>(root, product<Scalar>(c.scaled.a.values, root, team), team, Op::kAdjoint);
  if (!m.allFinite()) return {{}, {}, {}, Status::kNotDefinite};
  auto solution = solve_hermitian<Scalar>((m + m.adjoint()) / 2, true, context);
  solution.pairs.vectors = product<Scalar>(root, solution.pairs.vectors, team);
  start.pairs = unbalanced(std::move(solution));
  return start;
}

// The matrix is B^-1 A, for the turned pencil.
template <class Scalar>
Start<Scalar> start_pencil(const Problem<Scalar>& problem, const Operand<Scalar>& b,
                           Context& context) {
  Start<Scalar> start{pencil_coordinates(problem, b, context.team), {}, {}};
  Coordinates<Scalar>& c = start.coordinates;
  if (c.inverse_size < 0x1p400) {
    start.matrix = product<Scalar>(c.inverse, c.numerator().values, context.team);
    if (auto solution = solve_general(start.matrix, true, context))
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

// The basis of the first pass. If that is worse conditioned than errors of the size of rounding, or
// of the input's radius, would leave it, as when a Jordan block has equal vectors, the pass is made
// again with that much noise. `spoiled` says that it is known to be so.
template <class Scalar>
std::optional<Basis<Scalar>> starting_basis(const Start<Scalar>& start, bool spoiled,
                                            Context& context) {
  constexpr double kRounding = 0x1p-50;
  constexpr int kHopeless = 70;  // bits of a row of Y
  const Coordinates<Scalar>& c = start.coordinates;
  const Matrix<Scalar>& matrix = start.matrix.size() > 0 ? start.matrix : c.scaled.a.values;
  std::optional<Basis<Scalar>> basis;
  if (start.pairs) basis = first_basis(c, *start.pairs, context);
  if (c.hermitian) return basis;
  const double norm = matrix.norm();
  const Operand<Scalar>* b = c.denominator();
  const double uncertain = std::max(c.numerator().uncertainty(), b ? b->uncertainty() : 0);
  const double noise = std::clamp(uncertain, kRounding, 1.0);
  const auto is_spoiled = [&](Index j) {
    const int bits = basis->dual_exponents[j] - exponent_above(c.inverse_size);
    if (bits < 12) return false;
    Reals gaps = (basis->values.array() - basis->values[j]).abs2();
    gaps[j] = kInfinity;
    const double gap = std::sqrt(gaps.minCoeff()) / norm;
    const bool too_large = scaled(noise, bits) > 1e2 * gap;
    return too_large && (noise > kRounding || gap < 1e-10 || bits > kHopeless);
  };
  spoiled = spoiled || !basis;
  for (Index j = 0; j < matrix.rows() && !spoiled; ++j) spoiled = is_spoiled(j);
  if (!spoiled) return basis;
  const auto pairs = solve_with_noise(matrix, noise, context);
  auto again = pairs ? first_basis(c, *pairs, context) : std::nullopt;
  return again ? again : basis;
}

}  // namespace homotopy_eig
