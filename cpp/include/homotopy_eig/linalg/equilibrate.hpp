// Scalings of rows and of columns apart, which take the units of measure out of a problem.
#pragma once

#include "homotopy_eig/linalg/balance.hpp"

namespace homotopy_eig {

// Entry (i, j) is to be multiplied by 2^(rows[i] + columns[j]). The largest of each is 0.
struct Scaling {
  std::vector<int> rows;
  std::vector<int> columns;
};

namespace detail {

template <class Scalar>
Eigen::ArrayXXd sizes_of(const Matrix<Scalar>& a) {
  return a.unaryExpr([](Scalar x) { return largest_part(x); }).array();
}

inline std::vector<int> rounded_exponents(const Reals& levels) {
  std::vector<int> exponents(levels.size());
  const double highest = levels.maxCoeff();
  for (Index i = 0; i < levels.size(); ++i)
    exponents[i] = static_cast<int>(std::lround(levels[i] - highest));
  return exponents;
}

}  // namespace detail

// For a pencil with no row or column of zeros in both matrices. Sweeps on the logarithms (Ward)
// take out units of any size. Then sweeps on the sums (Sinkhorn) let the large entries decide.
// Those drift on a pattern with many zeros, so they are few. B keeps the size of A throughout.
template <class Scalar>
Scaling equilibrate(const Matrix<Scalar>& a, const Matrix<Scalar>& b) {
  constexpr int kMostSweeps = 24;
  constexpr int kEvenEnough = 3;  // bits between the largest entries of rows and columns
  const Index n = a.rows();
  std::array<Eigen::ArrayXXd, 2> sizes{detail::sizes_of(a), detail::sizes_of(b)};
  const auto is_even = [&](const Eigen::ArrayXXd& size) {
    const double least =
        std::min(size.colwise().maxCoeff().minCoeff(), size.rowwise().maxCoeff().minCoeff());
    return least > scaled(size.maxCoeff(), -kEvenEnough);
  };
  if (is_even(sizes[0]) || is_even(sizes[1])) {
    const auto relative = [&](int k) {
      return sizes[k] / std::max(sizes[k].maxCoeff(), 0x1p-1000);
    };
    if (is_even(relative(0).max(relative(1)))) return {std::vector<int>(n), std::vector<int>(n)};
  }
  std::array<Eigen::ArrayXXd, 2> levels, present;
  for (const int k : {0, 1}) {
    present[k] = (sizes[k] > 0).template cast<double>();
    levels[k] = sizes[k].unaryExpr([](double x) { return x > 0 ? std::ilogb(x) + 0.5 : 0.0; });
  }
  Reals rows = Reals::Zero(n);
  Reals columns = Reals::Zero(n);
  const Eigen::ArrayXXd both = present[0] + present[1];
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    const Reals down = -(levels[0] + levels[1]).rowwise().sum() / both.rowwise().sum().max(1.0);
    for (const int k : {0, 1}) levels[k] += present[k].colwise() * down;
    const Reals across = -(levels[0] + levels[1]).colwise().sum() / both.colwise().sum().max(1.0);
    for (const int k : {0, 1}) {
      levels[k] += present[k].rowwise() * across.transpose();
      levels[k] -= present[k] * (levels[k].sum() / std::max(present[k].sum(), 1.0));
    }
    rows += down;
    columns += across;
    if (std::max(down.abs().maxCoeff(), across.abs().maxCoeff()) < 0.25) break;
  }
  for (const int k : {0, 1}) {
    const double highest = levels[k].maxCoeff();
    sizes[k] = present[k] * (levels[k] - highest).unaryExpr([](double level) {
      return power_of_two(static_cast<int>(std::max(level, -400.0)));
    });
  }
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    for (const int k : {0, 1}) sizes[k] *= static_cast<double>(n) / 2 / (sizes[k].sum() + 0x1p-900);
    const Reals down = (sizes[0] + sizes[1]).rowwise().sum().max(0x1p-900).inverse();
    for (const int k : {0, 1}) sizes[k].colwise() *= down;
    const Reals across = (sizes[0] + sizes[1]).colwise().sum().max(0x1p-900).inverse();
    for (const int k : {0, 1}) sizes[k].rowwise() *= across.transpose();
    for (Index i = 0; i < n; ++i) {
      rows[i] += std::log2(down[i]);
      columns[i] += std::log2(across[i]);
    }
    if (across.maxCoeff() < 1.5 * across.minCoeff()) break;
  }
  return {detail::rounded_exponents(rows), detail::rounded_exponents(columns)};
}

// The Frobenius norm or, for a graded matrix, the smaller scale of its smallest parts. Those are
// the factors that give each row and column a largest entry of 1 (Ruiz). The parts of B are
// below 1.
template <class Scalar>
double scale_of_parts(const Matrix<Scalar>& b) {
  constexpr int kMostSweeps = 12;  // each halves the logarithms
  constexpr double kMargin = 0x1p10;
  Eigen::ArrayXXd size = detail::sizes_of(b);
  const auto root = [](double largest) { return largest > 0 ? std::sqrt(largest) : 1; };
  Reals rows = Reals::Ones(b.rows());
  Reals columns = rows;
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    const Reals down = size.rowwise().maxCoeff().unaryExpr(root);
    const Reals across = size.colwise().maxCoeff().unaryExpr(root);
    rows *= down;
    columns *= across;
    if (std::min(down.minCoeff(), across.minCoeff()) > 0.4) break;
    size = (size.colwise() * down.inverse()).rowwise() * across.inverse().transpose();
  }
  return b.norm() * std::min(1.0, kMargin * rows.minCoeff() * columns.minCoeff());
}

}  // namespace homotopy_eig
