// Reduction of a Hermitian matrix to a real tridiagonal one, T = Q^H A Q.
//
// The algorithm is the blocked one of Dongarra, Hammarling and Sorensen. Within a panel the part
// that is left to reduce is
//   L + diag(d) + L^H - V W^H - W V^H,
// with L strictly lower triangular, the reflectors in V, and w = tau y - |tau|^2 (y^H v) v / 2 for
// y = that part times v.
#pragma once

#include "homotopy_eig/linalg/column_sweep.hpp"
#include "homotopy_eig/linalg/reflectors.hpp"

namespace homotopy_eig {

struct Tridiagonal {
  Reals diagonal;
  Reals subdiagonal;
};

template <class Scalar>
class TridiagonalReduction {
 public:
  // The norm of A is about 1. Only its lower triangle is read.
  TridiagonalReduction(const Matrix<Scalar>& a, Team& team)
      : n_(a.rows()),
        padded_(tile_start(n_ + kTile - 1)),
        // A wide panel speeds up the update beside it and slows down the work inside it.
        width_(std::min<Index>(padded_, n_ < 400 ? 16 : 32)),
        t_{Reals(n_), Reals(n_ - 1)},
        lower_(padded_, padded_),
        panel_(padded_, 2 * width_),
        sums_(padded_, pieces(0, team)),
        taus_(n_ - 1) {
    for (Index j = 0; j < padded_; ++j) {
      Scalar* column = &lower_(0, j);
      std::fill(column + std::max<Index>(j - kWidestUpdate, 0), column + padded_, 0);
      if (j >= n_) continue;
      t_.diagonal[j] = std::real(a(j, j));
      std::copy(&a(j, j) + 1, &a(0, j) + n_, column + j + 1);
    }
    for (Index start = 0; start < n_; start += width_) {
      const Index end = std::min(start + width_, n_);
      panel_.setZero();
      bool changed = false;
      for (Index j = start; j < end; ++j) changed |= reduce_column(j, 2 * (j - start), team);
      if (changed && end < n_) update_from(end, team);
    }
  }

  [[nodiscard]] const Tridiagonal& tridiagonal() const { return t_; }
  [[nodiscard]] Unitary<Scalar> unitary(Team& team) const {
    return gather_reflectors(lower_, taus_, team);
  }

 private:
  static constexpr Index kTile = kSweepTile<Scalar>;
  static constexpr Index kWidestUpdate = 96;  // columns of one product, which wastes their triangle
  using Factors = std::array<Scalar, kSweepColumns>;

  static Index tile_start(Index i) { return i / kTile * kTile; }

  // The tasks of a product with the part from `first` on.
  [[nodiscard]] Index pieces(Index first, const Team& team) const {
    constexpr Index kLeastBytes = 200'000;  // take several times as long as handing a task over
    const Index bytes = (n_ - first) * (n_ - first) / 2 * Index{sizeof(Scalar)};
    return std::clamp<Index>(bytes / kLeastBytes, 1, team.size());
  }

  // y -= (V W^H + W V^H) x on four columns of the panel, from their products `dots` with x.
  void subtract_panel(Index column, const Factors& dots, Range rows, Scalar* y) const {
    const Factors factors{-dots[1], -dots[0], -dots[3], -dots[2]};
    sweep_columns<Sweep::kProduct, Scalar>(panel_, column, rows, factors.data(), y, {}, {});
  }

  // Puts v and w behind the `used` columns of the panel. False if the reflector is the identity.
  bool reduce_column(Index j, Index used, Team& team) {
    for (Index k = 0; k < used; k += kSweepColumns) {
      Factors row;
      for (Index i = 0; i < kSweepColumns; ++i) row[i] = Eigen::numext::conj(panel_(j, k + i));
      subtract_panel(k, row, {tile_start(j), padded_}, &lower_(0, j));
    }
    t_.diagonal[j] += std::real(lower_(j, j));
    const Index first = j + 1;
    if (first == n_) return false;
    const Scalar tau = taus_[j] = make_reflector<Scalar>(
        lower_.col(j).segment(first, n_ - first), panel_.col(used).segment(first, n_ - first));
    t_.subdiagonal[j] = std::real(lower_(first, j));
    const Scalar* v = &panel_(0, used);
    std::copy(v + first, v + n_, &lower_(first, j));
    if (tau == Scalar(0)) return false;

    const Index count = pieces(first, team);
    // Memory bounds this product, so it takes as long as several times its operations would.
    team.for_each(count, 4 * product_flops<Scalar>(n_ - first, n_ - first, 1),
                  [&](Index piece) { multiply_piece(first, used, piece, count); });
    auto y = parts(sums_.col(0).segment(first, n_ - first));
    for (Index k = 1; k < count; ++k) y += parts(sums_.col(k).segment(first, n_ - first));
    Scalar* sum = sums_.data();
    for (Index i = first; i < n_; ++i) sum[i] += t_.diagonal[i] * v[i];
    const double along =
        abs2(tau) / 2 * (y * parts(panel_.col(used).segment(first, n_ - first))).sum();
    Scalar* w = &panel_(0, used + 1);
    for (Index i = first; i < n_; ++i) w[i] = tau * sum[i] - along * v[i];
    return true;
  }

  // One of `count` equal shares of y, but for diag(d). v is zero before row `first`.
  void multiply_piece(Index first, Index used, Index piece, Index count) {
    const Index top = tile_start(first);
    const Scalar* v = &panel_(0, used);
    Scalar* y = &sums_(0, piece);
    std::fill(y + top, y + padded_, 0);
    const auto boundary = [&](Index k) {
      const double share = std::sqrt(static_cast<double>(count - k) / static_cast<double>(count));
      return padded_ - tile_start(static_cast<Index>(share * static_cast<double>(padded_ - top)));
    };
    const Index begin = boundary(piece);
    const Index end = boundary(piece + 1);
    for (Index step = 0; step < end - begin; step += kSweepColumns) {
      // To and fro, so that a pass starts with the columns that the last one left in the cache.
      const Index j = first % 2 == 0 ? begin + step : end - kSweepColumns - step;
      sweep_columns<Sweep::kBoth>(lower_, j, {tile_start(j), padded_}, v + j, y, v, y + j);
    }
    for (Index k = piece * kSweepColumns; k < used; k += count * kSweepColumns) {
      Factors dots{};
      sweep_columns<Sweep::kAdjoint, Scalar>(panel_, k, {top, padded_}, {}, {}, v, dots.data());
      subtract_panel(k, dots, {top, padded_}, y);
    }
  }

  // Takes V W^H + W V^H into L and d, from row and column `first` on.
  void update_from(Index first, Team& team) {
    const Index size = n_ - first;
    const Index depth = panel_.cols();
    const Index width = size < 400 ? kWidestUpdate / 2 : kWidestUpdate;
    team.for_each(ceil_div(size, width), product_flops<Scalar>(size, width_, size), [&](Index k) {
      const Index begin = first + k * width;
      const Index columns = std::min(width, n_ - begin);
      Matrix<Scalar> exchanged(columns, depth);
      for (Index i = 0; i < depth; ++i) {
        std::copy_n(&panel_(begin, i ^ 1), columns, &exchanged(0, i));
      }
      gemm<Scalar>(lower_.block(begin, begin, padded_ - begin, columns), -1, Op::kPlain,
                   panel_.block(begin, 0, padded_ - begin, depth), Op::kAdjoint, exchanged, 1);
      for (Index j = begin; j < begin + columns; ++j) {
        t_.diagonal[j] += std::real(lower_(j, j));
        std::fill(&lower_(tile_start(j), j), &lower_(j, j) + 1, 0);
      }
    });
  }

  Index n_;
  Index padded_;
  Index width_;
  Tridiagonal t_;
  Matrix<Scalar> lower_;  // L, with zeros above it in each diagonal tile; reduced columns hold v
  Matrix<Scalar> panel_;  // v_0, w_0, v_1, w_1, ...
  Matrix<Scalar> sums_;   // each task's share of y
  Vector<Scalar> taus_;
};

}  // namespace homotopy_eig
