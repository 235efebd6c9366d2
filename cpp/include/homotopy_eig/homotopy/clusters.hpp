// Independent eigenvectors for a multiple eigenvalue.
//
// Newton steps at values that agree to rounding give some vectors of the eigenspace, not a basis of
// it. Steps on all of them together, at one shift beside the cluster, give an orthonormal one.
#pragma once

#include "homotopy_eig/homotopy/context.hpp"
#include "homotopy_eig/homotopy/newton_step.hpp"
#include "homotopy_eig/linalg/components.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"
#include "homotopy_eig/linalg/orthonormalise.hpp"

namespace homotopy_eig {

// The groups among `members` that steps of at most `reach` chain together.
inline std::vector<Indices> close_groups(const Vector<Complex>& values, const Indices& members,
                                         double reach) {
  std::vector<Indices> groups =
      shared_labels(connected_components(length(members), [&](Index i, Index j) {
        return abs2(values[members[i]] - values[members[j]]) <= reach * reach;
      }));
  for (Indices& group : groups) {
    for (Index& i : group) i = members[i];
  }
  return groups;
}

template <class Scalar>
class ClusterBases {
 public:
  ClusterBases(const Matrix<Scalar>& h, Vector<Complex>& values, Matrix<Scalar>& vectors,
               Context& context)
      : h_(h), norm_(h.norm()), values_(values), vectors_(vectors), context_(context) {}

  // Gives the group, or else each of its tighter parts, an orthonormal basis if it needs one and
  // that basis has small residuals. A defective cluster keeps the vectors that it has.
  void repair(const Indices& group, double reach) {
    constexpr double kTightening = 16;
    if (std::ranges::all_of(group, [&](Index i) { return follows_pair<Scalar>(values_[i]); }))
      return;
    if (is_real(group) ? mend<Scalar>(group) : mend<Complex>(group)) return;
    while (reach > kEpsilon * norm_) {
      reach /= kTightening;
      const std::vector<Indices> parts = close_groups(values_, group, reach);
      if (parts.size() == 1 && parts[0] == group) continue;
      for (const Indices& part : parts) repair(part, reach);
      return;
    }
  }

 private:
  // Each vector should be at least this far from the span of those before it.
  static constexpr double kIndependent = 0.25;

  // A group of a real matrix is its own mirror image, and has a real basis, or lies off the axis.
  [[nodiscard]] bool is_real(const Indices& group) const {
    return kIsReal<Scalar> &&
           std::ranges::any_of(group, [&](Index i) { return values_[i].imag() <= 0; });
  }

  // Whether the group has independent vectors afterwards. Entry is double for a real basis.
  template <class Entry>
  bool mend(const Indices& group) {
    Matrix<Entry> basis(h_.rows(), length(group));
    for (Index k = 0; k < basis.cols(); ++k) {
      if constexpr (kIsReal<Entry>) {
        basis.col(k) = vectors_.col(group[k]);
      } else {
        load_vector(vectors_, group[k], values_[group[k]], basis.col(k));
      }
      // The parts x and y of a pair are measured together: if y is small, x + iy is nearly x - iy.
      basis.col(k) /= std::sqrt(squared_norm(vectors_, group[k], values_[group[k]]));
    }
    return orthonormalise(basis, context_.team) > kIndependent || replace(group, std::move(basis));
  }

  template <class Entry>
  bool replace(const Indices& group, Matrix<Entry> basis) {
    constexpr int kMostSteps = 4;
    Complex centre = values_(group).mean();
    if (kIsReal<Entry>) centre.imag(0);
    Reals distance = (values_.array() - centre).abs();
    const double spread = std::max(distance(group).maxCoeff(), kEpsilon * norm_);
    distance(group) = norm_;
    // Far from the cluster, to treat all its vectors alike, and yet much nearer than any other
    // value.
    const double offset = std::max(std::sqrt(spread * distance.minCoeff()), 2 * spread);
    const double limit = stability_limit(h_.rows()) * norm_ / 2;
    // Values that stay must be near enough for any vector of the eigenspace. Others become the
    // mean.
    const bool collapse = spread > limit / 8;
    double best = kInfinity;
    for (int step = 0; step < kMostSteps; ++step) {
      iterate(centre + offset, basis);
      const double residual = largest_residual(basis, centre);
      if (residual < std::min(best, limit)) store(group, basis, collapse, centre);
      if (residual <= 4 * kEpsilon * norm_ || !(residual < best / 4))
        return std::min(best, residual) < limit;
      best = residual;
    }
    return best < limit;
  }

  // At a real shift, a lane takes two real columns as its parts.
  template <class Entry>
  void iterate(Complex shift, Matrix<Entry>& basis) {
    constexpr Index kColumns = kIsReal<Entry> ? 2 : 1;
    const Index n = h_.rows();
    const Index count = ceil_div(basis.cols(), kColumns);
    const auto second = [&](Index k) { return std::min(2 * k + 1, basis.cols() - 1); };
    context_.team.for_each(
        ceil_div(count, kLanes), 20 * static_cast<double>(n * n * count), [&](Index pack) {
          const auto x = uninitialised<ComplexLanes>(n);
          for (Index i = 0; i < n; ++i) {
            x[i] = gather(pack * kLanes, count, [&](Index k) -> Complex {
              if constexpr (kIsReal<Entry>) return {basis(i, 2 * k), basis(i, second(k))};
              return basis(i, k);
            });
          }
          newton_step<Scalar>(h_, broadcast(shift), broadcast(square(kEpsilon) * norm_), x.get());
          for (Index k = pack * kLanes; k < std::min(count, (pack + 1) * kLanes); ++k) {
            for (Index i = 0; i < n; ++i) {
              if constexpr (kIsReal<Entry>) {
                basis(i, second(k)) = x[i][k % kLanes].imag();
                basis(i, 2 * k) = x[i][k % kLanes].real();
              } else {
                basis(i, k) = x[i][k % kLanes];
              }
            }
          }
        });
    context_.steps += basis.cols();
    orthonormalise(basis, context_.team);
  }

  template <class Entry>
  [[nodiscard]] double largest_residual(const Matrix<Entry>& basis, Complex value) const {
    Matrix<Entry> residual;
    if constexpr (kIsReal<Entry>) {
      residual = product<double>(h_, basis, context_.team) - value.real() * basis;
    } else if constexpr (kIsReal<Scalar>) {
      residual = -value * basis;
      residual.real() += product<double>(h_, basis.real(), context_.team);
      residual.imag() += product<double>(h_, basis.imag(), context_.team);
    } else {
      residual = product<Complex>(h_, basis, context_.team) - value * basis;
    }
    return residual.colwise().norm().template maxCoeff<Eigen::PropagateNaN>();
  }

  template <class Entry>
  void store(const Indices& group, const Matrix<Entry>& basis, bool collapse, Complex centre) {
    for (Index k = 0; k < basis.cols(); ++k) {
      const Index j = group[k];
      if (kIsReal<Entry>) values_[j].imag(0);
      if (collapse) values_[j] = centre;
      if (leads_pair<Scalar>(values_[j])) values_[j + 1] = std::conj(values_[j]);
      store_vector(vectors_, j, values_[j], [&](Index i) { return basis(i, k); });
    }
  }

  const Matrix<Scalar>& h_;
  double norm_;
  Vector<Complex>& values_;
  Matrix<Scalar>& vectors_;
  Context& context_;
};

}  // namespace homotopy_eig
