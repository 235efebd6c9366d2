// The eigenvectors of a Hessenberg matrix at known eigenvalues.
#pragma once

#include <numeric>
#include <optional>

#include "homotopy_eig/homotopy/clusters.hpp"
#include "homotopy_eig/homotopy/reduction.hpp"
#include "homotopy_eig/homotopy/twisted.hpp"

namespace homotopy_eig {

template <class Scalar>
class VectorFinder {
 public:
  // values[j] belongs to the block of `blocks` that holds j. A single block may be reduced.
  VectorFinder(const Reduction<Scalar>& reduction, const std::vector<Range>& blocks,
               Vector<Complex>& values, Context& context)
      : h_(reduction.hessenberg()),
        view_(reduction.view()),
        reach_(reduction.last_columns()),
        n_(h_.rows()),
        norm_(view_.norm()),
        values_(values),
        context_(context),
        vectors_(n_, n_),
        residuals_(Reals::Constant(n_, kInfinity)) {
    rows_.reserve(n_);
    for (const Range block : blocks) rows_.insert(rows_.end(), block.size(), block);
  }

  // Vectors of unit length, or nothing if one has no small residual. The values of a multiple
  // eigenvalue may be replaced by their mean. With `only`, which are simple values, the other
  // columns are 0.
  std::optional<Matrix<Scalar>> find(const Indices& only = {}) {
    constexpr int kMostAttempts = 6;
    // Rounding spreads a semisimple eigenvalue this far if its condition number is 1e4 or so.
    constexpr double kClusterReach = 1e-12;
    if (norm_ == 0) return Matrix<Scalar>::Identity(n_, n_);
    Indices open = only;
    if (open.empty()) {
      open.resize(n_);
      std::iota(open.begin(), open.end(), 0);
    } else {
      vectors_.setZero();
    }
    const std::vector<Indices> groups = close_groups(values_, open, kClusterReach * norm_);
    std::erase_if(open, [&](Index j) { return follows_pair<Scalar>(values_[j]); });
    if (is_tridiagonal()) {
      take_twisted_vectors(open);
    } else if ((h_.diagonal(-1).array() != Scalar(0)).all()) {
      take_hyman_vectors(open);
    }
    // These vectors are the same for equal values.
    for (const Indices& group : groups) residuals_(group) = kInfinity;
    for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
      // Aim at LAPACK's residuals first, then at no more than is needed.
      const double wanted = (attempt < 3 ? 4 * kEpsilon : stability_limit(n_) / 4) * norm_;
      std::erase_if(open, [&](Index j) { return residuals_[j] <= wanted; });
      if (!open.empty()) take_newton_steps(open, attempt);
    }
    if (!(residuals_(open) <= stability_limit(n_) * norm_).all()) return std::nullopt;
    for (const Indices& group : groups) {
      ClusterBases<Scalar>(h_, values_, vectors_, context_).repair(group, kClusterReach * norm_);
    }
    return std::move(vectors_);
  }

 private:
  [[nodiscard]] bool is_tridiagonal() const {
    for (Index i = 0; i < length(reach_); ++i) {
      if (reach_[i] > i + 1) return false;
    }
    return !reach_.empty();
  }

  void take_twisted_vectors(const Indices& open) {
    const Index count = length(open);
    context_.team.for_ranges(count, 200 * static_cast<double>(n_ * count), [&](Range range) {
      const FloatEnvironment environment(FloatEnvironment::Underflow::kFlush);
      const auto x = uninitialised<ComplexLanes>(n_);
      for (Index first = range.begin; first < range.end; first += kLanes) {
        const ComplexLanes z = gather(first, count, [&](Index k) { return values_[open[k]]; });
        keep_better(open, first, twisted_vector(view_, z, x.get()), x.get(), n_);
      }
    });
  }

  // Hyman's x is the Newton step from b = e_0, at a fraction of its cost. It serves unless the left
  // eigenvector is nearly orthogonal to e_0.
  void take_hyman_vectors(const Indices& open) {
    const auto value = [&](Index k) { return values_[open[k]]; };
    Hyman<Scalar>(view_).sweep(length(open), value, context_.team,
                               [&](Index first, ScaledLanes p, ComplexLanes* x) {
                                 Lanes length2{};
                                 for (Index i = 0; i < n_; ++i) length2 += abs2(x[i]);
                                 const Lanes shrink = 1.0 / sqrt(length2);
                                 for (Index i = 0; i < n_; ++i) x[i] = x[i] * shrink;
                                 keep_better(open, first, abs1(p.mantissa) * shrink, x, n_);
                               });
  }

  // From a random vector one step gives a small residual unless the draw is unlucky. A second step
  // from its result is better for a normal matrix and can be worse otherwise, so the two alternate.
  void take_newton_steps(const Indices& open, int attempt) {
    const Index count = length(open);
    context_.team.for_each(
        ceil_div(count, kLanes), 20 * static_cast<double>(n_ * n_ * count), [&](Index pack) {
          const Index first = pack * kLanes;
          const Index size = std::min(kLanes, count - first);
          const Index order = rows_[open[first + size - 1]].end;
          std::vector<ComplexLanes> x(order);
          Vector<Complex> previous(n_);
          for (Index lane = 0; lane < kLanes; ++lane) {
            const Index j = open[first + std::min(lane, size - 1)];
            const bool again = attempt % 2 == 1 && residuals_[j] < kInfinity;
            if (again) load_vector(vectors_, j, values_[j], previous);
            for (Index i = rows_[j].begin; i < rows_[j].end; ++i) {
              x[i].set(lane, again ? previous[i] : context_.noise(j, attempt * n_ + i));
            }
          }
          const ComplexLanes z = gather(first, count, [&](Index k) { return values_[open[k]]; });
          const Lanes least_pivot = kEpsilon * max(abs1(z), broadcast(kEpsilon * norm_));
          const Lanes residual =
              newton_step<Scalar>(h_.topLeftCorner(order, order), z, least_pivot, x.data(), reach_);
          keep_better(open, first, residual, x.data(), order);
        });
    context_.steps += count;
  }

  void keep_better(const Indices& open, Index first, Lanes residual, ComplexLanes* x, Index order) {
    // Smaller entries would only bring subnormal numbers, which are slow, into later products.
    constexpr double kNegligible = 0x1p-340;
    for (Index i = 0; i < order; ++i) {
      x[i] = {abs(x[i].re) < kNegligible ? Lanes{} : x[i].re,
              abs(x[i].im) < kNegligible ? Lanes{} : x[i].im};
    }
    for (Index lane = 0; lane < std::min(kLanes, length(open) - first); ++lane) {
      const Index j = open[first + lane];
      if (!(residual[lane] < residuals_[j])) continue;
      residuals_[j] = residual[lane];
      store_vector(vectors_, j, values_[j],
                   [&](Index i) { return i < order ? x[i][lane] : Complex(0); });
    }
  }

  const Matrix<Scalar>& h_;
  HessenbergView<Scalar> view_;
  Indices reach_;  // the last column of each row, if H is sparse
  Index n_;
  double norm_;
  Vector<Complex>& values_;
  Context& context_;
  std::vector<Range> rows_;  // the block of each value
  Matrix<Scalar> vectors_;
  Reals residuals_;
};

}  // namespace homotopy_eig
