// Eigenvalues with their vectors, in the arithmetic of the matrix.
//
// For a real matrix the values are closed under conjugation, each pair adjacent with its positive
// imaginary part first. The vectors x + iy and x - iy of a pair are stored as the real columns x,
// y.
#pragma once

#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Eigenpairs {
  Vector<Complex> values;  // in units of 2^exponent, so that none overflows or is subnormal
  int exponent = 0;
  Matrix<Scalar> vectors;  // of any length
};

// The largest backward error, relative to the Frobenius norm, that counts as stable.
inline double stability_limit(Index n) {
  return 3 * static_cast<double>(std::max<Index>(n, 10)) * kEpsilon;
}

// The value is the first of a conjugate pair, and its vector takes two columns.
template <class Scalar>
bool leads_pair(Complex value) {
  return kIsReal<Scalar> && value.imag() > 0;
}

// The value is the second of a conjugate pair: all about it follows from its predecessor.
template <class Scalar>
bool follows_pair(Complex value) {
  return kIsReal<Scalar> && value.imag() < 0;
}

template <class Scalar>
bool in_pair(Complex value) {
  return kIsReal<Scalar> && value.imag() != 0;
}

// Runs task(strip) on strips of columns that split no pair and are narrow enough for work space.
template <class Scalar, class Task>
void for_strips(const Vector<Complex>& values, double flops, Team& team, const Task& task) {
  const Index n = values.size();
  const auto boundary = [&](Index j) {
    return j < n && follows_pair<Scalar>(values[j]) ? j + 1 : j;
  };
  team.for_wide_ranges(n, strip_width(n), flops, [&](Range range) {
    const Range strip{boundary(range.begin), boundary(range.end)};
    if (strip.size() > 0) task(strip);
  });
}

// The indices below `count` but those of the second values of pairs.
template <class Scalar>
Indices representatives(const Vector<Complex>& values, Index count) {
  Indices indices;
  indices.reserve(count);
  for (Index i = 0; i < count; ++i) {
    if (!follows_pair<Scalar>(values[i])) indices.push_back(i);
  }
  return indices;
}

// x = the vector of `value`, a representative stored from column j on.
template <class Scalar>
void load_vector(const Matrix<Scalar>& vectors, Index j, Complex value,
                 Eigen::Ref<Vector<Complex>> x) {
  if constexpr (kIsReal<Scalar>) {
    if (leads_pair<Scalar>(value)) {
      for (Index i = 0; i < x.size(); ++i) x[i] = {vectors(i, j), vectors(i, j + 1)};
      return;
    }
  }
  x = vectors.col(j).template cast<Complex>();
}

// Stores entry(0), entry(1), ... as the vector of `value`, a representative, from column j on.
template <class Scalar, class Entry>
void store_vector(Matrix<Scalar>& vectors, Index j, Complex value, const Entry& entry) {
  for (Index i = 0; i < vectors.rows(); ++i) {
    const Complex x = entry(i);
    if constexpr (kIsReal<Scalar>) {
      vectors(i, j) = x.real();
      if (leads_pair<Scalar>(value)) vectors(i, j + 1) = x.imag();
    } else {
      vectors(i, j) = x;
    }
  }
}

// x = column k, a representative, of a matrix like V^-1 R: its rows are stored in pairs too.
template <class Scalar>
void load_coordinates(const Matrix<Scalar>& m, Index k, const Vector<Complex>& values,
                      Vector<Complex>& x) {
  load_vector(m, k, values[k], x);
  for (Index j = 0; j < x.size(); ++j) {
    if (!leads_pair<Scalar>(values[j])) continue;
    const Complex turned(-x[j + 1].imag(), x[j + 1].real());
    x[j + 1] = (x[j] + turned) * 0.5;
    x[j] = (x[j] - turned) * 0.5;
  }
}

// The inverse of load_coordinates. It overwrites x.
template <class Scalar>
void store_coordinates(Matrix<Scalar>& m, Index k, const Vector<Complex>& values,
                       Vector<Complex>& x) {
  for (Index j = 0; j < x.size(); ++j) {
    if (!leads_pair<Scalar>(values[j])) continue;
    const Complex difference = x[j] - x[j + 1];
    x[j] += x[j + 1];
    x[j + 1] = {-difference.imag(), difference.real()};
  }
  store_vector(m, k, values[k], [&](Index j) { return x[j]; });
}

// The other column of a pair, or j itself.
template <class Scalar>
Index partner_column(Index j, Complex value) {
  return j + leads_pair<Scalar>(value) - follows_pair<Scalar>(value);
}

// Whether the values are laid out as the real storage of pairs needs.
template <class Scalar>
bool has_exact_pairs(const Vector<Complex>& values) {
  for (Index j = 0; j < values.size(); ++j) {
    const Index k = partner_column<Scalar>(j, values[j]);
    if (k != j && (k < 0 || k == values.size() || values[k] != std::conj(values[j]))) return false;
  }
  return true;
}

// The squared 2-norm of the vector of `value`, which has column j.
template <class Dense>
double squared_norm(const Dense& vectors, Index j, Complex value) {
  const Index partner = partner_column<typename Dense::Scalar>(j, value);
  const double own = parts(vectors.col(j)).square().sum();
  return partner == j ? own : own + parts(vectors.col(partner)).square().sum();
}

// Turns sums over the stored columns into sums over the complex vectors, as for squared norms.
template <class Scalar>
void add_within_pairs(const Vector<Complex>& values, Reals& sums) {
  for (Index j = 0; j < values.size(); ++j) {
    if (leads_pair<Scalar>(values[j])) sums[j + 1] = sums[j] += sums[j + 1];
  }
}

// The squared 2-norms of the vectors.
template <class Scalar>
Reals squared_norms(const Matrix<Scalar>& vectors, const Vector<Complex>& values) {
  Reals sums(vectors.cols());
  for (Index j = 0; j < vectors.cols(); ++j) sums[j] = parts(vectors.col(j)).square().sum();
  add_within_pairs<Scalar>(values, sums);
  return sums;
}

// Column j of V diag(values), for `value` in place of values[j]. `side` is values[j] itself, which
// says how the column is stored, also where `value` is a part of it with another sign.
template <class Dense>
[[gnu::always_inline]] inline auto times_value(const Dense& vectors, Index j, Complex side,
                                               Complex value) {
  if constexpr (kIsReal<typename Dense::Scalar>) {
    return vectors.col(j) * value.real() -
           vectors.col(partner_column<double>(j, side)) * value.imag();
  } else {
    return vectors.col(j) * value;
  }
}

}  // namespace homotopy_eig
