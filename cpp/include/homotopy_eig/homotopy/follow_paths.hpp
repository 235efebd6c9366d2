// Follows the roots of 1 + t sum_j w_j / (z - d_j) from t = 0, where they are the d_j, to t = 1.
//
// Path i is kept as its offset x = z_i - d_i, a root of
//   g(x) = x (1 + t S) + t w_i,   S = sum_{j != i} w_j / (z_i - d_j).
// The corrector is Newton's method on the determinant with the other paths divided out (Ehrlich and
// Aberth), so that two paths do not end on one root:
//   x -= g / (g' + g sum_{j != i} (1 / (z_i - d_j) - 1 / (z_i - z_j))).
#pragma once

#include <numeric>

#include "homotopy_eig/homotopy/context.hpp"
#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig {

struct PathEnd {
  Complex offset;
  double error = kInfinity;  // an estimate of the distance to the root, for exact weights
  double gap = 0;            // the distance to the nearest other path
};

class PathFollower {
 public:
  // No eigenvalue is larger than `norm`. There are as many paths as weights.
  PathFollower(const Vector<Complex>& nodes, const Vector<Complex>& weights, double norm,
               Context& context)
      : nodes_(nodes), weights_(weights), norm_(norm), context_(context), count_(weights.size()) {}

  // Tries the whole step first, and halves it when the corrector fails. `tolerance` is the error
  // wanted at the end, relative to each root.
  std::vector<PathEnd> follow(double tolerance) {
    constexpr int kMostFailures = 3;
    constexpr double kToleranceOnTheWay = 1e-6;
    std::vector<PathEnd> reached(count_);
    double position = 0;
    double step = 1;
    for (int failures = 0;;) {
      const double s = failures == kMostFailures ? 1 : std::min(position + step, 1.0);
      ends_ = reached;
      // An arc, because the paths of a real matrix collide on the real axis.
      const bool converged = correct({s, s * (1 - s)}, s == 1 ? tolerance : kToleranceOnTheWay);
      if (s == 1 && (converged || failures == kMostFailures)) return std::move(ends_);
      if (converged) {
        reached = ends_;
        position = s;
      } else {
        step /= 2;
        ++failures;
      }
    }
  }

 private:
  struct Correction {
    PathEnd end;
    bool converged;
  };

  bool correct(Complex t, double tolerance) {
    constexpr int kMostRounds = 200;
    constexpr Index kMostStepsPerPath = 60;
    // Turns the first step off the line of symmetry that would keep real paths real for ever.
    constexpr Complex kTwist{0.96, 0.28};
    Indices moving(count_);
    std::iota(moving.begin(), moving.end(), 0);
    std::vector<Correction> corrections(count_);
    Index steps = 0;
    for (int round = 0;
         !moving.empty() && round < kMostRounds && steps < kMostStepsPerPath * count_; ++round) {
      const Index size = length(moving);
      context_.team.for_each(
          ceil_div(size, kLanes), 100 * static_cast<double>(size * count_),
          [&](Index pack) { correct_pack(moving, pack * kLanes, t, tolerance, corrections); });
      steps += size;
      Index kept = 0;
      for (Index k = 0; k < size; ++k) {
        const Index i = moving[k];
        auto [end, converged] = corrections[k];
        if (!converged) {
          if (round == 0) end.offset = ends_[i].offset + kTwist * (end.offset - ends_[i].offset);
          if (!(abs2(nodes_[i] + end.offset) <= 4 * norm_ * norm_)) end = restart(i, round);
          moving[kept++] = i;
        }
        ends_[i] = end;
      }
      moving.resize(kept);
    }
    context_.steps += steps;
    return moving.empty();
  }

  // For a step that hit a pole or left the spectrum's disc: a random point not far from the last.
  [[nodiscard]] PathEnd restart(Index i, Index round) const {
    const Complex direction(context_.noise(i, 2 * round), context_.noise(i, 2 * round + 1));
    const double reach = std::min(modulus(weights_[i]) + modulus(ends_[i].offset), norm_) / 4;
    return {ends_[i].offset / 2.0 + reach * direction};
  }

  void correct_pack(const Indices& moving, Index first, Complex t, double tolerance,
                    std::vector<Correction>& corrections) const {
    const FloatEnvironment environment(FloatEnvironment::Underflow::kFlush);
    const Index size = length(moving);
    IntegerLanes own{};
    for (Index lane = 0; lane < kLanes; ++lane)
      own[lane] = moving[std::min(first + lane, size - 1)];
    const ComplexLanes d = gather(0, kLanes, [&](Index lane) { return nodes_[own[lane]]; });
    const ComplexLanes w = gather(0, kLanes, [&](Index lane) { return t * weights_[own[lane]]; });
    const ComplexLanes x = gather(0, kLanes, [&](Index lane) { return ends_[own[lane]].offset; });

    ComplexLanes sum{}, slope{}, repulsion{};
    Lanes terms2{}, closeness2{};
    for (Index j = 0; j < count_; ++j) {
      const ComplexLanes to_node = (d - broadcast(nodes_[j])) + x;
      const ComplexLanes to_path = to_node - broadcast(ends_[j].offset);
      const Lanes node2 = abs2(to_node);
      const Lanes path2 = abs2(to_path);
      const Lanes both = own == j ? Lanes{} : 1.0 / (node2 * path2);  // one division serves two
      const Lanes over_path2 = both * node2;
      const ComplexLanes over_node = conj(to_node) * (both * path2);
      const ComplexLanes term = over_node * broadcast(weights_[j]);
      sum = sum + term;
      slope = multiply_add(term, over_node, slope);
      repulsion = repulsion + ComplexLanes{multiply_add(-to_path.re, over_path2, over_node.re),
                                           multiply_add(to_path.im, over_path2, over_node.im)};
      terms2 = multiply_add(term.re, term.re, multiply_add(term.im, term.im, terms2));
      closeness2 = max(closeness2, over_path2);
    }
    const ComplexLanes factor = multiply_add(sum, t, broadcast(Complex(1)));
    const ComplexLanes g = multiply_add(x, factor, w);
    const ComplexLanes over = reciprocal(factor - x * slope * broadcast(t) + g * repulsion);
    const ComplexLanes step = g * over;
    const ComplexLanes next = x - step;

    // What rounding leaves uncertain in g, and the error after a step of a method of second order.
    const Lanes noise = 4 * kEpsilon * (abs1(x) * (1.0 + sqrt(terms2)) + abs1(w));
    const Lanes gap = min(1.0 / sqrt(closeness2), broadcast(norm_));
    const Lanes moved = abs1(step);
    const Lanes remaining = moved * min(moved / gap, broadcast(1.0));
    const Lanes wanted = tolerance * abs1(d + next) + kEpsilon * abs1(next);
    const IntegerLanes converged = (abs1(g) <= noise || remaining <= wanted) && moved <= norm_;
    const Lanes error = remaining + noise * abs1(over);
    for (Index lane = 0; lane < std::min(kLanes, size - first); ++lane) {
      corrections[first + lane] = {{next[lane], error[lane], gap[lane]}, converged[lane] != 0};
    }
  }

  const Vector<Complex>& nodes_;
  const Vector<Complex>& weights_;
  double norm_;
  Context& context_;
  Index count_;
  std::vector<PathEnd> ends_;
};

}  // namespace homotopy_eig
