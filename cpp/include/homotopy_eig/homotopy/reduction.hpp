// A matrix in Hessenberg form, H = Q^H P^T B P Q, and the way back for its eigenvectors.
#pragma once

#include "homotopy_eig/homotopy/eigenvalues.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/hessenberg.hpp"
#include "homotopy_eig/linalg/hessenberg_order.hpp"

namespace homotopy_eig {

template <class Scalar>
class Reduction {
 public:
  // `mix` begins with a random reflection of each block. That gives other halves, and so other
  // paths.
  Reduction(const Matrix<Scalar>& b, const BlockTriangularForm& form, bool mix, Context& context)
      : order_(form.order) {
    std::vector<Range> full;  // the blocks that are not Hessenberg in any order
    for (const Range block : form.blocks) {
      const std::span<Index> members(&order_[block.begin], block.size());
      if (block.size() == 1) continue;
      if (mix || block.size() == 2 || !sort_as_hessenberg(b, members)) full.push_back(block);
    }
    if (form.blocks.size() == 1 && !full.empty()) std::ranges::sort(order_);
    if (std::ranges::is_sorted(order_)) order_.clear();
    h_ = order_.empty() ? b : Matrix<Scalar>(b(order_, order_));
    for (const Range block : full) {
      if (mix && block.size() > 2) reflect_at_random(block, context);
    }
    for (auto& factor : reduce_to_hessenberg(h_, full, context.team))
      q_.push_back(std::move(factor));
    if constexpr (!kIsReal<Scalar>) make_subdiagonal_real();
    blocks_ = deflate(h_);
    sparse_ = SparseHessenberg<Scalar>::of(h_);
  }

  [[nodiscard]] const Matrix<Scalar>& hessenberg() const { return h_; }
  [[nodiscard]] HessenbergView<Scalar> view() const {
    return sparse_ ? HessenbergView<Scalar>(*sparse_) : HessenbergView<Scalar>(h_);
  }
  // Of each row of a sparse matrix. Empty for a dense one.
  [[nodiscard]] Indices last_columns() const {
    Indices columns;
    for (Index i = 0; sparse_ && i < h_.rows(); ++i) columns.push_back(sparse_->last_column(i));
    return columns;
  }
  [[nodiscard]] const std::vector<Range>& unreduced_blocks() const { return blocks_; }

  // P Q X.
  Matrix<Scalar> transform_back(Matrix<Scalar> x, Team& team) const {
    if (phases_.size() > 0) x = phases_.asDiagonal() * x;
    apply_unitary(q_, x, team);
    if (order_.empty()) return x;
    Vector<Scalar> column(x.rows());
    for (Index j = 0; j < x.cols(); ++j) {
      column = x.col(j);
      for (Index i = 0; i < x.rows(); ++i) x(order_[i], j) = column[i];
    }
    return x;
  }

 private:
  // The reflectors have done that for their own blocks.
  void make_subdiagonal_real() {
    const Index n = h_.rows();
    if ((h_.diagonal(-1).imag().array() == 0).all()) return;
    phases_.setOnes(n);
    for (Index j = 1; j < n; ++j) {
      const double size = std::abs(h_(j, j - 1));
      if (size > kSmallestSubdiagonal) phases_[j] = phases_[j - 1] * (h_(j, j - 1) / size);
      phases_[j] /= std::abs(phases_[j]);
      h_(j, j - 1) = size;
      h_.col(j).head(j).array() *= phases_.head(j).array().conjugate() * phases_[j];
    }
  }

  void reflect_at_random(Range block, const Context& context) {
    BlockReflector<Scalar> q{block.begin, Matrix<Scalar>(block.size(), 1), Matrix<Scalar>(1, 1)};
    for (Index i = 0; i < block.size(); ++i) q.v(i, 0) = context.noise(block.begin, i);
    q.v(0, 0) += q.v.norm();  // so that e_0, from which the reduction starts, turns far
    q.t(0, 0) = 2 / q.v.squaredNorm();
    q.apply(Op::kAdjoint, h_.middleRows(block.begin, block.size()));
    h_.adjointInPlace();
    q.apply(Op::kAdjoint, h_.middleRows(block.begin, block.size()));
    h_.adjointInPlace();
    q_.push_back(std::move(q));
  }

  Indices order_;          // P; empty for the identity
  Vector<Scalar> phases_;  // the last factor of Q, if any
  std::optional<SparseHessenberg<Scalar>> sparse_;
  Matrix<Scalar> h_;
  Unitary<Scalar> q_;
  std::vector<Range> blocks_;
};

}  // namespace homotopy_eig
