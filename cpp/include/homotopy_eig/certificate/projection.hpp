// A definite problem in the basis V of its approximate eigenvectors: the pencil (G W + E, G), with
// G = V^H B V near I. See docs/hermitian.md, "The projection".
#pragma once

#include "homotopy_eig/certificate/residual.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Projection {
  Matrix<Scalar> coupling;  // E~
  Matrix<Scalar> skew;      // G~ - I
  Reals error;              // at least the norm of each column of E - E~
  Reals size;               // and of E
  double defect = 0;        // alpha: at least the 2-norm of G - I
  // The norms of the columns of V and U, which only choose the step.
  Reals v_norms = {};
  Reals u_norms = {};
};

// The residual is that of these pairs, whose values are real. Nothing unless alpha < 1/2, which for
// a square V proves that B is positive definite.
template <class Scalar>
std::optional<Projection<Scalar>> project(const Eigenpairs<Scalar>& pairs,
                                          const Residual<Scalar>& residual, bool is_product,
                                          Team& team) {
  const Matrix<Scalar>& v = pairs.vectors;
  const bool has_metric = residual.images.size() > 0;
  const Matrix<Scalar>& u = has_metric ? residual.images : v;
  const Index m = v.cols();
  const double gamma = fast_product_error(v.rows());
  // E is V^H R, and U^H R for a product. G is V^H U and U^H V alike.
  const Matrix<Scalar> left = (is_product ? u : v).adjoint();
  Projection<Scalar> p{Matrix<Scalar>(m, m), Matrix<Scalar>(m, m), {}, Reals(m)};
  for_strips<Scalar>(pairs.values, product_flops<Scalar>(m, v.rows(), 2 * m), team, [&](Range s) {
    const auto strip = [&](auto& x) { return x.middleCols(s.begin, s.size()); };
    fast_multiply<Scalar>(strip(p.skew), left, strip(is_product ? v : u), team);
    fast_multiply<Scalar>(strip(p.coupling), left, strip(residual.centre), team);
  });
  p.skew.diagonal().array() -= 1;
  const double v_norm = norm_above(v);
  const double u_norm = has_metric ? norm_above(u) : v_norm;
  const double u_error = has_metric ? root_above(residual.image_error.square().sum()) : 0;
  p.defect = up(norm_above(p.skew) + v_norm * (gamma * u_norm + u_error));
  if (!(p.defect < 0.5)) return std::nullopt;
  const double frobenius = is_product ? u_norm : v_norm;
  const double unseen = is_product ? u_error : 0;
  const double spectral = has_metric ? frobenius + unseen : std::sqrt(1 + p.defect);
  p.error = spectral * residual.error + (gamma * frobenius + unseen) * residual.norm;
  p.error = p.error.unaryExpr(&up);
  for (Index i = 0; i < m; ++i)
    p.size[i] = up(root_above(parts(p.coupling.col(i)).square().sum()) + p.error[i]);
  p.v_norms = v.colwise().norm().transpose();
  p.u_norms = u.colwise().norm().transpose();
  return p;
}

// Whether Newton's step between two pairs is longer than `limit`, in either direction.
template <class Scalar>
bool are_close(const Projection<Scalar>& p, const Vector<Complex>& values, Index i, Index j,
               double limit) {
  const double distance = limit * (values[i].real() - values[j].real());
  return !(std::max(abs2(p.coupling(i, j)), abs2(p.coupling(j, i))) < square(distance));
}

// Entry (j, i) of that step, for values that are not close. With exact numbers the step has the
// Hermitian part (I - G) / 2, which restores the orthogonality. Where the errors of E would spoil
// that by more than those of G, it is imposed.
template <class Scalar>
Scalar newton_step(const Projection<Scalar>& p, const Vector<Complex>& values, Index i, Index j) {
  const double distance = values[i].real() - values[j].real();
  const Scalar plain = p.coupling(j, i) / distance;
  if (kEpsilon * std::abs(distance) > p.error[i] + p.error[j]) return plain;
  const Scalar mend =
      (Eigen::numext::conj(p.coupling(i, j)) / distance - plain - p.skew(j, i)) * 0.5;
  const double noise = kEpsilon * (p.v_norms[i] * p.u_norms[j] + p.v_norms[j] * p.u_norms[i]);
  return abs2(mend) <= square(noise) ? plain : plain + mend;
}

}  // namespace homotopy_eig
