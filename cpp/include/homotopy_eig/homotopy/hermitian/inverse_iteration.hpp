// Vectors for some eigenvalues of a symmetric tridiagonal matrix, in n operations each.
#pragma once

#include "homotopy_eig/homotopy/context.hpp"
#include "homotopy_eig/linalg/orthonormalise.hpp"
#include "homotopy_eig/linalg/tridiagonal.hpp"

namespace homotopy_eig::hermitian {

// x = (T - w)^-1 x by elimination with row exchanges, to length 1. `u` has 3 rows and n columns.
inline void solve_shifted(const Tridiagonal& t, double w, double least_pivot, Matrix<double>& u,
                          Eigen::Ref<Vector<double>> x) {
  const Index n = x.size();
  const auto beside = [&](Index i) { return i + 1 < n ? t.subdiagonal[i] : 0; };
  std::array<double, 4> row{t.diagonal[0] - w, beside(0), 0, x[0]};
  for (Index i = 0; i < n; ++i) {
    std::array<double, 4> next{};
    if (i + 1 < n) next = {beside(i), t.diagonal[i + 1] - w, beside(i + 1), x[i + 1]};
    if (std::abs(next[0]) > std::abs(row[0])) std::swap(row, next);
    const double over = 1 / std::copysign(std::max(std::abs(row[0]), least_pivot), row[0]);
    u.col(i) << over, row[1], row[2];
    x[i] = row[3];
    const double factor = next[0] * over;
    row = {next[1] - factor * row[1], next[2] - factor * row[2], 0, next[3] - factor * row[3]};
  }
  double first = 0;
  double second = 0;
  for (Index i = n - 1; i >= 0; --i) {
    x[i] = (x[i] - u(1, i) * first - u(2, i) * second) * u(0, i);
    second = std::exchange(first, x[i]);
  }
  x /= x.norm();
}

// Orthonormal columns that span the invariant subspace of these values, if the others are apart
// from them. Those of close values may be mixed.
inline Matrix<double> inverse_iteration(const Tridiagonal& t, const Reals& values, double norm,
                                        Context& context) {
  constexpr int kSteps = 3;  // the last one removes what orthonormalising a cluster has let in
  const Index n = t.diagonal.size();
  const Index m = values.size();
  Matrix<double> x(n, m);
  for (int step = 0; step < kSteps; ++step) {
    context.team.for_ranges(m, 400 * static_cast<double>(n * m), [&](Range range) {
      Matrix<double> u(3, n);
      for (Index j = range.begin; j < range.end; ++j) {
        for (Index i = 0; step == 0 && i < n; ++i) x(i, j) = context.noise(j, i);
        // Beside its value, a shift treats all directions of a multiple one alike.
        const double offset = step + 1 < kSteps ? 4 * kEpsilon * norm : 64 * kEpsilon * norm;
        solve_shifted(t, values[j] + offset, kEpsilon * norm, u, x.col(j));
      }
    });
    if (!x.allFinite()) break;
    orthonormalise(x, context.team);
  }
  return x;
}

}  // namespace homotopy_eig::hermitian
