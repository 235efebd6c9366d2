// Radii for the vectors of a permuted triangular matrix, each whatever the others are.
// See docs/rounds.md, "Patterns".
//
// The eigenvector of t_jj with the given entry j is 0 below it. Above, it differs from the given x
// by at most e, with |t_ii - t_jj| e_i = |r_i| + sum_{i < k < j} |t_ik| e_k and r = (T - t_jj) x.
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {
namespace detail {

// `size` is at least |T|, whose parts are below 1. Nothing is proved unless x is near length 1.
template <class Scalar>
double substitution_error(const Matrix<Scalar>& t, const Matrix<double>& size, Index j,
                          const Vector<Scalar>& x) {
  if (!(std::abs(x.norm() - 1) < 0.25)) return kInfinity;
  const double gamma = product_error(t.rows());
  const Scalar value = t(j, j);
  Vector<Scalar> residual = Vector<Scalar>::Zero(j);
  Vector<double> carried = Vector<double>::Zero(j);
  double sum = x.tail(x.size() - j - 1).squaredNorm();
  for (Index k = j; k >= 0; --k) {
    double error = 0;
    if (k < j) {
      const Scalar gap = t(k, k) - value;
      const double terms = std::abs(residual[k] + gap * x[k]) + gamma * std::abs(gap * x[k]);
      const double least = down(std::abs(gap)) - kUnderflowFloor;
      error = least > 0 ? up((terms + carried[k] + kUnderflowFloor) / least) : kInfinity;
    }
    if (sum += square(error); !(sum < 1)) return kInfinity;
    residual.head(k) += t.col(k).head(k) * x[k];
    carried.head(k) += size.col(k).head(k) * (gamma * std::abs(x[k]) + error);
  }
  return root_above(sum);
}

}  // namespace detail

// For the certified values of `r` that are exact. `order` makes A upper triangular.
template <class Scalar>
void bound_by_substitution(const Matrix<Scalar>& a, const Indices& order, Result& r, Team& team) {
  const Matrix<Scalar> t = scale_only<Scalar>(a(order, order)).matrix;
  const Matrix<double> size = t.real().cwiseAbs() + t.imag().cwiseAbs();
  Certificate& c = r.certificate;
  const Indices sizes = cluster_sizes({c.cluster.begin(), c.cluster.end()});
  for (Index i = 0; i < a.rows(); ++i) {
    if (sizes[c.cluster[i]] > 1 || c.eigenvalue_radius[i] > 0) continue;
    team.check_interrupt();
    const auto is_own = [&](Index k) { return a(k, k) == r.eigenvalues[i]; };
    const Index j = std::ranges::find_if(order, is_own) - order.begin();
    if (j == a.rows()) continue;
    Vector<Scalar> x;
    if constexpr (kIsReal<Scalar>) {
      if ((r.eigenvectors.col(i).imag().array() != 0).any()) continue;
      x = r.eigenvectors(order, i).real();
    } else {
      x = r.eigenvectors(order, i);
    }
    const double radius = detail::substitution_error(t, size, j, x);
    if (!(radius < std::min(0.5, c.eigenvector_radius[i]))) continue;  // 0 is no eigenvector
    c.eigenvector_radius[i] = c.basis_radius[i] = radius;
    if (c.basis.size() > 0) c.basis.col(i) = r.eigenvectors.col(i);
  }
}

}  // namespace homotopy_eig
