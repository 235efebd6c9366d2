// The C++ interface: certified eigenpairs of a dense real or complex matrix.
//
// Include homotopy_eig/system_blas.hpp once in the program too, and link a BLAS and LAPACK.
#pragma once

#include <stdexcept>

#include "homotopy_eig/solve_stack.hpp"

namespace homotopy_eig {

struct Options {
  bool vectors = true;
  bool certify = true;  // needs the vectors
  int workers = 1;      // with more, hold the BLAS at one thread
  std::uint64_t seed = 0;
};

// docs/certificate.md says what each field proves. The basis of a cluster is its eigenvectors.
struct Certificate {
  using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;
  Reals eigenvalue_radius;
  Eigen::Array<std::int64_t, Eigen::Dynamic, 1> cluster;
  Flags certified;
  Reals eigenvector_radius;
  Reals condition;
  Flags approximate_eigenpair;
  Reals basis_radius;
};

// Parts that were not asked for are empty.
struct Result {
  Vector<Complex> eigenvalues;
  Matrix<Complex> eigenvectors;
  Certificate certificate;
  std::int64_t steps = 0;
};

// Throws std::invalid_argument for a matrix that is not square or not finite, and
// std::runtime_error where the homotopy reaches no backward stable result.
template <class Derived>
Result eig(const Eigen::MatrixBase<Derived>& a, const Options& options = {}) {
  using Scalar = typename Derived::Scalar;
  static_assert(kIsReal<Scalar> || std::is_same_v<Scalar, Complex>,
                "entries are double or std::complex<double>");
  if (a.rows() != a.cols()) throw std::invalid_argument("expected a square matrix");
  const Index n = a.rows();
  Result result;
  if (n == 0) return result;
  const auto room = [n](auto& field) {
    field.resize(n);
    return field.data();
  };
  Output out{room(result.eigenvalues)};
  if (options.vectors) {
    result.eigenvectors.resize(n, n);
    out.vectors = result.eigenvectors.data();
  }
  if (Certificate& proof = result.certificate; options.vectors && options.certify) {
    out = {out.values,
           out.vectors,
           room(proof.eigenvalue_radius),
           room(proof.cluster),
           room(proof.certified),
           room(proof.eigenvector_radius),
           room(proof.condition),
           room(proof.approximate_eigenpair),
           room(proof.basis_radius)};
  }
  Team team(options.workers);
  const ConstView<Scalar> dense = a.derived();
  Status status{};
  solve_stack<Scalar>({dense.data(), 1, n, 0, 1, dense.outerStride()}, out, &status, &result.steps,
                      options.seed, team);
  if (status == Status::kNotFinite) throw std::invalid_argument("the matrix holds NaN or infinity");
  if (status == Status::kUnstable) {
    throw std::runtime_error(
        "the homotopy reached no stable result: the matrix is defective or nearly so");
  }
  return result;
}

}  // namespace homotopy_eig
