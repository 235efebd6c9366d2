// An upper Hessenberg matrix with a real subdiagonal, or a diagonal block of one, as the homotopy
// reads it. Where most entries are 0, only the others are kept.
#pragma once

#include <optional>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

template <class Scalar>
struct SparseHessenberg {
  struct Entry {
    Index column;
    Scalar value;
  };
  Vector<Scalar> diagonal;
  Reals below;                            // below[i] is h(i, i - 1)
  std::vector<std::vector<Entry>> above;  // each row's, by ascending columns

  explicit SparseHessenberg(Index n)
      : diagonal(Vector<Scalar>::Zero(n)), below(Reals::Zero(n)), above(n) {}

  // Nothing if the dense kernels would be faster.
  static std::optional<SparseHessenberg> of(const Matrix<Scalar>& h) {
    constexpr Index kSlower = 8;  // an entry here takes as long as so many there
    const Index n = h.rows();
    Index room = n * n / (2 * kSlower) - n;
    if (room < n) return std::nullopt;
    SparseHessenberg sparse(n);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < j; ++i) {
        if (h(i, j) == Scalar(0)) continue;
        if (--room < 0) return std::nullopt;
        sparse.above[i].push_back({j, h(i, j)});
      }
      sparse.diagonal[j] = h(j, j);
      if (j > 0) sparse.below[j] = std::real(h(j, j - 1));
    }
    return sparse;
  }

  [[nodiscard]] Index last_column(Index i) const {
    return above[i].empty() ? i : above[i].back().column;
  }
};

// It keeps references.
template <class Scalar>
class HessenbergView {
 public:
  explicit HessenbergView(const Matrix<Scalar>& h) : dense_(&h), range_{0, h.rows()} {}
  explicit HessenbergView(const SparseHessenberg<Scalar>& h)
      : sparse_(&h), range_{0, h.diagonal.size()} {}

  [[nodiscard]] Index rows() const { return range_.size(); }
  [[nodiscard]] bool is_sparse() const { return sparse_ != nullptr; }

  [[nodiscard]] HessenbergView block(Range range) const {
    HessenbergView part = *this;
    part.range_ = {range_.begin + range.begin, range_.begin + range.end};
    return part;
  }

  // Of a sparse matrix, only the three middle diagonals.
  Scalar operator()(Index i, Index j) const {
    i += range_.begin;
    j += range_.begin;
    if (!is_sparse()) return (*dense_)(i, j);
    if (j <= i) return j == i ? sparse_->diagonal[i] : sparse_->below[i];
    const auto& row = sparse_->above[i];
    return !row.empty() && row[0].column == j ? row[0].value : Scalar(0);
  }

  [[nodiscard]] ConstView<Scalar> dense() const {
    return dense_->block(range_.begin, range_.begin, rows(), rows());
  }

  // Calls visit(j, entry) for those right of the diagonal in row i of a sparse matrix.
  template <class Visit>
  [[gnu::always_inline]] void visit_row(Index i, const Visit& visit) const {
    for (const auto& [column, value] : sparse_->above[range_.begin + i]) {
      if (column >= range_.end) break;
      visit(column - range_.begin, value);
    }
  }

  [[nodiscard]] double norm() const {
    if (!is_sparse()) return dense().norm();
    double sum = 0;
    for (Index i = 0; i < rows(); ++i) {
      sum += abs2((*this)(i, i)) + (i > 0 ? abs2((*this)(i, i - 1)) : 0);
      visit_row(i, [&](Index, Scalar entry) { sum += abs2(entry); });
    }
    return std::sqrt(sum);
  }

 private:
  const Matrix<Scalar>* dense_ = nullptr;
  const SparseHessenberg<Scalar>* sparse_ = nullptr;
  Range range_;
};

}  // namespace homotopy_eig
