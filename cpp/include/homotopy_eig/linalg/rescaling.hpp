// Finds the matrices on which Osborne's iteration stalls or runs out of range, by comparing it with
// max-balancing. See docs/rounds.md, "Coordinates".
#pragma once

#include "homotopy_eig/linalg/equilibrate.hpp"

namespace homotopy_eig {

struct Rescaling {
  std::vector<int> exponents;  // log2 D
  bool evens_pairs;            // |b_ij| is near |b_ji| throughout, so that no other D can be better
  bool shrinks;                // the largest entry is far below what Osborne's iteration leaves
};

// Whether large entries tie every index to the first, both ways. Then no drift can build up.
template <class Scalar>
bool is_tied(const Matrix<Scalar>& a) {
  // Of the largest entry. Gaussian matrices of any order hardly have smaller ones.
  constexpr double kTied = 0x1p-20;
  double least = kInfinity;
  for (Index i = 0; i < a.rows(); ++i)
    least = std::min({least, largest_part(a(0, i)), largest_part(a(i, 0))});
  return least > 0 && least > kTied * largest_part(a);
}

// Nothing where Osborne's iteration comes to nearly the same.
template <class Scalar>
std::optional<Rescaling> find_rescaling(const Matrix<Scalar>& a, Team& team) {
  // Bits by which entries between blocks, which move no eigenvalue, may stand out.
  constexpr double kHeadroom = 30;
  constexpr double kUneven = 2;  // bits
  if (is_tied(a) || has_even_pairs(a)) return std::nullopt;
  const BlockTriangularForm form = block_triangular_form(a);
  Levels w = levels_of(sizes_of(a));
  const Reals d = max_balance(w, form, kHeadroom, team);
  if (d.maxCoeff() - d.minCoeff() <= kHarmlessBits) return std::nullopt;
  const Balanced<Scalar> usual = balance(scale_only(a), form);
  for (Index j = 0; j < a.cols(); ++j) w.col(j) += d[j] - d;
  const bool shrinks = usual.exponent - w.maxCoeff() > kHarmlessBits;
  const auto agrees = [&](Range block) {
    const auto beyond = [&](Index i) { return d[i] - std::ilogb(usual.diagonal[i]); };
    const auto [low, high] = std::ranges::minmax(form.members(block), {}, beyond);
    return beyond(high) - beyond(low) <= kHarmlessBits;
  };
  if (!shrinks && std::ranges::all_of(form.blocks, agrees)) return std::nullopt;
  return Rescaling{detail::rounded_exponents(d), (w <= w.transpose() + kUneven).all(), shrinks};
}

}  // namespace homotopy_eig
