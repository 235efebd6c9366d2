// A matrix in Hessenberg form, H = Q^H P^T B P Q, and the way back for its eigenvectors.
#pragma once

#include "homotopy_eig/homotopy/eigenvalues.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/hessenberg.hpp"

namespace homotopy_eig {

template <class Scalar>
class Reduction {
 public:
  // `mix` begins with a random reflection of each block. That gives other halves, and so other
  // paths.
  Reduction(const Matrix<Scalar>& b, const BlockTriangularForm& form, bool mix, Context& context)
      : form_(form), h_(form.blocks.size() == 1 ? b : Matrix<Scalar>(b(form.order, form.order))) {
    for (const Range block : form.blocks) {
      if (mix && block.size() > 2) reflect_at_random(block, context);
    }
    for (auto& factor : reduce_to_hessenberg(h_, form.blocks, context.team)) {
      q_.push_back(std::move(factor));
    }
    blocks_ = deflate(h_);
  }

  [[nodiscard]] const Matrix<Scalar>& hessenberg() const { return h_; }
  [[nodiscard]] const std::vector<Range>& unreduced_blocks() const { return blocks_; }

  // P Q X.
  Matrix<Scalar> transform_back(Matrix<Scalar> x, Team& team) const {
    apply_unitary(q_, x, team);
    if (form_.blocks.size() == 1) return x;
    Vector<Scalar> column(x.rows());
    for (Index j = 0; j < x.cols(); ++j) {
      column = x.col(j);
      for (Index i = 0; i < x.rows(); ++i) x(form_.order[i], j) = column[i];
    }
    return x;
  }

 private:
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

  const BlockTriangularForm& form_;
  Matrix<Scalar> h_;
  Unitary<Scalar> q_;
  std::vector<Range> blocks_;
};

}  // namespace homotopy_eig
