// Rounds a result to single precision, where it lies, and widens its certificate by what that
// moves. See docs/certificate.md, "The numbers returned".
#pragma once

#include <span>

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/linalg/long_matrix.hpp"

namespace homotopy_eig {
namespace detail {

inline constexpr double kLargestSingle = std::numeric_limits<float>::max();

// It is stored, since some compilers drop a pair of conversions that they have vectorised.
inline double to_single(double x) {
  const volatile auto rounded = static_cast<float>(x);
  return rounded;
}
inline Complex to_single(Complex z) { return {to_single(z.real()), to_single(z.imag())}; }

// Both for x >= 0. Half a unit in the last place is at most 2^-24 of a number, or 2^-150.
inline double single_above(double x) {
  if (!(x <= kLargestSingle)) return kInfinity;
  return to_single(x) >= x ? to_single(x) : to_single(x + std::max(0x1p-23 * x, 0x1p-149));
}
inline double single_below(double x) {
  if (x == kInfinity || !(x > std::numeric_limits<float>::min())) return x == kInfinity ? x : 0;
  return to_single(std::min(x, kLargestSingle)) <= x ? to_single(std::min(x, kLargestSingle))
                                                     : to_single(x * (1 - 0x1p-23));
}

// Keeps the positive entry the largest. Returns at least the distance that the vector has moved.
inline double round_vector(std::span<Complex> x) {
  const auto pivot = std::ranges::max_element(x, {}, [](Complex z) { return z.real(); });
  const Complex before = *pivot;
  double moved2 = 0;
  double rival2 = 0;
  bool is_complex = false;
  for (Complex& entry : x) {
    const Complex rounded = to_single(entry) + Complex(0, 0);  // -0 becomes 0
    is_complex = is_complex || rounded.imag() != 0;
    if (&entry != &*pivot) {
      moved2 += abs2(rounded - entry);
      rival2 = std::max(rival2, abs2(rounded));
    }
    entry = rounded;
  }
  if (is_complex) *pivot = to_single(std::max(modulus(*pivot), std::sqrt(rival2) * (1 + 0x1p-22)));
  return root_above(moved2 + abs2(*pivot - before));
}

}  // namespace detail

// `out` has m values, and vectors of n rows. `basis` is null where it is the vectors, and
// `least_norm` is at most the Frobenius norm of A. `old` is work space.
inline void round_to_single(const Output& out, Index n, Index m, Complex* basis, double least_norm,
                            std::vector<ValueDisc>& old) {
  using detail::single_above;
  const bool is_proved = out.eigenvalue_radius != nullptr;
  const auto round = [n](Complex* vectors, Index j) {
    return vectors == nullptr ? kInfinity
                              : detail::round_vector({vectors + j * n, vectors + j * n + n});
  };
  old.clear();
  for (Index j = 0; j < m; ++j) {
    const Complex w = std::exchange(out.values[j], detail::to_single(out.values[j]));
    const double vector_moved = round(out.vectors, j);
    const double left_moved = round(out.left_vectors, j);
    if (!is_proved) continue;
    const double moved = basis != nullptr ? round(basis, j) : vector_moved;
    double& radius = out.eigenvalue_radius[j];
    old.emplace_back(w, radius).least_modulus = out.least_modulus[j];
    // A value that overflows is infinite, and its eigenvalue is known to be large.
    if (std::isinf(largest_part(out.values[j])) && std::isfinite(largest_part(w)))
      out.least_modulus[j] = down(down(std::abs(w)) - radius);
    out.least_modulus[j] = detail::single_below(out.least_modulus[j]);
    radius = single_above(barely_up(abs1(out.values[j] - w) + radius));
    out.eigenvector_radius[j] = single_above(up(out.eigenvector_radius[j] + moved));
    out.basis_radius[j] = single_above(up(out.basis_radius[j] + moved));
    out.left_eigenvector_radius[j] = single_above(up(out.left_eigenvector_radius[j] + left_moved));
    out.condition[j] = single_above(out.condition[j]);
  }
  if (!is_proved) return;
  const auto disc = [&](Index j) {
    ValueDisc d(out.values[j], out.eigenvalue_radius[j]);
    d.least_modulus = out.least_modulus[j];
    return d;
  };
  const Indices labels = connected_components(m, [&](Index i, Index j) {
    return out.cluster[i] == out.cluster[j] || disc(i).may_meet(disc(j), 1);
  });
  for (Index i = 0; i < m; ++i) {
    out.certified[i] = out.certified[i] && out.eigenvalue_radius[i] < kInfinity;
    for (Index j = 0; j < m; ++j) {
      if (j == i || labels[j] != labels[i]) continue;
      // Every other eigenvalue lies in its own old disc.
      out.certified[i] = out.certified[i] && !disc(i).may_meet(old[j], 1);
      if (out.basis_radius[j] == kInfinity) out.basis_radius[i] = kInfinity;
    }
    out.cluster[i] = labels[i];
    if (!out.certified[i])
      out.eigenvector_radius[i] = out.left_eigenvector_radius[i] = out.condition[i] = kInfinity;
    const double radius = out.eigenvalue_radius[i];
    out.approximate_eigenpair[i] = is_approximate(radius == 0 ? 0 : up(radius / least_norm),
                                                  up(out.eigenvector_radius[i]), out.condition[i]);
  }
}

}  // namespace homotopy_eig
