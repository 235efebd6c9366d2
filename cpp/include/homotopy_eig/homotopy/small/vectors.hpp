// An eigenvector in each lane, by a Newton step on the pair: (H - z) x is parallel to the left
// vector, which makes the residual the least possible.
#pragma once

#include "homotopy_eig/homotopy/small/roots.hpp"

namespace homotopy_eig::small {

// LU with row pivoting. The solution is multiplied by the last pivot, which may be 0.
template <class Scalar>
void newton_step(const Pack<Scalar>& pack, ComplexLanes z, Column<ComplexLanes>& x) {
  const Index n = pack.order;
  const auto shifted = [&](Index i, Index j) {
    return i == j ? as_complex(pack.h[j][i]) - z : as_complex(pack.h[j][i]);
  };
  const LeftVector left(pack, z);
  Square<ComplexLanes> upper;  // by rows, with reciprocals on the diagonal
  Column<ComplexLanes> row;    // the one that has not been a pivot yet
  for (Index j = 0; j < n; ++j) row[j] = shifted(0, j);
  ComplexLanes right = conj(left.y[0]);
  for (Index k = 0; k + 1 < n; ++k) {
    const ComplexLanes below = shifted(k + 1, k);
    const IntegerLanes swap = abs1(below) > abs1(row[k]);
    upper[k][k] = reciprocal(select(swap, below, row[k]));
    const ComplexLanes factor = -select(swap, row[k], below) * upper[k][k];
    const auto eliminate = [&](ComplexLanes& carried, ComplexLanes next) {
      const ComplexLanes pivot = select(swap, next, carried);
      carried = multiply_add(factor, pivot, select(swap, carried, next));
      return pivot;
    };
    for (Index j = k + 1; j < n; ++j) upper[k][j] = eliminate(row[j], shifted(k + 1, j));
    x[k] = eliminate(right, conj(left.y[k + 1]));
  }
  x[n - 1] = right;
  for (Index k = n - 2; k >= 0; --k) {
    ComplexLanes sum = x[k] * row[n - 1];
    for (Index j = n - 1; j > k; --j) sum = multiply_add(-upper[k][j], x[j], sum);
    x[k] = sum * upper[k][k];
  }
}

// Writes a unit eigenvector of B. Returns the lanes where the residual on H is at most `allowed`.
template <class Scalar>
IntegerLanes find_vector(const Pack<Scalar>& pack, ComplexLanes z, Lanes allowed,
                         Column<ComplexLanes>& x) {
  newton_step(pack, z, x);
  Lanes length2{};
  Lanes residual2{};
  for (Index i = 0; i < pack.order; ++i) {
    ComplexLanes sum = -z * x[i];
    for (Index j = std::max<Index>(i - 1, 0); j < pack.order; ++j) {
      sum = multiply_add(x[j], pack.h[j][i], sum);
    }
    residual2 += abs2(sum);
    length2 += abs2(x[i]);
  }
  const Lanes factor = 1.0 / sqrt(length2);
  for (Index i = 0; i < pack.order; ++i) x[i] = x[i] * factor;
  pack.transform_back(x);
  return length2 > 0x1p-400 && length2 < 0x1p400 && residual2 <= allowed * allowed * length2;
}

}  // namespace homotopy_eig::small
