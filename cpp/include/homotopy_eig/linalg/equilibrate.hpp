// Scalings of rows and of columns apart, which take the units of measure out of a pencil.
// See docs/rounds.md, "Coordinates".
#pragma once

#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/matching.hpp"
#include "homotopy_eig/linalg/max_balance.hpp"

namespace homotopy_eig {

// Entry (i, j) is to be multiplied by 2^(rows[i] + columns[j]). The largest of each is 0.
struct Scaling {
  std::vector<int> rows;
  std::vector<int> columns;

  [[nodiscard]] bool is_none() const {
    const auto is_zero = [](int exponent) { return exponent == 0; };
    return std::ranges::all_of(rows, is_zero) && std::ranges::all_of(columns, is_zero);
  }
};

namespace detail {

inline std::vector<int> rounded_exponents(const Reals& levels) {
  std::vector<int> exponents(levels.size());
  const double highest = levels.maxCoeff();
  for (Index i = 0; i < levels.size(); ++i)
    exponents[i] = static_cast<int>(std::lround(levels[i] - highest));
  return exponents;
}

}  // namespace detail

// Whether the rows and columns that are not 0 have largest entries of one size.
inline bool is_even(const Eigen::ArrayXXd& sizes) {
  constexpr double kEvenEnough = 0x1p-6;
  const double least = kEvenEnough * sizes.maxCoeff();
  const auto are_even = [&](const Reals& largest) {
    return (largest == 0 || largest > least).all();
  };
  return are_even(sizes.colwise().maxCoeff()) && are_even(sizes.rowwise().maxCoeff());
}

// The sizes of the entries of a pencil whose pattern has a perfect matching.
class PencilLevels {
 public:
  PencilLevels(Levels a, Levels b, Team& team) : a_(std::move(a)), b_(std::move(b)), team_(team) {}

  // The levels of the least and the largest eigenvalue and the mean level, but for cancellation:
  // the corners of the determinant's Newton polygon. Near ones count once.
  [[nodiscard]] std::vector<double> scales() const {
    constexpr double kAllLevels = 4200;  // twice the bits that doubles span
    const double far = kAllLevels * static_cast<double>(a_.rows());
    const Term first = term(-far);
    const Term last = term(far);
    if (first.degree == last.degree) {
      const double level = a_.maxCoeff() - b_.maxCoeff();
      return {std::isfinite(level) ? level : 0.0};
    }
    const double mean = first.meets(last);
    std::vector<double> levels{corner(mean, last, 1), corner(mean, first, -1)};
    if (levels[0] - mean > mean - levels[1]) std::swap(levels[0], levels[1]);
    if (levels[0] != mean) levels.push_back(mean);
    if (levels[0] == levels[1]) levels.pop_back();
    return levels;
  }

  // Gives the largest term at 2^g entries of level 0, and max-balances the others below.
  [[nodiscard]] Scaling scaling(double g) const {
    const Indices rows = term(g).rows;
    Levels w = at(g)(rows, Eigen::indexing::all);
    const Reals matched = w.matrix().diagonal();
    w.colwise() -= matched;
    const Matrix<double> present = (w > -kInfinity).cast<double>();
    const Reals d = max_balance(w, block_triangular_form(present), 0, team_);
    Reals of_rows(d.size());
    of_rows(rows) = -matched - d;
    return {detail::rounded_exponents(of_rows), detail::rounded_exponents(d)};
  }

 private:
  // The largest term of det(A - z B) at some |z| = 2^g. It has the level constant + degree g.
  struct Term {
    Indices rows;  // of its entry in each column
    double degree = 0;
    double constant = 0;

    [[nodiscard]] double meets(const Term& other) const {
      return (constant - other.constant) / (other.degree - degree);
    }
  };

  [[nodiscard]] Levels at(double g) const { return a_.max(b_ + g); }

  [[nodiscard]] Term term(double g) const {
    const Levels w = at(g);
    const Reals highest = w.colwise().maxCoeff();
    const Levels costs = (-w.transpose()).colwise() + highest;  // the search runs along rows
    const auto cost = [&](Index i, Index j) { return costs(j, i); };
    Term found{cheapest_matching(w.rows(), cost, team_).value_or(Indices())};
    for (Index j = 0; j < length(found.rows); ++j) {
      const Index i = found.rows[j];
      const bool of_b = b_(i, j) + g > a_(i, j);
      found.degree += of_b;
      found.constant += of_b ? b_(i, j) : a_(i, j);
    }
    return found;
  }

  // Newton's method towards the level from which on `end` is the largest term.
  [[nodiscard]] double corner(double g, const Term& end, int side) const {
    for (;;) {
      const Term next = term(g + side * kHarmlessBits);
      if (side * (end.degree - next.degree) <= 0) return g;
      g = next.meets(end);
    }
  }

  Levels a_;
  Levels b_;
  Team& team_;
};

// The Frobenius norm or, for a graded matrix, the smaller scale of its smallest parts. Those are
// the factors that give each row and column a largest entry of 1 (Ruiz). The parts of B are
// below 1.
template <class Scalar>
double scale_of_parts(const Matrix<Scalar>& b) {
  constexpr int kMostSweeps = 12;  // each halves the logarithms
  constexpr double kMargin = 0x1p10;
  Eigen::ArrayXXd size = sizes_of(b);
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
