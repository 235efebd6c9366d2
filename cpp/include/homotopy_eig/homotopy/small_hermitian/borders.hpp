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
  Column<Lanes> values;  // ascending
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

// Sets up the homotopy of border k, and turns the vectors so that z > 0. Returns the lanes that
// need no deflation. Their products of differences stay within the range of a double.
template <class Scalar>
IntegerLanes take_border(const small::Pack<Scalar>& pack, Index k, Pairs<Scalar>& pairs,
                         Arrowhead& f) {
  constexpr double kLeastWeight = 0x1p-200;
  constexpr double kLeastGap = 0x1p-30;
  IntegerLanes plain = ~IntegerLanes{};
  f.size = k;
  f.corner = as_complex(pack.b[k][k]).re;
  for (Index j = 0; j < k; ++j) {
    auto& q = pairs.vectors[j];
    small::LanesOf<Scalar> z{};
    for (Index i = 0; i < k; ++i) z = multiply_add(pack.b[k][i], conj(q[i]), z);
    f.poles[j] = pairs.values[j];
    f.weights[j] = abs2(z);
    if constexpr (kIsReal<Scalar>) {
      for (Index i = 0; i < k; ++i) q[i] = z < 0 ? -q[i] : q[i];
    } else {
      const ComplexLanes phase = z * (1.0 / sqrt(f.weights[j]));
      for (Index i = 0; i < k; ++i) q[i] = q[i] * phase;
    }
    plain &= f.weights[j] > kLeastWeight;
    if (j > 0) plain &= f.poles[j] - f.poles[j - 1] > kLeastGap;
  }
  return plain;
}

// Q = diag(Q, 1) U.
template <class Scalar>
void combine_vectors(const Arrowhead& f, Pairs<Scalar>& pairs) {
  using Entry = small::LanesOf<Scalar>;
  const Index k = f.size;
  Square<Lanes> u;
  f.write_vectors(u);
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
// it has solved. It leaves out close values, which need deflation, and tiny ones, which need care
// for their relative accuracy.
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
    for (Index i = 0; i <= k; ++i) pairs.values[i] = f.root(i);
    if (vectors || k + 1 < pack.order) detail::combine_vectors(f, pairs);
  }
  const Lanes least = 1e-4 * pack.norm;
  for (Index i = 0; i < pack.order; ++i) {
    wanted &= abs(pairs.values[i]) > least;
    if (i > 0) wanted &= pairs.values[i] - pairs.values[i - 1] > least;
  }
  return wanted;
}

}  // namespace homotopy_eig::small_hermitian
