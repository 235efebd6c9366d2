// The pairs of a Hermitian matrix that a subset asks for, and enough of their neighbours that the
// window ends in gaps. See docs/hermitian.md, "Subsets".
#pragma once

#include "homotopy_eig/homotopy/hermitian/inverse_iteration.hpp"
#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig::hermitian {

template <class Scalar>
struct WindowPairs {
  Eigenpairs<Scalar> pairs;
  Range places;  // of these in the whole spectrum
  Range wanted;  // of those that may be asked for
  double below;  // the next values outside, or infinity
  double above;
};

namespace detail {

// Both over the norm. Rounding leaves residuals near 1e-15, so vectors get radii below 1e-8, and a
// count can tell the sides of the gap apart.
inline constexpr double kMargin = 1e-6;
inline constexpr double kLeastGap = 1e-8;
inline constexpr Index kSpare = 6;  // values among which the widest gap is sought

// The places of the values that are asked for, or are within `reach` of the interval; at least one.
inline Range places_of(std::span<const Pair> pairs, const Subset& subset, double reach) {
  const Index n = length(pairs);
  const auto up_to = [&](double x) {
    return std::ranges::upper_bound(pairs, x, {}, &Pair::value) - pairs.begin();
  };
  if (subset.indices.size() > 0) return subset.indices;
  const Index begin = std::min<Index>(up_to(subset.low - reach), n - 1);
  return {begin, std::max<Index>(up_to(subset.high + reach), begin + 1)};
}

// With all that are within `reach` of them, and `spare` more on each side.
inline Range widened(std::span<const Pair> pairs, Range r, double reach, Index spare) {
  const Range near =
      places_of(pairs, {.low = pairs[r.begin].value, .high = pairs[r.end - 1].value}, reach);
  return {std::max<Index>(std::min(near.begin, r.begin) - spare, 0),
          std::min(std::max(near.end, r.end) + spare, length(pairs))};
}

}  // namespace detail

// Nothing if the window would have more than `most` values. The subset is in the units of A.
template <class Scalar>
std::optional<WindowPairs<Scalar>> solve_window(const Matrix<Scalar>& a, Subset subset, Index most,
                                                Context& context) {
  const Index n = a.rows();
  const Balanced<Scalar> b = scale_only(a);
  subset.low = scaled(subset.low, -b.exponent);
  subset.high = scaled(subset.high, -b.exponent);
  const TridiagonalReduction<Scalar> reduction(b.matrix, context.team);
  const Tridiagonal& t = reduction.tridiagonal();
  const double norm = t.diagonal.abs().maxCoeff() + 2 * t.subdiagonal.abs().maxCoeff();
  const double reach = detail::kMargin * norm;
  // Value k ends between the starts k and k + 1, so the starts tell which paths are needed.
  Range known;
  BlockVectors none(0);
  Halves halves(t, none, context);
  const std::span<const Pair> all = halves.solve([&](std::span<const Pair> starts) {
    const Range wanted = detail::widened(starts, detail::places_of(starts, subset, reach), 0, 1);
    return known = detail::widened(starts, wanted, reach, detail::kSpare + 2);
  });
  const Range wanted = detail::places_of(all, subset, reach);
  const Range least = detail::widened(all, wanted, reach, 0);
  const auto gap = [&](Index k) {
    if (k == 0 || k == n) return kInfinity;
    return known.begin < k && k < known.end ? all[k].value - all[k - 1].value : 0;
  };
  Range places = least;
  for (Index k = 1; k <= detail::kSpare; ++k) {
    if (least.begin - k >= 0 && gap(least.begin - k) > gap(places.begin))
      places.begin = least.begin - k;
    if (least.end + k <= n && gap(least.end + k) > gap(places.end)) places.end = least.end + k;
  }
  if (places.size() > most ||
      !(std::min(gap(places.begin), gap(places.end)) > detail::kLeastGap * norm))
    return std::nullopt;
  Reals values(places.size());
  for (Index j = 0; j < values.size(); ++j) values[j] = all[places.begin + j].value;
  Matrix<Scalar> vectors = inverse_iteration(t, values, norm, context).template cast<Scalar>();
  apply_unitary(reduction.unitary(context.team), vectors, context.team);
  const double unit = scaled(1.0, b.exponent);
  return WindowPairs<Scalar>{{(values * unit).template cast<Complex>(), 0, std::move(vectors)},
                             places,
                             wanted,
                             places.begin > 0 ? all[places.begin - 1].value * unit : -kInfinity,
                             places.end < n ? all[places.end].value * unit : kInfinity};
}

}  // namespace homotopy_eig::hermitian
