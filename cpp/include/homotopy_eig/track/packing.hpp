// A real path is proved in real arithmetic. See docs/track.md, "In the core".
//
// The last 2 p columns hold p conjugate pairs x +- i y: first every x, then every y. A matrix M of
// this form stands for T^-1 M T, where T has the block [[1, 1], [i, -i]] for each pair.
#pragma once

#include "homotopy_eig/track/noise.hpp"

namespace homotopy_eig::track {

struct Packing {
  Index order = 0;
  Index pairs = 0;  // 0 for a complex path

  [[nodiscard]] Index singles() const { return order - 2 * pairs; }
};

// R -= X D. The second value of a pair is taken to be the conjugate of the first.
template <class Scalar>
void subtract_scaled(Matrix<Scalar>& r, const Matrix<Scalar>& x, const Vector<Complex>& d,
                     Packing packing) {
  if constexpr (kIsReal<Scalar>) {
    for (Index j = 0; j < packing.singles(); ++j) r.col(j) -= x.col(j) * d[j].real();
    for (Index j = packing.singles(), k = j + packing.pairs; k < packing.order; ++j, ++k) {
      r.col(j) -= x.col(j) * d[j].real() - x.col(k) * d[j].imag();
      r.col(k) -= x.col(k) * d[j].real() + x.col(j) * d[j].imag();
    }
  } else {
    for (Index j = 0; j < packing.order; ++j) r.col(j) -= x.col(j) * d[j];
  }
}

// |T^-1 M T|, but for a few relative rounding errors and the underflow of squares.
template <class Scalar>
// NOLINTNEXTLINE(performance-unnecessary-value-param): a real matrix becomes the result
Matrix<double> moduli(Matrix<Scalar> m, Packing packing) {
  if constexpr (kIsReal<Scalar>) {
    const Index singles = packing.singles();
    const Index p = packing.pairs;
    for (Index j = 0; j < singles; ++j) {
      double* x = &m(0, j);
      for (Index i = 0; i < singles; ++i) x[i] = std::abs(x[i]);
      for (Index i = singles; i < singles + p; ++i) x[i] = modulus({x[i], x[i + p]}) / 2;
      std::copy_n(x + singles, p, x + singles + p);
    }
    Reals same(p);
    Reals other(p);
    for (Index j = singles; j < singles + p; ++j) {
      double* x = &m(0, j);
      double* y = &m(0, j + p);
      for (Index i = 0; i < singles; ++i) x[i] = y[i] = modulus({x[i], y[i]});
      for (Index k = 0, i = singles; k < p; ++k, ++i) {
        same[k] = modulus({x[i] + y[i + p], y[i] - x[i + p]}) / 2;
        other[k] = modulus({x[i] - y[i + p], y[i] + x[i + p]}) / 2;
      }
      std::copy_n(other.data(), p, std::copy_n(same.data(), p, x + singles));
      std::copy_n(same.data(), p, std::copy_n(other.data(), p, y + singles));
    }
    return m;
  } else {
    return m.cwiseAbs2().cwiseSqrt();
  }
}

// Gives both members of each pair their sum.
inline Reals pooled(Reals x, Packing packing) {
  for (Index j = packing.singles(), k = j + packing.pairs; k < packing.order; ++j, ++k)
    x[j] = x[k] = x[j] + x[k];
  return x;
}

}  // namespace homotopy_eig::track
