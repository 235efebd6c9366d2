// Encloses the eigenvalues that are not isolated. See docs/certificate.md, "Groups".
//
// For a group C of values let P = sum_C p_k, r = 2 P, and d_k the distance of w_k from the group.
// If
//   sigma = sum_{k not in C} p_k / (d_k - r) < 1/2,
// the eigenvalues that start from the group stay within P / (1 - sigma) of it.
#pragma once

#include "homotopy_eig/certificate/block.hpp"

namespace homotopy_eig {
namespace detail {

// Grows from one value until it passes the test, as the group of all values does. A block counts as
// one more value, after the others. A group that would have to take it in fails.
class Group {
 public:
  Group(const Vector<Complex>& values, const Reals& p, Index seed, const Block* block)
      : values_(values), p_(p), block_(block), distance_(Reals::Constant(p.size(), 0x1p200)) {
    absorb(seed);
    while (true) {
      gaps = down(distance_) - 2 * weight;
      const Index before = length(members);
      for (Index k = 0; k < gaps.size(); ++k) {
        if (gaps[k] <= weight && !absorb(k)) return;
      }
      if (length(members) > before) continue;
      sigma = up((p / gaps).sum());
      passes = sigma < 0.5;
      if (passes) return;
      Index dominant = 0;
      (p / gaps).maxCoeff(&dominant);
      if (!absorb(dominant)) return;
    }
  }

  bool passes = false;
  Indices members;
  double weight = 0;  // P
  double sigma = 0;
  Reals gaps;  // d_k - r, and infinite for members

 private:
  bool absorb(Index k) {
    const Index count = p_.size() - (block_ != nullptr);
    if (k == count) return false;
    members.push_back(k);
    weight = up(weight + p_[k]);
    Reals distance(p_.size());
    distance.head(count) = (values_.head(count).array() - values_[k]).abs2().sqrt();
    if (block_ != nullptr) distance[count] = block_->distances[k];
    distance_ = (distance_ < kInfinity).select(distance_.min(distance), distance_);
    distance_[k] = kInfinity;
    return true;
  }

  const Vector<Complex>& values_;
  const Reals& p_;
  const Block* block_;
  Reals distance_;
};

}  // namespace detail

template <class Scalar>
void enclose_groups(const Similarity<Scalar>& s, const Vector<Complex>& values,
                    std::vector<PairEnclosure>& pairs, Team& team, const Block* block) {
  const auto is_open = [&](Index i) { return pairs[i].radius == kInfinity; };
  Indices seeds;
  const Index count = values.size() - s.block.rows();
  for (Index i = 0; i < count; ++i) {
    if (is_open(i)) seeds.push_back(i);
  }
  if (seeds.empty()) return;
  Reals p = s.p.head(count + (block != nullptr));
  Reals spans = (s.length * s.y).head(p.size());
  if (block != nullptr) {
    p[count] = block->p;
    spans[count] = block->length * block->y;
  }
  // Light seeds first, so that a tight group is found before a wide one swallows it.
  std::ranges::stable_sort(seeds, [&](Index i, Index j) { return s.p[i] < s.p[j]; });
  for (const Index seed : seeds) {
    if (!is_open(seed)) continue;
    team.check_interrupt();
    const detail::Group group(values, p, seed, block);
    if (!group.passes) continue;
    // The Riccati map of the invariant subspace then keeps |X_jc| <= 2 y_j h_c / d_j.
    const bool has_basis =
        std::ranges::all_of(group.members, is_open) &&
        up((1 + 2 * group.sigma) * (1 + 2 * group.weight / group.gaps.minCoeff())) <= 2;
    const double reach = (spans / group.gaps).sum();
    for (const Index i : group.members) {
      if (!is_open(i)) continue;
      double spread2 = 0;
      for (const Index j : group.members) spread2 = std::max(spread2, abs2(values[i] - values[j]));
      pairs[i].radius = up(root_above(spread2) + group.weight / (1 - group.sigma));
      if (has_basis) pairs[i].vector_error = up(2 * s.h[i] * reach);
    }
  }
}

}  // namespace homotopy_eig
