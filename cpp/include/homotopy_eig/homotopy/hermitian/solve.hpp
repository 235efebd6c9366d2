// Eigenpairs of a Hermitian matrix by the tridiagonal homotopy. See docs/hermitian.md.
#pragma once

#include "homotopy_eig/homotopy/hermitian/halves.hpp"
#include "homotopy_eig/homotopy/solution.hpp"
#include "homotopy_eig/linalg/cholesky.hpp"

namespace homotopy_eig {

// Whether A = A^H exactly.
template <class Scalar>
bool is_hermitian(const Matrix<Scalar>& a) {
  constexpr Index kTile = 16;  // rows that are read together
  for (Index first = 0; first < a.rows(); first += kTile) {
    for (Index j = first; j < a.rows(); ++j) {
      for (Index i = first; i < std::min(first + kTile, j + 1); ++i) {
        if (a(i, j) != Eigen::numext::conj(a(j, i))) return false;
      }
    }
  }
  return true;
}

// The eigenvalues of a finite Hermitian matrix of order 1 or more, real and ascending, and
// orthonormal eigenvectors if wanted. It cannot fail.
template <class Scalar>
Solution<Scalar> solve_hermitian(const Matrix<Scalar>& a, bool vectors, Context& context) {
  const FloatEnvironment environment;
  const Index n = a.rows();
  Solution<Scalar> solution{scale_only(a), {}};
  auto& [b, pairs] = solution;
  pairs.exponent = b.exponent;
  Tridiagonal t;
  Unitary<Scalar> q;
  {
    const TridiagonalReduction<Scalar> reduction(b.matrix, context.team);
    t = reduction.tridiagonal();
    if (vectors) q = reduction.unitary(context.team);
  }
  hermitian::BlockVectors x(vectors ? n : 0);
  hermitian::Halves halves(t, x, context);
  const std::span<const hermitian::Pair> ascending = halves.solve();
  pairs.values.resize(n);
  for (Index i = 0; i < n; ++i) pairs.values[i] = ascending[i].value;
  if (vectors) {
    pairs.vectors = std::move(x).take<Scalar>(ascending);
    apply_unitary(q, pairs.vectors, context.team);
  }
  return solution;
}

// The same in the units of the matrix, whose norm is far from the ends of the range.
template <class Scalar>
Eigenpairs<Scalar> hermitian_pairs(const Matrix<Scalar>& a, bool vectors, Context& context) {
  Eigenpairs<Scalar> pairs = solve_hermitian(a, vectors, context).pairs;
  for (Complex& value : pairs.values) value = scaled(value, pairs.exponent);
  pairs.exponent = 0;
  return pairs;
}

// Those of a definite pencil (A, B), from an upper triangular C with C^H B C = I. They have no
// values if that overflows.
template <class Scalar>
Eigenpairs<Scalar> solve_in_basis(const Matrix<Scalar>& a, const Matrix<Scalar>& c, bool vectors,
                                  Context& context) {
  const Matrix<Scalar> m = congruent(a, c, context.team);
  if (!m.allFinite()) return {};
  Eigenpairs<Scalar> pairs = hermitian_pairs(m, vectors, context);
  if (vectors) pairs.vectors = product<Scalar>(c, pairs.vectors, context.team);
  return pairs;
}

}  // namespace homotopy_eig
