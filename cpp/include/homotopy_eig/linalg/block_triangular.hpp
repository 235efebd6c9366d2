// The permutation to block upper triangular form with irreducible diagonal blocks: the strongly
// connected components of the graph that has an edge j -> i wherever a(i, j) != 0 (Tarjan).
#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

struct BlockTriangularForm {
  Indices order;  // row and column k of the form are row and column order[k] of the matrix
  std::vector<Range> blocks;

  [[nodiscard]] std::span<const Index> members(Range range) const {
    return {order.begin() + range.begin, order.begin() + range.end};
  }
};

template <class Scalar>
BlockTriangularForm block_triangular_form(const Matrix<Scalar>& a) {
  const Index n = a.rows();
  BlockTriangularForm form;
  if ((a.row(0).array() != Scalar(0)).all() && (a.col(0).array() != Scalar(0)).all()) {
    form.order.resize(n);
    std::iota(form.order.begin(), form.order.end(), 0);
    form.blocks.push_back({0, n});
    return form;
  }
  constexpr Index kUnseen = -1;
  const Index placed = n;  // larger than any visiting time, so that it never lowers `earliest`
  Indices visited(n, kUnseen), earliest(n), next_row(n, 0), path, open;
  Index time = 0;
  const auto enter = [&](Index j) {
    visited[j] = earliest[j] = time++;
    path.push_back(j);
    open.push_back(j);
  };
  for (Index root = 0; root < n; ++root) {
    if (visited[root] == kUnseen) enter(root);
    while (!path.empty()) {
      const Index j = path.back();
      Index i = next_row[j];
      Index lowest = earliest[j];
      for (const Scalar* column = &a(0, j); i < n; ++i) {
        if (column[i] == Scalar(0)) continue;
        if (visited[i] == kUnseen) break;
        lowest = std::min(lowest, visited[i]);
      }
      earliest[j] = lowest;
      next_row[j] = i + 1;
      if (i < n) {
        enter(i);
        continue;
      }
      path.pop_back();
      if (!path.empty()) earliest[path.back()] = std::min(earliest[path.back()], earliest[j]);
      if (earliest[j] != visited[j]) continue;
      const auto first = std::find(open.begin(), open.end(), j);
      std::sort(first, open.end());  // keep the caller's order, and with it any band or grading
      const Index begin = length(form.order);
      for (auto member = first; member != open.end(); ++member) visited[*member] = placed;
      form.order.insert(form.order.end(), first, open.end());
      form.blocks.push_back({begin, length(form.order)});
      open.erase(first, open.end());
    }
  }
  return form;
}

}  // namespace homotopy_eig
