// Takes the drift out of a chain or a grid, on which Osborne's iteration stalls: each inner row is
// balanced already. D makes |b_ij| = |b_ji| along the heaviest spanning tree of nonzero pairs.
#pragma once

#include <optional>

#include "homotopy_eig/linalg/balance.hpp"

namespace homotopy_eig {

// log2 D, or nothing unless D is far from I and shrinks the matrix more than Osborne's does. The
// Frobenius norm is the test, since it is least for the matrix that is nearest to normal.
template <class Scalar>
std::optional<std::vector<int>> chain_exponents(const Matrix<Scalar>& a) {
  constexpr double kLeastRange = 8;  // bits; a smaller drift costs fewer than three digits
  const Index n = a.rows();
  if (n < 3 || ((a.row(0).array() != Scalar(0)).all() && (a.col(0).array() != Scalar(0)).all()))
    return std::nullopt;
  const auto size = [&](Index i, Index j) { return std::abs(a(i, j)); };
  Reals level = Reals::Zero(n);
  Reals weight = Reals::Zero(n);  // of the heaviest pair that joins a node to the tree; -1 within
  Indices parent(n, -1);
  for (Index step = 0, i = 0; step < n; ++step) {  // Prim's algorithm
    if (const Index p = parent[i]; p >= 0)
      level[i] = level[p] + (std::log2(size(i, p)) - std::log2(size(p, i))) / 2;
    weight[i] = -1;
    for (Index j = 0; j < n; ++j) {
      if (a(j, i) == Scalar(0) || weight[j] < 0 || a(i, j) == Scalar(0)) continue;
      const double pair = std::sqrt(size(i, j)) * std::sqrt(size(j, i));
      if (pair > weight[j]) parent[j] = i;
      weight[j] = std::max(weight[j], pair);
    }
    weight.maxCoeff(&i);
  }
  if (!(level.maxCoeff() - level.minCoeff() > kLeastRange)) return std::nullopt;
  const Balanced<Scalar> usual = balance(scale_only(a), block_triangular_form(a));
  Reals beyond = level;
  for (Index i = 0; i < n; ++i) beyond[i] -= std::ilogb(usual.diagonal[i]);
  if (beyond.maxCoeff() - beyond.minCoeff() <= kLeastRange) return std::nullopt;
  double norm2 = 0;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      const double entry2 = abs2(usual.matrix(i, j));
      if (entry2 > 0) norm2 += entry2 * (std::exp2(2 * (beyond[j] - beyond[i])) - 1);
    }
  }
  if (!(norm2 <= 0)) return std::nullopt;
  std::vector<int> exponents(n);
  const double highest = level.maxCoeff();
  for (Index i = 0; i < n; ++i) exponents[i] = static_cast<int>(std::lround(level[i] - highest));
  return exponents;
}

// Whether the exponents even out every pair, as in a true chain. If not, they may spoil small
// entries.
template <class Scalar>
bool evens_all_pairs(const Matrix<Scalar>& a, const std::vector<int>& exponents) {
  constexpr double kUneven = 4;  // bits, of which the rounding of the exponents makes two
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      if (a(i, j) == Scalar(0) && a(j, i) == Scalar(0)) continue;
      const double drift = std::log2(std::abs(a(i, j))) - std::log2(std::abs(a(j, i)));
      if (std::abs(drift - 2 * (exponents[i] - exponents[j])) > kUneven) return false;
    }
  }
  return true;
}

}  // namespace homotopy_eig
