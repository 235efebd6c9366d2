// Eigenvalues of a self-adjoint operator of dimension m, from the residuals of m independent
// vectors. See docs/hermitian.md, "Runs".
#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include "homotopy_eig/certificate/moebius.hpp"

namespace homotopy_eig {

// A vector x, and the number theta = value + shift.
struct Candidate {
  double value;
  double shift;
  double residual;  // at least the norm of (M - theta) x
};

struct RunBounds {
  double radius;        // about theta
  double gap;           // at most the distance from theta to the eigenvalues of other runs
  double vector_error;  // x is this close to its own vector in a basis of its run's subspace
  Index run;            // counted from the lowest
  bool is_alone;
};

// No other eigenvalue of the problem lies between these.
struct Interval {
  double low = -kInfinity;
  double high = kInfinity;
};

// `least_singular` is positive, and at most that of the vectors. Empty if the discs do not lie
// within `clear`. The discs of a run surely overlap, so it lies within one published cluster.
inline std::vector<RunBounds> enclose_runs(std::span<const Candidate> candidates,
                                           double least_singular, Interval clear = {}) {
  // Runs must join where their discs meet. Nearly as close, a basis says more than their vectors.
  constexpr double kApart = 4;
  constexpr double kOverlap = 0.501;  // of the distance between two discs that are to meet
  struct Point {
    double centre;  // theta, rounded
    double lost;    // by that
    Index index;
  };
  struct Run {
    Range places;
    double residual2;
    double lost;
    double reach;   // about the centres
    double widest;  // distance between neighbours
  };
  const Index m = length(candidates);
  std::vector<Point> points(m);
  for (Index i = 0; i < m; ++i) {
    const Centre theta = sum_as_centre(candidates[i].value, candidates[i].shift);
    if (!(std::abs(theta.high.real()) + candidates[i].residual < kInfinity)) return {};
    points[i] = {theta.high.real(), std::abs(theta.low.real()), i};
  }
  std::ranges::sort(points, {}, [](const Point& p) { return std::pair(p.centre, p.index); });
  const auto spread = [&](const Run& run) { return root_above(run.residual2) / least_singular; };
  std::vector<Run> runs;
  runs.reserve(m);
  for (Index k = 0; k < m; ++k) {
    Run run{{k, k + 1}, square(candidates[points[k].index].residual), points[k].lost, 0, 0};
    for (;; runs.pop_back()) {
      run.reach = up(spread(run) + run.lost);  // k eigenvalues are this near to k values (Kahan)
      if (runs.empty()) break;
      const Run& last = runs.back();
      const double distance = points[run.places.begin].centre - points[last.places.end - 1].centre;
      if (down(distance) > kApart * up(last.reach + run.reach)) break;
      run = {{last.places.begin, k + 1},
             last.residual2 + run.residual2,
             std::max(last.lost, run.lost),
             0,
             std::max({last.widest, run.widest, distance})};
    }
    runs.push_back(run);
  }
  if (!(down(points.front().centre - clear.low) > runs.front().reach &&
        down(clear.high - points.back().centre) > runs.back().reach))
    return {};
  std::vector<RunBounds> bounds(m);
  for (Index r = 0; r < length(runs); ++r) {
    const Run& run = runs[r];
    const bool alone = run.places.size() == 1;
    const bool first = r == 0;
    const bool last = r + 1 == length(runs);
    const double below = first ? clear.low : points[run.places.begin - 1].centre;
    const double above = last ? clear.high : points[run.places.end].centre;
    double outside2 = 0;
    for (Index k = run.places.begin; k < run.places.end; ++k) {
      const auto [centre, lost, i] = points[k];
      const double left = down(centre - below) - up(lost + (first ? 0 : runs[r - 1].reach));
      const double right = down(above - centre) - up(lost + (last ? 0 : runs[r + 1].reach));
      const double gap = std::max(down(std::min(left, right)), 0.0);
      // The part of x outside its run's subspace is at most residual / gap (Davis and Kahan).
      const double error = gap > 0 ? up(candidates[i].residual / gap) : kInfinity;
      bounds[i] = {up(alone ? spread(run) : std::max(run.reach, kOverlap * run.widest) + lost), gap,
                   error, r, alone};
      outside2 += square(error);
    }
    // The parts inside are independent if those outside are smaller than sigma_min together.
    if (root_above(outside2) < least_singular) continue;
    for (Index k = run.places.begin; k < run.places.end; ++k)
      bounds[points[k].index].vector_error = kInfinity;
  }
  return bounds;
}

}  // namespace homotopy_eig
