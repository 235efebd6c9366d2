// Groups of points that are chained by nearness.
#pragma once

#include <algorithm>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// Labels 0, 1, ..., in order of first appearance, of the components of the graph on `count` nodes
// that has an edge wherever linked(i, j).
template <class Linked>
Indices connected_components(Index count, const Linked& linked) {
  constexpr Index kNone = -1;
  Indices labels(count, kNone);
  Indices open;
  Index label = 0;
  for (Index seed = 0; seed < count; ++seed) {
    if (labels[seed] != kNone) continue;
    labels[seed] = label;
    for (Index i = seed;; i = open.back(), open.pop_back()) {
      for (Index j = seed + 1; j < count; ++j) {
        if (labels[j] == kNone && linked(i, j)) {
          labels[j] = label;
          open.push_back(j);
        }
      }
      if (open.empty()) break;
    }
    ++label;
  }
  return labels;
}

// The components of two or more nodes.
inline std::vector<Indices> shared_labels(const Indices& labels) {
  const auto size = length(labels);
  if (std::ranges::find(labels, size - 1) != labels.end()) return {};  // all labels are in use
  std::vector<Indices> groups(labels.size());
  for (Index i = 0; i < length(labels); ++i) groups[labels[i]].push_back(i);
  std::erase_if(groups, [](const Indices& group) { return group.size() < 2; });
  return groups;
}

}  // namespace homotopy_eig
