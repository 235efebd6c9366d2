// The ends of the paths of the arrowhead matrix [diag(d), t z; t z^T, corner], 0 <= t <= 1, for one
// matrix in each lane. They are the roots of
//   f(x) = x - corner + sum_j w_j / (d_j - x),   w_j = z_j^2.
//
// Root i stays between d_(i-1) and d_i. No two can meet, so each takes the whole step at once.
#pragma once

#include "homotopy_eig/homotopy/hermitian/secular.hpp"
#include "homotopy_eig/homotopy/small/pack.hpp"

namespace homotopy_eig::small_hermitian {

using small::Column;
using small::Square;

class Arrowhead {
 public:
  Index size = 0;         // the number of poles; there is one more root
  Column<Lanes> poles;    // d, strictly ascending
  Column<Lanes> weights;  // w > 0
  Lanes corner{};

  // Works on the lanes that are `wanted`, adds their corrections to `steps`, and returns those in
  // which every root was found.
  IntegerLanes follow_paths(IntegerLanes wanted, IntegerLanes& steps) {
    constexpr int kMostSteps = 10;  // Gaussian matrices need three
    Column<IntegerLanes> moving;
    for (Index i = 0; i <= size; ++i) {
      start(i);
      moving[i] = wanted;
    }
    IntegerLanes unsettled = wanted;
    for (int step = 0; step < kMostSteps && any(unsettled); ++step) {
      unsettled = IntegerLanes{};
      for (Index i = 0; i <= size; ++i) {
        steps -= moving[i];
        if (any(moving[i])) moving[i] = correct(paths_[i], moving[i]);
        unsettled |= moving[i];
      }
    }
    return wanted & ~unsettled;
  }

  [[nodiscard]] Lanes root(Index i) const {
    return paths_[i].origin + paths_[i].sign * paths_[i].distance;
  }

  // The unit eigenvectors, for z > 0. The computed roots x_i are exact for a nearby z, with
  //   z_j^2 = |prod_i (x_i - d_j) / prod_{i != j} (d_i - d_j)|   (Gu and Eisenstat),
  // so the vectors (z_j / (x_i - d_j), 1) of that z are orthogonal however close the roots are.
  void write_vectors(Square<Lanes>& u) const {
    for (Index j = 0; j < size; ++j) {
      Lanes above = broadcast(1.0);
      Lanes below = broadcast(1.0);
      for (Index i = 0; i <= size; ++i) {
        const Path& path = paths_[i];
        above *= u[i][j] = (path.origin - poles[j]) + path.sign * path.distance;
        if (i != j && i < size) below *= poles[i] - poles[j];
      }
      const Lanes z = sqrt(abs(above / below));
      for (Index i = 0; i <= size; ++i) u[i][j] = z / u[i][j];
    }
    for (Index i = 0; i <= size; ++i) {
      Lanes length2 = broadcast(1.0);
      for (Index j = 0; j < size; ++j) length2 = multiply_add(u[i][j], u[i][j], length2);
      u[i][size] = 1.0 / sqrt(length2);
      for (Index j = 0; j < size; ++j) u[i][j] *= u[i][size];
    }
  }

 private:
  // The root is origin + sign distance. Its origin is the nearest pole, so its distance from every
  // pole is known to a few ulps.
  struct Path {
    Lanes origin;
    Lanes sign;
    Lanes weight;  // of the origin
    Lanes distance;
    Lanes limit;  // the distance of the pole beyond the root
  };

  void start(Index i) {
    if (i == 0 || i == size) {
      // An outer root goes farthest if all the weight is at the outer pole.
      const Index j = i == 0 ? 0 : size - 1;
      const Lanes sign = broadcast(i == 0 ? -1.0 : 1.0);
      Lanes total{};
      for (Index k = 0; k < size; ++k) total += weights[k];
      const Lanes farthest = hermitian::model_root(sign * (poles[j] - corner), broadcast(1.0),
                                                   Lanes{}, total, Lanes{});
      paths_[i] = {poles[j], sign, weights[j], farthest, broadcast(kInfinity)};
      return;
    }
    const Lanes gap = poles[i] - poles[i - 1];
    Lanes at_middle = (poles[i - 1] - corner) + gap / 2;
    for (Index j = 0; j < size; ++j)
      at_middle += weights[j] / ((poles[j] - poles[i - 1]) - gap / 2);
    const IntegerLanes from_left = at_middle >= 0;
    paths_[i] = {from_left ? poles[i - 1] : poles[i], from_left ? broadcast(1.0) : broadcast(-1.0),
                 from_left ? weights[i - 1] : weights[i], gap / 2, gap};
  }

  // With x the distance, +-f = g(x) - w / x rises through zero. A correction keeps the origin's own
  // term and fits g, g' and g'' by a function with one pole. Returns the lanes that still move.
  IntegerLanes correct(Path& path, IntegerLanes moving) const {
    constexpr double kShortStep = 0x1p-18;  // the fit errs by its cube, which is below rounding
    const Lanes x = path.distance;
    const Lanes offset = path.sign * x;
    hermitian::PoleSums sums{(path.origin - corner) + offset, broadcast(1.0), {}, {}, {}};
    for (Index j = 0; j < size; ++j) {
      const Lanes apart = poles[j] - path.origin;
      sums.add(weights[j], apart == 0 ? broadcast(kInfinity) : apart - offset);
    }
    const Lanes y = hermitian::model_root(path.sign * sums.value, sums.slope,
                                          path.sign * sums.bend / sums.slope, path.weight, x);
    const IntegerLanes inside = (y > 0) & (y < path.limit);
    path.distance = moving ? (inside ? y : x / 2) : x;
    return moving & ~(inside & (abs(y - x) * sums.closeness <= kShortStep));
  }

  Column<Path> paths_;
};

}  // namespace homotopy_eig::small_hermitian
