// How many eigenvalues lie below a point, by Sylvester's law. See docs/hermitian.md, "Counts".
#pragma once

#include <optional>

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/ldl.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig {

// A Hermitian matrix within `error` of A - s B, in the 2-norm, has so many negative eigenvalues and
// none that is 0.
struct Inertia {
  Index negative;
  double error;
};

// `b` is null for the identity. Parts are below 1, and |s| is below 2^60.
template <class Scalar>
std::optional<Inertia> inertia(const Operand<Scalar>& a, const Operand<Scalar>* b, double s,
                               Team& team) {
  const Index n = a.values.rows();
  const auto unseen = [](const Operand<Scalar>& x) {
    double norm = 3 * kUnitRoundoff * norm_above(x.values);  // in forming A - s B
    for (const Matrix<Scalar>& tail : x.tails) norm += norm_above(tail);
    return x.radius.size() > 0 ? norm + norm_above(x.radius) : norm;
  };
  Matrix<Scalar> f = a.values;
  if (b != nullptr) {
    parts(f) -= s * parts(b->values);
  } else {
    f.diagonal().array() -= s;
  }
  factor_ldl(f, team);
  const Reals pivots = f.diagonal().real();
  if (!(pivots.abs() > 0x1p-200 && pivots.abs() < 0x1p200).all()) return std::nullopt;
  // The 2-norm of |L| |D| |L|^H is at most its trace, and its largest row sum.
  double trace = 0;
  Reals rows = Reals::Zero(n);
  Reals sizes(n);
  for (Index k = 0; k < n; ++k) {
    auto column = sizes.tail(n - k);
    column = f.col(k).tail(n - k).array().abs2().sqrt() + 0x1p-480;
    column[0] = 1;
    trace += std::abs(pivots[k]) * column.square().sum();
    rows.tail(n - k) += std::abs(pivots[k]) * column.sum() * column;
  }
  if (!(trace < 0x1p200)) return std::nullopt;
  const double error = product_error(n) * std::min(trace, rows.maxCoeff()) + unseen(a) +
                       std::abs(s) * (b != nullptr ? unseen(*b) : kUnitRoundoff);
  return Inertia{(pivots < 0).count(), up(error + kUnderflowFloor)};
}

// A positive number that is at most the least eigenvalue of B, and near it, or else 0. The root C
// has C^H B C near I.
template <class Scalar>
double least_eigenvalue_below(const Operand<Scalar>& b, const Matrix<Scalar>& root, Team& team) {
  constexpr int kPowerSteps = 4;
  constexpr int kTries = 3;
  Matrix<Scalar> x = root.rightCols(1) + root.rowwise().sum() / 3;
  for (int step = 0; step < kPowerSteps; ++step) {
    x = product<Scalar>(root, x / x.norm(), team, Op::kAdjoint);
    x = product<Scalar>(root, x, team);
  }
  double guess = 0.5 / x.norm();
  for (int attempt = 0; attempt < kTries && guess < 1; ++attempt) {
    const std::optional<Inertia> count = inertia<Scalar>(b, nullptr, guess, team);
    if (count && count->negative == 0) return std::max(down(guess - count->error), 0.0);
    guess /= 16;
  }
  return 0;
}

}  // namespace homotopy_eig
