// The condition number mu(A, w, v) = |A|_F |A_{w,v}^-1| of Bürgisser and Cucker, where A_{w,v} is
// A - w restricted and projected to the orthogonal complement of v. See docs/reference.md.
#pragma once

#include <Eigen/Householder>
#include <Eigen/LU>
#include <Eigen/SVD>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig::reference {

struct Pair {
  Complex value;
  Vector<Complex> vector;
};

// A_{w,v} in an orthonormal basis. The reflector H takes v to a multiple of e_1, so this is the
// trailing block of H (A - w) H^*.
inline Matrix<Complex> restricted(Matrix<Complex> a, const Pair& pair) {
  const Index n = a.rows();
  Vector<Complex> reflector(n - 1);
  Vector<Complex> scratch(n);
  Complex factor;
  double image = 0;
  pair.vector.makeHouseholder(reflector, factor, image);
  a.diagonal().array() -= pair.value;
  a.applyHouseholderOnTheLeft(reflector, factor, scratch.data());
  a.applyHouseholderOnTheRight(reflector, std::conj(factor), scratch.data());
  return a.bottomRightCorner(n - 1, n - 1);
}

// Infinite where A_{w,v} is singular, and 0 at order 1.
inline double condition_number(const Matrix<Complex>& a, const Pair& pair) {
  if (a.rows() == 1) return 0;
  const Eigen::JacobiSVD<Matrix<Complex>, Eigen::NoQRPreconditioner> svd(restricted(a, pair));
  const double least = svd.info() == Eigen::Success ? svd.singularValues()[a.rows() - 2] : 0;
  return least > 0 ? a.stableNorm() / least : kInfinity;
}

// Between |B|_2 and 1.0051 |B|_2, rounding aside, at a fraction of the cost of an SVD.
//
// A positive G of trace 1 has |G|_F^2 <= |G|_2 <= |G|_F, and |G|_2 = |G|_F |G'|_2^(1/2) for
// G' = G^2 / |G|_F^2, whose trace is 1 again. So each squaring narrows the range of |B^* B|_2.
inline double norm_from_above(const Matrix<Complex>& b) {
  constexpr double kTight = 0.99;  // the lower end of that range over its upper end
  Matrix<Complex> g = b.adjoint() * b;
  double trace = b.squaredNorm();
  double upper = trace;
  for (int k = 0;; ++k) {
    parts(g) /= trace;
    trace = g.squaredNorm();
    const double factor = std::pow(trace, std::ldexp(0.5, -k));
    upper *= factor;
    if (!(factor < kTight)) return std::sqrt(upper);
    g = g * g;
  }
}

// mu from above, along a great circle of the unit sphere of matrices and for unit vectors.
//
// From one triple to another, the least singular value of A_{w,v} moves by at most
//   drift = |dA| + |dw| + 2 |dv|,
// so one inverse serves until the drift is a hundredth of that value. Rounding aside, the result
// lies between mu and 1.026 mu. The order must be 2 or more.
class ConditionTracker {
 public:
  double operator()(const Matrix<Complex>& q, double arc, const Pair& pair) {
    if (separation_ > 0) {
      const double drift = std::abs(arc - arc_) + modulus(pair.value - anchor_.value) +
                           2 * (pair.vector - anchor_.vector).norm();
      if (drift <= kDrift * separation_) return 1 / (separation_ - drift);
    }
    arc_ = arc;
    anchor_ = pair;
    separation_ = 1 / norm_from_above(restricted(q, pair).inverse());
    return separation_ > 0 ? 1 / separation_ : kInfinity;
  }

 private:
  static constexpr double kDrift = 0.01;  // costs 1% more steps on average

  double arc_ = 0;
  Pair anchor_;
  double separation_ = 0;
};

}  // namespace homotopy_eig::reference
