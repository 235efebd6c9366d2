// Orthogonal eigenvectors of diag(d) + z z^T, after Gu and Eisenstat.
//
// The computed roots x_i are the exact eigenvalues for a nearby z, with
//   z_j^2 = prod_i (x_i - d_j) / prod_{i != j} (d_i - d_j).
// That z, and with it each entry z_j / (d_j - x_i) of vector i, has a small relative error. So the
// vectors are orthogonal however close the roots are.
#pragma once

#include "homotopy_eig/homotopy/hermitian/deflation.hpp"
#include "homotopy_eig/homotopy/hermitian/secular.hpp"
#include "homotopy_eig/linalg/column_sweep.hpp"

namespace homotopy_eig::hermitian {

// Replaces z in the pairs from `first` on, one in each lane. By interlacing, no partial product
// leaves the range.
inline void recompute_weights(const Secular& f, Index first, std::span<Pair> pairs) {
  const Lanes pole = f.lanes(f.poles, first);
  Lanes product = broadcast(1.0);
  for (Index i = 0; i < f.size; ++i) {
    const Lanes apart = f.poles[i] - pole;
    product *= ((f.origins[i] - pole) + f.offsets[i]) / (apart == 0 ? broadcast(1.0) : apart);
  }
  const Lanes z = sqrt(product);
  for (Index lane = 0; lane < std::min(kLanes, f.size - first); ++lane) {
    pairs[first + lane].z = std::copysign(z[lane], pairs[first + lane].z);
  }
}

struct VectorEnds {
  Lanes first;
  Lanes last;
};

// Combines the ends of the pairs by the unit vectors of the roots from `first` on. Unless `entries`
// is null, the entries that multiply a pair are stored at entries + stride pair.place.
inline VectorEnds combine_pairs(const Secular& f, Index first, std::span<const Pair> pairs,
                                double* entries, Index stride) {
  const Lanes origin = f.lanes(f.origins, first);
  const Lanes offset = f.lanes(f.offsets, first);
  Lanes length2{};
  VectorEnds ends{};
  for (Index j = 0; j < f.size; ++j) {
    const Lanes entry = pairs[j].z / ((f.poles[j] - origin) - offset);
    length2 = multiply_add(entry, entry, length2);
    ends.first = multiply_add(entry, broadcast(pairs[j].first), ends.first);
    ends.last = multiply_add(entry, broadcast(pairs[j].last), ends.last);
    if (entries != nullptr) store_lanes(entries + stride * pairs[j].place, entry);
  }
  const Lanes factor = 1.0 / sqrt(length2);
  for (Index j = 0; entries != nullptr && j < f.size; ++j) {
    store_lanes(entries + stride * j, load_lanes(entries + stride * j) * factor);
  }
  return {ends.first * factor, ends.last * factor};
}

}  // namespace homotopy_eig::hermitian
