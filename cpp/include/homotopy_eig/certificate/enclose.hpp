// The whole proof in doubles about a basis, however it was found.
#pragma once

#include "homotopy_eig/certificate/groups.hpp"
#include "homotopy_eig/certificate/simple_pairs.hpp"

namespace homotopy_eig {

// The last `block` columns have one value, and span an invariant subspace. `inverse`, if not null,
// is Y, or is empty and receives it.
template <class Scalar>
Enclosure<Scalar> enclose(const Frame<Scalar>& b, const Eigenpairs<Scalar>& pairs, Team& team,
                          Index block = 0, Matrix<Scalar>* inverse = nullptr) {
  Enclosure<Scalar> enclosure;
  Matrix<Scalar> own;
  Matrix<Scalar>& y = inverse != nullptr ? *inverse : own;
  auto similarity = enclose_similarity<Scalar>(b, pairs, y, team, block);
  own = {};
  if (similarity) {
    std::optional<Block> last;
    if (block > 0) last.emplace(*similarity, pairs.values, team);
    const Block* beside = last ? &*last : nullptr;
    enclosure = enclose_simple_pairs(*similarity, pairs, team, beside);
    enclose_groups(*similarity, pairs.values, enclosure.pairs, team, beside);
    if (last) {
      enclose_block(*similarity, *last, enclosure.pairs);
      enclosure.separation = separation_of(std::move(*similarity), *last);
    }
  }
  enclosure.pairs.resize(pairs.values.size());
  double norm = -1;
  for (Index i = 0; b.denominator == nullptr && b.a.is_plain() && i < pairs.values.size(); ++i) {
    PairEnclosure& pair = enclosure.pairs[i];
    if (pair.clearance > 0) continue;
    if (norm < 0) norm = norm_above(b.a.values);
    // No eigenvalue is larger than the norm.
    pair.radius = std::fmin(pair.radius, up(modulus_above(pairs.values[i]) + norm));
  }
  return enclosure;
}

}  // namespace homotopy_eig
