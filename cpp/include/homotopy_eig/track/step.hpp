// Tries one step between simple frames: proves all of it, or says where to cut.
#pragma once

#include <span>

#include "homotopy_eig/track/ends.hpp"
#include "homotopy_eig/track/isolation.hpp"
#include "homotopy_eig/track/splitting.hpp"

namespace homotopy_eig::track {

// Every branch keeps its eigenvalue to itself, but for the turning pairs, which keep their two.
struct Step {
  Indices order;           // the column of the right frame for each column of the left
  Vector<Complex> phases;  // the factors that bring those vectors nearest to the left ones
  std::vector<TurningPair> turning;
};

struct Attempt {
  std::optional<Step> step;
  double cut = 0.5;
  double gap = kInfinity;  // of the values to blame, at its widest, over the largest value
};

namespace detail {

template <class Scalar>
Vector<Complex> phases(const Frame<Scalar>& left, const Frame<Scalar>& right,
                       const Indices& order) {
  Vector<Complex> factors(length(order));
  for (Index i = 0; i < factors.size(); ++i) {
    const Complex overlap = inner(right.vectors, order[i], left.vectors, i);
    const double size = modulus(overlap);
    factors[i] = size > 0x1p-500 ? overlap / size : 1;
  }
  return factors;
}

// An estimate of what s (1 - s) times any of the bends would add to the bow.
template <class Scalar>
Matrix<double> bent_bow(const End<Scalar>& end, std::span<const Sides<Scalar>> bends,
                        const Products<Scalar>& by) {
  const Index n = by.packing.order;
  Matrix<double> bow = Matrix<double>::Zero(n, n);
  for (const Sides<Scalar>& bend : bends) {
    Matrix<Scalar> r = product<Scalar>(bend.a, end.basis, by.team);
    if (bend.is_pencil())
      subtract_scaled(r, product<Scalar>(bend.b, end.basis, by.team), end.diagonal, by.packing);
    bow = bow.cwiseMax(by.seen(end.dual, r));
  }
  return bow;
}

// Aims at the branch of packed column k and its nearest neighbour.
template <class Scalar>
Attempt aim(Index k, const Clearances& c, const Indices& branch, const Frame<Scalar>& left,
            const Frame<Scalar>& right, const Indices& order) {
  const auto room = [&](Index l) { return std::sqrt(c.a(l, k)) + std::sqrt(c.b(l, k)); };
  Index nearest = k;
  for (Index l = 0; l < length(order); ++l) {
    if (room(l) < room(nearest)) nearest = l;
  }
  if (nearest == k) return {};
  const Index i = branch[k];
  const Index j = branch[nearest];
  const Complex start = left.values[i] - left.values[j];
  const Complex end = right.values[order[i]] - right.values[order[j]];
  const double gap = std::max(modulus(start), modulus(end));
  return {std::nullopt, cut_for_proof(start, end), gap / parts(left.values).abs().maxCoeff()};
}

}  // namespace detail

// A step may extend by `reach` of its length from a meeting. It fails too unless it would hold
// with the `bends`.
template <class Scalar>
Attempt try_step(const Frame<Scalar>& left, const Frame<Scalar>& right, const Noise& noise,
                 double reach, std::span<const Sides<Scalar>> bends, Team& team) {
  Indices order = match(left, right);
  std::vector<TurningPair> turning;
  if constexpr (kIsReal<Scalar>) {
    auto pairs = turning_pairs(left, right, order);
    if (!pairs) return {};
    turning = std::move(*pairs);
  }
  const auto too_wide = std::ranges::find_if(turning, [&](const TurningPair& pair) {
    return std::max(pair.place, 1 - pair.place) > reach;
  });
  std::optional<Attempt> narrower;
  if (too_wide != turning.end()) narrower = {std::nullopt, cut_for_meeting(too_wide->place, reach)};
  // A cut that is aimed at a meeting from afar may land on it, so a long step is first proved.
  if (narrower && reach > 0.25) return *narrower;

  const Ends<Scalar> ends(left, right, order, turning);
  const Clearances c = clearances(ends.first.diagonal, ends.last.diagonal, ends.mate);
  for (Index k = 0; k < length(order); ++k) {
    if (c.least_a[k] == 0) return detail::aim(k, c, ends.branch, left, right, order);
  }
  auto bounds = bound_step(ends.first, ends.last, ends.packing, ends.coupled, noise, team);
  if (!bounds) return {};
  if (!bends.empty()) bounds->bow += detail::bent_bow(ends.first, bends, {ends.packing, team});
  if (const auto k = find_unisolated(*bounds, c))
    return detail::aim(*k, c, ends.branch, left, right, order);
  if (narrower) return *narrower;
  Vector<Complex> factors = detail::phases(left, right, order);
  return {Step{std::move(order), std::move(factors), std::move(turning)}};
}

}  // namespace homotopy_eig::track
