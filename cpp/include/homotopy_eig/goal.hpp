// When the work is done. Nothing here is a proof: it decides only whether another round is run.
#pragma once

#include "homotopy_eig/linalg/equilibrate.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig {

// In the units of the caller.
struct Goal {
  static constexpr double kSixDigits = 1e-6;
  // QR keeps nearly all digits of a graded Hermitian matrix, and we must not have fewer.
  static constexpr double kGradedDigits = 1e-13;
  static constexpr double kNegligible = 1e-10;      // of the scale of the parts
  static constexpr double kBasis = 1e-10;           // the radii of the basis of a cluster
  static constexpr double kVectorInDoubles = 1e-8;  // a radius that is not worth a round
  // Beyond this order, a cluster that meets the goal is not worth rounds for its basis alone.
  static constexpr Index kCheapOrder = 100;
  // Beyond this one, the budget may not reach to a second round.
  static constexpr Index kDearOrder = 400;

  double rtol = kSixDigits;
  double atol = 0;
  // A radius of atol will do for values up to this. LAPACK may have eight digits of larger ones.
  double small = kInfinity;
  double vector_tolerance = 1e-10;
  double infinite = kInfinity;  // a value that may be infinite and is larger counts as infinite
  double budget = kInfinity;    // operations
  bool graded = false;  // QR may have all digits of the simple values, so rounds go on to eleven

  [[nodiscard]] double tolerance(double size) const {
    return std::max(rtol * size, size <= small ? atol : 0);
  }

  [[nodiscard]] bool is_met(Complex w, double radius, double least_modulus) const {
    if (std::isinf(w.real())) return least_modulus >= infinite;
    return radius <= rtol * largest_part(w) || radius <= tolerance(std::abs(w));
  }
};

// About what the first pass and its proof cost.
template <class Scalar>
double first_pass_flops(Index n) {
  return 15 * kFlops<Scalar> * static_cast<double>(n * n) * static_cast<double>(n);
}

// The request has an rtol.
inline Goal explicit_goal(const Request& request) {
  constexpr double kFinestVector = 1e-14;
  const double rtol = request.rtol.value_or(0);
  return {.rtol = rtol,
          .atol = request.atol.value_or(0),
          .vector_tolerance = std::max(rtol, kFinestVector)};
}

// A matrix is graded if the scale of its parts is below this share of its norm.
inline constexpr double kGraded = 1e-2;

// For a scaled problem whose eigenvalues are 2^-exponent of the caller's, and whose B has a largest
// entry near 1.
template <class Scalar>
Goal make_goal(const Request& request, const Matrix<Scalar>& a, int exponent, bool hermitian) {
  constexpr double kSecond = 3e10;  // operations
  if (request.rtol) return explicit_goal(request);
  const double scale = scale_of_parts(a);
  const double atol = scaled(Goal::kNegligible * scale, exponent);
  const bool graded = scale < kGraded * a.norm();
  return {
      .rtol = hermitian && graded ? Goal::kGradedDigits : Goal::kSixDigits,
      .atol = atol,
      .small = 100 * atol,
      .budget = std::max(kSecond, request.thrifty ? 0 : 10 * first_pass_flops<Scalar>(a.rows())),
      .graded = graded && !hermitian};
}

// What a proof in doubles must show by default. A round would give nearly all digits, so fewer than
// these might be less right than LAPACK's.
inline Goal without_rounds(Goal goal) {
  goal.rtol = std::min(goal.rtol, 1e-11);
  goal.atol *= 1e-6;
  goal.vector_tolerance = Goal::kVectorInDoubles;
  return goal;
}

// Whether one pass, which is stable at the scale of the norm, has small values that the grading of
// the matrix determines better.
template <class Scalar>
bool may_have_lost_digits(const Matrix<Scalar>& a, const Vector<Complex>& values) {
  constexpr double kSmall = 1e-5;
  const auto sizes = values.array().abs2();
  return sizes.minCoeff() < square(kSmall) * sizes.maxCoeff() &&
         scale_of_parts(a) < kGraded * a.norm();
}

}  // namespace homotopy_eig
