// Large products in fewer operations: three real products for a complex one, and single precision
// where a few digits will do. See docs/certificate.md, "Fast products".
//
// With T1 = Ar Br, T2 = Ai Bi and T3 = (Ar + Ai)(Br + Bi), A B = (T1 - T2) + i (T3 - (T1 + T2)).
#pragma once

#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {

// With a smaller dimension than this, rearranging the factors costs more than it saves.
inline constexpr Index kLeastFastSize = 128;

namespace detail {

template <class Scalar, class Real>
using Planes = std::array<Matrix<Real>, kIsReal<Scalar> ? 1 : 3>;

// The parts of X diag(factor(j)) and their sum. Singles below 2^-60 become 0, so that no product
// underflows.
template <class Scalar, class Real, class Factor>
void split_planes(Planes<Scalar, Real>& planes, const ConstView<Scalar>& x, const Factor& factor) {
  for (Matrix<Real>& plane : planes) plane.resize(x.rows(), x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    const auto narrow = [scale = factor(j)](double part) {
      if constexpr (std::is_same_v<Real, float>) {
        const auto single = static_cast<float>(part * scale);
        return std::abs(single) < 0x1p-60F ? 0 : single;
      } else {
        return part * scale;
      }
    };
    const auto* source = reinterpret_cast<const double*>(&x.coeffRef(0, j));
    for (Index k = 0; k < length(planes); ++k) {
      Real* target = &planes[k](0, j);
      const auto fill = [&](const auto& entry) {
        for (Index i = 0; i < x.rows(); ++i) target[i] = narrow(entry(i));
      };
      if constexpr (kIsReal<Scalar>) {
        fill([&](Index i) { return source[i]; });
      } else if (k < 2) {
        fill([&](Index i) { return source[2 * i + k]; });
      } else {
        fill([&](Index i) { return source[2 * i] + source[2 * i + 1]; });
      }
    }
  }
}

// Calls store(i, j, entry) for A B diag(factor(j)), after all of B has been read.
template <class Scalar, class Real, class Factor, class Store>
void multiply_planes(const ConstView<Scalar>& a, const ConstView<Scalar>& b, const Factor& factor,
                     const Store& store, Team& team) {
  constexpr Index kDepth = 256;  // of the part of A that is held in planes at a time
  const Index step = ceil_div(a.cols(), ceil_div(a.cols(), kDepth));
  Planes<Scalar, Real> left, right, t;
  for (Matrix<Real>& plane : t) plane.resize(a.rows(), b.cols());
  for (Index first = 0; first < a.cols(); first += step) {
    team.check_interrupt();
    const Index depth = std::min(step, a.cols() - first);
    split_planes<Scalar, Real>(left, a.middleCols(first, depth), [](Index) { return 1.0; });
    split_planes<Scalar, Real>(right, b.middleRows(first, depth), factor);
    for (Index k = 0; k < length(t); ++k)
      library_gemm<Real>(t[k], 1, Op::kPlain, left[k], Op::kPlain, right[k], first > 0 ? 1 : 0);
  }
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      const double t1 = t[0](i, j);
      if constexpr (kIsReal<Scalar>) {
        store(i, j, t1);
      } else {
        store(i, j, Complex(t1 - t[1](i, j), t[2](i, j) - (t1 + t[1](i, j))));
      }
    }
  }
}

inline bool is_large(Index rows, Index depth, Index columns) {
  return std::min({rows, depth, columns}) >= kLeastFastSize;
}

}  // namespace detail

// C = A B, or C -= A B.
template <class Scalar>
void fast_multiply(View<Scalar> c, const ConstView<Scalar>& a, const ConstView<Scalar>& b,
                   Team& team, bool subtract = false) {
  const double sign = subtract ? -1 : 1;
  if (!detail::is_large(a.rows(), a.cols(), b.cols())) {
    gemm<Scalar>(c, sign, Op::kPlain, a, Op::kPlain, b, subtract ? 1 : 0);
  } else if constexpr (kIsReal<Scalar>) {
    constexpr Index kDepth = 1024;  // between two chances to stop
    for (Index first = 0; first < a.cols(); first += kDepth) {
      team.check_interrupt();
      const Index depth = std::min(kDepth, a.cols() - first);
      gemm<Scalar>(c, sign, Op::kPlain, a.middleCols(first, depth), Op::kPlain,
                   b.middleRows(first, depth), subtract || first > 0 ? 1 : 0);
    }
  } else {
    detail::multiply_planes<Scalar, double>(
        a, b, [](Index) { return 1.0; },
        [&](Index i, Index j, Scalar x) { c(i, j) = subtract ? c(i, j) - x : x; }, team);
  }
}

// Whether single precision may multiply by a square matrix whose rows or columns have these norms.
inline bool suits_single(const Reals& norms) {
  return norms.size() >= 2 * kLeastFastSize && (norms > 0x1p-10 && norms < 0x1p17).all();
}

// X = A X, for an A that suits single precision if that is asked for.
template <class Scalar>
void multiply_in_place(const Matrix<Scalar>& a, View<Scalar> x, bool single, Team& team) {
  if (!single) return fast_multiply<Scalar>(x, a, Matrix<Scalar>(x), team);
  Reals up_to_one(x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    const double largest = std::clamp(parts(x.col(j)).abs().maxCoeff(), 0x1p-900, 0x1p900);
    up_to_one[j] = power_of_two(-exponent_above(largest));
  }
  const Reals back = up_to_one.inverse();
  detail::multiply_planes<Scalar, float>(
      a, x, [&](Index j) { return up_to_one[j]; },
      [&](Index i, Index j, Scalar entry) { x(i, j) = entry * back[j]; }, team);
}

}  // namespace homotopy_eig
