// What the proof knows of a block T = c + N in the last columns of the similarity.
// See docs/certificate.md, "A block for the doubtful values".
#pragma once

#include "homotopy_eig/certificate/enclosure.hpp"
#include "homotopy_eig/certificate/resolvent.hpp"
#include "homotopy_eig/certificate/similarity.hpp"
#include "homotopy_eig/policy.hpp"

namespace homotopy_eig {

// It counts as one more column, with the norms of its own columns' bounds.
struct Block {
  template <class Scalar>
  Block(const Similarity<Scalar>& s, const Vector<Complex>& values, Team& team)
      : first(values.size() - s.block.rows()),
        y(norm_of(s.y)),
        h(norm_of(s.h)),
        length(norm_of(s.length)),
        dual_length(norm_of(s.dual_length)),
        p(up(y * h)),
        offsets(down<Reals>((values.head(first).array() - values[first]).abs())),
        resolvent(s.block, first > 0 ? offsets.minCoeff() : kInfinity, 4 * p, team),
        distances(offsets.unaryExpr([&](double x) { return resolvent.distance(x); })) {
    sharpen(s, values, team);
  }

  // The powers see one circle. Where that says little, an inverse of w_i - T may: for the largest
  // values first, and for half the operations of this proof.
  template <class Scalar>
  void sharpen(const Similarity<Scalar>& s, const Vector<Complex>& values, Team& team) {
    const Index n = values.size();
    const Index k = s.block.rows();
    Indices open = representatives<Scalar>(values, first);
    std::erase_if(open,
                  [&](Index i) { return distances[i] > policy::kRoomy * std::max(p, s.p[i]); });
    std::ranges::stable_sort(open, std::greater(), [&](Index i) { return abs2(values[i]); });
    const double share = 2 * product_flops<Scalar>(n, n, n) / product_flops<Complex>(k, k, k);
    open.resize(std::min(open.size(), static_cast<std::size_t>(share)));
    for (const Index i : open) {
      const double found = least_singular_value(s.block, values[i] - values[first], team);
      distances[partner_column<Scalar>(i, values[i])] = distances[i] =
          std::max(distances[i], found);
    }
  }

  [[nodiscard]] double norm_of(const Reals& bounds) const {
    return root_above(bounds.tail(bounds.size() - first).square().sum());
  }

  Index first;
  double y, h, length, dual_length, p;
  Reals offsets;  // at most |w_i - c|
  Resolvent resolvent;
  Reals distances;  // at most the least singular value of w_i - T
};

// One disc for all its values, if that leaves the others outside, and their subspace.
template <class Scalar>
void enclose_block(const Similarity<Scalar>& s, const Block& block,
                   std::vector<PairEnclosure>& pairs) {
  constexpr double kWidest = 0x1p60;
  const auto fits = [&](double r) { return up(block.p / block.resolvent.distance(r)) < 0.5; };
  double radius = 2 * block.p;
  for (const double factor : {16.0, 1.1875}) {
    while (radius < kWidest && !fits(factor * radius)) radius *= factor;
  }
  radius *= 1.1875;
  const auto p = s.p.head(block.first);
  if (!fits(radius) || !(up((p / (block.offsets - radius).max(0.0)).sum()) < 0.5)) return;
  const double sigma = up((p / block.distances).sum());
  const double gap = block.first > 0 ? block.distances.minCoeff() : kInfinity;
  // The subspace's Riccati map then keeps |X_j| <= 2 y_j h / d_j.
  const bool has_basis = up((1 + 2 * sigma) * (1 + 2 * block.p / gap)) <= 2;
  const double reach = ((s.length * s.y).head(block.first) / block.distances).sum();
  for (Index i = block.first; i < length(pairs); ++i) {
    pairs[i].radius = radius;
    if (has_basis) pairs[i].vector_error = up(2 * block.h * reach);
  }
}

template <class Scalar>
Separation<Scalar> separation_of(Similarity<Scalar> s, const Block& block) {
  return {std::move(s.block),  std::move(s.y), std::move(s.residual),
          std::move(s.length), s.defect,       block.distances};
}

}  // namespace homotopy_eig
