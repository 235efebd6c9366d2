// The pattern of a sparse matrix as stretches along its diagonals, so that a product with it costs
// what its entries need, and is vectorised where it has a band.
#pragma once

#include <optional>

#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {

class DiagonalRuns {
 public:
  // Nothing if a dense product would be faster.
  template <class Scalar>
  static std::optional<DiagonalRuns> of(const Matrix<Scalar>& a) {
    constexpr Index kSlower = 24;  // an entry here takes as long as so many in the BLAS
    const Index n = a.rows();
    if (n < 2 * kSlower) return std::nullopt;
    DiagonalRuns pattern;
    Indices last(2 * n, -1);  // the latest run of each diagonal
    Indices in_row(n, 0);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        if (a(i, j) == Scalar(0)) continue;
        Index& k = last[n + i - j];
        if (k < 0 || pattern.runs_[k].row + pattern.runs_[k].size != i) {
          k = length(pattern.runs_);
          pattern.runs_.push_back({i, j, 0});
        }
        ++pattern.runs_[k].size;
        ++pattern.count_;
        pattern.most_in_row_ = std::max(pattern.most_in_row_, ++in_row[i]);
      }
      if (kSlower * (pattern.count_ + 4 * length(pattern.runs_)) > n * n) return std::nullopt;
    }
    return pattern;
  }

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] Index most_in_row() const { return most_in_row_; }

  // Calls visit(row, column, place) for each entry.
  template <class Visit>
  void visit(const Visit& visit) const {
    Index place = 0;
    for (const Run& run : runs_) {
      for (Index k = 0; k < run.size; ++k) visit(run.row + k, run.column + k, place++);
    }
  }

  // y += M x, where M has these entries in the order of their places.
  template <class Scalar>
  void add_product(Scalar* __restrict y, const Scalar* entries, const Scalar* x) const {
    visit([&](Index i, Index j, Index place) { y[i] += entries[place] * x[j]; });
  }

 private:
  struct Run {
    Index row, column, size;
  };
  std::vector<Run> runs_;
  Index count_ = 0;
  Index most_in_row_ = 0;
};

// A X for a square A, whose zeros are skipped where it has many.
template <class Scalar>
Matrix<Scalar> sparse_or_dense_product(const Matrix<Scalar>& a, const ConstView<Scalar>& x,
                                       Team& team) {
  constexpr Index kLeastColumns = 16;  // fewer cost less than the look at the pattern
  const auto runs = x.cols() < kLeastColumns ? std::nullopt : DiagonalRuns::of(a);
  if (!runs) return product<Scalar>(a, x, team);
  Vector<Scalar> entries(runs->count());
  runs->visit([&](Index i, Index j, Index place) { entries[place] = a(i, j); });
  Matrix<Scalar> y(x.rows(), x.cols());
  team.for_ranges(x.cols(), 40 * static_cast<double>(x.size()), [&](Range range) {
    for (Index k = range.begin; k < range.end; ++k) {
      y.col(k).setZero();
      runs->add_product(&y(0, k), entries.data(), &x.coeffRef(0, k));
    }
  });
  return y;
}

}  // namespace homotopy_eig
