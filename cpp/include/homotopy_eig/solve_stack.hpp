// Many matrices of one order. Threads take whole matrices where there are enough of them.
#pragma once

#include "homotopy_eig/homotopy/small/solve.hpp"
#include "homotopy_eig/solve_into.hpp"

namespace homotopy_eig {

// Matrices in the caller's storage. Strides count entries.
template <class Scalar>
struct Stack {
  const Scalar* data;
  Index count;
  Index order;
  Index matrix_stride;
  Index row_stride;
  Index column_stride;

  [[nodiscard]] Scalar entry(Index k, Index i, Index j) const {
    return data[k * matrix_stride + i * row_stride + j * column_stride];
  }

  [[nodiscard]] Matrix<Scalar> matrix(Index k) const {
    constexpr Index kTile = 16;  // rows that are read together, for storage by rows
    Matrix<Scalar> a(order, order);
    for (Index first = 0; first < order; first += kTile) {
      for (Index j = 0; j < order; ++j) {
        for (Index i = first; i < std::min(first + kTile, order); ++i) a(i, j) = entry(k, i, j);
      }
    }
    return a;
  }
};

// `status` and `steps` have room for each matrix. The order is 1 or more.
template <class Scalar>
void solve_stack(const Stack<Scalar>& stack, const Output& out, Status* status, std::int64_t* steps,
                 std::uint64_t seed, Team& team) {
  const Index n = stack.order;
  const auto solve_one = [&](Index k) {
    Context context{team, seed};
    status[k] = solve_into(stack.matrix(k), out.at(k, n), context);
    steps[k] = context.steps;
  };
  const auto solve_in_lanes = [&](Range range) {
    const FloatEnvironment environment;
    const Index proved = out.eigenvalue_radius == nullptr ? 0 : n;
    const Index vectors = out.vectors == nullptr ? 0 : n;
    Balanced<Scalar> b{Matrix<Scalar>(proved, proved), 0, Reals::Ones(n)};
    Eigenpairs<Scalar> pairs{Vector<Complex>(n), 0, Matrix<Scalar>(vectors, vectors)};
    for (Index first = range.begin; first < range.end; first += kLanes) {
      const small::Solver<Scalar> solver(n, vectors > 0, [&](Index lane, Index i, Index j) {
        return stack.entry(std::min(first + lane, range.end - 1), i, j);
      });
      for (Index k = first; k < std::min(first + kLanes, range.end); ++k) {
        if (!solver.has_solved(k - first)) {
          solve_one(k);
          continue;
        }
        solver.extract(k - first, b, pairs);
        steps[k] = solver.steps(k - first);
        status[k] = Status::kSolved;
        if (proved == 0) {
          publish(b, pairs, out.at(k, n), team);
        } else {
          status[k] = publish(b, pairs, enclose(b, pairs, false, team), b.matrix.norm(), false,
                              out.at(k, n), team);
        }
      }
    }
  };
  const bool in_lanes = n >= 2 && n <= small::kLargestOrder;
  const double flops = (in_lanes ? 1e4 : 1e5) + 10 * product_flops<Scalar>(n, n, n);
  const Index batch = 1 + static_cast<Index>(1e7 / flops);  // about a millisecond
  const Index batches = ceil_div(stack.count, batch);
  team.for_each(batches, batches < team.size() ? 0 : flops * static_cast<double>(stack.count),
                [&](Index task) {
                  const Range range{task * batch, std::min(stack.count, (task + 1) * batch)};
                  if (in_lanes) return solve_in_lanes(range);
                  for (Index k = range.begin; k < range.end; ++k) solve_one(k);
                });
}

}  // namespace homotopy_eig
