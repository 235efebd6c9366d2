// Many matrices of one order. Threads take whole matrices where there are enough of them.
#pragma once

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

// `status` and `steps` have room for each matrix.
template <class Scalar>
void solve_stack(const Stack<Scalar>& stack, const Output& out, Status* status, std::int64_t* steps,
                 std::uint64_t seed, Team& team) {
  const Index n = stack.order;
  const auto solve_one = [&](Index k) {
    Context context{team, seed};
    status[k] = solve_into(stack.matrix(k), out.at(k, n), context);
    steps[k] = context.steps;
  };
  const double flops = 1e5 + 10 * product_flops<Scalar>(n, n, n);
  const Index batch = 1 + static_cast<Index>(1e7 / flops);  // about a millisecond
  const Index batches = ceil_div(stack.count, batch);
  team.for_each(batches, batches < team.size() ? 0 : flops * static_cast<double>(stack.count),
                [&](Index task) {
                  for (Index k = task * batch; k < std::min(stack.count, (task + 1) * batch); ++k)
                    solve_one(k);
                });
}

}  // namespace homotopy_eig
