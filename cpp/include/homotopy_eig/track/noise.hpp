// Bounds of rank one on the rounding errors of a step. See docs/track.md, "In the core".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"

namespace homotopy_eig::track {

// Two matrices that stand for A and B. Where B is the identity, `b` is empty.
template <class Scalar>
struct Sides {
  Matrix<Scalar> a;
  Matrix<Scalar> b;

  [[nodiscard]] bool is_pencil() const { return b.size() > 0; }
};

// Phi: at least gamma |X| + E, for each computed matrix X of the path and its error E.
using Noise = Sides<double>;

// `peak` and `error` bound every sample. A point between two takes three more operations.
inline Matrix<double> noise_of(const Matrix<double>& peak, const Matrix<double>& error) {
  return (product_error(peak.rows()) + 8 * kUnitRoundoff) * peak + error;
}

// |Re| + |Im|, which is at least the modulus.
template <class Scalar>
auto sizes(const Matrix<Scalar>& x) {
  if constexpr (kIsReal<Scalar>) {
    return x.cwiseAbs();
  } else {
    return x.real().cwiseAbs() + x.imag().cwiseAbs();
  }
}

// With the norm |x| = sum c_k |x_k|, row i of Y gives |Y_i x| <= y_i |x|.
struct Roundings {
  Vector<double> c;
  Reals y;
  Reals of_a;  // the norms of the columns of Phi_A |V|
  Reals of_b;  // and of Phi_B |V|
};

// `basis` is at least |V|, and `dual` at least the transpose of |Y|.
inline Roundings roundings(const Noise& noise, const Matrix<double>& basis,
                           const Matrix<double>& dual) {
  const Index n = basis.rows();
  Roundings r{Vector<double>::Constant(n, 0x1p-100), Reals(n), Reals(n), Reals(n)};
  for (Index i = 0; i < n; ++i) r.c = r.c.cwiseMax(dual.col(i));
  const Vector<double> over = r.c.cwiseInverse();
  Vector<double> a(n);
  Vector<double> b = product_error(n) * r.c;
  for (Index k = 0; k < n; ++k) {
    a[k] = r.c.dot(noise.a.col(k));
    if (noise.is_pencil()) b[k] = r.c.dot(noise.b.col(k));
  }
  for (Index i = 0; i < n; ++i) {
    r.y[i] = dual.col(i).cwiseProduct(over).maxCoeff();
    r.of_a[i] = a.dot(basis.col(i));
    r.of_b[i] = b.dot(basis.col(i));
  }
  return r;
}

// Below 2^60 nothing overflows, and kUnderflowFloor holds. False for a NaN.
template <class Dense>
bool is_moderate(const Dense& x) {
  return parts(x).abs().sum() < 0x1p60;
}

}  // namespace homotopy_eig::track
