// The roots of det(z - H) for an unreduced Hessenberg H, from start values.
//
// Each sweep takes the weights at the current values, follows the paths, and takes their ends as
// the new values. A value that has settled keeps its place and drops out.
#pragma once

#include "homotopy_eig/homotopy/conjugates.hpp"
#include "homotopy_eig/homotopy/follow_paths.hpp"
#include "homotopy_eig/homotopy/weights.hpp"

namespace homotopy_eig {

template <class Scalar>
class RootFinder {
 public:
  RootFinder(const HessenbergView<Scalar>& h, Vector<Complex> start, Context& context)
      : norm_(h.norm()), weights_(h, norm_), roots_(std::move(start)), context_(context) {}

  [[nodiscard]] const Vector<Complex>& roots() const { return roots_; }

  // The same, moved by a few ulps where they coincide.
  const Vector<Complex>& distinct_roots() {
    weights_.denominators(roots_, representatives<Scalar>(roots_, roots_.size()), context_);
    return roots_;
  }

  // One sweep with weights from elsewhere, at all the roots.
  void follow(const Vector<Complex>& weights) {
    move_roots(PathFollower(roots_, weights, norm_, context_).follow(kEpsilon),
               [](const PathEnd&, Complex) { return false; });
  }

  // Roots good enough to be the start values of a larger matrix.
  void approximate() {
    constexpr double kTolerance = 1e-9;
    iterate(Precision::kWorking, kTolerance, 1, [](const PathEnd& end, double scale) {
      return end.error <= std::max(1e-5 * end.gap, 4 * kEpsilon * scale);
    });
  }

  // Roots as accurate as determinants of this precision allow. Returns whether all settled.
  bool converge(Precision precision) {
    const int patience = precision == Precision::kWorking ? 2 : 4;
    return iterate(precision, kEpsilon, patience, [](const PathEnd& end, double scale) {
      // Weights have errors that `error` does not see, so the path must also have been short.
      const double ulps = 4 * kEpsilon * scale;
      return end.error <= ulps && abs2(end.offset) <= ulps * std::max(end.gap, ulps);
    });
  }

 private:
  // Gives up after `patience` sweeps in a row that gain nothing.
  template <class Settled>
  bool iterate(Precision precision, double tolerance, int patience, const Settled& settled) {
    constexpr int kMostSweeps = 40;
    // Small roots get this many sweeps to reach full relative accuracy, which graded matrices
    // allow.
    constexpr int kRelativeSweeps = 3;
    Index moving = roots_.size();
    double least_weight = kInfinity;
    for (int sweep = 0, idle = 0; sweep < kMostSweeps; ++sweep) {
      Vector<Complex> weights = weights_.at(roots_, moving, precision, context_);
      if (sweep == 0 && spread_on_circle(weights)) {
        weights = weights_.at(roots_, moving, precision, context_);
      }
      const std::vector<PathEnd> ends =
          PathFollower(roots_, weights, norm_, context_).follow(tolerance);
      const double floor = sweep + 1 < kRelativeSweeps ? kEpsilon * norm_ : norm_;
      const Index before = moving;
      moving = move_roots(ends, [&](const PathEnd& end, Complex root) {
        return settled(end, std::max(largest_part(root), floor));
      });
      if (moving == 0) return true;
      const double weight = parts(weights).abs().maxCoeff();
      idle = weight < least_weight / 2 || 4 * moving < 3 * before ? 0 : idle + 1;
      least_weight = std::min(least_weight, weight);
      if (idle >= patience && sweep + 1 >= kRelativeSweeps) break;
    }
    return false;
  }

  // Takes the ends of the paths as roots, those still moving first. Returns how many they are.
  template <class Settled>
  Index move_roots(const std::vector<PathEnd>& ends, const Settled& settled) {
    const Index count = length(ends);
    Vector<Complex> z(count);
    for (Index i = 0; i < count; ++i) z[i] = roots_[i] + ends[i].offset;
    const Indices partner = kIsReal<Scalar> ? match_conjugates(z) : Indices();
    Index front = 0;
    Index back = count;
    for (Index i = 0; i < count; ++i) {
      const Index j = kIsReal<Scalar> ? partner[i] : i;
      if (j < i) continue;
      Complex root = z[i];
      PathEnd end = ends[i];
      if (kIsReal<Scalar>) {
        root = (z[i] + std::conj(z[j])) / 2.0;
        end.error = std::max(end.error, ends[j].error) + largest_part(root - z[i]);
        if (abs2(ends[j].offset) > abs2(end.offset)) end.offset = ends[j].offset;
        root.imag(std::abs(root.imag()));
      }
      const Index size = i == j ? 1 : 2;
      const Index place = settled(end, root) ? back -= size : (front += size) - size;
      roots_[place] = root;
      if (i != j) roots_[place + 1] = std::conj(root);
    }
    return front;
  }

  // Start values whose weights dwarf the matrix are far closer together than their roots are, as
  // for the nilpotent halves of a cyclic shift. They go on a circle about their mean c whose radius
  // is the geometric mean of the distances from c to the roots that the other values leave over.
  bool spread_on_circle(const Vector<Complex>& weights) {
    constexpr double kHopeless = 0x1p100;
    if (parts(weights).abs().maxCoeff() < kHopeless * norm_) return false;
    const Index n = roots_.size();
    const Vector<Complex> old = roots_;
    Index kept = 0;
    Complex centre = 0;
    for (Index i = 0; i < n; ++i) {
      if (largest_part(weights[i]) <= norm_) {
        roots_[kept++] = old[i];
      } else {
        centre += old[i];
      }
    }
    const auto count = static_cast<double>(n - kept);
    centre = (kIsReal<Scalar> ? centre.real() : centre) / count;
    const Complex probe = centre + Complex(0.6, 0.8) * (1e-3 * norm_ / count);  // c may be a root
    double log_product = weights_.log_determinant(probe, context_.team);
    for (Index i = 0; i < kept; ++i) log_product -= std::log2(std::abs(probe - roots_[i]));
    const double radius = std::fmin(std::fmax(std::exp2(log_product / count), 1e-6 * norm_), norm_);
    for (Index i = kept; i + 1 < n; i += 2) {
      roots_[i] =
          centre + std::polar(radius, std::numbers::pi * static_cast<double>(i - kept + 1) / count);
      roots_[i + 1] = centre + std::conj(roots_[i] - centre);
    }
    if ((n - kept) % 2 == 1) roots_[n - 1] = centre - radius;
    return true;
  }

  double norm_;
  Weights<Scalar> weights_;
  Vector<Complex> roots_;
  Context& context_;
};

}  // namespace homotopy_eig
