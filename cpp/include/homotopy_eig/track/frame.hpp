// The eigenbasis at one point of the path. Points where values touch are left to the caller.
#pragma once

#include "homotopy_eig/linalg/inverse.hpp"
#include "homotopy_eig/track/noise.hpp"

namespace homotopy_eig::track {

template <class Scalar>
struct Frame {
  Sides<Scalar> point;
  Vector<Complex> values;
  Matrix<Complex> vectors;  // V
  // What `complete` adds:
  Matrix<Complex> pencil_images;  // B V
  Matrix<Complex> duals;          // about the inverse of the adjoint of B V
  bool is_simple = false;

  [[nodiscard]] const Matrix<Complex>& images() const {
    return point.is_pencil() ? pencil_images : vectors;
  }
  // The column of the conjugate value, in a simple frame of a real path.
  [[nodiscard]] Index partner(Index i) const {
    return values[i].imag() > 0 ? i + 1 : values[i].imag() < 0 ? i - 1 : i;
  }
};

namespace detail {

// Whether each value that is not real is next to its exact conjugate, the upper one first.
inline bool is_paired(const Vector<Complex>& w) {
  for (Index i = 0; i < w.size(); ++i) {
    if (w[i].imag() == 0) continue;
    if (!(w[i].imag() > 0 && i + 1 < w.size() && w[i + 1] == std::conj(w[i]))) return false;
    ++i;
  }
  return true;
}

// The columns x, y of a pair become (x + i y) part and its conjugate.
inline Matrix<Complex> unpacked(const Matrix<double>& x, const Vector<Complex>& w, double part) {
  Matrix<Complex> z = x.cast<Complex>();
  for (Index j = 0; j < w.size(); ++j) {
    if (!(w[j].imag() > 0)) continue;
    for (Index k = 0; k < x.rows(); ++k) {
      z(k, j) = {part * x(k, j), part * x(k, j + 1)};
      z(k, j + 1) = std::conj(z(k, j));
    }
  }
  return z;
}

template <class Scalar>
void add_duals(Frame<Scalar>& frame, Team& team) {
  const Index n = frame.values.size();
  const bool is_pencil = frame.point.is_pencil();
  if (!is_pencil && frame.point.a == frame.point.a.adjoint()) {
    frame.duals = frame.vectors;
    return;
  }
  Matrix<Scalar> u;
  if constexpr (kIsReal<Scalar>) {
    u = frame.vectors.real();
    for (Index j = 0; j < n; ++j) {
      if (frame.values[j].imag() < 0) u.col(j) = frame.vectors.col(j - 1).imag();
    }
  } else {
    u = frame.vectors;
  }
  if (is_pencil) u = product<Scalar>(frame.point.b, u, team);
  Matrix<Scalar> z = approximate_inverse<Scalar>(u, team).adjoint();
  if constexpr (kIsReal<Scalar>) {
    if (is_pencil) frame.pencil_images = unpacked(u, frame.values, 1);
    frame.duals = unpacked(z, frame.values, 0.5);
  } else {
    if (is_pencil) frame.pencil_images = std::move(u);
    frame.duals = std::move(z);
  }
}

// A step's proof succeeds, if it is short, from values that are this many rounding errors apart.
inline constexpr double kTouch = 256;

template <class Scalar>
bool has_touching_values(const Frame<Scalar>& frame, const Noise& noise) {
  const Vector<Complex>& w = frame.values;
  const Roundings r = roundings(noise, sizes(frame.vectors), sizes(frame.duals));
  Reals reach(w.size());
  for (Index i = 0; i < w.size(); ++i) {
    reach[i] = kTouch * r.y[i] * (r.of_a[i] + r.of_b[i] * modulus(w[i]));
    for (Index j = 0; j < i; ++j) {
      if (!(abs2(w[i] - w[j]) > square(reach[i] + reach[j]))) return true;
    }
  }
  return false;
}

}  // namespace detail

// For a frame that has its point, values and vectors.
template <class Scalar>
void complete(Frame<Scalar>& frame, const Noise& noise, Team& team) {
  if (!is_moderate(frame.values) || (kIsReal<Scalar> && !detail::is_paired(frame.values))) return;
  detail::add_duals(frame, team);
  frame.is_simple = is_moderate(frame.duals) && !detail::has_touching_values(frame, noise);
}

}  // namespace homotopy_eig::track
