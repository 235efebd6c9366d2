// Eigenvectors where they are good, and orthonormal columns for all the other values.
//
// Those span the invariant subspace of the doubtful values, which is the complement of the left
// vectors of the others. See docs/certificate.md, "A block for the doubtful values".
#pragma once

#include "homotopy_eig/homotopy/solve.hpp"

namespace homotopy_eig {

template <class Scalar>
struct BlockBasis {
  // The good pairs, and then the block's columns, each with the mean of the other values.
  Eigenpairs<Scalar> pairs;
  Indices doubtful;  // the indices of the first pass that the block stands for
};

inline Indices separate_values(const Vector<Complex>& values, double norm) {
  constexpr double kLeastGap = 1e-8;  // of the norm: rounding splits a double value by as much
  Indices separate;
  for (Index j = 0; j < values.size(); ++j) {
    if (((values.array() - values[j]).abs2() <= square(kLeastGap * norm)).count() == 1)
      separate.push_back(j);
  }
  return separate;
}

namespace detail {

// `left` holds vectors of the transpose.
template <class Scalar>
bool is_well_conditioned(const Eigenpairs<Scalar>& pairs, const Matrix<Scalar>& left, Index j) {
  constexpr double kMostCondition = 1e5;  // its square, times rounding, is what the block must bear
  j -= follows_pair<Scalar>(pairs.values[j]);
  Vector<Complex> x(left.rows());
  Vector<Complex> y(left.rows());
  load_vector(pairs.vectors, j, pairs.values[j], x);
  load_vector(left, j, pairs.values[j], y);
  return kMostCondition * modulus(x.cwiseProduct(y).sum()) > x.norm() * y.norm();
}

}  // namespace detail

// Nothing unless two or more values are doubtful.
template <class Scalar>
std::optional<BlockBasis<Scalar>> block_basis(const Solution<Scalar>& solution, Context& context) {
  const Balanced<Scalar>& b = solution.balanced;
  const Eigenpairs<Scalar>& pairs = solution.pairs;
  const Index n = pairs.values.size();
  Indices good = separate_values(pairs.values, b.matrix.norm());
  Matrix<Scalar> q = Matrix<Scalar>::Identity(n, n);
  if (!good.empty()) {
    auto found = solve_vectors<Scalar>(b.matrix.transpose(), pairs.values, context, good);
    if (!found) return std::nullopt;
    Matrix<Scalar>& left = found->pairs.vectors;
    left.array().colwise() *= found->balanced.diagonal.template cast<Scalar>();
    std::erase_if(good, [&](Index j) { return !detail::is_well_conditioned(pairs, left, j); });
    q.leftCols(length(good)) = left(Eigen::indexing::all, good).conjugate();
  }
  const Index count = n - length(good);
  if (count < 2) return std::nullopt;
  if (!good.empty()) orthonormalise(q, context.team);
  if (!b.is_plain()) {  // the caller is to get orthonormal columns
    Matrix<Scalar> own = b.diagonal.matrix().asDiagonal() * q.rightCols(count);
    orthonormalise(own, context.team);
    q.rightCols(count) = (b.diagonal.inverse().matrix().asDiagonal() * own).colwise().normalized();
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

}  // namespace homotopy_eig
