// Small Hermitian matrices from end to end, one in each lane: solver, proof, the caller's storage.
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/certificate/runs.hpp"
#include "homotopy_eig/certificate/small_hermitian.hpp"
#include "homotopy_eig/homotopy/small_hermitian/borders.hpp"
#include "homotopy_eig/policy.hpp"

namespace homotopy_eig::small_hermitian {

template <class Scalar>
class Solver {
 public:
  // Works on the lanes that are `wanted`, of a pack that has been scaled.
  Solver(const small::Pack<Scalar>& pack, IntegerLanes wanted, bool vectors, bool certify)
      : pack_(pack) {
    constexpr std::int64_t kLargestExponent = 900;  // values and radii scale back exactly
    wanted &= (pack.exponent < kLargestExponent) & (pack.exponent > -kLargestExponent);
    wanted &= are_hermitian(pack);
    if (any(wanted)) solved_ = solve(pack, vectors, wanted, pairs_);
    if (!vectors || !any(solved_)) return;
    if (certify) solved_ &= Proof<Scalar>(pack, pairs_.values, pairs_.vectors).improve(bounds_);
    for (Index i = 0; i < pack.order; ++i) {
      // The step's sum and the scaling err by u each, and a complex phase by 2.83 u.
      rounding_[i] = normalise(pairs_.vectors[i]) + (kIsReal<Scalar> ? 3 : 5) * kUnitRoundoff;
      if (certify)
        bounds_.vector_radius[i] = (bounds_.vector_radius[i] + rounding_[i]) * (1 + kSlack);
      is_exact_[i] = IntegerLanes{};
      for (Index k = 0; certify && k < pack.order; ++k) {
        is_exact_[i] |= pack.is_isolated[k] & (as_complex(pairs_.vectors[i][k]).re == 1) &
                        (as_complex(pack.b[k][k]).re == pairs_.values[i]);
      }
    }
  }

  [[nodiscard]] std::int64_t steps(Index lane) const { return pairs_.steps[lane]; }

  // False where the ladder must do the work.
  [[nodiscard]] bool publish(Index lane, const Request& request, const Output& out) const {
    if (solved_[lane] == 0) return false;
    const Index n = pack_.order;
    const double scale = power_of_two(static_cast<int>(pack_.exponent[lane]));
    for (Index j = 0; j < n; ++j) {
      out.values[j] = pairs_.values[j][lane] * scale;
      if (out.vectors == nullptr) continue;
      for (Index i = 0; i < n; ++i) out.vectors[j * n + i] = pairs_.vectors[j][i][lane];
      if (out.eigenvalue_radius == nullptr) continue;
      out.eigenvalue_radius[j] =
          is_exact_[j][lane] != 0 ? 0 : bounds_.value_radius[j][lane] * scale;
      out.eigenvector_radius[j] = out.basis_radius[j] = bounds_.vector_radius[j][lane];
      out.condition[j] = bounds_.condition[j][lane];
      out.left_eigenvector_radius[j] = kInfinity;
      out.least_modulus[j] = 0;
      out.cluster[j] = j;
      // The radii are below 2^-45, the gaps above 2^-16 and the condition below 2^20.
      out.certified[j] = out.approximate_eigenpair[j] = true;
    }
    if (out.eigenvalue_radius == nullptr) return true;
    if (bounds_.is_crowded[lane] != 0 && !publish_runs(lane, scale, request.single, out))
      return false;
    if (request.definite && out.indices != nullptr) std::iota(out.indices, out.indices + n, 0);
    return true;
  }

 private:
  using Entry = small::LanesOf<Scalar>;

  // The bounds where some values are close. The values of a run share one radius and are sorted
  // among themselves, so each disc holds the eigenvalue of its index. False unless the vectors'
  // radii are as small as the ladder would make them, or as the result's precision can show.
  [[nodiscard]] bool publish_runs(Index lane, double scale, bool single, const Output& out) const {
    constexpr double kLeastSingular = 1 - 0x1p-20;  // the steps are below 2^-26 each
    const double tolerance = single ? 0x1p-20 : policy::kVectorInRounds;
    const Index n = pack_.order;
    small::Column<Candidate> x;
    for (Index j = 0; j < n; ++j)
      x[j] = {pairs_.values[j][lane], bounds_.lost[j][lane], bounds_.residual[j][lane]};
    const std::vector<RunBounds> runs = enclose_runs(std::span(x).first(n), kLeastSingular);
    if (runs.empty()) return false;
    const double norm = up(pack_.norm[lane]);
    for (Index j = 0; j < n; ++j) {
      const RunBounds& own = runs[j];
      if (!(own.vector_error < tolerance) || (j > 0 && own.run < runs[j - 1].run)) return false;
      double radius = 0;
      bool is_exact = true;
      for (Index k = 0; k < n; ++k) {
        if (runs[k].run != own.run) continue;
        // The ladder tells such values apart.
        if (is_exact_[j][lane] != 0 && is_exact_[k][lane] != 0 && x[j].value != x[k].value)
          return false;
        is_exact = is_exact && is_exact_[k][lane] != 0;
      }
      for (Index k = 0; k < n; ++k) {
        if (runs[k].run == own.run)
          radius = std::max(radius, up(runs[k].radius + std::abs(x[k].shift)));
      }
      if (!(own.gap > 3 * radius)) return false;  // so the discs of two runs stay apart
      out.eigenvalue_radius[j] = is_exact ? 0 : radius * scale;
      out.basis_radius[j] = up(own.vector_error + rounding_[j][lane]);
      out.cluster[j] = own.run;
      out.certified[j] = own.is_alone;
      out.eigenvector_radius[j] = own.is_alone ? out.basis_radius[j] : kInfinity;
      out.condition[j] = own.is_alone ? up(norm / (own.gap - radius)) : kInfinity;
      // The largest part of the matrix is at least 1/2.
      out.approximate_eigenpair[j] =
          is_approximate(2 * radius, up(out.eigenvector_radius[j]), out.condition[j]);
      for (Index k = j; k > 0 && out.values[k].real() < out.values[k - 1].real(); --k)
        std::swap(out.values[k], out.values[k - 1]);
    }
    return true;
  }

  // To unit length, with a largest entry that is real and positive. Returns how far that one moved.
  Lanes normalise(Column<Entry>& x) {
    const Index n = pack_.order;
    Lanes length2{};
    for (Index i = 0; i < n; ++i) length2 += abs2(x[i]);
    const Lanes factor = 1.0 / sqrt(length2);
    Entry pivot{};
    for (Index i = 0; i < n; ++i) {
      x[i] = x[i] * factor;
      pivot = select(size_of(x[i]) > size_of(pivot), x[i], pivot);
    }
    if constexpr (kIsReal<Scalar>) {
      for (Index i = 0; i < n; ++i) x[i] = (pivot < 0 ? -x[i] : x[i]) + 0.0;  // -0 becomes 0
      return Lanes{};
    } else {
      const ComplexLanes phase = conj(pivot) * (1.0 / sqrt(abs2(pivot)));
      IntegerLanes rivals{};  // of which the caller might see another as the largest
      Lanes moved{};
      for (Index i = 0; i < n; ++i) {
        const IntegerLanes is_largest = abs2(x[i]) > abs2(pivot) * (1 - 32 * kEpsilon);
        const ComplexLanes turned = x[i] * phase;
        rivals -= is_largest;
        moved = is_largest ? abs(turned.im) : moved;
        x[i] = {turned.re + 0.0, is_largest ? Lanes{} : turned.im + 0.0};
      }
      solved_ &= rivals == 1;
      return moved;
    }
  }

  static Lanes size_of(Lanes x) { return abs(x); }
  static Lanes size_of(ComplexLanes z) { return abs2(z); }

  const small::Pack<Scalar>& pack_;
  Pairs<Scalar> pairs_;
  Bounds bounds_;
  Column<IntegerLanes>
      is_exact_;            // the value is a diagonal entry that stands alone, with its vector
  Column<Lanes> rounding_;  // of each vector
  IntegerLanes solved_{};
};

}  // namespace homotopy_eig::small_hermitian
