// The whole proof about approximate eigenpairs, however they were found.
#pragma once

#include <algorithm>

#include "homotopy_eig/certificate/groups.hpp"
#include "homotopy_eig/certificate/hermitian.hpp"
#include "homotopy_eig/certificate/simple_pairs.hpp"

namespace homotopy_eig {

// `hermitian` promises that B is Hermitian and not balanced, and that the values are real.
// The last `block` columns have one value, and span an invariant subspace.
template <class Scalar>
Enclosure<Scalar> enclose(const Balanced<Scalar>& b, const Eigenpairs<Scalar>& pairs,
                          bool hermitian, Team& team, Index block = 0) {
  Enclosure<Scalar> enclosure;
  Matrix<Scalar> y;
  if (hermitian) y = pairs.vectors.adjoint();
  auto similarity = enclose_similarity<Scalar>(b, nullptr, pairs, y, team, block);
  y = {};
  if (similarity && block > 0) {
    const Block last(*similarity, pairs.values, team);
    enclosure = enclose_simple_pairs(*similarity, pairs, team, &last);
    enclose_block(*similarity, last, enclosure.pairs);
  } else if (similarity) {
    enclosure = enclose_simple_pairs(*similarity, pairs, team);
    enclose_groups(*similarity, pairs.values, enclosure.pairs, team);
    if (hermitian && std::ranges::is_sorted(pairs.values, {}, [](Complex w) { return w.real(); }))
      tighten_hermitian(*similarity, pairs.values, enclosure);
  }
  enclosure.pairs.resize(pairs.values.size());
  double norm = -1;
  for (Index i = 0; i < pairs.values.size(); ++i) {
    PairEnclosure& pair = enclosure.pairs[i];
    if (pair.clearance > 0) continue;
    if (norm < 0) norm = root_above(parts(b.matrix).square().sum());
    // No eigenvalue is larger than the norm.
    pair.radius = std::fmin(pair.radius, up(modulus_above(pairs.values[i]) + norm));
  }
  return enclosure;
}

}  // namespace homotopy_eig
