// When the work is done, and which work is worth doing: every threshold of the ladder, with its
// reason. Nothing here is a proof. Any other values would give true certificates too.
#pragma once

#include "homotopy_eig/linalg/equilibrate.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig {
namespace policy {

// The default goal.
inline constexpr double kSixDigits = 1e-6;
// QR keeps nearly all digits of a graded Hermitian matrix, and we must not have fewer.
inline constexpr double kGradedDigits = 1e-13;
// Where the first pass may be less right than LAPACK, fewer digits do not rule that out.
inline constexpr double kDoubtedDigits = 1e-11;
// Of the scale of the parts: a radius that will do for a value near 0.
inline constexpr double kNegligible = 1e-10;
// A matrix is graded if the scale of its parts is below this share of its norm.
inline constexpr double kGraded = 1e-2;
// Of the largest value: one pass leaves smaller ones with fewer than eleven digits.
inline constexpr double kSmallValue = 1e-5;
// Of the norm: a cluster no wider, which has a basis, is as good as doubles make it.
inline constexpr double kTight = 5e-13;

// Of the scale: a value that may be infinite and is larger counts as that. A pole costs digits.
inline constexpr double kInfinite = 0x1p60;
inline constexpr double kInfiniteAtPole = 0x1p40;

// Of the norm: input with a larger radius has no eleven digits to prove in doubles.
inline constexpr double kMostUncertainty = 1e-13;

// Radii of vectors and bases.
inline constexpr double kVectorInDoubles = 1e-8;  // not worth a round
inline constexpr double kVectorInRounds = 1e-10;  // not worth one more
inline constexpr double kFinestVector = 1e-14;    // the normalisation alone costs a tenth of it

// Which values share the block.
inline constexpr double kSpoiled = 1e-11;  // of the norm: no stable solver leaves such a residual
inline constexpr double kLeastGap = 1e-8;  // of the norm: rounding splits a double value so far
inline constexpr double kMostCondition = 1e5;  // the block's proof must bear its square
inline constexpr int kMostBlocks = 2;     // each costs a proof, and a third seldom isolates more
inline constexpr double kRoomy = 0x1p27;  // a distance from it, over p, that gives radii of 1e-8
// Where only vectors are at stake, a few with tight radii are worth more than many with wide ones.
inline constexpr double kMostVectorCondition = 1e3;

// Budgets, in operations.
inline constexpr double kLeastBudget = 3e10;    // about a second
inline constexpr double kMostFirstPasses = 10;  // for a larger problem
inline constexpr double kForVectors = 1.5e6;    // alone: what a few calls cost anyway
inline constexpr double kForMoreRounds = 1e7;   // for them, once the values have taken rounds
inline constexpr double kQuiet = 1e8;           // too little time and memory to ask the caller
// Beyond this order, a cluster that meets the goal is not worth more work for its basis alone.
inline constexpr Index kCheapOrder = 100;
// Beyond this one, the budget may not reach to a second round.
inline constexpr Index kDearOrder = 400;
// The diagonal blocks' discs cost claims about vectors, so they must gain this factor in bits.
inline constexpr double kWorthClaims = 1.25;

// The largest part of the inverse of a pencil's right matrix.
inline constexpr double kGoodInverse = 1e6;     // the proof's one Newton step removes its errors
inline constexpr double kUsableInverse = 1e12;  // the rounds do, and a pole would cost digits
// A pencil whose right matrix has a larger inverse gets no proof of its vectors.
inline constexpr double kHopelessInverse = 0x1p100;

// Hermitian problems.
inline constexpr int kMostHermitianPasses = 5;  // each doubles the digits, or resolves a cluster
// Up to this order the step that gives a matrix's vectors their last digits adds under a fifth.
inline constexpr Index kMostOrderForStep = 20;

// The most pairs of a window that costs less than the whole. Below order 48 the setting up does.
inline Index most_in_window(Index n) { return n < 48 ? 0 : n / 3; }

// Of the products of a congruence. With rtol, radii may have to go down to eps^2 of the norm.
inline int congruence_bits(const Request& request) { return request.rtol ? 224 : 112; }

// Whether the rounding of its entries could make a B with an even diagonal singular.
inline bool is_singular_mass(double least_eigenvalue, bool single) {
  return least_eigenvalue < (single ? 0x1p-22 : 0x1p-49);
}

// Sweeps for the roots of a polynomial, with weights in twice the precision.
inline constexpr int kMostRootSweeps = 16;
inline constexpr int kMostIdleRootSweeps = 2;  // that gain less than a tenth of the missing bits

// Rounds.
inline constexpr int kMostRounds = 64;       // as many as numbers of 960 bits can use
inline constexpr int kMostVectorRounds = 4;  // four times as many for those that rtol promises
inline constexpr int kMostIdleRounds = 6;  // that make no disc narrower, as at the end of the range

// Long columns for a block.
inline constexpr int kFirstBits = 104;  // ten digits of a Jordan block of order 3
inline constexpr int kMostBits = 832;   // long numbers end at 960, and need some to spare

// The bits to try after a block's radii have had too few by this factor, or 0 for no more. A radius
// falls as a root of the error. Each try costs rounds, so it aims beyond the goal.
inline int next_bits(int bits, double shortfall) {
  if (shortfall == 0 || bits == kMostBits) return 0;
  return static_cast<int>(std::fmin(bits * std::max(1.15 * shortfall, 1.5), kMostBits));
}

// Whether long arithmetic on k columns and a block costs less than on all n. Below order 12 the
// time goes to setting up, which the block has twice.
inline bool is_worth_deflating(Index k, Index n) { return n >= 12 && 2 * k <= n; }

// Whether no matrix within rounding of a pencil's right one is invertible.
inline bool is_singular(double inverse_size, Index n) {
  return inverse_size > 0x1p47 / static_cast<double>(n);
}

}  // namespace policy

// In the units of the caller.
struct Goal {
  double rtol = policy::kSixDigits;
  double atol = 0;
  // A radius of atol will do for values up to this. LAPACK may have eight digits of larger ones.
  double small = kInfinity;
  double vector_tolerance = policy::kVectorInRounds;  // infinite where only values are wanted
  double infinite = kInfinity;  // a value that may be infinite and is larger counts as infinite
  double budget = kInfinity;    // operations
  bool graded = false;          // QR may have all digits of the simple values, so they are doubted

  [[nodiscard]] double tolerance(double size) const {
    return std::max(rtol * size, size <= small ? atol : 0);
  }

  [[nodiscard]] bool is_met(Complex w, double radius, double least_modulus) const {
    if (std::isinf(w.real())) return least_modulus >= infinite;
    return radius <= rtol * largest_part(w) || radius <= tolerance(std::abs(w));
  }

  // What a proof must show by default where the first pass is in doubt.
  [[nodiscard]] Goal doubted() const {
    Goal goal = *this;
    goal.rtol = std::min(rtol, policy::kDoubtedDigits);
    goal.atol *= policy::kSixDigits;
    return goal;
  }
};

// About what the first pass and its proof cost.
template <class Scalar>
double first_pass_flops(Index n) {
  return 15 * kFlops<Scalar> * static_cast<double>(n * n) * static_cast<double>(n);
}

// The request has an rtol.
inline Goal explicit_goal(const Request& request) {
  const double rtol = request.rtol.value_or(0);
  return {.rtol = rtol,
          .atol = request.atol.value_or(0),
          .vector_tolerance = std::max(rtol, policy::kFinestVector)};
}

// For a scaled problem whose eigenvalues are 2^-exponent of the caller's, and whose B has a largest
// entry near 1.
template <class Scalar>
Goal default_goal(const Matrix<Scalar>& a, int exponent, bool hermitian, bool thrifty) {
  const double scale = scale_of_parts(a);
  const double atol = scaled(policy::kNegligible * scale, exponent);
  const bool graded = scale < policy::kGraded * a.norm();
  const double passes = thrifty ? 0 : policy::kMostFirstPasses;
  return {.rtol = hermitian && graded ? policy::kGradedDigits : policy::kSixDigits,
          .atol = atol,
          .small = 100 * atol,
          .budget = std::max(policy::kLeastBudget, passes * first_pass_flops<Scalar>(a.rows())),
          .graded = graded && !hermitian};
}

// Whether one pass, which is stable at the scale of the norm, has small values that the grading of
// the matrix determines better.
template <class Scalar>
bool may_have_lost_digits(const Matrix<Scalar>& a, const Vector<Complex>& values) {
  const auto sizes = values.array().abs2();
  return sizes.minCoeff() < square(policy::kSmallValue) * sizes.maxCoeff() &&
         scale_of_parts(a) < policy::kGraded * a.norm();
}

// Whether the caller has room for a step in long numbers.
inline bool has_room(const Request& request, int round, double flops, double bytes) {
  return flops < policy::kQuiet || !request.may_start_round ||
         request.may_start_round(round, bytes);
}

}  // namespace homotopy_eig
