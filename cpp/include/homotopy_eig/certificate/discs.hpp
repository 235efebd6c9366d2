// Which discs may meet.
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/components.hpp"

namespace homotopy_eig {

// Discs with different labels are disjoint. Radii are 0 or at least 2^-480.
inline Indices label_discs(const Vector<Complex>& centres, const Reals& radii) {
  return connected_components(centres.size(), [&](Index i, Index j) {
    return !(abs2(centres[i] - centres[j]) > square(up(radii[i] + radii[j])));
  });
}

}  // namespace homotopy_eig
