// The paper's algorithms for callers in C++. See docs/reference.md.
//
// Norms must be within the range of doubles. The results are approximate eigenpairs, with about six
// correct digits; newton_step doubles them.
#pragma once

#include <stdexcept>
#include <string>

#include "homotopy_eig/reference/path_follow.hpp"

namespace homotopy_eig::reference {

inline constexpr std::int64_t kDefaultBudget = 10'000'000;  // a usual path of order 32 needs 7e6

struct Eigenpair {
  Pair pair;
  std::int64_t steps = 0;
};

// D_n: the first n points, column by column, of a square grid with corners at +-1 +-i.
inline Matrix<Complex> start_matrix(Index n) {
  if (n < 1) throw std::invalid_argument("the order must be at least 1");
  Index side = 2;
  while (side * side < n) ++side;
  const auto coordinate = [&](Index p) {
    return -1 + 2 * static_cast<double>(p) / static_cast<double>(side - 1);
  };
  Matrix<Complex> d = Matrix<Complex>::Zero(n, n);
  for (Index j = 0; j < n; ++j) d(j, j) = {coordinate(j / side), coordinate(j % side)};
  return d;
}

// dist^2 = |A/|A| - B/|B||^2 + |w/|A| - z/|B||^2 + angle(v, x)^2 for (A, w, v) and (B, z, x).
inline double dist(const Matrix<Complex>& a, const Pair& first, const Matrix<Complex>& b,
                   const Pair& second) {
  const double r = a.stableNorm();
  const double s = b.stableNorm();
  const Vector<Complex> v = first.vector.stableNormalized();
  const Vector<Complex> x = second.vector.stableNormalized();
  const Complex cosine = v.dot(x);
  const double angle = std::atan2((x - cosine * v).norm(), std::abs(cosine));
  return std::sqrt((parts(a) / r - parts(b) / s).square().sum() +
                   abs2(first.value / r - second.value / s) + square(angle));
}

namespace detail {

inline void require_matrix(const Matrix<Complex>& a) {
  if (a.rows() != a.cols() || a.size() == 0 || !a.allFinite()) {
    throw std::invalid_argument("the matrix must be square, finite and not empty");
  }
}

inline void require_arrival(const GreatCircle& circle, const Point& point) {
  const std::string where = " at tau = " + std::to_string(point.arc / circle.angle);
  if (!(point.condition <= kConditionLimit)) {
    throw std::runtime_error("the path meets a multiple eigenvalue" + where);
  }
  if (point.arc < circle.angle) {
    throw std::runtime_error("the step budget ran out" + where + ", where mu is " +
                             std::to_string(point.condition));
  }
}

}  // namespace detail

// Continues eigenpairs of M to eigenpairs of A. Throws where a path does not arrive.
inline std::vector<Eigenpair> path_follow(const Matrix<Complex>& a, const Matrix<Complex>& m,
                                          const std::vector<Pair>& pairs, Team& team,
                                          std::int64_t max_steps = kDefaultBudget) {
  constexpr double kParallel = 8 * kEpsilon;  // a smaller sine is rounding error
  detail::require_matrix(a);
  detail::require_matrix(m);
  const double r = a.stableNorm();
  const double s = m.stableNorm();
  if (a.rows() != m.rows() || s == 0) {
    throw std::invalid_argument("the start matrix must have the order of a, and must not be zero");
  }
  GreatCircle circle{m, a};
  parts(circle.start) /= s;
  if (r > 0) parts(circle.direction) /= r;
  double cosine = 0;
  for (int pass = 0; pass < 2; ++pass) {  // the second removes what cancellation left
    const double along = (parts(circle.start) * parts(circle.direction)).sum();
    circle.direction -= along * circle.start;
    cosine += along;
  }
  const double sine = circle.direction.norm();

  std::vector<Point> points;
  for (const Pair& pair : pairs) {
    if (pair.vector.size() != a.rows() || !(pair.vector.stableNorm() > 0)) {
      throw std::invalid_argument("a start vector must have the order of a, and must not be zero");
    }
    points.push_back({0, {pair.value / s, pair.vector.stableNormalized()}});
  }
  const bool moves = a.rows() > 1 && sine > kParallel;
  if (moves) {
    parts(circle.direction) /= sine;
    circle.angle = std::atan2(sine, cosine);
    std::atomic<std::int64_t> taken = 0;
    follow_all(circle, points, {max_steps}, team, taken);
  }
  std::vector<Eigenpair> found;
  for (Point& point : points) {
    if (moves) detail::require_arrival(circle, point);
    point.pair.value = a.rows() == 1 ? a(0, 0) : point.pair.value * (moves ? r : r * cosine);
    found.push_back({std::move(point.pair), point.steps});
  }
  return found;
}

// The paper draws j uniformly from 0, ..., n - 1.
inline Eigenpair single_eigenpair(const Matrix<Complex>& a, Index j,
                                  std::int64_t max_steps = kDefaultBudget) {
  const Matrix<Complex> d = start_matrix(a.rows());
  if (j < 0 || j >= d.rows()) throw std::invalid_argument("the path's index is out of range");
  Team team;
  return path_follow(a, d, {{d(j, j), Vector<Complex>::Unit(d.rows(), j)}}, team, max_steps)[0];
}

inline std::vector<Eigenpair> all_eigenpairs(const Matrix<Complex>& a, Team& team,
                                             std::int64_t max_steps = kDefaultBudget) {
  const Matrix<Complex> d = start_matrix(a.rows());
  std::vector<Pair> pairs;
  pairs.reserve(d.rows());
  for (Index j = 0; j < d.rows(); ++j)
    pairs.push_back({d(j, j), Vector<Complex>::Unit(d.rows(), j)});
  return path_follow(a, d, pairs, team, max_steps);
}

}  // namespace homotopy_eig::reference
