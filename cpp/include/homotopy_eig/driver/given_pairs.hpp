// Pairs from any solver, as a start in the coordinates of the proof. Nothing here needs a proof.
#pragma once

#include "homotopy_eig/driver/first_pass.hpp"

namespace homotopy_eig {

// The caller's values, and their vectors in columns of any length.
struct GivenPairs {
  ConstView<Complex> values;
  ConstView<Complex> vectors;
};

namespace detail {

// The value of the turned problem that stands for w.
template <class Scalar>
Complex turned_value(const Coordinates<Scalar>& c, Complex w) {
  w = scaled(w, -c.exponent);
  if (!c.is_turned()) return c.hermitian ? w.real() : w;
  if (std::isinf(largest_part(w))) return c.moebius.infinity();
  return (c.moebius.pole != 0 ? w : 1) * safe_reciprocal(w - c.moebius.pole);
}

}  // namespace detail

// Nothing if some pair has no place in these coordinates, or those of a real problem are not closed
// under conjugation.
template <class Scalar>
std::optional<Eigenpairs<Scalar>> scaled_pairs(const Coordinates<Scalar>& c,
                                               const GivenPairs& given) {
  const Index n = given.values.size();
  Indices order(n);
  std::iota(order.begin(), order.end(), 0);
  if (c.hermitian)
    std::ranges::stable_sort(order, {}, [&](Index i) { return given.values(i, 0).real(); });
  const Unscaling inverse(similarity_scaling(c.scaling.columns).rows);
  Eigenpairs<Scalar> pairs{Vector<Complex>(n), 0, Matrix<Scalar>(n, n)};
  Vector<Complex> x(n);
  Index j = 0;
  for (const Index i : order) {
    const Complex z = detail::turned_value(c, given.values(i, 0));
    if (follows_pair<Scalar>(z)) continue;
    x = given.vectors.col(i);
    if (!(abs1(z) < 0x1p50 && inverse.publish(x, 0) < kInfinity)) return std::nullopt;
    if (j + leads_pair<Scalar>(z) >= n) return std::nullopt;
    store_vector(pairs.vectors, j, z, [&](Index k) { return x[k]; });
    pairs.values[j++] = z;
    if (leads_pair<Scalar>(z)) pairs.values[j++] = std::conj(z);
  }
  return j == n ? std::optional(std::move(pairs)) : std::nullopt;
}

template <class Scalar>
Start<Scalar> start_given(const Problem<Scalar>& problem, const std::optional<Rescaling>& rescaling,
                          const GivenPairs& given, Context& context) {
  Start<Scalar> start;
  if (problem.b) {
    start = start_pencil(problem, *problem.b, context, false);
  } else {
    const Matrix<Scalar>& a = problem.a.values;
    const bool hermitian = detail::has_hermitian_terms(problem.a);
    std::vector<int> exponents = rescaling ? rescaling->exponents : std::vector<int>(a.rows());
    if (!rescaling && !hermitian)
      detail::add_logarithms(exponents, balance(scale_only(a), block_triangular_form(a)).diagonal);
    start.coordinates = scaled_coordinates(problem, similarity_scaling(std::move(exponents)));
    start.coordinates.hermitian = hermitian;
  }
  if (start.status == Status::kSolved) start.pairs = scaled_pairs(start.coordinates, given);
  return start;
}

}  // namespace homotopy_eig
