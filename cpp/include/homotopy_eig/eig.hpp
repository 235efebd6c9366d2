// The C++ interface: certified eigenpairs of a dense real or complex matrix or pencil.
//
// Include homotopy_eig/system_blas.hpp once in the program too, and link a BLAS and LAPACK.
#pragma once

#include <stdexcept>

#include "homotopy_eig/driver/stack.hpp"
#include "homotopy_eig/linalg/as_written.hpp"
#include "homotopy_eig/regions.hpp"

namespace homotopy_eig {

struct Options {
  bool vectors = true;
  bool certify = true;  // needs the vectors
  int workers = 1;      // with more, hold the BLAS at one thread
  std::uint64_t seed = 0;
  bool left = false;  // left vectors too; needs the vectors
  // Goes on until every radius is at most max(rtol |w|, atol), or sets Status::kWide. The default
  // of atol is rtol eps |A|_F. Without either, the goal is six digits within a budget.
  // Result::stopped says why a result is short of its goal.
  std::optional<double> rtol = {};
  std::optional<double> atol = {};
};

namespace detail {

template <class Scalar>
Stack<Scalar> one_matrix(const ConstView<Scalar>& a, Index order) {
  static_assert(kIsReal<Scalar> || std::is_same_v<Scalar, Complex>,
                "entries are double or std::complex<double>");
  if (a.rows() != a.cols()) throw std::invalid_argument("expected a square matrix");
  if (a.rows() != order) throw std::invalid_argument("the matrices must have one order");
  return {a.data(), 1, order, 0, 1, a.outerStride()};
}

inline Request request_of(const Options& options) {
  Request request{options.vectors, options.vectors && options.left,
                  options.vectors && options.certify};
  request.seed = options.seed;
  request.atol = options.atol;
  if (options.rtol || options.atol) request.rtol = options.rtol.value_or(policy::kSixDigits);
  const double rtol = request.rtol.value_or(1);
  const double atol = request.atol.value_or(0);
  if (!(rtol >= kEpsilon && rtol < kInfinity && atol >= 0 && atol < kInfinity))
    throw std::invalid_argument("rtol must be at least 2^-52, atol at least 0, and both finite");
  return request;
}

inline void require_solved(Status status) {
  if (status == Status::kNotFinite) throw std::invalid_argument("the input holds NaN or infinity");
  if (status == Status::kSingular) throw std::runtime_error("the pencil is singular");
  if (status > Status::kWide) {
    throw std::runtime_error(
        "the homotopy reached no stable result: the matrix is defective or nearly so");
  }
}

template <class Scalar>
Result eig(const ProblemStack<Scalar>& problem, const Options& options) {
  require_arithmetic_as_written();
  const Request request = request_of(options);
  Result result = blank_result(problem.a.values.order, request);
  if (problem.a.values.order == 0) return result;
  Team team(options.workers);
  Report report;
  solve_stack(problem, request, Output::of(result), &report, team);
  take_report(result, std::move(report));
  require_solved(result.status);
  return result;
}

template <class Scalar>
Certificate certify(ProblemStack<Scalar> problem, const Vector<Complex>& w,
                    const Matrix<Complex>& v, const Matrix<double>& radius) {
  require_arithmetic_as_written();
  const Index n = problem.a.values.order;
  if (w.size() != n || v.rows() != n || v.cols() != n)
    throw std::invalid_argument("expected all eigenpairs of the problem");
  if (!radius.allFinite() || (radius.array() < 0).any())
    throw std::invalid_argument("the radius must be finite and not negative");
  if (radius.size() > 0) problem.a.radius = one_matrix<double>(radius, n);
  Result result{w, v, Certificate(n)};
  if (n == 0) return result.certificate;
  Team team;
  Report report;
  certify_stack(problem, {}, Output::of(result), &report, team);
  take_report(result, std::move(report));
  require_solved(result.status);
  return std::move(result.certificate);
}

}  // namespace detail

// Throws std::invalid_argument for input that is not square or not finite, and std::runtime_error
// for a singular pencil or where the homotopy reaches no backward stable result.
template <class Derived>
Result eig(const Eigen::MatrixBase<Derived>& a, const Options& options = {}) {
  using Scalar = typename Derived::Scalar;
  const ConstView<Scalar> dense = a.derived();
  return detail::eig<Scalar>({{detail::one_matrix<Scalar>(dense, a.rows())}}, options);
}

// A v = w B v, for matrices of one type.
template <class Left, class Right>
Result eig(const Eigen::MatrixBase<Left>& a, const Eigen::MatrixBase<Right>& b,
           const Options& options = {}) {
  using Scalar = typename Left::Scalar;
  const ConstView<Scalar> first = a.derived();
  const ConstView<Scalar> second = b.derived();
  return detail::eig<Scalar>({{detail::one_matrix<Scalar>(first, a.rows())},
                              {{detail::one_matrix<Scalar>(second, a.rows())}}},
                             options);
}

// The certificate of all eigenpairs from any solver. It holds for every matrix within `radius` of
// A, entry by entry; an empty radius is 0.
template <class Derived>
Certificate certify(const Eigen::MatrixBase<Derived>& a, const Vector<Complex>& w,
                    const Matrix<Complex>& v, const Matrix<double>& radius = {}) {
  using Scalar = typename Derived::Scalar;
  const ConstView<Scalar> dense = a.derived();
  return detail::certify<Scalar>({{detail::one_matrix<Scalar>(dense, a.rows())}}, w, v, radius);
}

// The same for a pencil, whose values may be infinite.
template <class Left, class Right>
Certificate certify_pencil(const Eigen::MatrixBase<Left>& a, const Eigen::MatrixBase<Right>& b,
                           const Vector<Complex>& w, const Matrix<Complex>& v,
                           const Matrix<double>& radius = {}) {
  using Scalar = typename Left::Scalar;
  const ConstView<Scalar> first = a.derived();
  const ConstView<Scalar> second = b.derived();
  return detail::certify<Scalar>({{detail::one_matrix<Scalar>(first, a.rows())},
                                  {{detail::one_matrix<Scalar>(second, a.rows())}}},
                                 w, v, radius);
}

}  // namespace homotopy_eig
