// What a solve returns. docs/certificate.md says what each field of the certificate proves.
#pragma once

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// Storage that the caller owns, for n items each and n x n vectors by columns. Null where not
// wanted.
struct Output {
  Complex* values = nullptr;
  Complex* vectors = nullptr;
  double* eigenvalue_radius = nullptr;
  std::int64_t* cluster = nullptr;
  bool* certified = nullptr;
  double* eigenvector_radius = nullptr;
  double* condition = nullptr;
  bool* approximate_eigenpair = nullptr;
  double* basis_radius = nullptr;

  // The storage of matrix k of a stack.
  [[nodiscard]] Output at(Index k, Index n) const {
    const auto skip = [&](auto* first, Index size) {
      return first == nullptr ? first : first + k * size;
    };
    return {skip(values, n),
            skip(vectors, n * n),
            skip(eigenvalue_radius, n),
            skip(cluster, n),
            skip(certified, n),
            skip(eigenvector_radius, n),
            skip(condition, n),
            skip(approximate_eigenpair, n),
            skip(basis_radius, n)};
  }
};

enum class Status : std::int8_t {
  kSolved,
  kLoose,     // solved, and the certificate is true, but some cluster in it is wide or has no basis
  kUnstable,  // the homotopy reached no backward stable result; the output is not written
  kNotFinite,  // the matrix holds NaN or infinity; the output is not written
};

}  // namespace homotopy_eig
