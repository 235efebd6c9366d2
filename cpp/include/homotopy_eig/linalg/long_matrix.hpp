// A matrix of long fixed-point numbers, kept as slices of digits that the BLAS multiplies exactly:
//   X = sum_s slice(s) 2^(exponent - s width).
// Each part of a digit is an integer of at most 2^(width - 1). See docs/rounds.md, "Long numbers".
#pragma once

#include <algorithm>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// Errors are doubles, so no number is cut below this unit, and none is taken for more exact.
inline constexpr int kLeastUnit = -960;

// The sums of this many products of slices, and one more digit, stay below 2^53.
inline constexpr Index kExactProducts = 4;

// The widest digits for which that holds in complex products of this depth.
inline int digit_width(Index depth) {
  const auto terms = static_cast<std::uint64_t>(2 * kExactProducts * depth);
  return (53 - static_cast<int>(std::bit_width(terms))) / 2 + 1;
}

// At least |z|, with no square that could underflow.
inline double abs1(double x) { return std::abs(x); }
inline double abs1(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }

template <class Scalar>
class Long {
 public:
  Long() = default;

  // Zero, with slices from 2^exponent down to 2^least or the first unit below.
  Long(Index rows, Index cols, int width, int exponent, int least)
      : cols_(cols),
        width_(width),
        exponent_(exponent),
        count_(1 + ceil_div(std::max(exponent - least, 0), width)),
        digits_(Matrix<Scalar>::Zero(rows, cols * count_)) {}

  // x, which is finite, cut at 2^least. With `grid`, that is one of the units.
  Long(const Matrix<Scalar>& x, int width, int least, const int* grid = nullptr)
      : Long(x.rows(), x.cols(), width, top_unit(parts(x).abs().maxCoeff(), width, least, grid),
             least) {
    add(x);
    trim();
  }

  // At least the distance of each entry from the number that it stands for.
  double error = 0;

  [[nodiscard]] Index rows() const { return digits_.rows(); }
  [[nodiscard]] Index cols() const { return cols_; }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int unit(Index s) const { return exponent_ - static_cast<int>(s) * width_; }
  auto slices(Index s, Index count = 1) {
    return digits_.middleCols((first_ + s) * cols_, count * cols_);
  }
  [[nodiscard]] auto slices(Index s, Index count = 1) const {
    return digits_.middleCols((first_ + s) * cols_, count * cols_);
  }

  // At least the modulus of every entry: the later slices add less than 1 to a part of the first.
  [[nodiscard]] double size() const {
    return scaled(kRootOfParts * (parts(slices(0)).abs().maxCoeff() + 1), exponent_) + 0x1p-1000;
  }

  // Adds x, whose parts fit into the first slice. If the matrix was not zero, carry() is due.
  void add(Matrix<Scalar> x) {
    const int half = -exponent_ / 2;  // two factors, since one might be out of range
    auto rest = parts(x);
    rest = rest * scaled(1.0, half) * scaled(1.0, -exponent_ - half);
    error += scaled(0x1p-1000, std::max(exponent_, 0));  // what underflow took just now
    for (Index s = 0; s < count_; ++s) {
      parts(slices(s)) += (rest + kRounder) - kRounder;
      rest = (rest - ((rest + kRounder) - kRounder)) * power_of_two(width_);
      if (s > 1 && rest.abs().maxCoeff() == 0) return;
    }
    error += scaled(kRootOfParts * rest.abs().maxCoeff(), unit(count_));
  }

  // Takes integers below 2^53 back to digits, exactly. The first slice must have room.
  void carry() {
    const double over = power_of_two(-width_);
    const double base = power_of_two(width_);
    const Index size = parts(slices(0)).size();
    for (Index s = count_ - 1; s > 0; --s) {
      double* __restrict low = parts(slices(s)).data();
      double* __restrict high = parts(slices(s - 1)).data();
      for (Index i = 0; i < size; ++i) {
        const double excess = (low[i] * over + kRounder) - kRounder;
        low[i] -= excess * base;
        high[i] += excess;
      }
    }
  }

  // Drops the slices of zeros at both ends.
  void trim() {
    const auto is_zero = [&](Index s) {
      const auto digits = parts(slices(s));
      return std::all_of(digits.data(), digits.data() + digits.size(),
                         [](double digit) { return digit == 0; });
    };
    while (count_ > 1 && is_zero(count_ - 1)) --count_;
    for (; count_ > 1 && is_zero(0); ++first_, --count_) exponent_ -= width_;
  }

  // Takes the digits down to 2^least as the numbers themselves.
  void redefine(int least) {
    while (count_ > 1 && unit(count_ - 2) <= least) --count_;
    error = 0;
  }

  // Each part to a relative error of 3u: the digits after a part's first add half of it at most.
  [[nodiscard]] Matrix<Scalar> rounded() const {
    Matrix<Scalar> x = slices(count_ - 1);
    for (Index s = count_ - 2; s >= 0; --s) {
      parts(x) = parts(x) * power_of_two(-width_) + parts(slices(s));
    }
    parts(x) = parts(x) * scaled(1.0, exponent_ / 2) * scaled(1.0, exponent_ - exponent_ / 2);
    return x;
  }

  // The unit of a first slice that holds parts up to `largest`.
  static int top_unit(double largest, int width, int least, const int* grid) {
    const int unit = largest == 0 ? least : std::max(exponent_above(largest) - width + 1, least);
    return grid == nullptr ? unit : unit + ((*grid - unit) % width + width) % width;
  }

 private:
  static constexpr double kRounder = 0x1.8p52;  // (x + this) - this is the integer nearest to x
  static constexpr double kRootOfParts = kIsReal<Scalar> ? 1 : 1.5;

  Index cols_ = 0;
  int width_ = 0;
  int exponent_ = 0;
  Index first_ = 0;
  Index count_ = 0;
  Matrix<Scalar> digits_;  // the slices side by side, from first_ on
};

// The sum of finite matrices of one shape, cut at 2^least. With `grid`, that is one of the units.
template <class Scalar>
Long<Scalar> long_sum(const std::vector<Matrix<Scalar>>& terms, int width, int least,
                      const int* grid = nullptr) {
  if (terms.size() == 1) return {terms[0], width, least, grid};
  double largest = 0;
  for (const Matrix<Scalar>& term : terms) largest += parts(term).abs().maxCoeff();
  const int top = Long<Scalar>::top_unit(1.01 * largest, width, least, grid);
  Long<Scalar> sum(terms[0].rows(), terms[0].cols(), width, top, least);
  for (const Matrix<Scalar>& term : terms) sum.add(term);
  sum.carry();
  sum.trim();
  return sum;
}

// X - Y, exactly, for units that differ by multiples of the width.
template <class Scalar>
Long<Scalar> long_difference(const Long<Scalar>& x, const Long<Scalar>& y) {
  const int width = x.width();
  Long<Scalar> z(x.rows(), x.cols(), width, std::max(x.unit(0), y.unit(0)) + width,
                 std::min(x.unit(x.count() - 1), y.unit(y.count() - 1)));
  z.slices((z.unit(0) - x.unit(0)) / width, x.count()) = x.slices(0, x.count());
  z.slices((z.unit(0) - y.unit(0)) / width, y.count()) -= y.slices(0, y.count());
  z.carry();
  z.trim();
  z.error = x.error + y.error;
  return z;
}

// X diag(2^shifts), where every part of the result is below 1, cut at 2^least. It defines new
// numbers, and has no error.
template <class Scalar>
Long<Scalar> shift_columns(const Long<Scalar>& x, const std::vector<int>& shifts, int least) {
  const int width = x.width();
  Long<Scalar> result(x.rows(), x.cols(), width, 2, least - width);
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index s = 0; s < x.count(); ++s) {
      // The first slice of the result whose unit divides that of these digits.
      const int unit = x.unit(s) + shifts[j];
      const Index target = ceil_div(std::max(result.unit(0) - unit, 0), width);
      if (target >= result.count()) break;
      if (unit > result.unit(0)) continue;  // they are 0
      result.slices(target).col(j) += x.slices(s).col(j) * power_of_two(unit - result.unit(target));
    }
  }
  result.carry();
  result.trim();
  result.redefine(least);
  return result;
}

}  // namespace homotopy_eig
