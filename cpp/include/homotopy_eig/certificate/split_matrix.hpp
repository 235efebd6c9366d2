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
      : a_(a),
        runs_(a.tails.empty() ? DiagonalRuns::of(a.values) : std::nullopt),
        gamma_(fast_product_error(runs_ ? runs_->most_in_row() : a.values.rows())) {
    runs_ ? split_sparse(a.values, *runs_) : split_dense(a.values);
    // The tails join B2. Each sum errs by u of the terms, and the radius counts in full.
    for (const Matrix<Scalar>& term : a.tails) tail_norm_ += norm_above(term);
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
    const auto multiply_rows = [&](Index first, const Matrix<Scalar>& head,
                                   const Matrix<Scalar>& tail) {
      auto own = exact.middleRows(first, head.rows());
      fast_multiply<Scalar>(rest.middleRows(first, head.rows()), head, pieces.rightCols(v.cols()),
                            team);
      fast_multiply<Scalar>(own, tail, v, team);  // as work space
      rest.middleRows(first, head.rows()) += own;
      fast_multiply<Scalar>(own, head, pieces.leftCols(v.cols()), team);
    };
    if (head_.size() > 0) return multiply_rows(0, head_, tail_);
    Matrix<Scalar> head, tail;
    for (Index first = 0; first < v.rows(); first += kPanel) {
      split_rows({first, std::min(first + kPanel, v.rows())}, head, tail);
      multiply_rows(first, head, tail);
    }
  }

  // At least the error of a column of `rest`, from the norms of those of V2 and V.
  [[nodiscard]] double error(double rest, double whole) const {
    return gamma_ * (head_norm_ * rest + tail_norm_ * whole) + unknown_ * whole;
  }
  [[nodiscard]] double gamma() const { return gamma_; }
  // At least the 2-norm of the matrix.
  [[nodiscard]] double norm() const { return head_norm_ + tail_norm_ + unknown_; }

 private:
  // A larger matrix is split again for each product, so many rows at a time, to save two copies.
  static constexpr Index kMostKept = 1400;
  static constexpr Index kPanel = 256;

  void split_rows(Range rows, Matrix<Scalar>& head, Matrix<Scalar>& tail) const {
    head.resize(rows.size(), a_.values.cols());
    tail.resize(rows.size(), a_.values.cols());
    const auto rounders = parts(rounders_.segment(rows.begin, rows.size()));
    for (Index j = 0; j < head.cols(); ++j) {
      const auto column = parts(a_.values.col(j).segment(rows.begin, rows.size()));
      parts(head.col(j)) = (column + rounders) - rounders;
      parts(tail.col(j)) = column - parts(head.col(j));
    }
    for (const Matrix<Scalar>& term : a_.tails) tail += term.middleRows(rows.begin, rows.size());
  }

  void split_dense(const Matrix<Scalar>& b) {
    Vector<Scalar>& rounders = rounders_ = Vector<Scalar>::Zero(b.rows());
    for (Index j = 0; j < b.cols(); ++j) parts(rounders) += parts(b.col(j)).square();
    for (Scalar& x : rounders) {
      const double rounder = head_rounder(std::real(x) + std::imag(x));
      x = rounder;
      if constexpr (!kIsReal<Scalar>) x.imag(rounder);
    }
    double head2 = 0;
    double tail2 = 0;
    for (Index j = 0; j < b.cols(); ++j) {
      const auto head = (parts(b.col(j)) + parts(rounders)) - parts(rounders);
      head2 += head.square().sum();
      tail2 += (parts(b.col(j)) - head).square().sum();
    }
    if (b.rows() <= kMostKept) split_rows({0, b.rows()}, head_, tail_);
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

  const Operand<Scalar>& a_;
  std::optional<DiagonalRuns> runs_;  // with them, head and tail are lists of entries
  double gamma_;                      // for the terms of a row
  Vector<Scalar> rounders_;           // of each row, in both parts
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
