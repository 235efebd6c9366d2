// The eigenvectors of the diagonal blocks of a tridiagonal matrix, and their products with those of
// a rank-one homotopy. Most vectors are zero in one half of a block, which halves the products.
#pragma once

#include "homotopy_eig/homotopy/hermitian/deflation.hpp"
#include "homotopy_eig/linalg/blas.hpp"

namespace homotopy_eig::hermitian {

// A block uses only its own rows and columns, so disjoint blocks can be worked on at the same time.
class BlockVectors {
 public:
  // Those of n blocks of order 1.
  explicit BlockVectors(Index n) : vectors_(n, n), packed_(n, n) {
    std::fill_n(vectors_.data(), n * n, 0);
    for (Index i = 0; i < n; ++i) vectors_(i, i) = 1;
  }

  [[nodiscard]] bool empty() const { return vectors_.size() == 0; }
  Matrix<double>& matrix() { return vectors_; }

  // Copies the vectors of the pairs that are `moving` aside, in the order of their Support, and
  // notes their `place` in that order. Moves those `at_rest` to the last columns of the
  // block. Returns the places of the vectors that fill both halves.
  Range pack(Range block, Index middle, std::span<Pair> moving, std::span<Pair> at_rest) {
    Index place = 0;
    const auto pack_rows = [&](Support support, Range rows) {
      for (Pair& pair : moving) {
        if (pair.support != support) continue;
        std::copy_n(&vectors_(rows.begin, pair.column), rows.size(),
                    &packed_(rows.begin, block.begin + place));
        pair.place = place++;
      }
      return place;
    };
    const Index upper = pack_rows(Support::kUpper, {block.begin, middle});
    const Index both = pack_rows(Support::kBoth, block);
    pack_rows(Support::kLower, {middle, block.end});

    const Index boundary = block.begin + length(moving);
    auto freed = moving.begin();
    for (Pair& pair : at_rest) {
      if (pair.column >= boundary) continue;
      while (freed->column < boundary) ++freed;
      std::copy_n(&vectors_(block.begin, pair.column), block.size(),
                  &vectors_(block.begin, freed->column));
      pair.column = freed++->column;
    }
    return {upper, both};
  }

  // The columns from `column` on become the packed vectors times U^T. `both` is from pack().
  void combine(Range block, Index middle, Range both, const ConstView<double>& u, Index column) {
    const auto multiply_half = [&](Range rows, Range places) {
      gemm<double>(
          vectors_.block(rows.begin, column, rows.size(), u.rows()), 1, Op::kPlain,
          packed_.block(rows.begin, block.begin + places.begin, rows.size(), places.size()),
          Op::kAdjoint, u.block(0, places.begin, u.rows(), places.size()), 0);
    };
    multiply_half({block.begin, middle}, {0, both.end});
    multiply_half({middle, block.end}, {both.begin, u.cols()});
  }

  // The vectors of the whole matrix, in the order of `pairs`.
  template <class Scalar>
  Matrix<Scalar> take(std::span<const Pair> pairs) && {
    const Index n = vectors_.rows();
    Matrix<Scalar> sorted;
    if constexpr (kIsReal<Scalar>) sorted.swap(packed_);
    packed_.resize(0, 0);
    sorted.resize(n, n);
    for (Index j = 0; j < n; ++j) std::copy_n(&vectors_(0, pairs[j].column), n, &sorted(0, j));
    return sorted;
  }

 private:
  Matrix<double> vectors_;
  Matrix<double> packed_;
};

}  // namespace homotopy_eig::hermitian
