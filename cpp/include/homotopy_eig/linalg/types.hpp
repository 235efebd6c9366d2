// Scalar and matrix types, and the few scalar functions that every layer needs.
#pragma once

#include <Eigen/Core>
#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

namespace homotopy_eig {

using Index = Eigen::Index;
using Complex = std::complex<double>;

// Results must not depend on addresses. Eigen aligns the storage of a Matrix, Vector or Reals. In
// any other storage it starts its packets at the first aligned entry, which changes the rounding of
// a complex product or quotient assigned there, and of a plain x.sum(): do those in Eigen's own.
//
// Scalar is double or Complex throughout.
template <class Scalar>
using Matrix = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
template <class Scalar>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
template <class Scalar>
using View = Eigen::Ref<Matrix<std::type_identity_t<Scalar>>>;
template <class Scalar>
using ConstView = Eigen::Ref<const Matrix<std::type_identity_t<Scalar>>>;
using Reals = Eigen::ArrayXd;
using Indices = std::vector<Index>;

template <class Scalar>
inline constexpr bool kIsReal = std::is_same_v<Scalar, double>;
// Real floating-point operations in one multiply-add.
template <class Scalar>
inline constexpr double kFlops = kIsReal<Scalar> ? 2 : 8;

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The indices begin, ..., end - 1.
struct Range {
  Index begin = 0;
  Index end = 0;
  [[nodiscard]] Index size() const { return end - begin; }
};

template <class Container>
Index length(const Container& items) {
  return static_cast<Index>(items.size());
}

inline Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }

inline double square(double x) { return x * x; }
inline double abs2(double x) { return x * x; }
inline double abs2(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }
// |z| for z whose square is in range; several times faster than std::abs.
inline double modulus(Complex z) { return std::sqrt(abs2(z)); }
inline double largest_part(double x) { return std::abs(x); }
inline double largest_part(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

template <class Scalar>
Eigen::ArrayXXd sizes_of(const Matrix<Scalar>& a) {
  return a.unaryExpr([](Scalar x) { return largest_part(x); }).array();
}

// 2^exponent for an exponent of the normal range.
inline double power_of_two(int exponent) {
  return std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
}

// x 2^exponent, rounded once.
inline double scaled(double x, int exponent) {
  return std::abs(exponent) <= 1022 ? x * power_of_two(exponent) : std::ldexp(x, exponent);
}
inline Complex scaled(Complex z, int exponent) {
  return {scaled(z.real(), exponent), scaled(z.imag(), exponent)};
}

// The least e with |x| < 2^e, and 0 for x = 0.
inline int exponent_above(double x) { return x == 0 ? 0 : std::ilogb(x) + 1; }

// The real and imaginary parts of contiguous entries, as one real array.
template <class Dense>
auto parts(Dense&& x) {
  constexpr Index kParts = kIsReal<typename std::remove_cvref_t<Dense>::Scalar> ? 1 : 2;
  if constexpr (std::is_const_v<std::remove_pointer_t<decltype(x.data())>>) {
    return Eigen::Map<const Reals>(reinterpret_cast<const double*>(x.data()), kParts * x.size());
  } else {
    return Eigen::Map<Reals>(reinterpret_cast<double*>(x.data()), kParts * x.size());
  }
}

}  // namespace homotopy_eig
