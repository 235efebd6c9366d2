// Newton's map for eigenpairs, with the sign of the eigenvalue's update corrected.
#pragma once

#include "homotopy_eig/reference/condition_number.hpp"

namespace homotopy_eig::reference {

// Solves M x = b by LU with partial pivoting. `system` is [M b], and x takes the place of b.
// Eigen's own LU takes 2.5 to 3.5 times as long at these orders.
inline void eliminate(Matrix<Complex>& system) {
  const Index n = system.rows();
  for (Index k = 0; k < n; ++k) {
    const auto candidates = system.col(k).tail(n - k);
    Index pivot = 0;
    (candidates.real().cwiseAbs() + candidates.imag().cwiseAbs()).maxCoeff(&pivot);
    if (pivot > 0) system.row(k).tail(n + 1 - k).swap(system.row(k + pivot).tail(n + 1 - k));
    system(k, k) = 1.0 / system(k, k);
    auto multipliers = system.col(k).tail(n - k - 1);
    multipliers *= system(k, k);
    for (Index j = k + 1; j <= n; ++j) system.col(j).tail(n - k - 1) -= system(k, j) * multipliers;
  }
  for (Index k = n - 1; k >= 0; --k) {
    system(k, n) *= system(k, k);
    system.col(n).head(k) -= system(k, n) * system.col(k).head(k);
  }
}

// (w, v) becomes (w + dw, v - dv), where dv = A_{w,v}^-1 P (A - w) v is orthogonal to v and
// dw = <(A - w)(v - dv), v> / <v, v>. One LU gives both, for they solve
//   [ A - w  v ] [ dv ]   [ (A - w) v ]
//   [ v^*    0 ] [ dw ] = [     0     ].
// It keeps its workspace between calls.
class Newton {
 public:
  // The pair is no longer finite if A_{w,v} is singular.
  void operator()(const Matrix<Complex>& a, Pair& pair) {
    const Index n = a.rows();
    system_.resize(n + 1, n + 2);
    auto shifted = system_.topLeftCorner(n, n);
    auto step = system_.col(n + 1);
    shifted = a;
    shifted.diagonal().array() -= pair.value;
    system_.col(n).head(n) = pair.vector;
    system_.row(n) << pair.vector.adjoint(), 0, 0;
    step.head(n).noalias() = shifted * pair.vector;
    eliminate(system_);
    pair.vector -= step.head(n);
    pair.value += step[n];
  }

 private:
  Matrix<Complex> system_;
};

inline Pair newton_step(const Matrix<Complex>& a, Pair pair) {
  Newton()(a, pair);
  return pair;
}

}  // namespace homotopy_eig::reference
