// Newton's method on an invariant subspace, whose k columns alone become sums of doubles.
// See docs/certificate.md, "Long columns for the block".
//
// With R = B Q - C Q T and F = Y R, a step is T += F_T and Q += V X, where X T - W X = F.
#pragma once

#include "homotopy_eig/certificate/deflation.hpp"
#include "homotopy_eig/certificate/subspaces.hpp"
#include "homotopy_eig/homotopy/newton_step.hpp"
#include "homotopy_eig/homotopy/reduction.hpp"
#include "homotopy_eig/policy.hpp"
#include "homotopy_eig/prepare/coordinates.hpp"
#include "homotopy_eig/publish/values.hpp"

namespace homotopy_eig {

template <class Scalar>
class LongBlock {
 public:
  // `enclosure` and Y are those of the proof in doubles of `basis`. The problem has no radius.
  LongBlock(const Coordinates<Scalar>& c, const Eigenpairs<Scalar>& basis,
            const Enclosure<Scalar>& enclosure, const Matrix<Scalar>& y, Context& context)
      : c_(c),
        basis_(basis),
        enclosure_(enclosure),
        y_(y),
        context_(context),
        work_{context.team},
        n_(y.rows()),
        k_(enclosure.separation.block.rows()),
        q_{basis.vectors.rightCols(k_)},
        t_{enclosure.separation.block} {
    const Complex centre = basis.values[n_ - 1];
    if constexpr (kIsReal<Scalar>) {
      t_.values.diagonal().array() += centre.real();
    } else {
      t_.values.diagonal().array() += centre;
    }
    block_drift_ = kUnitRoundoff * norm_above(t_.values);
    const Matrix<Scalar> transposed = t_.values.transpose();
    const BlockTriangularForm form = block_triangular_form(transposed);
    const Reduction<Scalar> reduction(transposed, form, false, context);
    hessenberg_ = reduction.hessenberg();
    turn_ = reduction.transform_back(Matrix<Scalar>::Identity(k_, k_), context.team);
  }

  // About the operations that `block(bits)` and the ball's rounds take, and their bytes.
  [[nodiscard]] double flops(int bits) const {
    constexpr double kStep = 40;  // bits that a step or a round gains, about
    const double step = slices(bits) * (product_flops<Scalar>(n_, n_, k_) +
                                        slices(bits) * product_flops<Scalar>(n_ / 6 + k_, k_, k_));
    return work_.flops + bits / kStep * step;
  }
  [[nodiscard]] double bytes(int bits) const {
    return (slices(bits) + 8) * static_cast<double>(n_ * (n_ + 6 * k_)) * sizeof(Scalar);
  }

  // A ball that holds T*, with a radius near 2^-bits. Nothing if the steps or the proof fail.
  std::optional<Operand<Scalar>> block(int bits) {
    constexpr int kTwoSteps = 104;      // bits: the last step's gain, and those of the next
    constexpr double kLeastGain = 1e3;  // of a step that converges
    Matrix<Scalar> pending;  // R, rounded. That of the last call was only as exact as it needed.
    size_ = std::min(kUnknown, size_ * square(kLeastGain));
    while (size_ > scaled(1.0, -bits)) {
      const int least = std::max(-bits, exponent_above(size_) - kTwoSteps) - 2 * guard_bits(n_) - 4;
      if (pending.size() > 0) step(pending);
      const Long<Scalar> r = residual(least);
      pending = r.rounded();
      const double size =
          up(std::sqrt(static_cast<double>(n_ * k_)) * (up(moduli(pending).maxCoeff()) + r.error));
      if (!(size < size_ / kLeastGain || size <= scaled(1.0, -bits))) return std::nullopt;
      size_ = size;
    }
    const Operand<Scalar>* b = c_.denominator();
    const NormBounds below = b != nullptr ? NormBounds(*b) : NormBounds();
    const double images = b != nullptr ? scaled(below.above, below.exponent) : 1;
    const auto found = deflate_block(enclosure_, {size_, up(images * drift_), up(block_drift_)});
    if (!found) return std::nullopt;
    vector_error_ = found->vector_error;
    Operand<Scalar> ball = t_;
    ball.radius.setConstant(k_, k_, found->block_error);
    return ball;
  }

  // The result for that ball, with the caller's vectors in place of its own.
  [[nodiscard]] Result lifted(Result part) const {
    const Unscaling d(c_.scaling.columns);
    const Long<Scalar> sum = long_sum(q_, digit_width(n_), -policy::kFirstBits);
    const Matrix<Complex> q = sum.rounded().template cast<Complex>();
    const double length = root_above(d.lengths(q).squaredNorm());
    const double error =
        up(vector_error_ + 3 * kUnitRoundoff * length + sum.error * static_cast<double>(n_));
    const auto lift = [&](Matrix<Complex>& z, Reals& radius) {
      const Reals sizes = z.colwise().squaredNorm().transpose().unaryExpr(&root_above);
      radius = (length + error) * radius + (error + product_error(k_) * length) * sizes;
      z = product<Complex>(q, z, context_.team);
    };
    const auto publish = [&](Matrix<Complex>& x, Reals& radius) {
      for (Index j = 0; j < k_; ++j) radius[j] = d.publish(x.col(j), up(radius[j]));
    };
    Certificate& proof = part.certificate;
    if (proof.basis.size() == 0) proof.basis = part.eigenvectors;
    lift(proof.basis, proof.basis_radius);
    publish(proof.basis, proof.basis_radius);
    lift(part.eigenvectors, proof.eigenvector_radius);
    publish(part.eigenvectors, proof.eigenvector_radius);
    mirror_vectors<Scalar>(part.eigenvalues, part.eigenvectors, proof.eigenvector_radius);
    return part;
  }

 private:
  static constexpr double kUnknown = 0x1p-10;  // above any residual that is worth a step

  [[nodiscard]] double slices(int bits) const { return 2.0 + 1.0 * bits / digit_width(n_); }

  Long<Scalar> residual(int least) {
    const int width = digit_width(n_);
    const Long<Scalar> q = long_sum(q_, width, least);
    const auto times_q = [&](const Operand<Scalar>& x) {
      return long_product(detail::to_long(x, width, least), Op::kPlain, q, least, work_);
    };
    const Long<Scalar> x = times_q(c_.numerator());
    const Long<Scalar> u = c_.denominator() != nullptr ? times_q(*c_.denominator()) : q;
    const int grid = x.unit(0) - u.unit(0);
    return long_difference(
        x, long_product(u, Op::kPlain, detail::to_long(t_, width, least, &grid), least, work_));
  }

  void step(const Matrix<Scalar>& r) {
    Team& team = context_.team;
    const Balanced<Scalar> unit = scale_only(r);
    const Matrix<Scalar> f = product<Scalar>(y_, unit.matrix, team);
    const Matrix<Scalar> x = solve_rows(f.topRows(n_ - k_));
    Matrix<Scalar> move = product<Scalar>(basis_.vectors.leftCols(n_ - k_), x, team);
    if (!move.allFinite() || !(largest_part(move) < scaled(1.0, -unit.exponent))) return;
    drift_ += norm_above(q_.emplace_back(scaled(std::move(move), unit.exponent)));
    // The sum and its rounding error (Knuth), so that the first term stays near T.
    const Matrix<Scalar> change = scaled<Scalar>(f.bottomRows(k_), unit.exponent);
    const Matrix<Scalar> sum = t_.values + change;
    const Matrix<Scalar> part = sum - t_.values;
    t_.tails.push_back((t_.values - (sum - part)) + (change - part));
    t_.values = sum;
    block_drift_ += norm_above(change);
  }

  // Row j is F_j (T - w_j)^-1. The rows a and b of a pair stand for a - i b.
  [[nodiscard]] Matrix<Scalar> solve_rows(const Matrix<Scalar>& f) const {
    const Indices rows = representatives<Scalar>(basis_.values, f.rows());
    const Index count = length(rows);
    Matrix<Scalar> x =
        product<Scalar>(turn_, Matrix<Scalar>(f.transpose()), context_.team, Op::kAdjoint);
    std::vector<ComplexLanes> b(k_);
    Matrix<Complex> sides(k_, count);
    for (Index j = 0; j < count; ++j) load_vector(x, rows[j], basis_.values[rows[j]], sides.col(j));
    // The stored a + i b belongs to the conjugate value.
    const auto shift = [&](Index j) {
      return kIsReal<Scalar> ? std::conj(basis_.values[rows[j]]) : basis_.values[rows[j]];
    };
    for (Index first = 0; first < count; first += kLanes) {
      for (Index i = 0; i < k_; ++i)
        b[i] = gather(first, count, [&](Index j) { return sides(i, j); });
      const Lanes shrunk = newton_step<Scalar>(hessenberg_, gather(first, count, shift),
                                               broadcast(0x1p-200), b.data());
      for (Index j = first; j < std::min(count, first + kLanes); ++j) {
        const double size = sides.col(j).norm();
        if (size == 0) continue;
        store_vector(x, rows[j], basis_.values[rows[j]],
                     [&](Index i) { return b[i][j - first] * (size / shrunk[j - first]); });
      }
    }
    return product<Scalar>(turn_, x, context_.team).transpose();
  }

  const Coordinates<Scalar>& c_;
  const Eigenpairs<Scalar>& basis_;
  const Enclosure<Scalar>& enclosure_;
  const Matrix<Scalar>& y_;
  Context& context_;
  LongWork work_;
  Index n_;
  Index k_;
  std::vector<Matrix<Scalar>> q_;  // Q is their sum
  Operand<Scalar> t_;
  Matrix<Scalar> hessenberg_;  // the first T, transposed, is turn H turn^H
  Matrix<Scalar> turn_;
  double size_ = kUnknown;  // at least the Frobenius norm of R, once there is one
  double drift_ = 0;        // the sums of the norms of the steps
  double block_drift_ = 0;
  double vector_error_ = kInfinity;
};

}  // namespace homotopy_eig
