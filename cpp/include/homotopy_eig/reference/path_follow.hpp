// The algorithm Path-follow, on the unit sphere of matrices, where its proof takes place.
#pragma once

#include <atomic>

#include "homotopy_eig/linalg/team.hpp"
#include "homotopy_eig/reference/newton_step.hpp"

namespace homotopy_eig::reference {

inline constexpr double kXi = 0.001461;  // the paper's constant in the step rule
// Beyond this the step xi / mu^2 is lost in the rounding of the arc.
inline constexpr double kConditionLimit = 1e6;

// Q = cos(arc) start + sin(arc) direction for 0 <= arc <= angle, with orthonormal start and
// direction. This is the paper's Q_tau / |Q_tau|_F at arc = tau alpha.
struct GreatCircle {
  Matrix<Complex> start;
  Matrix<Complex> direction;
  double angle = 0;

  void at(double arc, Matrix<Complex>& q) const {
    q.resizeLike(start);
    parts(q) = std::cos(arc) * parts(start) + std::sin(arc) * parts(direction);
  }
};

// A point of a solution path. The vector has length 1.
struct Point {
  double arc = 0;
  Pair pair;
  std::int64_t steps = 0;
  double condition = 0;
};

struct Limits {
  std::int64_t steps = std::numeric_limits<std::int64_t>::max();  // of one path, from its start
  std::int64_t record_every = 0;                                  // 0 records nothing
};

// Moves the point until the arc ends, the steps run out or mu passes its limit. `visit` sees each
// point from which a step is taken.
template <class Visit>
void path_follow(const GreatCircle& circle, Point& point, std::int64_t max_steps,
                 const Visit& visit) {
  ConditionTracker condition;
  Newton newton;
  Matrix<Complex> q;
  circle.at(point.arc, q);
  while (true) {
    point.condition = condition(q, point.arc, point.pair);
    if (point.arc >= circle.angle || point.steps >= max_steps) return;
    if (!(point.condition <= kConditionLimit)) return;
    visit(point);
    point.arc = std::min(circle.angle, point.arc + kXi / square(point.condition));
    circle.at(point.arc, q);
    newton(q, point.pair);
    parts(point.pair.vector) *= 1 / point.pair.vector.norm();
    ++point.steps;
  }
}

// Follows the paths in parallel and returns the points that it recorded. `taken` counts the steps
// meanwhile, for the team's poll to read.
inline std::vector<std::vector<Point>> follow_all(const GreatCircle& circle,
                                                  std::vector<Point>& points, Limits limits,
                                                  Team& team, std::atomic<std::int64_t>& taken) {
  constexpr double kFlopsPerPath = 1e7;    // enough, even at order 2, to pay for a thread
  constexpr Index kEntriesPerPoll = 4096;  // a fraction of a millisecond of steps
  const Index poll_every = ceil_div(kEntriesPerPoll, circle.start.size());
  std::vector<std::vector<Point>> records(points.size());
  team.for_each(length(points), kFlopsPerPath, [&](Index j) {
    Point point = points[j];  // a copy, so that threads write to no common cache line
    Index unreported = 0;
    path_follow(circle, point, limits.steps, [&](const Point& here) {
      if (limits.record_every > 0 && here.steps % limits.record_every == 0) {
        records[j].push_back(here);
      }
      if (++unreported < poll_every) return;
      taken += std::exchange(unreported, 0);
      team.check_interrupt();
    });
    taken += unreported;
    points[j] = std::move(point);
  });
  return records;
}

}  // namespace homotopy_eig::reference
