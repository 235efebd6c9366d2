// Bounds a step in a moving basis. See docs/track.md, "The proof".
//
// A, B, V, Y and the diagonal D run linearly from one end to the other. With R = A V - B V D,
//
//     |I - Y B V| <= defect,    |Y R| <= (1 - s) start + s end + s (1 - s) bow
//
// entry by entry, for the exact matrices and every s in [0, 1].
#pragma once

#include <optional>

#include "homotopy_eig/linalg/product.hpp"
#include "homotopy_eig/track/packing.hpp"

namespace homotopy_eig::track {

// Nothing is assumed of V, Y and D but their shapes.
template <class Scalar>
struct End {
  const Sides<Scalar>* point = nullptr;
  Matrix<Scalar> basis;      // V, packed
  Matrix<Scalar> dual;       // the adjoint of Y, packed
  Vector<Complex> diagonal;  // D
};

struct Majorants {
  Matrix<double> defect;
  Matrix<double> start;
  Matrix<double> end;
  Matrix<double> bow;
};

namespace detail {

// The products of a step, in packed form.
template <class Scalar>
struct Products {
  using Dense = Matrix<Scalar>;
  Packing packing;
  Team& team;

  // A V - U D.
  [[nodiscard]] Dense residual(const Dense& a, const Dense& v, const Dense& u,
                               const Vector<Complex>& d) const {
    Dense r = product<Scalar>(a, v, team);
    subtract_scaled(r, u, d, packing);
    return r;
  }

  // |Y X - shift I|.
  [[nodiscard]] Matrix<double> seen(const Dense& dual, const Dense& x, double shift = 0) const {
    Dense m = product<Scalar>(dual, x, team, Op::kAdjoint);
    for (Index j = 0; j < packing.order; ++j) m(j, j) -= shift;
    return moduli(std::move(m), packing);
  }

  // |Y X|, with 0 for the other columns of X.
  [[nodiscard]] Matrix<double> seen(const Dense& dual, const Dense& x,
                                    const Indices& columns) const {
    if (columns.empty()) return Matrix<double>::Zero(packing.order, packing.order);
    Dense thin(packing.order, length(columns));
    for (Index k = 0; k < thin.cols(); ++k) thin.col(k) = x.col(columns[k]);
    thin = product<Scalar>(dual, thin, team, Op::kAdjoint);
    Dense m = Dense::Zero(packing.order, packing.order);
    for (Index k = 0; k < thin.cols(); ++k) m.col(columns[k]) = thin.col(k);
    return moduli(std::move(m), packing);
  }
};

// Adds the rounding errors y f^T, and rounds up.
inline void finish(Matrix<double>& bound, const Reals& y, const Reals& f) {
  for (Index j = 0; j < bound.cols(); ++j) {
    double* x = &bound(0, j);
    for (Index i = 0; i < bound.rows(); ++i) x[i] = up(x[i] + y[i] * f[j]) + kUnderflowFloor;
  }
}

}  // namespace detail

// `coupled` lists the columns of R that may be more than rounding errors: it decides no more than
// how tight the bounds are. Gives nothing if the numbers are too large for the bounds.
template <class Scalar>
std::optional<Majorants> bound_step(const End<Scalar>& first, const End<Scalar>& last,
                                    Packing packing, const Indices& coupled, const Noise& noise,
                                    Team& team) {
  using Dense = Matrix<Scalar>;
  for (const End<Scalar>* x : {&first, &last}) {
    if (!(is_moderate(x->basis) && is_moderate(x->dual) && is_moderate(x->diagonal) &&
          is_moderate(x->point->a) && is_moderate(x->point->b)))
      return std::nullopt;
  }
  const detail::Products<Scalar> by{packing, team};
  const bool is_pencil = noise.is_pencil();
  const Dense b0v0 = is_pencil ? product<Scalar>(first.point->b, first.basis, team) : Dense();
  const Dense b1v1 = is_pencil ? product<Scalar>(last.point->b, last.basis, team) : Dense();
  const Dense& u0 = is_pencil ? b0v0 : first.basis;
  const Dense& u1 = is_pencil ? b1v1 : last.basis;
  const Dense dv = last.basis - first.basis;
  const Dense dy = last.dual - first.dual;
  const Dense dbv = b1v1 - b0v0;
  const Dense& du = is_pencil ? dbv : dv;
  const Vector<Complex> dd = last.diagonal - first.diagonal;

  // Y B V = (1 - s) Y0 U0 + s Y1 U1 - s (1 - s) (dY dU + Y S), where U = B V and S = dB dV.
  Majorants bounds;
  bounds.defect = by.seen(first.dual, u0, 1.0).cwiseMax(by.seen(last.dual, u1, 1.0));
  bounds.defect += 0.25 * by.seen(dy, du);

  // Y R = (1 - s) Y0 R0 + s Y1 R1 - s (1 - s) (dY dR + Y Q), where Q = dA dV - dU dD - S D.
  const Dense r0 = by.residual(first.point->a, first.basis, u0, first.diagonal);
  const Dense r1 = by.residual(last.point->a, last.basis, u1, last.diagonal);
  bounds.start = by.seen(first.dual, r0, coupled);
  bounds.end = by.seen(last.dual, r1, coupled);
  Dense q = by.residual(last.point->a - first.point->a, dv, du, dd);
  Matrix<double> ys;
  if (is_pencil) {  // q takes D in the middle of the step, from which it moves by dD / 2 at most
    const Dense s = product<Scalar>(Dense(last.point->b - first.point->b), dv, team);
    subtract_scaled(q, s, 0.5 * (first.diagonal + last.diagonal), packing);
    ys = by.seen(first.dual, s).cwiseMax(by.seen(last.dual, s));
  }
  bounds.bow = by.seen(first.dual, q).cwiseMax(by.seen(last.dual, q));
  if (!coupled.empty()) bounds.bow += by.seen(dy, r1 - r0, coupled);
  if (is_pencil) {
    bounds.defect += 0.25 * ys;
    for (Index j = 0; j < packing.order; ++j)
      bounds.bow.col(j) += modulus_above(dd[j]) / 2 * ys.col(j);
  }

  const Roundings r = roundings(noise, sizes(first.basis).cwiseMax(sizes(last.basis)),
                                sizes(first.dual).cwiseMax(sizes(last.dual)));
  Reals rest(packing.order);  // of R, at both ends
  Reals f(packing.order);
  for (Index j = 0; j < packing.order; ++j) {
    rest[j] = r.c.dot(sizes(r0).col(j) + sizes(r1).col(j));
    const double value =
        std::max(modulus_above(first.diagonal[j]), modulus_above(last.diagonal[j]));
    f[j] = r.of_a[j] + r.of_b[j] * value;
  }
  for (const Index j : coupled) rest[j] = 0;
  // The docs count these multiples. A factor of 2 in each is for T.
  const Reals y = pooled(r.y, packing);
  const Reals at_ends = 2 * pooled(rest + 4 * f, packing);
  detail::finish(bounds.defect, y, 16 * pooled(r.of_b, packing));
  detail::finish(bounds.start, y, at_ends);
  detail::finish(bounds.end, y, at_ends);
  detail::finish(bounds.bow, y, 12 * at_ends);
  return bounds;
}

}  // namespace homotopy_eig::track
