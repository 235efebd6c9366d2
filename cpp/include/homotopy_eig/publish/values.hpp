// From discs and columns of the scaled problem to the caller's numbers, whichever proof gave them.
// See docs/rounds.md, "The numbers returned".
#pragma once

#include "homotopy_eig/certificate/subspaces.hpp"
#include "homotopy_eig/prepare/coordinates.hpp"

namespace homotopy_eig {

// What is known of a problem beside its coordinates.
struct Facts {
  Index degree;           // at most this many eigenvalues are finite
  NormBounds norm;        // of the caller's A
  bool is_zero;           // that A is exactly 0, and so is every finite eigenvalue
  double negligible = 0;  // a block of this size has no vectors of its own, in the scaled problem
  const Result* known = nullptr;  // discs and labels that are proved already, from the blocks
};

// What stands for a value that is not finite. The sign of a real one gives its place in the order.
template <class Scalar>
double overflowed(Complex w, const Coordinates<Scalar>& c) {
  return c.hermitian && w.real() < 0 ? -kInfinity : kInfinity;
}

// The bounds of a value of the scaled problem, for the caller's.
inline ValueBounds unscaled(ValueBounds bounds, int exponent) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  if (bounds.radius == kInfinity) {
    const double least = std::min(scaled(bounds.least_modulus, exponent), kLargest);
    return {scaled(bounds.value, exponent), kInfinity, least > 0x1p-1000 ? least : 0};
  }
  const Complex w = scaled(bounds.value, exponent);
  if (!std::isfinite(largest_part(w))) return {w};
  const double moved = abs1(scaled(w, -exponent) - bounds.value);  // by underflow
  return {w, scaled_above(moved == 0 ? bounds.radius : up(bounds.radius + moved), exponent)};
}

// The bounds of all values of the scaled problem, for the caller's, with those that are infinite.
template <class Scalar>
std::vector<ValueBounds> settled(std::vector<ValueBounds> bounds, const Coordinates<Scalar>& c,
                                 const Facts& facts) {
  constexpr double kFar = 1e3;  // a value that may be infinite and is this large is taken for that
  Index finite = 0;
  for (ValueBounds& value : bounds) {
    if (!(value.radius < kInfinity)) value.radius = kInfinity;
    if (facts.is_zero && value.radius < kInfinity && value.value == 0.0) value.radius = 0;
    finite += value.radius < kInfinity;
  }
  for (ValueBounds& value : bounds) {
    const bool exactly = value.radius == kInfinity && finite == facts.degree;
    const bool far = value.least_modulus >= kFar || !std::isfinite(abs1(value.value));
    if (exactly || far) value.value = kInfinity;
    value = unscaled(value, c.exponent);
    if (exactly) value.least_modulus = kInfinity;
    if (!std::isfinite(largest_part(value.value))) {
      value.value = overflowed(value.value, c);
    } else {
      value.least_modulus = 0;
    }
  }
  return bounds;
}

inline void store_values(const std::vector<ValueBounds>& bounds, Result& result, Index first = 0) {
  result.eigenvalues.resize(first + length(bounds));
  for (Index i = 0; i < length(bounds); ++i) {
    result.eigenvalues[first + i] = bounds[i].value + 0.0;
    result.certificate.eigenvalue_radius[first + i] = bounds[i].radius;
    result.certificate.least_modulus[first + i] = bounds[i].least_modulus;
  }
}

// The complex vectors of stored columns, with error(i) carried to radius[i] if that is not null.
template <class Scalar, class Error>
Matrix<Complex> publish_columns(const Matrix<Scalar>& columns, const Vector<Complex>& layout,
                                const Unscaling& d, const Error& error, double* radius) {
  Matrix<Complex> vectors(columns.rows(), columns.cols());
  for (Index i = 0; i < layout.size(); ++i) {
    if (follows_pair<Scalar>(layout[i])) continue;
    const Index partner = partner_column<Scalar>(i, layout[i]);
    load_vector(columns, i, layout[i], vectors.col(i));
    const double found = d.publish(vectors.col(i), std::max(error(i), error(partner)));
    if (radius != nullptr) radius[i] = radius[partner] = found;
    if (partner == i) continue;
    vectors.col(partner) = vectors.col(i).conjugate();
    parts(vectors.col(partner)) += 0.0;  // -0 becomes 0
  }
  return vectors;
}

// Gives the vectors of a real problem their exact symmetry, and adds what that moves.
template <class Scalar>
void mirror_vectors(const Vector<Complex>& values, Matrix<Complex>& vectors, Reals& radius) {
  for (Index j = 0; kIsReal<Scalar> && j < values.size(); ++j) {
    if (follows_pair<Scalar>(values[j])) continue;
    const Index partner = partner_column<Scalar>(j, values[j]);
    const Vector<Complex> before = vectors.col(partner);
    if (partner == j) vectors.col(j).imag().setZero();
    vectors.col(partner) = vectors.col(j).conjugate();
    parts(vectors.col(partner)) += 0.0;  // -0 becomes 0
    radius[partner] =
        up(radius[partner] + root_above((vectors.col(partner) - before).squaredNorm()));
  }
}

}  // namespace homotopy_eig
