// Eigenpairs of a real symmetric tridiagonal matrix, from those of its halves.
//
// With e the middle subdiagonal entry, rho = |e| and u = (0, ..., 1, sign e, ..., 0),
//   T = diag(T1, T2) + rho u u^T.
// In the eigenvectors of T1 and T2 the homotopy diag(T1, T2) + t rho u u^T is diag(d) + t rho z
// z^T, and z is made of their last and first entries. The halves of order 1 need no solving.
#pragma once

#include <numeric>

#include "homotopy_eig/homotopy/context.hpp"
#include "homotopy_eig/homotopy/hermitian/block_vectors.hpp"
#include "homotopy_eig/homotopy/hermitian/rank_one_vectors.hpp"
#include "homotopy_eig/linalg/tridiagonal.hpp"

namespace homotopy_eig::hermitian {

// A block uses only its own part of each array, so disjoint blocks can be joined at the same time.
class Halves {
 public:
  // The norm of T is about 1. `vectors` has the order of T, or is empty.
  Halves(const Tridiagonal& t, BlockVectors& vectors, Context& context)
      : n_(t.diagonal.size()),
        t_(t),
        vectors_(vectors),
        context_(context),
        pairs_(2 * n_),
        numbers_(n_, 4) {
    for (Index i = 0; i < n_; ++i) {
      const double above = i > 0 ? std::abs(t.subdiagonal[i - 1]) : 0;
      const double below = i + 1 < n_ ? std::abs(t.subdiagonal[i]) : 0;
      pairs_[i] = {.value = t.diagonal[i] - (above + below), .column = i};
    }
  }

  // Gives the places of the values that are needed, from the sorted starts of the last paths.
  using Choice = std::function<Range(std::span<const Pair>)>;

  // The eigenpairs in ascending order. With a choice there are no vectors, and the other values
  // only keep their sides.
  std::span<const Pair> solve(Choice choice = {}) {
    choice_ = std::move(choice);
    // Block k of 2^level starts at k n / 2^level. Threads take whole blocks while there are enough.
    const auto start = [&](Index k, int level) { return (k * n_) >> level; };
    const auto join_block = [&](Index k, int level) {
      join({start(k, level), start(k + 1, level)}, start(2 * k + 1, level + 1));
    };
    const auto halvings = [](std::size_t count) {
      return static_cast<int>(std::bit_width(count - 1));
    };
    const int levels = halvings(n_);
    const int shared = std::min(levels, halvings(context_.team.size()));
    context_.team.for_each(Index{1} << shared, 6 * pass_flops(n_), [&](Index task) {
      for (int level = levels - 1; level >= shared; --level) {
        const Index count = Index{1} << (level - shared);
        for (Index k = task * count; k < (task + 1) * count; ++k) join_block(k, level);
      }
    });
    for (int level = shared - 1; level >= 0; --level) {
      for (Index k = 0; k < Index{1} << level; ++k) join_block(k, level);
    }
    sort_by_value({pairs_.data(), pairs_.data() + n_});
    return {pairs_.data(), pairs_.data() + n_};
  }

 private:
  // A quotient for each pole and root takes as long as this many operations of a matrix product.
  static double pass_flops(Index count) { return 50 * static_cast<double>(count * count); }

  // Solves a block whose parts before and from `middle` are solved.
  void join(Range block, Index middle) {
    constexpr double kNegligible = 0x1p-800;  // above it, the tests of deflate() do not underflow
    if (block.size() < 2) return;
    const std::span<Pair> pairs(&pairs_[block.begin], block.size());
    const double sign = std::copysign(1.0, t_.subdiagonal[middle - 1]);
    const double rho = std::abs(t_.subdiagonal[middle - 1]);
    double norm = std::max(rho, kNegligible);
    for (Index i = block.begin; i < block.end; ++i) {
      Pair& pair = pairs_[i];
      pair.support = i < middle ? Support::kUpper : Support::kLower;
      pair.z = i < middle ? std::exchange(pair.last, 0) : sign * std::exchange(pair.first, 0);
      norm = std::max(norm, std::abs(pair.value));
    }
    sort_by_value(pairs);
    const bool is_last = block.size() == n_ && vectors_.empty();
    const Range places = is_last && choice_ ? choice_(pairs) : Range{0, block.size()};
    const double low = pairs[places.begin].value;
    const double high = places.end < block.size() ? pairs[places.end].value : kInfinity;
    const Index count = deflate(pairs, rho, kEpsilon * norm, block, vectors_.matrix());
    if (count == 0) return;

    const int exponent = exponent_above(norm);
    const Index at = block.begin;
    const Secular f{count, &numbers_(at, 0), &numbers_(at, 1), &numbers_(at, 2), &numbers_(at, 3)};
    for (Index j = 0; j < count; ++j) {
      f.poles[j] = scaled(pairs[j].value, -exponent);
      f.weights[j] = scaled(rho, -exponent) * square(pairs[j].z);
    }
    Range paths{0, count};  // each stays between its start and the next
    while (paths.size() > 1 && is_last && pairs[paths.begin + 1].value < low) ++paths.begin;
    while (paths.size() > 1 && pairs[paths.end - 1].value > high) --paths.end;
    follow_paths(f, paths);
    if (!is_last) combine_vectors(f, block, middle);
    for (Index i = 0; i < count; ++i) {
      pairs[i].value = scaled(f.origins[i] + f.offsets[i], exponent);
      pairs[i].column = at + i;
    }
  }

  // The roots that are not found stay at their poles.
  void follow_paths(const Secular& f, Range paths) {
    std::copy_n(f.poles, f.size, f.origins);
    std::fill_n(f.offsets, f.size, 0);
    const double total_weight = std::accumulate(f.weights, f.weights + f.size, 0.0);
    context_.team.for_ranges(paths.size(), 4 * pass_flops(paths.size()), [&](Range range) {
      std::int64_t steps = 0;
      for (Index i = range.begin; i < range.end; i += kLanes) {
        steps += find_secular_roots(f, paths.begin + i, total_weight);
      }
      context_.steps += steps;
    });
  }

  // Gives the first pairs of the block the vectors of the roots, or their ends alone.
  void combine_vectors(const Secular& f, Range block, Index middle) {
    constexpr Index kWidest = 240;  // products of this width run at nearly full speed
    const std::span<Pair> pairs(&pairs_[block.begin], block.size());
    context_.team.for_ranges(f.size, pass_flops(f.size), [&](Range range) {
      for (Index j = range.begin; j < range.end; j += kLanes) recompute_weights(f, j, pairs);
    });
    const std::span<Pair> before(&pairs_[n_ + block.begin], f.size);
    std::copy_n(pairs.begin(), f.size, before.begin());
    const Index rows = vectors_.empty() ? 0 : block.size();
    const Range both =
        rows > 0 ? vectors_.pack(block, middle, before, pairs.subspan(f.size)) : Range{};
    const double flops = pass_flops(f.size) + product_flops<double>(rows / 2, f.size, f.size);
    context_.team.for_ranges(f.size, flops, [&](Range range) {
      const Index width = ceil_div(range.size(), 8 * ceil_div(range.size(), kWidest)) * 8;
      Matrix<double> u(rows > 0 ? width : 0, f.size);  // the vectors of a strip of roots, as rows
      for (Index begin = range.begin; begin < range.end; begin += width) {
        const Index end = std::min(begin + width, range.end);
        for (Index i = begin; i < end; i += kLanes) {
          const VectorEnds ends =
              combine_pairs(f, i, before, rows > 0 ? &u(i - begin, 0) : nullptr, width);
          for (Index k = i; k < std::min(i + kLanes, end); ++k) {
            pairs[k].first = ends.first[k - i];
            pairs[k].last = ends.last[k - i];
          }
        }
        if (rows == 0) continue;
        vectors_.combine(block, middle, both, u.topRows(end - begin), block.begin + begin);
      }
    });
  }

  Index n_;
  const Tridiagonal& t_;
  BlockVectors& vectors_;
  Context& context_;
  Choice choice_;
  std::vector<Pair> pairs_;  // n pairs, and work space for as many
  Matrix<double> numbers_;   // the columns of a Secular
};

}  // namespace homotopy_eig::hermitian
