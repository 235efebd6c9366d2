// Publishes a first pass whose doubtful values are proved as one block.
#pragma once

#include "homotopy_eig/basis/block_basis.hpp"
#include "homotopy_eig/certificate/enclose.hpp"
#include "homotopy_eig/publish.hpp"

namespace homotopy_eig {

// `first` is the result of the first proof. One circle cannot improve on several clusters that it
// has told apart. Substitution serves a triangular matrix, but for the bases of multiple values.
template <class Scalar>
bool may_gain_by_block(const Solution<Scalar>& solution, const Result& first, bool needs_bases) {
  const Matrix<Scalar>& b = solution.balanced.matrix;
  const Certificate::Labels& labels = first.certificate.cluster;
  if (shared_labels({labels.begin(), labels.end()}).size() > 1) return false;
  return length(block_triangular_form(b).blocks) < b.rows() ||
         (needs_bases && length(separate_values(solution.pairs.values, b.norm())) < b.rows());
}

// The doubtful pairs stay as they are, and `basis` has the block's columns in their place. `norm`
// is that of `publish`.
template <class Scalar>
std::optional<Result> publish_with_block(const Solution<Scalar>& solution, double norm,
                                         Context& context) {
  const Balanced<Scalar>& b = solution.balanced;
  const Index n = b.matrix.rows();
  Result first{Vector<Complex>(n), Matrix<Complex>(n, n), {}};
  publish(b, solution.pairs, Output::of(first), context.team);
  const auto found = first.eigenvalues.allFinite() ? block_basis(solution, context) : std::nullopt;
  if (!found) return std::nullopt;
  const Index count = length(found->doubtful);
  Result r{Vector<Complex>(n), Matrix<Complex>(n, n), Certificate(n)};
  publish(b, found->pairs, enclose(b, found->pairs, false, context.team, count), norm, false,
          Output::of(r), context.team);
  r.certificate.basis = r.eigenvectors;
  for (Index k = 0, i = n - count; k < count; ++k, ++i) {
    const Complex w = first.eigenvalues[found->doubtful[k]];
    double& radius = r.certificate.eigenvalue_radius[i];
    radius = barely_up(std::abs(w - r.eigenvalues[i]) + radius);
    r.eigenvalues[i] = w;
    r.eigenvectors.col(i) = first.eigenvectors.col(found->doubtful[k]);
  }
  Indices order(n);  // that of the first pass
  for (Index j = 0, k = 0; j < n; ++j)
    order[j] = k < count && found->doubtful[k] == j ? n - count + k++ : j - k;
  r = permuted(r, order);
  label_clusters(r);
  return r;
}

}  // namespace homotopy_eig
