// Residuals of eigenpairs in working precision. They judge stability, and prove nothing.
#pragma once

#include "homotopy_eig/linalg/diagonal_runs.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"

namespace homotopy_eig {

// |D (B v - w v)| / |D v| for each vector of V, with w = value(j). `layout` tells which columns
// hold pairs.
template <class Scalar, class Value>
Reals residual_norms(const Matrix<Scalar>& b, const Reals& d, Matrix<Scalar> v,
                     const Vector<Complex>& layout, const Value& value, Team& team) {
  Matrix<Scalar> r = sparse_or_dense_product<Scalar>(b, v, team);
  for (Index j = 0; j < v.cols(); ++j) r.col(j) -= times_value(v, j, layout[j], value(j));
  for (Index j = 0; j < v.cols(); ++j) {
    r.col(j).array() *= d;
    v.col(j).array() *= d;
  }
  return (squared_norms(r, layout) / squared_norms(v, layout)).sqrt();
}

}  // namespace homotopy_eig
