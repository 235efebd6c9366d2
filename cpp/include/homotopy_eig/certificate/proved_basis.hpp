// A long basis with what is proved about it.
#pragma once

#include "homotopy_eig/certificate/decoupling.hpp"

namespace homotopy_eig {

template <class Scalar>
struct ProvedBasis {
  Basis<Scalar> basis;
  LongSimilarity<Scalar> similarity;
  Decoupling decoupling;
  std::vector<GroupDiscs> discs = {};  // of each group
  Indices labels = {};                 // the group of each column
  Matrix<Scalar> vectors = {};         // V, rounded
  Matrix<Scalar> steps = {};           // X, in the stored coordinates

  // Fills the fields that follow from the first three.
  void complete() {
    const Vector<Complex>& layout = basis.values;
    const Index n = layout.size();
    labels.resize(n);
    discs.reserve(decoupling.groups.size());
    for (const Indices& group : decoupling.groups) {
      for (const Index j : group) labels[j] = length(discs);
      discs.push_back(group_discs(decoupling, group));
    }
    vectors = basis.vectors.rounded();
    steps.resize(n, n);
    Vector<Complex> column(n);
    for (Index k = 0; k < n; ++k) {
      if (follows_pair<Scalar>(layout[k])) continue;
      column = decoupling.steps.centre.col(k);
      store_coordinates(steps, k, layout, column);
    }
  }
};

}  // namespace homotopy_eig
