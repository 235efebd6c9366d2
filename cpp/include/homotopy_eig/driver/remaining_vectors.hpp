// The last rung. A scaling that suits the values may hide how good the vectors are, so those
// with wide radii get a proof in the caller's own coordinates.
#pragma once

#include "homotopy_eig/certificate/transfer.hpp"
#include "homotopy_eig/driver/block_proof.hpp"
#include "homotopy_eig/driver/given_pairs.hpp"

namespace homotopy_eig {

// `r` comes from the coordinates `used`.
template <class Scalar>
void prove_remaining_vectors(const Problem<Scalar>& problem, const Coordinates<Scalar>& used,
                             const Facts& facts, Result& r, Context& context) {
  const auto [low, high] = std::ranges::minmax(used.scaling.columns);
  if (!problem.is_plain_matrix() || high - low <= kHarmlessBits) return;
  const Index n = problem.order();
  const Reals& radius = r.certificate.eigenvector_radius;
  Reals limits = Reals::Zero(n);
  for (Index i = 0; i < n; ++i) {  // the vectors of a pair stay or go together
    const double least = std::min(radius[i], radius[partner_column<Scalar>(i, r.eigenvalues[i])]);
    if (r.certificate.certified[i] && least > policy::kVectorInDoubles) limits[i] = least;
  }
  if ((limits == 0).all()) return;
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
  if (found) adopt_vectors(r, *found, limits, facts.norm);
}

}  // namespace homotopy_eig
