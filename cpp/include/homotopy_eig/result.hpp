// What a solve returns. docs/certificate.md says what each field of the certificate proves.
#pragma once

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

enum class Status : std::int8_t {
  kSolved,
  kWide,  // solved, and the certificate is true, but short of the goal
  // After the others, the output is not written.
  kUnstable,     // the homotopy reached no backward stable result
  kNotFinite,    // the input holds NaN or infinity
  kSingular,     // det(A - z B) is 0 for all z, as far as doubles tell
  kNotDefinite,  // B was to be positive definite
  // Remarks on a result that is written.
  kNearlySingular,  // B is definite, if at all, by less than its rounding
  kOutOfRange,      // of single precision, which has cost what rtol asks for
};

// Why the work ended. Of two reasons the greater is given.
enum class Stop : std::int8_t { kGoal, kInput, kStalled, kBudget, kMemory };

struct Certificate {
  using Flags = Eigen::Array<bool, Eigen::Dynamic, 1>;
  using Labels = Eigen::Array<std::int64_t, Eigen::Dynamic, 1>;

  Certificate() = default;
  // With nothing proved.
  explicit Certificate(Index n)
      : eigenvalue_radius(Reals::Constant(n, kInfinity)),
        cluster(Labels::Zero(n)),
        certified(Flags::Zero(n)),
        eigenvector_radius(eigenvalue_radius),
        condition(eigenvalue_radius),
        approximate_eigenpair(certified),
        basis_radius(eigenvalue_radius),
        left_eigenvector_radius(eigenvalue_radius),
        least_modulus(Reals::Zero(n)) {}

  Reals eigenvalue_radius;
  Labels cluster;
  Flags certified;
  Reals eigenvector_radius;
  Reals condition;
  Flags approximate_eigenpair;
  Reals basis_radius;
  Reals left_eigenvector_radius;
  Reals least_modulus;
  Labels indices;         // empty where none is proved
  Matrix<Complex> basis;  // empty where it is the eigenvectors
};

// Parts that were not asked for are empty.
struct Result {
  Vector<Complex> eigenvalues;
  Matrix<Complex> eigenvectors;
  Certificate certificate;
  std::int64_t steps = 0;
  Matrix<Complex> left_eigenvectors = {};
  int rounds = 1;
  Status status = Status::kSolved;
  Stop stopped = Stop::kGoal;
  Index short_count = 0;  // of the values that miss the goal
  // For a definite problem:
  Index first = 0;           // the index of the first value, if there are fewer than all
  bool is_definite = false;  // B is proved to be so
  double least_mass = 1;     // about the least eigenvalue of B with an even diagonal

  [[nodiscard]] bool is_written() const { return status <= Status::kWide; }
  [[nodiscard]] const Matrix<Complex>& basis() const {
    return certificate.basis.size() > 0 ? certificate.basis : eigenvectors;
  }
};

inline Result failure(Status status) {
  Result result;
  result.status = status;
  return result;
}

// Storage that the caller owns, for n items each and n x n vectors by columns. Null where not
// wanted.
struct Output {
  Complex* values = nullptr;
  Complex* vectors = nullptr;
  Complex* left_vectors = nullptr;
  double* eigenvalue_radius = nullptr;
  std::int64_t* cluster = nullptr;
  bool* certified = nullptr;
  double* eigenvector_radius = nullptr;
  double* condition = nullptr;
  bool* approximate_eigenpair = nullptr;
  double* basis_radius = nullptr;
  double* left_eigenvector_radius = nullptr;
  double* least_modulus = nullptr;
  std::int64_t* indices = nullptr;

  // Calls visit(pointer, the part of the result, its number of axes) for each part.
  template <class Owner, class Visit>
  void visit(Owner& result, const Visit& visit) {
    auto& proof = result.certificate;
    visit(values, result.eigenvalues, 1);
    visit(vectors, result.eigenvectors, 2);
    visit(left_vectors, result.left_eigenvectors, 2);
    visit(eigenvalue_radius, proof.eigenvalue_radius, 1);
    visit(cluster, proof.cluster, 1);
    visit(certified, proof.certified, 1);
    visit(eigenvector_radius, proof.eigenvector_radius, 1);
    visit(condition, proof.condition, 1);
    visit(approximate_eigenpair, proof.approximate_eigenpair, 1);
    visit(basis_radius, proof.basis_radius, 1);
    visit(left_eigenvector_radius, proof.left_eigenvector_radius, 1);
    visit(least_modulus, proof.least_modulus, 1);
    visit(indices, proof.indices, 1);
  }

  // The storage of matrix k of a stack, from this column on.
  [[nodiscard]] Output at(Index k, Index n, Index column = 0) const {
    static const Result kEmpty;
    Output moved = *this;
    moved.visit(kEmpty, [&](auto*& first, const auto&, int axes) {
      if (first != nullptr) first += (k * n + column) * (axes == 1 ? 1 : n);
    });
    return moved;
  }

  // Copies the parts for which there is room.
  void store(const Result& result) const {
    Output(*this).visit(result, [](auto* target, const auto& part, int) {
      if (target != nullptr) std::copy_n(part.data(), part.size(), target);
    });
  }

  // The storage of a result, in which the parts that are not wanted are empty.
  static Output of(Result& result) {
    Output out;
    out.visit(result, [](auto*& pointer, auto& part, int) {
      pointer = part.size() > 0 ? part.data() : nullptr;
    });
    return out;
  }
};

}  // namespace homotopy_eig
