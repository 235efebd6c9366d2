// The proof in doubles for Hermitian matrices and definite pencils: residuals and gaps, after one
// Newton step where that is worth its cost. See docs/hermitian.md, "The bounds".
#pragma once

#include "homotopy_eig/certificate/enclosure.hpp"
#include "homotopy_eig/certificate/projection.hpp"
#include "homotopy_eig/certificate/runs.hpp"

namespace homotopy_eig {

// What counts have proved about a window of the spectrum, which has as many values as there are
// pairs.
struct Window {
  Interval clear;
  double least_mass = 1;  // at most the least eigenvalue of B
};

// The vectors that are to be published, V or B V.
template <class Scalar>
struct Columns {
  const Matrix<Scalar>& vectors;
  Reals error;   // at least the norm of each column's distance from what it stands for
  Reals length;  // at least the norm of that, times D; empty if neither B nor D is there
};

// The residual after the step, in two parts that only choose what to do next.
struct Remainder {
  Reals removable;  // by better pairs
  Reals lasting;
};

namespace detail {

inline PairEnclosure enclosure_of(const Candidate& x, const RunBounds& bounds) {
  PairEnclosure pair{.shift = x.shift, .radius = bounds.radius, .step_terms = 0};
  pair.vector_error = bounds.vector_error;
  if (!bounds.is_alone) return pair;
  pair.clearance = std::max(down(std::min(bounds.gap, 0x1p200) - up(std::abs(x.shift))), 0.0);
  // mu / |A|_F is the reciprocal of the distance to the next eigenvalue.
  if (bounds.gap > bounds.radius) pair.inverse_norm = up(1 / (bounds.gap - bounds.radius));
  return pair;
}

// Writes column i of X, and bounds the residual of x = V (e_i + X e_i) within the span of V.
template <class Scalar>
Candidate step_column(const Projection<Scalar>& p, const Vector<Complex>& values, Index i,
                      Scalar* x, double& removable) {
  const double w = values[i].real();
  const double shift = std::real(p.coupling(i, i));
  double left2 = 0;  // of E~ e_i + t
  double t2 = 0;
  double second = 0;
  for (Index j = 0; j < values.size(); ++j) {
    const double distance = values[j].real() - w;
    const bool close = are_close(p, values, i, j, kKeepsOrthogonal);
    x[j] = close ? p.skew(j, i) * -0.5 : newton_step(p, values, i, j);
    const Scalar t = j == i ? (1.0 + x[j]) * -shift : x[j] * (distance - shift);
    left2 += abs2(p.coupling(j, i) + t);
    t2 += abs2(t);
    second += modulus_above(x[j]) * p.size[j];
  }
  const double t = root_above(t2);
  removable = root_above(left2) + p.defect * t + second;
  const double rounding = 6 * kUnitRoundoff * (t + std::abs(shift));
  return {w, shift, up((removable + rounding + p.error[i]) / std::sqrt(1 - p.defect))};
}

// At least |D V f| for f = x - P x, from |f| and |(W - theta) f|, which makes f small along the
// columns whose values are far away.
inline double error_in_lengths(const Vector<Complex>& values, const Candidate& x, double error,
                               const Reals& length, double defect, double coupling) {
  const double whole = up(error / std::sqrt(1 - defect));
  const double weighted = up(x.residual / std::sqrt(1 - defect) + coupling * whole / (1 - defect));
  const double shift = up(std::abs(x.shift));
  const auto distances =
      (((values.real().array() - x.value).abs() * (1 - kSlack)) - shift).max(0.0);
  return root_above(2 * ((weighted / distances).min(whole) * length).square().sum());
}

}  // namespace detail

// For all pairs of a matrix, by their residuals alone. Empty unless every value is simple.
template <class Scalar>
Enclosure<Scalar> enclose_by_gaps(const Eigenpairs<Scalar>& pairs, const Residual<Scalar>& r) {
  const Index n = pairs.values.size();
  const Reals length2 = squared_norms(pairs.vectors, pairs.values);
  if (!(length2 > 0.25 && length2 < 4).all()) return {};
  const Reals least = down<Reals>(length2.sqrt());
  std::vector<Candidate> units(n);  // of length 1
  for (Index i = 0; i < n; ++i)
    units[i] = {pairs.values[i].real(), 0, up((r.norm[i] + r.error[i]) / least[i])};
  const std::vector<RunBounds> bounds = enclose_runs(units, 1);
  if (bounds.empty() || !std::ranges::all_of(bounds, &RunBounds::is_alone)) return {};
  Enclosure<Scalar> enclosure{std::vector<PairEnclosure>(n), {}};
  for (Index i = 0; i < n; ++i) {
    PairEnclosure& pair = enclosure.pairs[i] = detail::enclosure_of(units[i], bounds[i]);
    pair.vector_error = up(pair.vector_error * std::sqrt(length2[i]));
    // The Rayleigh quotient is within residual^2 / gap of the eigenvalue (Kato and Temple).
    const double rho = units[i].residual;
    const double bias = (r.error[i] + 2 * product_error(n) * r.norm[i]) / least[i];
    if (!(bounds[i].gap > 4 * rho)) return {};
    pair.shift = (parts(pairs.vectors.col(i)) * parts(r.centre.col(i))).sum() / length2[i];
    pair.radius = up(bias + rho * (rho / (bounds[i].gap - rho)));
  }
  return enclosure;
}

// For any pairs, in a projection of theirs. With fewer than all there is a window, and the problem
// is no product. Empty if nothing is proved.
template <class Scalar>
Enclosure<Scalar> enclose_hermitian(const Vector<Complex>& values, const Residual<Scalar>& r,
                                    const Projection<Scalar>& p, const Columns<Scalar>& columns,
                                    const Window* window, Remainder& remainder, Team& team) {
  const Index m = values.size();
  const Index n = columns.vectors.rows();
  const bool has_lengths = columns.length.size() > 0;
  const Reals lengths = has_lengths ? columns.length : Reals::Constant(m, up(std::sqrt(1.5)));
  const Reals step_error = fast_product_error(m) * lengths + columns.error;
  const double over_mass = window != nullptr ? up(1 / std::sqrt(window->least_mass)) : 0;
  const Reals whole = (r.norm + r.error) * over_mass;  // each residual, in the metric
  Enclosure<Scalar> enclosure{std::vector<PairEnclosure>(m), Matrix<Scalar>(n, m)};
  std::vector<Candidate> candidates(m);
  Reals step2(m), rounding(m), across(m), outside = Reals::Zero(m);
  remainder = {Reals(m), p.error};
  for_strips<Scalar>(values, product_flops<Scalar>(n, m + 20, m), team, [&](Range strip) {
    Matrix<Scalar> x(m, strip.size());
    Reals sizes(m);
    for (Index k = 0, i = strip.begin; i < strip.end; ++k, ++i) {
      candidates[i] = detail::step_column(p, values, i, &x(0, k), remainder.removable[i]);
      sizes = x.col(k).array().abs2().sqrt() + 0x1p-480;
      step2[i] = sizes.square().sum();
      rounding[i] = columns.error[i] + (sizes * step_error).sum();
      across[i] = whole[i] + (sizes * whole).sum();
    }
    fast_multiply<Scalar>(enclosure.steps.middleCols(strip.begin, strip.size()), columns.vectors, x,
                          team);
  });
  double least_singular = down(std::sqrt(1 - p.defect) * (1 - root_above(step2.sum())));
  if (window != nullptr) {  // each x gives way to its part in the window's invariant subspace
    const Reals w = values.real();
    const Reals shifts = p.coupling.diagonal().real().array().abs().unaryExpr(&up);
    const Reals distances =
        down<Reals>((w - window->clear.low).min(window->clear.high - w)) - shifts;
    if (!(distances > 0).all()) return {};
    const double sine = root_above((whole / distances).square().sum() / (1 - p.defect));
    for (Index i = 0; i < m; ++i) {
      outside[i] = up((candidates[i].residual + across[i]) / distances[i]);
      candidates[i].residual = up(candidates[i].residual + sine * across[i]);
    }
    remainder.lasting += sine * across;
    least_singular = down(least_singular - root_above(outside.square().sum()));
  }
  if (!(least_singular > 0.25)) return {};
  const auto bounds = enclose_runs(candidates, least_singular, window ? window->clear : Interval());
  if (bounds.empty()) return {};
  const double coupling = root_above(p.size.square().sum());
  for (Index i = 0; i < m; ++i) {
    PairEnclosure& pair = enclosure.pairs[i] = detail::enclosure_of(candidates[i], bounds[i]);
    double& error = pair.vector_error;
    if (window != nullptr) {
      error = (error + outside[i]) * over_mass;
    } else if (has_lengths && error < kInfinity) {
      error = detail::error_in_lengths(values, candidates[i], error, lengths, p.defect, coupling);
    }
    error = up(error + rounding[i] + kUnderflowFloor * kUnderflowFloor);
  }
  return enclosure;
}

}  // namespace homotopy_eig
