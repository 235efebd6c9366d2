// The last rung. A scaling that suits the values may hide how good the vectors are, so those
// without a radius get a proof in the caller's own coordinates.
#pragma once

#include "homotopy_eig/certificate/transfer.hpp"
#include "homotopy_eig/driver/block_proof.hpp"
#include "homotopy_eig/driver/given_pairs.hpp"

namespace homotopy_eig {

// `r` comes from the coordinates `used`.
template <class Scalar>
void prove_remaining_vectors(const Problem<Scalar>& problem, const Coordinates<Scalar>& used,
                             const Facts& facts, Result& r, Context& context) {
  const Certificate& proof = r.certificate;
  const auto [low, high] = std::ranges::minmax(used.scaling.columns);
  if (!problem.is_plain_matrix() || high - low <= kHarmlessBits ||
      !(proof.certified && proof.eigenvector_radius == kInfinity).any())
    return;
  const Index n = problem.order();
  const Coordinates<Scalar> c =
      scaled_coordinates(problem, similarity_scaling(std::vector<int>(n)));
  const auto pairs = scaled_pairs(c, {r.eigenvalues, r.eigenvectors});
  if (!pairs) return;
  auto basis = block_basis(c.scaled.a.values, *pairs, policy::kMostVectorCondition, context);
  if (basis && length(basis->doubtful) == n) return;
  const std::optional<Result> found =
      basis ? BlockProof<Scalar>(c, facts, std::move(*basis), false, context.team)
                  .publish(*pairs, true)
            : DoubleProof<Scalar>(c, facts, *pairs, 0, false, context.team).publish(true);
  if (found) adopt_vectors(r, *found, facts.norm);
}

}  // namespace homotopy_eig
