// Finds the order, if there is one, in which an irreducible matrix is upper Hessenberg already. A
// lower Hessenberg matrix has the reverse order.
#pragma once

#include <algorithm>
#include <span>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// Sorts the indices of a diagonal block so, or returns false. Each column may have one entry in the
// rows that are still to come, and that row is the next. So the first index decides.
template <class Scalar>
bool sort_as_hessenberg(const Matrix<Scalar>& a, std::span<Index> members) {
  constexpr Index kMostPasses = 8;  // over the matrix, for all the tries together
  const Index n = length(members);
  Index columns_left = kMostPasses * n;
  Indices order;
  const auto completes = [&] {
    for (Index k = 0; k + 1 < n; ++k) {
      const auto is_entry = [&](Index i) { return a(i, order[k]) != Scalar(0); };
      const auto next = std::find_if(order.begin() + k + 1, order.end(), is_entry);
      if (--columns_left < 0 || next == order.end() || std::any_of(next + 1, order.end(), is_entry))
        return false;
      std::iter_swap(order.begin() + k + 1, next);
    }
    return true;
  };
  // The ends are the likeliest.
  Indices sorted(members.begin(), members.end());
  std::ranges::sort(sorted);
  for (Index attempt = 0; attempt < n && columns_left > 0; ++attempt) {
    const Index first = attempt % 2 == 0 ? attempt / 2 : n - 1 - attempt / 2;
    Index entries = 0;
    for (Index i = 0; i < n && entries < 2; ++i)
      entries += i != first && a(sorted[i], sorted[first]) != Scalar(0);
    if (entries != 1) continue;
    order = sorted;
    std::swap(order[0], order[first]);
    if (!completes()) continue;
    std::ranges::copy(order, members.begin());
    return true;
  }
  return false;
}

}  // namespace homotopy_eig
