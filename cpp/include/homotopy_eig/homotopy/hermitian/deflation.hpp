// Sets aside the eigenpairs of diag(d) + rho z z^T whose paths do not move by more than rounding.
#pragma once

#include <algorithm>
#include <span>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig::hermitian {

// The halves of a block in which a vector is not zero.
enum class Support : char { kUpper, kBoth, kLower };

// An eigenpair of a diagonal block of the tridiagonal matrix. The ends of the vectors are all that
// the eigenvalues of larger blocks depend on.
struct Pair {
  double value;
  double first = 1;  // the first entry of the vector
  double last = 1;   // its last entry
  Index column = 0;  // where all of it is stored, if it is
  // While two blocks are joined:
  double z = 0;
  Support support = Support::kBoth;
  Index place = 0;  // among the vectors that are combined
};

inline void sort_by_value(std::span<Pair> pairs) { std::ranges::sort(pairs, {}, &Pair::value); }

// Turns the plane of two vectors until a.z = 0, and drops the entry c s (b.value - a.value) that
// this puts beside the diagonal.
inline void rotate_weight_away(Pair& a, Pair& b, Range rows, Matrix<double>& vectors) {
  const double length = std::sqrt(square(a.z) + square(b.z));
  const double c = b.z / length;
  const double s = a.z / length;
  const auto rotate = [c, s](double& x, double& y) {
    const double before = x;
    x = c * before - s * y;
    y = s * before + c * y;
  };
  rotate(a.first, b.first);
  rotate(a.last, b.last);
  if (vectors.size() > 0) {
    double* x = &vectors(0, a.column);
    double* y = &vectors(0, b.column);
    for (Index i = rows.begin; i < rows.end; ++i) rotate(x[i], y[i]);
  }
  const double shift = square(s) * (b.value - a.value);
  b.value = std::max(b.value - shift, a.value);
  a.value += shift;
  a.z = 0;
  b.z = length;
  if (a.support != b.support) b.support = Support::kBoth;
}

// Moves the pairs whose paths are to be followed to the front, and returns their number. Their
// values ascend in steps of at least twice the tolerance. The pairs come sorted, with |z|^2 = 2.
inline Index deflate(std::span<Pair> pairs, double rho, double tolerance, Range rows,
                     Matrix<double>& vectors) {
  Index count = 0;
  for (Pair& pair : pairs) {
    if (rho * std::abs(pair.z) <= tolerance) {
      pair.value += rho * square(pair.z);  // the tangent of its path
      continue;
    }
    if (count > 0) {
      Pair& before = pairs[count - 1];
      if ((pair.value - before.value) * std::abs(before.z * pair.z) <=
          tolerance * (square(before.z) + square(pair.z))) {
        rotate_weight_away(before, pair, rows, vectors);
        --count;
      }
    }
    std::swap(pairs[count++], pair);
  }
  return count;
}

}  // namespace homotopy_eig::hermitian
