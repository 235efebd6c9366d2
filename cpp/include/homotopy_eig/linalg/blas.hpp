// The seam to BLAS and LAPACK: three routines, called on one thread each.
//
// A program fills `blas<Scalar>` once: system_blas.hpp from a linked library, the Python module
// from SciPy's. Of `blas<float>` only the product is used. Team spreads the calls over threads, so
// the library itself should run on one.
#pragma once

#include <array>
#include <stdexcept>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

struct BlasRoutines {
  using Address = void (*)();
  Address gemm = nullptr;
  Address trsm = nullptr;
  Address getrf = nullptr;
  bool wide_integers = false;  // ILP64
};

template <class Scalar>
inline BlasRoutines blas;

// The letters are those of the Fortran interface.
enum class Op : char { kPlain = 'N', kAdjoint = 'C' };
enum class Side : char { kLeft = 'L', kRight = 'R' };
enum class Triangle : char { kUnitLower = 'L', kUpper = 'U' };

namespace detail {

template <class... Arguments>
void call_fortran(BlasRoutines::Address routine, const Arguments*... arguments) {
  if (routine == nullptr) throw std::logic_error("no BLAS: include homotopy_eig/system_blas.hpp");
  reinterpret_cast<void (*)(Arguments*...)>(routine)(const_cast<Arguments*>(arguments)...);
}

// Calls action(integer) with a zero of the library's integer type.
template <class Scalar, class Action>
void with_blas_integer(const Action& action) {
  if (blas<Scalar>.wide_integers) {
    action(std::int64_t{});
  } else {
    action(std::int32_t{});
  }
}

template <class Integer, class... Sizes>
std::array<Integer, sizeof...(Sizes)> as_integers(Sizes... sizes) {
  return {static_cast<Integer>(sizes)...};
}

// Up to this many multiply-adds a plain loop beats the library's call overhead and its lock.
inline constexpr Index kTinyProduct = 128;

template <class Scalar>
void tiny_gemm(View<Scalar> c, double alpha, Op op_a, const ConstView<Scalar>& a, Op op_b,
               const ConstView<Scalar>& b, double beta) {
  const Index depth = op_a == Op::kPlain ? a.cols() : a.rows();
  for (Index j = 0; j < c.cols(); ++j) {
    for (Index i = 0; i < c.rows(); ++i) {
      Scalar sum = 0;
      for (Index k = 0; k < depth; ++k) {
        sum += (op_a == Op::kPlain ? a(i, k) : Eigen::numext::conj(a(k, i))) *
               (op_b == Op::kPlain ? b(k, j) : Eigen::numext::conj(b(j, k)));
      }
      c(i, j) = beta == 0 ? alpha * sum : alpha * sum + beta * c(i, j);
    }
  }
}

template <class Scalar>
void library_gemm(View<Scalar> c, Scalar alpha, Op op_a, const ConstView<Scalar>& a, Op op_b,
                  const ConstView<Scalar>& b, Scalar beta) {
  with_blas_integer<Scalar>([&]<class Integer>(Integer) {
    const auto [m, n, k, lda, ldb, ldc] =
        as_integers<Integer>(c.rows(), c.cols(), op_a == Op::kPlain ? a.cols() : a.rows(),
                             a.outerStride(), b.outerStride(), c.outerStride());
    call_fortran(blas<Scalar>.gemm, &op_a, &op_b, &m, &n, &k, &alpha, a.data(), &lda, b.data(),
                 &ldb, &beta, c.data(), &ldc);
  });
}

}  // namespace detail

// C = alpha op(A) op(B) + beta C.
template <class Scalar>
void gemm(View<Scalar> c, double alpha, Op op_a, const ConstView<Scalar>& a, Op op_b,
          const ConstView<Scalar>& b, double beta) {
  const Index depth = op_a == Op::kPlain ? a.cols() : a.rows();
  if (c.size() * depth <= detail::kTinyProduct) {
    detail::tiny_gemm<Scalar>(c, alpha, op_a, a, op_b, b, beta);
  } else {
    detail::library_gemm<Scalar>(c, alpha, op_a, a, op_b, b, beta);
  }
}

// B = T^-1 B on the left side, B T^-1 on the right.
template <class Scalar>
void trsm(View<Scalar> b, Side side, Triangle triangle, const ConstView<Scalar>& t) {
  if (b.size() == 0) return;
  detail::with_blas_integer<Scalar>([&]<class Integer>(Integer) {
    const auto [m, n, ldt, ldb] =
        detail::as_integers<Integer>(b.rows(), b.cols(), t.outerStride(), b.outerStride());
    const Op op = Op::kPlain;
    const char diagonal = triangle == Triangle::kUnitLower ? 'U' : 'N';
    const Scalar one = 1;
    detail::call_fortran(blas<Scalar>.trsm, &side, &triangle, &op, &diagonal, &m, &n, &one,
                         t.data(), &ldt, b.data(), &ldb);
  });
}

// LU with row pivoting of a tall matrix, in place. Row i was exchanged with row result[i].
template <class Scalar>
Indices getrf(View<Scalar> a) {
  Indices exchanges(a.cols());
  detail::with_blas_integer<Scalar>([&]<class Integer>(Integer zero_pivot) {
    const auto [m, n, lda] = detail::as_integers<Integer>(a.rows(), a.cols(), a.outerStride());
    std::vector<Integer> pivots(a.cols());
    detail::call_fortran(blas<Scalar>.getrf, &m, &n, a.data(), &lda, pivots.data(), &zero_pivot);
    for (Index i = 0; i < a.cols(); ++i) exchanges[i] = pivots[i] - 1;
  });
  return exchanges;
}

}  // namespace homotopy_eig
