// Encloses the simple eigenpairs of diag(w) + E. See docs/certificate.md, "Simple eigenpairs".
//
// Every eigenvalue z of diag(w) + t E, 0 <= t <= 1, has sum_k p_k / |z - w_k| >= 1. With r = 2 p_i
// and
//   sigma = sum_{k != i} p_k / (|w_i - w_k| - r) < 1/2
// none crosses the circle of radius r about w_i, which therefore holds exactly one.
#pragma once

#include "homotopy_eig/certificate/block.hpp"
#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {
namespace detail {

// Sums over k != i, each term divided by gap_k = |w_i - w_k| - r.
template <class Real>
struct Surroundings {
  Real gap;         // the least gap_k
  Real sigma;       // of p_k
  Real sigma_dual;  // of h_k dual_length_k
  Real reach;       // of length_k y_k
  Real reach_dual;  // of length_k dual_length_k
};

template <class Scalar>
Surroundings<Lanes> survey(const Similarity<Scalar>& s, const Vector<Complex>& values,
                           IntegerLanes own) {
  const ComplexLanes w = gather(0, kLanes, [&](Index lane) { return values[own[lane]]; });
  const Lanes r = gather(0, kLanes, [&](Index lane) { return 2 * s.p[own[lane]]; }).re;
  Surroundings<Lanes> sums{broadcast(0x1p200), {}, {}, {}, {}};  // for order 1, any finite gap
  for (Index k = 0; k < values.size() - s.block.rows(); ++k) {
    const Lanes gap =
        own == k ? broadcast(kInfinity) : down(sqrt(abs2(w - broadcast(values[k])))) - r;
    const Lanes over = 1.0 / gap;
    sums.gap = min(sums.gap, gap);
    sums.sigma += over * s.p[k];
    sums.sigma_dual += over * (s.h[k] * s.dual_length[k]);
    sums.reach += over * (s.length[k] * s.y[k]);
    sums.reach_dual += over * (s.length[k] * s.dual_length[k]);
  }
  return sums;
}

// All but the shift, or nothing proved if the value is not isolated.
template <class Scalar>
PairEnclosure enclose_simple_pair(const Similarity<Scalar>& s, Index i,
                                  const Surroundings<double>& around) {
  const auto [gap, computed_sigma, sigma_dual, reach, reach_dual] = around;
  const double sigma = up(computed_sigma);
  PairEnclosure pair;
  if (!(gap > 0 && sigma < 0.5)) return pair;
  const double y = s.y[i];
  const double h = s.h[i];
  const double p = s.p[i];
  // The eigenvector x with x_i = 1 has sum_{k != i} h_k |x_k| <= h_i excess.
  const double excess = sigma / (1 - sigma);
  // Row i: lambda - w_i - E_ii = sum_{k != i} E_ik x_k.
  pair.radius = up(y * s.g[i] + p * excess);
  // At half the gap the sum is still at most 2 p / gap + 2 sigma, and it is convex on the way
  // there.
  pair.clearance = up(p / gap + sigma) < 0.5 ? std::max(gap / 2, 2 * p) : 2 * p;
  // Row j: (lambda - w_j) x_j = E_ji + sum_{k != i} E_jk x_k, against X~_ji = E~_ji / (w_i - w_j).
  // The error of the product V X~ is added where that is formed.
  pair.vector_error = reach * (s.g[i] + h * (excess + 2 * p / gap)) + square(kUnderflowFloor);
  // Solve (M - lambda) z = c + alpha x with z_i = 0, where |x_j| <= y_j theta and S = sum h_k
  // |z_k|.
  const double theta = up(h / ((1 - sigma) * gap));
  const double growth = up(1 + theta * y);
  if (const double feedback = up(sigma * growth); feedback < 1) {
    const double sum = (sigma_dual + sigma * theta * s.dual_length[i]) / (1 - feedback);
    pair.inverse_norm = up(reach_dual + reach * (theta * s.dual_length[i] + growth * sum));
  }
  pair.step_terms = h * reach / s.length[i];
  pair.step_residual = s.g[i] / s.length[i];  // times the sum of length_j y_j, below
  return pair;
}

// The same beside a block, along whose columns no step is taken.
template <class Scalar>
PairEnclosure enclose_beside_block(const Similarity<Scalar>& s, Index i,
                                   Surroundings<double> around, const Block& block) {
  const double gap = block.distances[i] - 2 * s.p[i];
  around.gap = std::min(around.gap, gap);
  around.sigma += block.p / gap;
  around.sigma_dual += block.h * block.dual_length / gap;
  around.reach += block.length * block.y / gap;
  around.reach_dual += block.length * block.dual_length / gap;
  PairEnclosure pair = enclose_simple_pair(s, i, around);
  if (pair.clearance == 0) return pair;
  pair.vector_error += block.length * block.y * s.h[i] / gap;
  pair.step_residual = s.h[i] / s.length[i];
  return pair;
}

// Turns X~ into the steps V X~, and adds the error of that to the bounds.
template <class Scalar>
void form_steps(const Similarity<Scalar>& s, const Eigenpairs<Scalar>& pairs,
                Enclosure<Scalar>& enclosure, Team& team) {
  constexpr double kShort = 1e-9;  // seven digits of such a step leave only rounding
  const Index n = pairs.values.size();
  const auto error = [&](Index i, bool single) {
    return fast_product_error(n, single) * enclosure.pairs[i].step_terms * s.length[i];
  };
  bool single =
      suits_single(s.length) && suits_single(squared_norms(pairs.vectors, pairs.values).sqrt());
  for (Index i = 0; single && i < n; ++i) {
    const PairEnclosure& pair = enclosure.pairs[i];
    single =
        pair.clearance == 0 || (pair.step_terms < kShort && 4 * error(i, true) < pair.vector_error);
  }
  for (Index i = 0; i < n; ++i)
    enclosure.pairs[i].vector_error = up(enclosure.pairs[i].vector_error + error(i, single));
  for_strips<Scalar>(pairs.values, product_flops<Scalar>(n, n, n), team, [&](Range strip) {
    multiply_in_place<Scalar>(pairs.vectors, enclosure.steps.middleCols(strip.begin, strip.size()),
                              single, team);
  });
}

}  // namespace detail

// Takes E~ from `s`, for its storage. `block` is null unless `s` has one.
template <class Scalar>
Enclosure<Scalar> enclose_simple_pairs(Similarity<Scalar>& s, const Eigenpairs<Scalar>& pairs,
                                       Team& team, const Block* block = nullptr) {
  const Vector<Complex>& values = pairs.values;
  const Index n = values.size();
  const Index single = n - s.block.rows();
  const double spread = (s.length * s.y).sum();
  Enclosure<Scalar> enclosure{std::vector<PairEnclosure>(n), std::move(s.coupling)};
  for_strips<Scalar>(values, 100 * static_cast<double>(n * n), team, [&](Range strip) {
    Indices chosen;
    chosen.reserve(strip.size());
    for (Index i = strip.begin; i < std::min(strip.end, single); ++i) {
      if (!follows_pair<Scalar>(values[i])) chosen.push_back(i);
    }
    Vector<Complex> x(n);
    for (Index first = 0; first < length(chosen); first += kLanes) {
      const Index size = std::min(kLanes, length(chosen) - first);
      IntegerLanes own{};
      for (Index lane = 0; lane < kLanes; ++lane)
        own[lane] = chosen[first + std::min(lane, size - 1)];
      const auto [gap, sigma, sigma_dual, reach, reach_dual] = detail::survey(s, values, own);
      for (Index lane = 0; lane < size; ++lane) {
        const Index i = own[lane];
        PairEnclosure& pair = enclosure.pairs[i];
        const detail::Surroundings<double> around{gap[lane], sigma[lane], sigma_dual[lane],
                                                  reach[lane], reach_dual[lane]};
        pair = block != nullptr ? detail::enclose_beside_block(s, i, around, *block)
                                : detail::enclose_simple_pair(s, i, around);
        if (pair.clearance > 0) {
          pair.step_residual *= spread;
          load_coordinates(enclosure.steps, i, values, x);
          pair.shift = x[i];
          const Complex w = values[i];
          for (Index j = 0; j < n; ++j) {
            const Complex difference = w - values[j];
            x[j] *= std::conj(difference) * (1 / abs2(difference));
          }
          x[i] = 0;
          x.tail(n - single).setZero();
        } else {
          x.setZero();
        }
        store_coordinates(enclosure.steps, i, values, x);
        if (leads_pair<Scalar>(values[i])) {
          enclosure.pairs[i + 1] = pair;
          enclosure.pairs[i + 1].shift = std::conj(pair.shift);
        }
      }
    }
  });
  enclosure.steps.rightCols(n - single).setZero();
  detail::form_steps(s, pairs, enclosure, team);
  return enclosure;
}

}  // namespace homotopy_eig
