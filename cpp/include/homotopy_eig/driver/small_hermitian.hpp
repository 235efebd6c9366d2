// Small Hermitian matrices from end to end, one in each lane: solver, proof, the caller's storage.
#pragma once

#include "homotopy_eig/certificate/small_hermitian.hpp"
#include "homotopy_eig/homotopy/small_hermitian/borders.hpp"
#include "homotopy_eig/result.hpp"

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
      const Lanes rounding =
          normalise(pairs_.vectors[i]) + (kIsReal<Scalar> ? 3 : 5) * kUnitRoundoff;
      if (certify) bounds_.vector_radius[i] = (bounds_.vector_radius[i] + rounding) * (1 + kSlack);
    }
  }

  [[nodiscard]] bool has_solved(Index lane) const { return solved_[lane] != 0; }
  [[nodiscard]] std::int64_t steps(Index lane) const { return pairs_.steps[lane]; }

  void publish(Index lane, const Output& out) const {
    const Index n = pack_.order;
    const double scale = power_of_two(static_cast<int>(pack_.exponent[lane]));
    for (Index j = 0; j < n; ++j) {
      out.values[j] = pairs_.values[j][lane] * scale;
      if (out.vectors == nullptr) continue;
      for (Index i = 0; i < n; ++i) out.vectors[j * n + i] = pairs_.vectors[j][i][lane];
      if (out.eigenvalue_radius == nullptr) continue;
      out.eigenvalue_radius[j] = bounds_.value_radius[j][lane] * scale;
      out.eigenvector_radius[j] = out.basis_radius[j] = bounds_.vector_radius[j][lane];
      out.condition[j] = bounds_.condition[j][lane];
      out.left_eigenvector_radius[j] = kInfinity;
      out.least_modulus[j] = 0;
      out.cluster[j] = j;
      // The radii are below 2^-45, the gaps above 2^-16 and the condition below 2^20.
      out.certified[j] = out.approximate_eigenpair[j] = true;
    }
  }

 private:
  using Entry = small::LanesOf<Scalar>;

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
  IntegerLanes solved_{};
};

}  // namespace homotopy_eig::small_hermitian
