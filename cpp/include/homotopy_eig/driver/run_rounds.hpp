// From the first pass to the rounds.
#pragma once

#include "homotopy_eig/basis/small_pairs.hpp"
#include "homotopy_eig/driver/first_pass.hpp"
#include "homotopy_eig/refinement/rounds.hpp"

namespace homotopy_eig {

// The basis of the first pass. If that is worse conditioned than errors of the size of rounding, or
// of the input's radius, would leave it, as when a Jordan block has equal vectors, the pass is made
// again with that much noise. `spoiled` says that it is known to be so.
template <class Scalar>
std::optional<Basis<Scalar>> starting_basis(const Start<Scalar>& start, bool spoiled,
                                            Context& context) {
  constexpr double kRounding = 0x1p-50;
  constexpr int kHopeless = 70;  // bits of a row of Y
  const Coordinates<Scalar>& c = start.coordinates;
  const Matrix<Scalar>& matrix = start.quotient();
  std::optional<Basis<Scalar>> basis;
  if (start.pairs) {
    const Eigenpairs<Scalar>& pairs = *start.pairs;
    const bool graded = c.hermitian && !c.scaled.b && may_have_lost_digits(matrix, pairs.values);
    basis = first_basis(c, graded ? resolve_small_pairs(matrix, pairs, context) : pairs, context);
  }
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

// Unless `must`, there may be no proof within the budget. `needs_two` is that of `Rounds::run`.
template <class Scalar>
std::optional<Result> run_rounds(const Start<Scalar>& start, const Facts& facts, const Goal& goal,
                                 const Request& request, bool must, bool needs_two,
                                 Context& context) {
  const auto stop_for = [&](Stop reason) { context.stop = std::max(context.stop, reason); };
  // A proof in long numbers costs two first passes at least.
  if (!must && 2 * first_pass_flops<Scalar>(start.coordinates.scaled.order()) >= goal.budget) {
    stop_for(Stop::kBudget);
    return std::nullopt;
  }
  // A basis may be exactly singular, and yet have an inverse in doubles. Only a proof shows that.
  for (const bool spoiled : {false, true}) {
    auto basis =
        start.status == Status::kSolved ? starting_basis(start, spoiled, context) : std::nullopt;
    if (!basis) break;
    Rounds<Scalar> rounds(start.coordinates, facts, goal, request, context);
    std::optional<Result> result = rounds.run(std::move(*basis), must, needs_two);
    if (!result && rounds.stop() == Stop::kStalled) continue;
    stop_for(rounds.stop());
    return result;
  }
  stop_for(Stop::kStalled);
  return std::nullopt;
}

}  // namespace homotopy_eig
