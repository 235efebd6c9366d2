// Small matrices side by side, one in each lane, and their Hessenberg forms. No lane's result
// depends on another lane, so a matrix gives the same bits alone and in a stack.
#pragma once

#include <array>

#include "homotopy_eig/linalg/lanes.hpp"

namespace homotopy_eig::small {

inline constexpr Index kLargestOrder = 8;

template <class Item>
using Column = std::array<Item, kLargestOrder>;
template <class Item>
using Square = Column<Column<Item>>;  // [column][row]
template <class Scalar>
using LanesOf = std::conditional_t<kIsReal<Scalar>, Lanes, ComplexLanes>;

template <class Scalar>
struct Pack {
  using Entry = LanesOf<Scalar>;

  // entry(lane, i, j) gives the matrices, of order 2 to kLargestOrder.
  template <class Entries>
  Pack(Index n, const Entries& entry) : order(n) {
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order; ++i) {
        const ComplexLanes x = gather(0, kLanes, [&](Index lane) { return entry(lane, i, j); });
        if constexpr (kIsReal<Scalar>) {
          b[j][i] = x.re;
        } else {
          b[j][i] = x;
        }
      }
    }
    for (Index j = 0; j < order; ++j) {
      is_isolated[j] = ~IntegerLanes{};
      for (Index i = 0; i < order; ++i) {
        if (i != j) is_isolated[j] &= largest_part(b[j][i]) == 0;
      }
    }
  }

  Index order;
  Column<IntegerLanes> is_isolated;  // the caller's column is 0 but for its diagonal entry
  Square<Entry> b;                   // the matrices, which scale() divides by 2^exponent
  IntegerLanes exponent{};
  Lanes norm{};
  Square<Entry> h;             // Q^H B Q
  Column<Entry> over_below;    // 1 / h(j + 1, j)
  Square<Entry> reflectors;    // Q is the product of the I - u u^H, with |u|^2 = 2 or 0
  IntegerLanes is_reversed{};  // and first reverses the order of the indices

  // Brings the largest part into [1/2, 1). Returns the lanes for which that is one multiplication.
  IntegerLanes scale() {
    Lanes largest{};
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order; ++i) largest = max(largest, largest_part(b[j][i]));
    }
    const IntegerLanes in_range = largest > 0x1p-1000 && largest < 0x1p1000;
    exponent = in_range & (binary_exponent(largest) + 1);
    Lanes sum{};
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order; ++i) sum += abs2(b[j][i] = b[j][i] * power_of_two(-exponent));
    }
    norm = sqrt(sum);
    return in_range && norm < kInfinity;
  }

  // The lanes that gain nothing from symmetry, permutation or balancing.
  [[nodiscard]] IntegerLanes is_plain() const {
    constexpr double kLopsided = 256;  // Gaussian matrices of order 3 and more hardly reach it
    IntegerLanes balanced = ~IntegerLanes{};
    Lanes asymmetry{};
    for (Index j = 0; j < order; ++j) {
      Lanes column{};
      Lanes row{};
      for (Index i = 0; i < order; ++i) {
        asymmetry += largest_part(b[j][i] - conj(b[i][j]));
        if (i == j) continue;
        column += largest_part(b[j][i]);
        row += largest_part(b[i][j]);
      }
      balanced &= column < kLopsided * row && row < kLopsided * column;
    }
    return balanced && asymmetry > 0;
  }

  // A column that is 0 below the diagonal fills its lane with NaN, which fails the later checks.
  void reduce() {
    is_reversed = is_lower_hessenberg();
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order; ++i)
        h[j][i] = select(is_reversed, b[order - 1 - j][order - 1 - i], b[j][i]);
    }
    for (Index k = 0; k + 2 < order; ++k) {
      choose_reflector(k);
      const Column<Entry>& u = reflectors[k];
      for (Index j = k; j < order; ++j) reflect(k, h[j]);
      for (Index i = 0; i < order; ++i) {
        Entry sum{};
        for (Index j = k + 1; j < order; ++j) sum = multiply_add(h[j][i], u[j], sum);
        for (Index j = k + 1; j < order; ++j) h[j][i] = multiply_add(-sum, conj(u[j]), h[j][i]);
      }
    }
    for (Index j = 0; j + 1 < order; ++j) over_below[j] = reciprocal(h[j][j + 1]);
  }

  // x = Q x.
  void transform_back(Column<ComplexLanes>& x) const {
    for (Index k = order - 3; k >= 0; --k) reflect(k, x);
    for (Index i = 0, j = order - 1; i < j; ++i, --j) {
      const ComplexLanes first = x[i];
      x[i] = select(is_reversed, x[j], first);
      x[j] = select(is_reversed, first, x[j]);
    }
  }

 private:
  [[nodiscard]] IntegerLanes is_lower_hessenberg() const {
    Lanes above{};
    for (Index j = 2; j < order; ++j) {
      for (Index i = 0; i + 1 < j; ++i) above += largest_part(b[j][i]);
    }
    return order > 2 ? above == 0 : IntegerLanes{};
  }

  // u is parallel to x + |x| e_0 x_0 / |x_0|, for the part x of column k below the diagonal. It
  // is 0 where there is nothing to remove, so that a Hessenberg matrix is not rounded.
  void choose_reflector(Index k) {
    Column<Entry>& u = reflectors[k];
    Lanes sum{};
    for (Index i = k + 1; i < order; ++i) sum += abs2(h[k][i]);
    const Lanes length = sqrt(sum);
    const Lanes first = sqrt(abs2(h[k][k + 1]));
    IntegerLanes is_reduced = ~IntegerLanes{};
    for (Index i = k + 2; i < order; ++i) is_reduced &= largest_part(h[k][i]) == 0;
    const Lanes factor = is_reduced ? Lanes{} : 1.0 / sqrt(length * (length + first));
    for (Index i = k + 2; i < order; ++i) u[i] = h[k][i] * factor;
    const IntegerLanes has_phase = first > 0x1p-400;  // its square has not underflowed
    const Entry phase = select(has_phase, h[k][k + 1] * (1.0 / first), broadcast(Scalar(1)));
    u[k + 1] = phase * ((length + first) * factor);
  }

  template <class Item>
  void reflect(Index k, Column<Item>& x) const {
    const Column<Entry>& u = reflectors[k];
    Item sum{};
    for (Index i = k + 1; i < order; ++i) sum = multiply_add(x[i], conj(u[i]), sum);
    for (Index i = k + 1; i < order; ++i) x[i] = multiply_add(-sum, u[i], x[i]);
  }
};

}  // namespace homotopy_eig::small
