// One matrix from end to end: solver, proof, the caller's storage.
#pragma once

#include "homotopy_eig/certificate/enclose.hpp"
#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/homotopy/solve.hpp"
#include "homotopy_eig/publish.hpp"

namespace homotopy_eig {

namespace detail {

template <class Scalar>
bool is_finite(const Matrix<Scalar>& a) {
  return (parts(a) * 0.0).sum() == 0;
}

// |A|_F 2^-exponent, for the exponent of a balanced form of A.
template <class Scalar>
double scaled_norm(const Matrix<Scalar>& a, int exponent) {
  const int half = -exponent / 2;  // two factors, since one might be out of range
  return std::sqrt((parts(a) * power_of_two(half) * power_of_two(-exponent - half)).square().sum());
}

}  // namespace detail

// Writes what `out` has room for. The order is 1 or more.
template <class Scalar>
Status solve_into(const Matrix<Scalar>& a, const Output& out, Context& context) {
  const FloatEnvironment environment;
  if (!detail::is_finite(a)) return Status::kNotFinite;
  const bool hermitian = is_hermitian(a);
  const bool vectors = out.vectors != nullptr;
  const std::optional<Solution<Scalar>> solution =
      hermitian ? solve_hermitian(a, vectors, context) : solve_general(a, vectors, context);
  if (!solution) return Status::kUnstable;
  const auto& [b, pairs] = *solution;
  if (out.eigenvalue_radius == nullptr) {
    publish(b, pairs, out, context.team);
    return Status::kSolved;
  }
  return publish(b, pairs, enclose(b, pairs, hermitian, context.team),
                 detail::scaled_norm(a, b.exponent), hermitian, out, context.team);
}

// Writes eigenvectors for known eigenvalues, which for real A are ordered as those of solve_into.
template <class Scalar>
Status solve_vectors_into(const Matrix<Scalar>& a, const Vector<Complex>& values, const Output& out,
                          Context& context) {
  const FloatEnvironment environment;
  const auto solution = solve_vectors(a, values, context);
  if (!solution) return Status::kUnstable;
  publish(solution->balanced, solution->pairs, out, context.team);
  return Status::kSolved;
}

}  // namespace homotopy_eig
