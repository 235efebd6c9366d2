// How far the decoupled vectors are from exact ones, in the caller's coordinates: the columns of
// D V (I + X), and the rows of (I + X)^-1 (B V)^-1 D'. See docs/rounds.md, "Vectors".
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/certificate/proved_basis.hpp"
#include "homotopy_eig/linalg/cholesky.hpp"
#include "homotopy_eig/linalg/normalise.hpp"

namespace homotopy_eig {

// A diagonal of powers of two whose largest is 1, and the factor 2^exponent taken out of it.
struct Unscaling {
  int exponent;
  std::vector<int> exponents;
  Reals above;  // at least the diagonal, with no square that underflows

  explicit Unscaling(std::vector<int> logarithms)
      : exponent(std::ranges::max(logarithms)),
        exponents(std::move(logarithms)),
        above(length(exponents)) {
    for (Index i = 0; i < above.size(); ++i)
      above[i] = power_of_two(std::max(exponents[i] -= exponent, -400));
  }

  // At least the norm of each column, scaled.
  template <class Scalar>
  [[nodiscard]] Vector<double> lengths(const Matrix<Scalar>& x) const {
    Vector<double> norms(x.cols());
    for (Index j = 0; j < x.cols(); ++j)
      norms[j] = root_above((x.col(j).array() * above).abs2().sum());
    return norms;
  }

  // The same to rounding, and no bound.
  template <class Scalar>
  [[nodiscard]] Reals rounded_lengths(const Matrix<Scalar>& x) const {
    Reals norms(x.cols());
    for (Index j = 0; j < x.cols(); ++j)
      norms[j] = std::sqrt((x.col(j).array() * above).abs2().sum());
    return norms;
  }

  // Scales and normalises x. Returns its distance from a multiple of a vector that was within
  // `error` of it after scaling, or infinity if that ball might hold 0.
  double publish(Eigen::Ref<Vector<Complex>> x, double error) const {
    constexpr int kNone = std::numeric_limits<int>::min();
    int largest = kNone;
    for (Index i = 0; i < x.size(); ++i) {
      if (!std::isfinite(abs1(x[i]))) return kInfinity;
      if (x[i] != 0.0)
        largest = std::max(largest, exponent_above(largest_part(x[i])) + exponents[i]);
    }
    if (largest == kNone) return kInfinity;
    for (Index i = 0; i < x.size(); ++i) x[i] = scaled(x[i], exponents[i] - largest);
    const Normalisation normalised = normalise(x);
    // The complex product errs by 2.83 u, relative to a result of norm 1.
    const double radius =
        up(normalised.factor * up(scaled(error, -largest)) + 3 * kUnitRoundoff + normalised.moved);
    return radius < 0.5 ? radius : kInfinity;
  }
};

// Stored columns, and for the complex vectors of the round bounds on their errors and true lengths.
template <class Scalar>
struct EnclosedSide {
  Matrix<Scalar> columns;
  Vector<double> error;
  Vector<double> length;
};

template <class Scalar>
Vector<double> complex_lengths(const ProvedBasis<Scalar>& round, const Unscaling& d) {
  Reals lengths = d.lengths(round.vectors).array().square();
  add_within_pairs<Scalar>(round.basis.values, lengths);
  return lengths.unaryExpr(&root_above);
}

template <class Scalar>
EnclosedSide<Scalar> right_side(const ProvedBasis<Scalar>& round, const Unscaling& d, Team& team) {
  const Ball<Complex>& x = round.decoupling.steps;
  const Vector<double> length = complex_lengths(round, d);
  const Vector<double> moved = moduli(x.centre).transpose() * length;
  const Vector<double> unknown = x.radius.transpose() * length;
  // V is rounded by 3u and the sum by u. In pairs, a stored step is the sum of two complex ones.
  const Vector<double> error =
      unknown + 2 * product_error(length.size()) * moved + 4 * kUnitRoundoff * length;
  return {round.vectors + product<Scalar>(round.vectors, round.steps, team), error.unaryExpr(&up),
          (length + moved + unknown).unaryExpr(&up)};
}

namespace detail {

// At least every z >= 0 with z <= x + P z, given P y <= contraction y for a positive y.
inline Vector<double> neumann_bound(const Vector<double>& x, const Bounds& p,
                                    const Vector<double>& y, double contraction) {
  constexpr int kSharpenings = 4;
  const double largest = up(x.cwiseQuotient(y).maxCoeff<Eigen::PropagateNaN>());
  Vector<double> z = (y * (largest / (1 - contraction))).unaryExpr(&up);
  for (int step = 0; step < kSharpenings; ++step) z = (x + p * z).unaryExpr(&up);
  return z;
}

}  // namespace detail

// The columns, which are the adjoints of the rows, only if `wanted`. With G = I - Y U,
//   U^-1 = Y + G Y + G G U^-1,   (I + X)^-1 = I - X + X X (I + X)^-1.
template <class Scalar>
EnclosedSide<Scalar> left_side(const ProvedBasis<Scalar>& round, const Unscaling& d, bool wanted,
                               Team& team) {
  const Basis<Scalar>& basis = round.basis;
  const Index n = basis.values.size();
  const Ball<Scalar>& defect = round.similarity.defect;
  const Decoupling& decoupling = round.decoupling;
  EnclosedSide<Scalar> side{basis.dual.rounded(), {}, {}};
  Vector<double> y = d.lengths(side.columns);
  for (Index j = 0; j < n; ++j) {
    side.columns.col(j) *= scaled(1.0, basis.dual_exponents[j]);
    y[j] = up(scaled(y[j], basis.dual_exponents[j]));
  }
  // A complex row is (a - i b) / 2 for the stored rows a and b.
  const auto of_complex_rows = [&](Vector<double> x) {
    for (Index j = 0; j < n; ++j) {
      if (leads_pair<Scalar>(basis.values[j])) x[j + 1] = x[j] = up((x[j] + x[j + 1]) / 2);
    }
    return x;
  };
  const Bounds g = moduli(defect.centre) + defect.radius;
  const Vector<double> exact =
      detail::neumann_bound(y, g, Vector<double>::Ones(n), round.similarity.defect_rows.maxCoeff());
  const Vector<double> rows = of_complex_rows(exact);
  const Bounds steps = moduli(decoupling.steps.centre);
  const Bounds x = steps + decoupling.steps.radius;
  side.length = detail::neumann_bound(rows, x, decoupling.scaling, decoupling.contraction);
  if (!wanted) return side;

  const Vector<double> first =
      of_complex_rows(5 * kUnitRoundoff * y + defect.radius * y + g * (g * exact));
  const Vector<double> near = rows + first;  // at least the rows of Y + G Y as computed
  side.error = (first + x * first + decoupling.steps.radius * near +
                4 * product_error(n) * (steps * near) + x * (x * side.length))
                   .unaryExpr(&up);
  side.columns += product<Scalar>(side.columns, Matrix<Scalar>(defect.centre.adjoint()), team);
  side.columns -= product<Scalar>(side.columns, Matrix<Scalar>(round.steps.adjoint()), team);
  for (Index j = 0; j < n; ++j) {
    if (in_pair<Scalar>(basis.values[j])) side.error[j] *= 2;  // a^H + i b^H is twice the row
  }
  return side;
}

// At least mu at the eigenvalue of single column i: |A|_F times the norm of the reduced resolvent,
// whose terms V_C (Lambda_C - lambda)^-1 Y_C come from the other groups. `weights` is from
// resolvent_weights, and `norm` at least |A|_F in the units of the round.
template <class Scalar>
double condition_bound(const ProvedBasis<Scalar>& round, Index i, const Reals& weights,
                       double norm) {
  constexpr double kHeavy = 1e4;
  const GroupDiscs& own = round.discs[round.labels[i]];
  double light = 0;  // the sum of the terms of the light groups
  double heavy = 0;
  double projector = 1 + weights[round.labels[i]];  // on the subspace of the heavy groups
  double nearest = kInfinity;
  Index dimension = 0;
  for (Index k = 0; k < weights.size(); ++k) {
    if (k == round.labels[i]) continue;
    const GroupDiscs& other = round.discs[k];
    double gap = kInfinity;
    for (Index j = 0; j < other.radii.size(); ++j) {
      const double lows =
          4 * kUnitRoundoff * (abs1(own.centres[0].low) + abs1(other.centres[j].low));
      const Complex difference = own.centres[0] - other.centres[j];
      const double distance = largest_part(difference) > 0x1p-480 ? modulus(difference) : 0;
      gap = std::min(gap, down(distance) - up(own.radii[0] + other.radii[j] + lows));
    }
    if (!(gap > 0 && gap < kInfinity)) return kInfinity;
    if (weights[k] <= kHeavy) {
      light += weights[k] / gap;
      projector += weights[k];
    } else {
      heavy += weights[k] / gap;
      nearest = std::min(nearest, gap);
      dimension += other.radii.size();
    }
  }
  // Henrici's bound on that subspace needs no basis of it.
  double series = 0;
  for (Index m = 0; m < dimension; ++m) series = up((series + 1) * (norm / nearest));
  const double mu = up(norm * light + std::fmin(norm * heavy, projector * series));
  return mu < kInfinity ? mu : kInfinity;
}

// At least |V_C| |Y_C| for each group, in the scaling of its discs, times 2^exponent.
template <class Scalar>
Reals resolvent_weights(const ProvedBasis<Scalar>& round, const Vector<double>& right,
                        const Vector<double>& left, int exponent) {
  Reals weights(length(round.discs));
  for (Index k = 0; k < weights.size(); ++k) {
    const Indices& group = round.decoupling.groups[k];
    double sum = 0;
    double largest = 0;
    for (Index j = 0; j < length(group); ++j) {
      sum += right[group[j]] * round.discs[k].scaling[j];
      const double ratio = left[group[j]] / round.discs[k].scaling[j];
      largest = ratio <= largest ? largest : std::isnan(ratio) ? kInfinity : ratio;
    }
    weights[k] = up(scaled(up(up(sum) * up(largest)), exponent));
  }
  return weights;
}

}  // namespace homotopy_eig
