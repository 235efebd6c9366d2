// A matrix cut into a head, whose products with other heads are exact, and a tail.
// See docs/certificate.md, "The residual".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/diagonal_runs.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"
#include "homotopy_eig/linalg/fast_product.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig::detail {

// (x + c) - c rounds x, a part of a vector whose squared norm is `norm2`, to a multiple of a unit
// of at least 2^-26 norm. By Cauchy and Schwarz every partial sum of a product of two such heads is
// an integer below 2^52 times the product of the units, and so is exact. So are the sums in
// fast_multiply, which are up to twice as large: the margin keeps a rounded head below 2^26 units.
inline double head_rounder(double norm2) {
  return 1.5 * power_of_two(exponent_above(1.001 * root_above(norm2)) + 26);
}

inline double head_of(double x, double rounder) { return (x + rounder) - rounder; }
inline Complex head_of(Complex z, double rounder) {
  return {head_of(z.real(), rounder), head_of(z.imag(), rounder)};
}

// False if the compiler has simplified head_of. Not every compiler announces that by a macro.
inline bool rounds_as_written() {
  const volatile double unknown_third = 1.0 / 3;
  const volatile double unknown_rounder = 0x1p30;
  const double third = unknown_third;
  return head_of(third, unknown_rounder) != third;
}

template <class Scalar>
class SplitMatrix {
 public:
  explicit SplitMatrix(const Operand<Scalar>& a)
      : runs_(a.tails.empty() ? DiagonalRuns::of(a.values) : std::nullopt),
        gamma_(fast_product_error(runs_ ? runs_->most_in_row() : a.values.rows())) {
    runs_ ? split_sparse(a.values, *runs_) : split_dense(a.values);
    // The tails join B2. Each sum errs by u of the terms, and the radius counts in full.
    for (const Matrix<Scalar>& term : a.tails) {
      tail_ += term;
      tail_norm_ += norm_above(term);
    }
    unknown_ = static_cast<double>(a.tails.size()) * kUnitRoundoff * tail_norm_;
    if (a.radius.size() > 0) unknown_ += root_above(a.radius.squaredNorm());
  }

  // The product with V is exact + rest. `pieces` is [V1, V2].
  void multiply(View<Scalar> exact, View<Scalar> rest, const ConstView<Scalar>& pieces,
                const ConstView<Scalar>& v, Team& team) const {
    for (Index k = 0; runs_ && k < v.cols(); ++k) {
      exact.col(k).setZero();
      rest.col(k).setZero();
      runs_->add_product(&rest(0, k), head_.data(), &pieces.coeffRef(0, v.cols() + k));
      runs_->add_product(&exact(0, k), tail_.data(), &v.coeffRef(0, k));  // as work space
      rest.col(k) += exact.col(k);
      exact.col(k).setZero();
      runs_->add_product(&exact(0, k), head_.data(), &pieces.coeffRef(0, k));
    }
    if (runs_) return;
    fast_multiply<Scalar>(rest, head_, pieces.rightCols(v.cols()), team);
    fast_multiply<Scalar>(exact, tail_, v, team);  // as work space
    rest += exact;
    fast_multiply<Scalar>(exact, head_, pieces.leftCols(v.cols()), team);
  }

  // At least the error of a column of `rest`, from the norms of those of V2 and V.
  [[nodiscard]] double error(double rest, double whole) const {
    return gamma_ * (head_norm_ * rest + tail_norm_ * whole) + unknown_ * whole;
  }
  [[nodiscard]] double gamma() const { return gamma_; }
  // At least the 2-norm of the matrix.
  [[nodiscard]] double norm() const { return head_norm_ + tail_norm_ + unknown_; }

 private:
  void split_dense(const Matrix<Scalar>& b) {
    head_.resize(b.rows(), b.cols());
    tail_.resize(b.rows(), b.cols());
    Vector<Scalar> rounders = Vector<Scalar>::Zero(b.rows());
    for (Index j = 0; j < b.cols(); ++j) parts(rounders) += parts(b.col(j)).square();
    for (Scalar& x : rounders) {
      const double rounder = head_rounder(std::real(x) + std::imag(x));
      x = rounder;
      if constexpr (!kIsReal<Scalar>) x.imag(rounder);
    }
    double head2 = 0;
    double tail2 = 0;
    for (Index j = 0; j < b.cols(); ++j) {
      parts(head_.col(j)) = (parts(b.col(j)) + parts(rounders)) - parts(rounders);
      parts(tail_.col(j)) = parts(b.col(j)) - parts(head_.col(j));
      head2 += parts(head_.col(j)).square().sum();
      tail2 += parts(tail_.col(j)).square().sum();
    }
    head_norm_ = root_above(head2);
    tail_norm_ = root_above(tail2);
  }

  void split_sparse(const Matrix<Scalar>& b, const DiagonalRuns& runs) {
    head_.resize(runs.count(), 1);
    tail_.resize(runs.count(), 1);
    Reals rounders = Reals::Zero(b.rows());
    runs.visit([&](Index i, Index j, Index) { rounders[i] += abs2(b(i, j)); });
    rounders = rounders.unaryExpr(&head_rounder);
    runs.visit([&](Index i, Index j, Index k) {
      head_(k) = head_of(b(i, j), rounders[i]);
      tail_(k) = b(i, j) - head_(k);
    });
    // The 2-norm is at most the geometric mean of the 1-norm and the infinity norm.
    const auto norm = [&](const Matrix<Scalar>& entries) {
      Eigen::ArrayX2d sums = Eigen::ArrayX2d::Zero(b.rows(), 2);
      runs.visit([&](Index i, Index j, Index k) {
        const double size = modulus_above(entries(k));
        sums(i, 0) += size;
        sums(j, 1) += size;
      });
      return std::min(norm_above(entries), root_above(sums.colwise().maxCoeff().prod()));
    };
    head_norm_ = norm(head_);
    tail_norm_ = norm(tail_);
  }

  std::optional<DiagonalRuns> runs_;  // with them, head and tail are lists of entries
  double gamma_;                      // for the terms of a row
  Matrix<Scalar> head_;
  Matrix<Scalar> tail_;
  double head_norm_ = 0;  // at least the 2-norms of their moduli
  double tail_norm_ = 0;
  double unknown_ = 0;  // at least the norm of what head and tail leave out
};

// pieces = [X1, X2]. The columns of a pair share their unit.
template <class Scalar>
void split_columns(View<Scalar> pieces, const ConstView<Scalar>& x,
                   const Eigen::Ref<const Vector<Complex>>& values) {
  for (Index k = 0; k < x.cols(); ++k) {
    const double rounder = head_rounder(squared_norm(x, k, values[k]));
    parts(pieces.col(k)) = (parts(x.col(k)) + rounder) - rounder;
    parts(pieces.col(x.cols() + k)) = parts(x.col(k)) - parts(pieces.col(k));
  }
}

}  // namespace homotopy_eig::detail
