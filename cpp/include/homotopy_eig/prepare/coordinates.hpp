// A problem in the coordinates in which the rounds solve it: scaled by powers of two, and for a
// pencil turned so that its right matrix is invertible. See docs/rounds.md, "Coordinates".
#pragma once

#include "homotopy_eig/certificate/moebius.hpp"
#include "homotopy_eig/linalg/cholesky.hpp"
#include "homotopy_eig/linalg/equilibrate.hpp"
#include "homotopy_eig/linalg/inverse.hpp"
#include "homotopy_eig/policy.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Coordinates {
  // The scaled problem. Its right vectors are diag(2^-columns) times the caller's, its left ones
  // diag(2^-rows) times, and its eigenvalues 2^-exponent times.
  Problem<Scalar> scaled;
  Scaling scaling;
  int exponent = 0;
  Moebius moebius = {};
  Operand<Scalar> left = {};  // of the turned pencil; empty if it is not turned
  Operand<Scalar> right = {};
  Matrix<Scalar> inverse = {};  // of the right matrix, roughly
  double inverse_size = 1;      // its largest part
  bool hermitian = false;       // or definite, in the values alone
  // For a definite pencil: the power of two that B is divided by, and about its least eigenvalue.
  // `inverse` is then an upper triangular C with C^H B C = I.
  int mass_exponent = 0;
  double least_mass = 1;

  [[nodiscard]] bool is_turned() const { return moebius.kind != Moebius::Kind::kIdentity; }
  [[nodiscard]] const Operand<Scalar>& numerator() const { return is_turned() ? left : scaled.a; }
  // Null for the identity.
  [[nodiscard]] const Operand<Scalar>* denominator() const {
    return is_turned() ? &right : scaled.b ? &*scaled.b : nullptr;
  }

  // Those of the small values and of the large ones.
  [[nodiscard]] bool keeps_all_digits() const {
    return moebius.pole == 0 && inverse_size <= policy::kGoodInverse;
  }

  // By a margin. A pole spoils the values far above it, so the higher of two is better.
  [[nodiscard]] bool is_better_than(const Coordinates& other) const {
    const auto has_good_pole = [](const Coordinates& c) {
      return c.moebius.pole != 0 && c.inverse_size <= policy::kGoodInverse;
    };
    if (has_good_pole(*this) && has_good_pole(other))
      return exponent > other.exponent + kHarmlessBits;
    const auto cost = [](const Coordinates& c) {
      return std::max(c.inverse_size, c.moebius.pole != 0 ? policy::kUsableInverse : 0);
    };
    return cost(*this) * (other.moebius.pole != 0 ? 1 : power_of_two(kHarmlessBits)) < cost(other);
  }
};

namespace detail {

// Multiplies by 2^(rows[i] + columns[j] - e), and returns the e that takes every part below 1. It
// is exact but for underflow, which the floor of every long number's error covers.
template <class Scalar>
int scale_entries(Operand<Scalar>& a, const Scaling& scaling) {
  constexpr int kNone = std::numeric_limits<int>::min();
  const Index n = a.values.rows();
  const bool uniform = scaling.is_none();
  int exponent = kNone;
  const auto measure = [&](const auto& x) {
    if (uniform) {
      if (const double largest = largest_part(x); largest > 0)
        exponent = std::max(exponent, exponent_above(largest));
      return;
    }
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        if (const double size = largest_part(x(i, j)); size > 0)
          exponent =
              std::max(exponent, exponent_above(size) + scaling.rows[i] + scaling.columns[j]);
      }
    }
  };
  const auto change = [&](auto& x) {
    if (uniform) {
      x = scaled(std::move(x), -exponent);
      return;
    }
    for (Index j = 0; j < x.cols(); ++j) {
      const int shift = scaling.columns[j] - exponent;
      for (Index i = 0; i < n; ++i) x(i, j) = scaled(x(i, j), scaling.rows[i] + shift);
    }
  };
  measure(a.values);
  for (const Matrix<Scalar>& tail : a.tails) measure(tail);
  if (a.radius.size() > 0) measure(a.radius);
  if (exponent == kNone) return 0;
  change(a.values);
  for (Matrix<Scalar>& tail : a.tails) change(tail);
  change(a.radius);
  return exponent;
}

// A - s B as a sum of matrices, for a pole whose two bits make each product exact.
template <class Scalar>
Operand<Scalar> shifted(Operand<Scalar> a, const Operand<Scalar>& b, double pole) {
  const double high = std::copysign(std::ldexp(1.0, std::ilogb(pole)), pole);
  for (const double bit : {high, pole - high}) {
    a.tails.push_back(-bit * b.values);
    for (const Matrix<Scalar>& tail : b.tails) a.tails.push_back(-bit * tail);
  }
  if (b.radius.size() > 0) {
    if (a.radius.size() == 0) a.radius.setZero(b.radius.rows(), b.radius.cols());
    a.radius += std::abs(pole) * b.radius;  // its rounding is within the slack of the bounds
  }
  return a;
}

}  // namespace detail

template <class Scalar>
Matrix<Scalar> rounded_sum(const Operand<Scalar>& a) {
  Matrix<Scalar> sum = a.values;
  for (const Matrix<Scalar>& tail : a.tails) sum += tail;
  return sum;
}

template <class Scalar>
Coordinates<Scalar> scaled_coordinates(Problem<Scalar> problem, Scaling scaling) {
  const int exponent = detail::scale_entries(problem.a, scaling);
  const int mass_exponent = problem.b ? detail::scale_entries(*problem.b, scaling) : 0;
  Coordinates<Scalar> c{std::move(problem), std::move(scaling), exponent - mass_exponent};
  c.mass_exponent = mass_exponent;
  return c;
}

// log2 D, where D B D has an even diagonal. Nothing unless that of B is positive.
template <class Scalar>
std::optional<std::vector<int>> mass_levels(const Matrix<Scalar>& b) {
  const Reals diagonal = b.diagonal().real();
  if (!(diagonal > 0).all()) return std::nullopt;
  return detail::rounded_exponents(
      diagonal.unaryExpr([](double x) { return std::ilogb(x) / -2.0; }));
}

// For a Hermitian matrix too. Nothing if the Cholesky factorisation of B breaks down.
template <class Scalar>
std::optional<Coordinates<Scalar>> definite_coordinates(const Problem<Scalar>& problem,
                                                        Team& team) {
  const auto levels =
      problem.b ? mass_levels(problem.b->values) : std::vector<int>(problem.order());
  if (!levels) return std::nullopt;
  Coordinates<Scalar> c = scaled_coordinates(problem, {*levels, *levels});
  c.hermitian = true;
  if (!c.scaled.b) return c;
  c.inverse = inverse_cholesky(c.scaled.b->values, team);
  if (!c.inverse.allFinite()) return std::nullopt;
  c.inverse_size = square(largest_part(c.inverse));
  c.least_mass = 1 / c.inverse.squaredNorm();
  return c;
}

// D^-1 A D, from log2 D.
inline Scaling similarity_scaling(std::vector<int> exponents) {
  std::vector<int> rows(exponents.size());
  std::ranges::transform(exponents, rows.begin(), std::negate<>());
  return {std::move(rows), std::move(exponents)};
}

// Keeps (A, B) if B is well-conditioned. (B, A) is next best, as it too keeps the digits of values
// of every size. Otherwise the pencil is (A, A - s B).
template <class Scalar>
void turn_pencil(Coordinates<Scalar>& c, Team& team) {
  using Kind = Moebius::Kind;
  if (!c.scaled.b) return;
  const Operand<Scalar>& a = c.scaled.a;
  const Operand<Scalar>& b = *c.scaled.b;
  c.inverse_size = kInfinity;
  const auto offer = [&](Moebius moebius, const Matrix<Scalar>& denominator) {
    Matrix<Scalar> inverse = approximate_inverse(denominator, team);
    const double size = inverse.allFinite() ? largest_part(inverse) : kInfinity;
    if (!(size < c.inverse_size)) return;
    c.moebius = moebius;
    c.inverse = std::move(inverse);
    c.inverse_size = size;
  };
  offer({}, b.values);
  if (c.inverse_size > policy::kGoodInverse) offer({Kind::kReciprocal}, a.values);
  if (c.inverse_size > policy::kUsableInverse) {
    // Unlikely to be eigenvalues, and real, so that a real pencil stays real.
    for (const double pole : {-1.0625, 0.53125, 2.015625, -0.140625}) {
      if (c.inverse_size > policy::kGoodInverse)
        offer({Kind::kPole, pole}, a.values - pole * b.values);
    }
  }
  if (c.moebius.kind == Kind::kIdentity) return;
  c.left = c.moebius.kind == Kind::kPole ? a : b;
  c.right = c.moebius.kind == Kind::kPole ? detail::shifted(a, b, c.moebius.pole) : a;
}

// The first scaling with a good right matrix, or else the best.
template <class Scalar>
Coordinates<Scalar> pencil_coordinates(const Problem<Scalar>& problem, const Operand<Scalar>& b,
                                       Team& team) {
  const std::array sizes{problem.a.sizes(), b.sizes()};
  Coordinates<Scalar> best;
  const auto offer = [&](Scaling scaling) {
    Coordinates<Scalar> c = scaled_coordinates(problem, std::move(scaling));
    turn_pencil(c, team);
    if (!best.scaled.b || c.keeps_all_digits() || c.is_better_than(best)) best = std::move(c);
    return best.keeps_all_digits();
  };
  const std::vector<int> none(problem.order());
  if (is_even(sizes[0]) && is_even(sizes[1]) && offer({none, none})) return best;
  const PencilLevels levels(levels_of(sizes[0]), levels_of(sizes[1]), team);
  for (const double g : levels.scales()) {
    if (offer(levels.scaling(g))) break;
  }
  return best;
}

}  // namespace homotopy_eig
