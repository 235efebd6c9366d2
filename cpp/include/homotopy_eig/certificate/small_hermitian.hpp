// The proof for small Hermitian matrices one in each lane. It
// assumes nothing of the pairs. See docs/hermitian.md, "The proof in lanes".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/homotopy/small/pack.hpp"

namespace homotopy_eig::small_hermitian {

// In the units of the scaled matrix B, whose parts are below 1.
struct Bounds {
  small::Column<Lanes> value_radius;
  small::Column<Lanes> vector_radius;  // before the vector is normalised
  small::Column<Lanes> condition;
  // Where some values are close, only these hold: the residuals about value + lost.
  IntegerLanes is_crowded{};
  small::Column<Lanes> residual;
  small::Column<Lanes> lost;
};

template <class Scalar>
class Proof {
 public:
  using Entry = small::LanesOf<Scalar>;

  // Keeps references. `improve` changes w and V.
  Proof(const small::Pack<Scalar>& pack, small::Column<Lanes>& w, small::Square<Entry>& v)
      : n_(pack.order), pack_(pack), w_(w), v_(v) {}

  // Takes one Newton step, and bounds the distance from there to the exact pairs. Returns the lanes
  // for which that is proved.
  IntegerLanes improve(Bounds& bounds) {
    const IntegerLanes proved = are_orthonormal() & are_in_range();
    const Lanes rho = compute_residual();
    // |V2 e_k| <= sqrt(2 n) unit / 2, |B2|_F <= sqrt(2) n unit / 2, and |w|, |B1|_F <= |B|_F + 1.
    const auto order = static_cast<double>(n_);
    const Lanes tails = (2 * pack_.norm + 2) * std::sqrt(2 * order) + (1.5 * order + 2);
    const Lanes delta = above(product_error(2 * n_ + 2) * (kUnit / 2) * tails);
    const Lanes residual = above(rho + order * delta);  // at least |R|_F

    small::Square<Entry> steps;
    small::Column<Lanes> shifts;
    for (Index i = 0; i < n_; ++i) {
      Lanes gap = broadcast(kInfinity);
      if (i > 0) gap = w_[i] - w_[i - 1];
      if (i + 1 < n_) gap = min(gap, w_[i + 1] - w_[i]);
      bounds.is_crowded |= ~(gap >= kLeast);
      const Lanes over_gap = 1.0 / max(gap, broadcast(kLeast));
      Lanes left{};
      shifts[i] = compute_step(i, steps[i], left);
      // At least the residual of the pair after the step.
      const Lanes rest = above(delta + left + residual * (0x1p-38 + 3 * residual * over_gap));
      bounds.value_radius[i] = rest;
      bounds.vector_radius[i] = above(rest * over_gap);
      bounds.condition[i] = above(pack_.norm * over_gap);
    }
    for (Index i = 0; i < n_; ++i) {
      const Lanes value = w_[i] + shifts[i];
      bounds.lost[i] = shifts[i] - (value - w_[i]);
      bounds.residual[i] = bounds.value_radius[i];
      bounds.value_radius[i] = above(abs(bounds.lost[i]) + bounds.value_radius[i]);
      w_[i] = value;
      for (Index row = 0; row < n_; ++row) v_[i][row] = v_[i][row] + steps[i][row];
    }
    return proved & (residual <= kNearly);
  }

 private:
  static constexpr double kNearly = 0x1p-41;  // the most defect and residual that are accepted
  static constexpr double kLeast =
      0x1p-15;  // the least value, and the least gap across which a step is taken
  static constexpr double kUnit = 0x1p-24;    // heads are multiples of it
  static constexpr double kRounder = 0x3p27;  // (x + this) - this is the head of x

  static Lanes above(Lanes x) { return x * (1 + kSlack); }
  static Lanes head(Lanes x) { return (x + kRounder) - kRounder; }
  static ComplexLanes head(ComplexLanes z) { return {head(z.re), head(z.im)}; }

  [[nodiscard]] Entry inner(const small::Column<Entry>& x, const small::Column<Entry>& y) const {
    Entry sum{};
    for (Index i = 0; i < n_; ++i) sum = multiply_add(y[i], conj(x[i]), sum);
    return sum;
  }

  // The rounding of V^H V adds less than kNearly to the norm of its defect.
  [[nodiscard]] IntegerLanes are_orthonormal() const {
    Lanes defect2{};
    for (Index j = 0; j < n_; ++j) {
      defect2 += abs2(inner(v_[j], v_[j]) - broadcast(Scalar(1)));
      for (Index i = 0; i < j; ++i) defect2 += 2 * abs2(inner(v_[i], v_[j]));
    }
    return defect2 <= kNearly * kNearly;
  }

  [[nodiscard]] IntegerLanes are_in_range() const {
    IntegerLanes fit = ~IntegerLanes{};
    for (Index i = 0; i < n_; ++i) {
      fit &= (abs(w_[i]) >= kLeast) & (abs(w_[i]) <= pack_.norm + 0.5);
      if (i > 0) fit &= w_[i] >= w_[i - 1];
    }
    return fit;
  }

  // R = (B1 V1 - V1 W1) + (B1 V2 + B2 V - V1 W2 - V2 W). Every partial sum of the first bracket is
  // a multiple of 2^-48 below 2^5, and so is exact. Returns the computed Frobenius norm.
  Lanes compute_residual() {
    Lanes sum{};
    for (Index k = 0; k < n_; ++k) {
      const Lanes w1 = head(w_[k]);
      small::Column<Entry> v1;
      for (Index i = 0; i < n_; ++i) v1[i] = head(v_[k][i]);
      for (Index i = 0; i < n_; ++i) {
        Entry exact = v1[i] * -w1;
        Entry rest = multiply_add(v1[i], w1 - w_[k], (v1[i] - v_[k][i]) * w_[k]);
        for (Index j = 0; j < n_; ++j) {
          const Entry b1 = head(pack_.b[j][i]);
          exact = multiply_add(b1, v1[j], exact);
          rest = multiply_add(b1, v_[k][j] - v1[j], rest);
          rest = multiply_add(pack_.b[j][i] - b1, v_[k][j], rest);
        }
        sum += abs2(r_[k][i] = exact + rest);
      }
    }
    return sqrt(sum);
  }

  // With E = V^H R, writes sum_{j != i} v_j E_ji / (w_i - w_j) and returns Re E_ii. For a w_j that
  // is close, |E_ji| is added to `left` instead.
  Lanes compute_step(Index i, small::Column<Entry>& step, Lanes& left) const {
    std::fill_n(step.begin(), n_, Entry{});
    for (Index j = 0; j < n_; ++j) {
      if (j == i) continue;
      const Entry coupling = inner(v_[j], r_[i]);
      const IntegerLanes apart = abs(w_[i] - w_[j]) >= kLeast;
      const Entry x = coupling * (apart ? 1.0 / (w_[i] - w_[j]) : Lanes{});
      left += apart ? Lanes{} : 1.5 * largest_part(coupling);
      for (Index row = 0; row < n_; ++row) step[row] = multiply_add(v_[j][row], x, step[row]);
    }
    return as_complex(inner(v_[i], r_[i])).re;
  }

  Index n_;
  const small::Pack<Scalar>& pack_;
  small::Column<Lanes>& w_;
  small::Square<Entry>& v_;
  small::Square<Entry> r_;
};

}  // namespace homotopy_eig::small_hermitian
