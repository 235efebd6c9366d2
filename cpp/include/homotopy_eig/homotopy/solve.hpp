// Approximate eigenpairs of a dense matrix by the Hessenberg homotopy.
#pragma once

#include "homotopy_eig/homotopy/eigenvectors.hpp"
#include "homotopy_eig/homotopy/reduction.hpp"
#include "homotopy_eig/homotopy/solution.hpp"
#include "homotopy_eig/linalg/residuals.hpp"

namespace homotopy_eig {

// Whether values that are stable at the scale of A itself might have lost digits.
template <class Scalar>
bool needs_balancing(const Matrix<Scalar>& a, const Balanced<Scalar>& b) {
  return !b.is_plain() && exponent_above(largest_part(a)) - b.exponent > kHarmlessBits;
}

// Balancing can ruin eigenvectors, so their residuals are judged on the matrix `a` that came in.
template <class Scalar>
bool is_stable_without_balancing(const Balanced<Scalar>& a, const Solution<Scalar>& solution,
                                 Team& team) {
  const Balanced<Scalar>& b = solution.balanced;
  const Eigenpairs<Scalar>& pairs = solution.pairs;
  if (b.is_plain() || pairs.vectors.size() == 0) return true;
  const auto value = [&](Index j) { return pairs.values[j]; };
  const double norm = scaled(a.matrix.norm(), a.exponent - b.exponent);
  return (residual_norms(b.matrix, b.diagonal, pairs.vectors, pairs.values, value, team) <=
          stability_limit(b.matrix.rows()) * norm)
      .all();
}

namespace detail {

// Runs attempt(balanced, reduction), which returns eigenpairs or nothing, on up to three reductions
// of A: balanced, not balanced, and mixed by a random reflection.
template <class Scalar, class Attempt>
std::optional<Solution<Scalar>> try_reductions(const Matrix<Scalar>& a, bool finds_values,
                                               Context& context, const Attempt& attempt) {
  const FloatEnvironment environment;
  const BlockTriangularForm form = block_triangular_form(a);
  bool balancing = true;
  for (bool mix = false;;) {
    Balanced<Scalar> b = balancing ? balance(scale_only(a), form) : scale_only(a);
    const bool plain = b.is_plain();
    std::optional<Eigenpairs<Scalar>> pairs =
        attempt(b, Reduction<Scalar>(b.matrix, form, mix, context));
    if (pairs) {
      Solution<Scalar> solution{std::move(b), std::move(*pairs)};
      if (plain || (finds_values && needs_balancing(a, solution.balanced)) ||
          is_stable_without_balancing(scale_only(a), solution, context.team))
        return solution;
      balancing = false;
    } else if (mix) {
      return std::nullopt;
    } else {
      mix = true;
    }
  }
}

template <class Scalar>
std::optional<Eigenpairs<Scalar>> with_vectors(const Reduction<Scalar>& reduction,
                                               const std::vector<Range>& blocks,
                                               Eigenpairs<Scalar> pairs, Context& context,
                                               const Indices& only = {}) {
  auto vectors = VectorFinder<Scalar>(reduction, blocks, pairs.values, context).find(only);
  if (!vectors) return std::nullopt;
  pairs.vectors = reduction.transform_back(std::move(*vectors), context.team);
  return pairs;
}

}  // namespace detail

template <class Scalar>
using NeedsVectors = bool (*)(const Matrix<Scalar>&, const Vector<Complex>&);

// All eigenvalues of a finite matrix of order 1 or more, and its eigenvectors if wanted. Nothing if
// the homotopy reaches no backward stable result. Where the values need the balancing, the vectors
// may be stable for the balanced matrix alone. needs_vectors(B, its values) may ask for them late.
template <class Scalar>
std::optional<Solution<Scalar>> solve_general(const Matrix<Scalar>& a, bool vectors,
                                              Context& context,
                                              NeedsVectors<Scalar> needs_vectors = nullptr) {
  return detail::try_reductions(
      a, true, context,
      [&](const Balanced<Scalar>& b,
          const Reduction<Scalar>& reduction) -> std::optional<Eigenpairs<Scalar>> {
        auto values =
            hessenberg_eigenvalues(reduction.view(), reduction.unreduced_blocks(), context);
        if (!values) return std::nullopt;
        Eigenpairs<Scalar> pairs{std::move(*values), b.exponent, {}};
        if (!vectors && !(needs_vectors && needs_vectors(b.matrix, pairs.values))) return pairs;
        return detail::with_vectors(reduction, reduction.unreduced_blocks(), std::move(pairs),
                                    context);
      });
}

// Eigenvectors for eigenvalues that are known already, or `only` for some of them.
template <class Scalar>
std::optional<Solution<Scalar>> solve_vectors(const Matrix<Scalar>& a,
                                              const Vector<Complex>& values, Context& context,
                                              const Indices& only = {}) {
  return detail::try_reductions(
      a, false, context, [&](const Balanced<Scalar>& b, const Reduction<Scalar>& reduction) {
        Eigenpairs<Scalar> pairs{values, b.exponent, {}};
        for (Complex& value : pairs.values) value = scaled(value, -b.exponent);
        return detail::with_vectors(reduction, {{0, a.rows()}}, std::move(pairs), context, only);
      });
}

}  // namespace homotopy_eig
