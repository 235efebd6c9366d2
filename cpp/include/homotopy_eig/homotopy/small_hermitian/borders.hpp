// Approximate eigenpairs of small Hermitian matrices, one in each lane. No lane's result depends on
// another lane, so a matrix gives the same bits alone and in a stack. See docs/hermitian.md.
//
// The matrix grows by one row and column at a time. If Q holds the eigenvectors of the leading
// block and b is its border, the homotopy that turns b on is an arrowhead matrix with z = Q^H b.
#pragma once

#include "homotopy_eig/homotopy/small_hermitian/arrowhead.hpp"

namespace homotopy_eig::small_hermitian {

template <class Scalar>
struct Pairs {
  Column<Lanes> values{};  // ascending
  Square<small::LanesOf<Scalar>> vectors;
  IntegerLanes steps{};
};

// The lanes whose matrix equals its conjugate transpose.
template <class Scalar>
IntegerLanes are_hermitian(const small::Pack<Scalar>& pack) {
  IntegerLanes equal = ~IntegerLanes{};
  for (Index j = 0; j < pack.order; ++j) {
    for (Index i = j; i < pack.order; ++i) {
      const ComplexLanes below = as_complex(pack.b[j][i]);
      const ComplexLanes above = as_complex(pack.b[i][j]);
      equal &= (below.re == above.re) & (below.im == -above.im);
    }
  }
  return equal;
}

namespace detail {

// A pair whose path does not move waits beyond this, far above every root, until the others have.
inline constexpr double kAside = 0x1p10;

// Sorts the first pairs by their keys, and the weights with them.
template <class Scalar>
void sort_pairs(Index count, Column<Lanes>& keys, Column<Lanes>& weights, Pairs<Scalar>& pairs) {
  for (Index end = count; end > 1; --end) {
    for (Index j = 1; j < end; ++j) {
      const IntegerLanes swapped = keys[j] < keys[j - 1];
      if (!any(swapped)) continue;
      const auto exchange = [&](auto& x, auto& y) {
        const auto before = x;
        x = select(swapped, y, before);
        y = select(swapped, before, y);
      };
      exchange(keys[j - 1], keys[j]);
      exchange(weights[j - 1], weights[j]);
      exchange(pairs.values[j - 1], pairs.values[j]);
      for (Index i = 0; i < count; ++i) exchange(pairs.vectors[j - 1][i], pairs.vectors[j][i]);
    }
  }
}

// Sets up the homotopy of border k, and turns the vectors so that z > 0. Of two poles that agree to
// rounding one gives its weight to the other, and those without weight are set aside. Returns the
// lanes in which the products of the others' differences stay within the range of a double.
template <class Scalar>
IntegerLanes take_border(const small::Pack<Scalar>& pack, Index k, Pairs<Scalar>& pairs,
                         Arrowhead& f) {
  constexpr double kLeastWeight = 0x1p-200;
  constexpr double kLeastGap = 0x1p-52;  // the parts of the matrix are below 1
  f.size = k;
  f.corner = as_complex(pack.b[k][k]).re;
  for (Index j = 0; j < k; ++j) {
    auto& q = pairs.vectors[j];
    small::LanesOf<Scalar> z{};
    for (Index i = 0; i < k; ++i) z = multiply_add(pack.b[k][i], conj(q[i]), z);
    f.weights[j] = abs2(z) > kLeastWeight ? abs2(z) : Lanes{};
    if constexpr (kIsReal<Scalar>) {
      for (Index i = 0; i < k; ++i) q[i] = z < 0 ? -q[i] : q[i];
    } else {
      const ComplexLanes phase = z * (1.0 / sqrt(f.weights[j]));
      for (Index i = 0; i < k; ++i) q[i] = select(f.weights[j] > 0, q[i] * phase, q[i]);
    }
    if (j == 0) continue;
    const IntegerLanes joins =
        (pairs.values[j] - pairs.values[j - 1] <= kLeastGap) & (f.weights[j - 1] > 0);
    if (!any(joins)) continue;
    const Lanes total = f.weights[j - 1] + f.weights[j];
    const Lanes c = sqrt(f.weights[j] / total);
    const Lanes s = sqrt(f.weights[j - 1] / total);
    for (Index i = 0; i < k; ++i) {
      const auto before = pairs.vectors[j - 1][i];
      pairs.vectors[j - 1][i] = select(joins, before * c - q[i] * s, before);
      q[i] = select(joins, q[i] * c + before * s, q[i]);
    }
    f.weights[j] = joins ? total : f.weights[j];
    f.weights[j - 1] = joins ? Lanes{} : f.weights[j - 1];
  }
  for (Index j = 0; j < k; ++j) {
    f.poles[j] =
        f.weights[j] > 0 ? pairs.values[j] : broadcast(kAside * static_cast<double>(j + 2));
    f.weights[j] = max(f.weights[j], broadcast(kLeastWeight));
  }
  sort_pairs(k, f.poles, f.weights, pairs);
  IntegerLanes plain = ~IntegerLanes{};
  for (Index j = 1; j < k; ++j) plain &= f.poles[j] - f.poles[j - 1] > kLeastGap;
  return plain;
}

// Q = diag(Q, 1) U.
template <class Scalar>
void combine_vectors(const Arrowhead& f, Pairs<Scalar>& pairs) {
  using Entry = small::LanesOf<Scalar>;
  const Index k = f.size;
  Square<Lanes> u;
  f.write_vectors(u);
  for (Index j = 0; j < k; ++j) {  // root j + 1 belongs to a pole that stands aside
    const IntegerLanes aside = f.poles[j] > kAside;
    if (!any(aside)) continue;
    for (Index i = 0; i <= k; ++i) {
      u[i][j] = aside ? Lanes{} : u[i][j];
      u[j + 1][i] = aside ? broadcast(i == j ? 1.0 : 0.0) : u[j + 1][i];
    }
    u[j + 1][j] = aside ? broadcast(1.0) : u[j + 1][j];
  }
  for (Index row = 0; row < k; ++row) {
    Column<Entry> before;
    for (Index j = 0; j < k; ++j) before[j] = pairs.vectors[j][row];
    for (Index i = 0; i <= k; ++i) {
      Entry sum{};
      for (Index j = 0; j < k; ++j) sum = multiply_add(before[j], u[i][j], sum);
      pairs.vectors[i][row] = sum;
    }
  }
  for (Index i = 0; i <= k; ++i) pairs.vectors[i][k] = broadcast(Scalar(1)) * u[i][k];
}

}  // namespace detail

// Works on the lanes that are `wanted`, whose scaled matrices are Hermitian, and returns those that
// it has solved. It leaves out tiny values, which need care for their relative accuracy.
template <class Scalar>
IntegerLanes solve(const small::Pack<Scalar>& pack, bool vectors, IntegerLanes wanted,
                   Pairs<Scalar>& pairs) {
  pairs.values[0] = as_complex(pack.b[0][0]).re;
  pairs.vectors[0][0] = broadcast(Scalar(1));
  Arrowhead f;
  for (Index k = 1; k < pack.order; ++k) {
    wanted &= detail::take_border(pack, k, pairs, f);
    if (!any(wanted)) return wanted;
    wanted = f.follow_paths(wanted, pairs.steps);
    for (Index i = k; i > 0; --i)
      pairs.values[i] = f.poles[i - 1] > detail::kAside ? pairs.values[i - 1] : f.root(i);
    pairs.values[0] = f.poles[0] > detail::kAside ? f.corner : f.root(0);
    if (vectors || k + 1 < pack.order) detail::combine_vectors(f, pairs);
    if (!any(f.poles[k - 1] > detail::kAside)) continue;
    Column<Lanes> keys = pairs.values;
    detail::sort_pairs(k + 1, keys, f.weights, pairs);
  }
  const Lanes least = 1e-4 * pack.norm;
  for (Index i = 0; i < pack.order; ++i) wanted &= abs(pairs.values[i]) > least;
  return wanted;
}

}  // namespace homotopy_eig::small_hermitian
