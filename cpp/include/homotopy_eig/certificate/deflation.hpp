// Proves that a block in long numbers has nearly the eigenvalues that the others leave over.
// See docs/certificate.md, "Long columns for the block".
#pragma once

#include "homotopy_eig/certificate/enclosure.hpp"
#include "homotopy_eig/certificate/rounding.hpp"

namespace homotopy_eig {

// Bounds on Frobenius norms, for long Q and T in place of the block's columns and of c + N.
struct LongBlockBounds {
  double residual;     // of B Q - C Q T
  double image_drift;  // of the change of C Q
  double block_drift;  // of the change of T
};

// B Q* = C Q* T*, and T* has the eigenvalues that do not pair off with the other values.
struct Deflation {
  double block_error;   // at least the 2-norm of T* - T
  double vector_error;  // at least that of D (Q* - Q)
};

template <class Scalar>
std::optional<Deflation> deflate_block(const Enclosure<Scalar>& enclosure, LongBlockBounds bounds) {
  const Separation<Scalar>& s = enclosure.separation;
  const Index first = s.distances.size();
  const Index count = s.block.rows();
  if (count == 0) return std::nullopt;
  const double defect = up(s.defect + bounds.image_drift * root_above(s.y.square().sum()));
  if (!(defect < 0.5)) return std::nullopt;
  // |E_jk| <= y_j |R e_k| / (1 - defect) in the new basis.
  const double h = up(bounds.residual / (1 - defect));
  const double p = up(root_above(s.y.tail(count).square().sum()) * h);
  double sigma = 0;
  double reach = 0;
  double gap = kInfinity;
  for (Index j = 0; j < first; ++j) {
    const PairEnclosure& pair = enclosure.pairs[j];
    const double distance = down(down(s.distances[j]) - up(bounds.block_drift));
    // Then the eigenvalue of w_j is none of T*.
    if (!(distance > up(modulus_above(pair.shift) + pair.radius + 2 * p))) return std::nullopt;
    sigma += s.y[j] * s.residual[j] / ((1 - defect) * distance);
    reach += s.length[j] * s.y[j] / distance;
    gap = std::min(gap, distance);
  }
  // The subspace's Riccati map then keeps |X_j| <= 2 y_j h / d_j.
  if (!(up((1 + 2 * sigma) * (1 + 2 * p / gap)) <= 2)) return std::nullopt;
  return Deflation{2 * p, up(2 * h * reach)};
}

}  // namespace homotopy_eig
