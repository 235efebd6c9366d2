// Eigenvectors where they are good, and orthonormal columns for all the other values.
//
// Those span the invariant subspace of the doubtful values, which is the complement of the left
// vectors of the others. See docs/certificate.md, "A block for the doubtful values".
#pragma once

#include "homotopy_eig/homotopy/solve.hpp"
#include "homotopy_eig/linalg/inverse.hpp"
#include "homotopy_eig/policy.hpp"

namespace homotopy_eig {

template <class Scalar>
struct BlockBasis {
  // The good pairs, and then the block's columns, each with the mean of the other values.
  Eigenpairs<Scalar> pairs;
  Indices doubtful;  // the indices of the first pass that the block stands for
};

// The values that are good or doubtful together: those near each other, and their conjugates.
template <class Scalar>
std::vector<Indices> neighbourhoods(Vector<Complex> values, double norm) {
  if (kIsReal<Scalar>) values.imag() = values.imag().cwiseAbs();
  const Indices labels = connected_components(values.size(), [&](Index i, Index j) {
    return abs2(values[i] - values[j]) <= square(policy::kLeastGap * norm);
  });
  std::vector<Indices> groups(std::ranges::max(labels) + 1);
  for (Index i = 0; i < values.size(); ++i) groups[labels[i]].push_back(i);
  return groups;
}

// Whether a neighbourhood is more than one value and its conjugate.
template <class Scalar>
bool is_multiple(const Indices& group, const Vector<Complex>& values, double norm) {
  const bool pair = kIsReal<Scalar> && values[group[0]].imag() > policy::kLeastGap * norm;
  return length(group) > (pair ? 2 : 1);
}

template <class Scalar>
bool has_cluster(const Matrix<Scalar>& matrix, const Vector<Complex>& values) {
  const double norm = matrix.norm();
  return std::ranges::any_of(neighbourhoods<Scalar>(values, norm), [&](const Indices& group) {
    return is_multiple<Scalar>(group, values, norm);
  });
}

namespace detail {

// About the norm of the projector on a group's columns. `left` holds vectors of the transpose.
template <class Scalar>
double group_condition(const Matrix<Scalar>& right, const Matrix<Scalar>& left,
                       const Indices& group, Team& team) {
  const Matrix<Scalar> x = right(Eigen::indexing::all, group);
  const Matrix<Scalar> y = left(Eigen::indexing::all, group).conjugate();
  const Matrix<Scalar> inverse =
      approximate_inverse(product<Scalar>(y, x, team, Op::kAdjoint), team);
  if (!inverse.allFinite()) return kInfinity;
  return largest_part(inverse) * x.norm() * y.norm() / static_cast<double>(group.size());
}

}  // namespace detail

// For eigenpairs of `matrix`. Nothing unless some value is doubtful.
template <class Scalar>
std::optional<BlockBasis<Scalar>> block_basis(const Matrix<Scalar>& matrix,
                                              const Eigenpairs<Scalar>& pairs,
                                              double most_condition, Context& context) {
  const Index n = pairs.values.size();
  const double norm = matrix.norm();
  std::vector<Indices> groups = neighbourhoods<Scalar>(pairs.values, norm);
  const auto is_cluster = [&](const Indices& g) {
    return is_multiple<Scalar>(g, pairs.values, norm);
  };
  // The block holds one cluster at no loss. Of several, those with independent vectors stay out.
  if (std::ranges::count_if(groups, is_cluster) == 1) std::erase_if(groups, is_cluster);
  const auto value = [&](Index j) { return pairs.values[j]; };
  const Reals residuals = residual_norms<Scalar>(matrix, Reals::Ones(n), pairs.vectors,
                                                 pairs.values, value, context.team);
  std::erase_if(groups, [&](const Indices& group) {
    return !(residuals(group) <= policy::kSpoiled * norm).all();
  });
  const auto members = [&] {
    Indices all;
    for (const Indices& group : groups) all.insert(all.end(), group.begin(), group.end());
    std::ranges::sort(all);
    return all;
  };
  Matrix<Scalar> left;
  if (!groups.empty()) {
    auto found = solve_vectors<Scalar>(matrix.transpose(), pairs.values, context, members());
    if (!found) return std::nullopt;
    left = std::move(found->pairs.vectors);
    left.array().colwise() *= found->balanced.diagonal.template cast<Scalar>();
    std::erase_if(groups, [&](const Indices& group) {
      return !(detail::group_condition(pairs.vectors, left, group, context.team) < most_condition);
    });
  }
  const Indices good = members();
  const Index count = n - length(good);
  if (count == 0) return std::nullopt;
  Matrix<Scalar> q = Matrix<Scalar>::Identity(n, n);
  if (!good.empty()) {
    Matrix<Scalar> span = left(Eigen::indexing::all, good).conjugate();
    q.rightCols(count) = orthogonal_complement(std::move(span), context.team);
  }
  q.leftCols(length(good)) = pairs.vectors(Eigen::indexing::all, good);
  BlockBasis<Scalar> basis{{Vector<Complex>(n), pairs.exponent, std::move(q)}, {}};
  for (Index j = 0; j < n; ++j) {
    if (!std::ranges::binary_search(good, j)) basis.doubtful.push_back(j);
  }
  Complex centre = pairs.values(basis.doubtful).mean();
  if (kIsReal<Scalar>) centre.imag(0);
  basis.pairs.values.head(length(good)) = pairs.values(good);
  basis.pairs.values.tail(count).setConstant(centre);
  return basis;
}

// With more of its good columns in the block. They ascend, and are closed under conjugation.
template <class Scalar>
BlockBasis<Scalar> widened(const BlockBasis<Scalar>& basis, const Indices& joining, Team& team) {
  const Index n = basis.pairs.values.size();
  const Index count = length(basis.doubtful) + length(joining);
  Indices order;
  Indices doubtful = basis.doubtful;
  for (Index j = 0, column = 0; j < n; ++j) {
    if (std::ranges::binary_search(basis.doubtful, j)) continue;
    const bool joins = std::ranges::binary_search(joining, column);
    (joins ? doubtful : order).push_back(joins ? j : column);
    ++column;
  }
  for (Index j = n - length(basis.doubtful); j < n; ++j) order.push_back(j);
  order.insert(order.end(), joining.begin(), joining.end());
  std::ranges::sort(doubtful);
  Eigenpairs<Scalar> pairs{basis.pairs.values(order), basis.pairs.exponent,
                           basis.pairs.vectors(Eigen::indexing::all, order)};
  const Complex centre = pairs.values.tail(count).mean();
  pairs.values.tail(count).setConstant(kIsReal<Scalar> ? centre.real() : centre);
  Matrix<Scalar> q = pairs.vectors.rightCols(count);
  orthonormalise(q, team);
  pairs.vectors.rightCols(count) = q;
  return {std::move(pairs), std::move(doubtful)};
}

}  // namespace homotopy_eig
