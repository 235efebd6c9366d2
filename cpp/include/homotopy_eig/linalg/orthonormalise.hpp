// An orthonormal basis for the columns of a tall matrix, by blocked Householder QR.
#pragma once

#include "homotopy_eig/linalg/reflectors.hpp"

namespace homotopy_eig {
namespace detail {

// The Q of X = Q R, which spoils X. `least` falls to the least part on the diagonal of R.
template <class Scalar>
Unitary<Scalar> factor_qr(Matrix<Scalar>& x, double& least, Team& team) {
  constexpr Index kPanel = 16;
  const Index n = x.rows();
  Unitary<Scalar> q;
  for (Index first = 0; first < x.cols(); first += kPanel) {
    const Index width = std::min(kPanel, x.cols() - first);
    const Index rows = n - first;
    BlockReflector<Scalar> factor{first, Matrix<Scalar>::Zero(rows, width),
                                  Matrix<Scalar>::Zero(width, width)};
    Vector<Scalar> overlap(width);
    for (Index i = 0; i < width; ++i) {
      auto v = factor.v.col(i).tail(rows - i);
      const Scalar tau = make_reflector<Scalar>(x.col(first + i).tail(rows - i), v);
      least = std::min(least, largest_part(x(first + i, first + i)));
      for (Index j = i + 1; j < width; ++j) {
        auto column = x.col(first + j).tail(rows - i);
        column -= v * (Eigen::numext::conj(tau) * v.dot(column));
      }
      for (Index j = 0; j < i; ++j) overlap[j] = factor.v.col(j).tail(rows - i).dot(v);
      factor.extend(i, tau, overlap.head(i));
    }
    const Index next = first + width;
    team.for_ranges(
        x.cols() - next, 2 * product_flops<Scalar>(rows, width, x.cols() - next), [&](Range range) {
          factor.apply(Op::kAdjoint, x.block(first, next + range.begin, rows, range.size()));
        });
    q.push_back(std::move(factor));
  }
  return q;
}

}  // namespace detail

// Overwrites X by Q. Returns the least distance of a column from the span of those before it.
template <class Scalar>
double orthonormalise(Matrix<Scalar>& x, Team& team) {
  double least = kInfinity;
  const Unitary<Scalar> q = detail::factor_qr(x, least, team);
  x.setIdentity();
  apply_unitary(q, x, team);
  return least;
}

// Orthonormal columns that are orthogonal to those of X.
template <class Scalar>
Matrix<Scalar> orthogonal_complement(Matrix<Scalar> x, Team& team) {
  double least = kInfinity;
  const Index n = x.rows();
  Matrix<Scalar> rest = Matrix<Scalar>::Identity(n, n).rightCols(n - x.cols());
  apply_unitary(detail::factor_qr(x, least, team), rest, team);
  return rest;
}

}  // namespace homotopy_eig
