// Restores the symmetry of a real matrix's spectrum, which the paths leave on their way.
#pragma once

#include <algorithm>
#include <numeric>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// partner[i] is the point nearest to conj(z[i]) among those not taken by a nearer one. It is i
// itself for a point that should be real.
inline Indices match_conjugates(const Vector<Complex>& z) {
  Indices partner(z.size());
  Indices open(z.size());
  std::iota(open.begin(), open.end(), 0);
  // In order of their real parts, the search for a partner can stop early on both sides.
  std::ranges::sort(open, [&](Index i, Index j) { return z[i].real() < z[j].real(); });
  while (!open.empty()) {
    for (Index k = 0; k < length(open); ++k) {
      const Index i = open[k];
      Index best = i;
      double least = square(2 * z[i].imag());
      for (const Index direction : {-1, 1}) {
        for (Index l = k + direction; l >= 0 && l < length(open); l += direction) {
          const Index j = open[l];
          if (square(z[j].real() - z[i].real()) > least) break;
          const double distance = abs2(z[j] - std::conj(z[i]));
          if (distance < least || (distance == least && j < best)) {
            best = j;
            least = distance;
          }
        }
      }
      partner[i] = best;
    }
    // The closest of all pairs choose each other, so every round takes some.
    std::erase_if(open, [&](Index i) { return partner[partner[i]] == i; });
  }
  return partner;
}

}  // namespace homotopy_eig
