// The tiny entries at both ends of a tridiagonal matrix's vectors, such as the weights of a Gauss
// rule. A solver and a Newton step leave them errors of the size of the largest. The rows of
// (A - w) x = 0 give each as a ratio to the next, from the ends inwards. See docs/structure.md.
#pragma once

#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {
namespace detail {

template <class Scalar>
bool is_tridiagonal(const Matrix<Scalar>& a) {
  const Index n = a.rows();
  for (Index j = 0; j + 2 < n; ++j) {
    if (!(parts(a.col(j).tail(n - j - 2)) == 0).all() ||
        !(parts(a.col(j + 2).head(j + 1)) == 0).all())
      return false;
  }
  return n > 2;
}

// Rows of (towards the end, diagonal, towards the middle), from one end.
template <class Number>
using Bands = Eigen::Matrix<Number, 3, Eigen::Dynamic>;

// Replaces the entries of x[0], x[step], ... that come before the first of some size, unless that
// moves them by more than `allowed`. Returns the computed square of the move.
template <class Number>
double replace_tail(const Bands<Number>& rows, Number w, Complex* x, Index step, double allowed,
                    Vector<Number>& work) {
  // A larger anchor has more digits, and a smaller one changes less.
  for (const double anchor : {0x1p-12, 0x1p-20, 0x1p-28}) {
    Index count = 0;
    Number ratio = 0;
    for (; count + 1 < rows.cols() && largest_part(x[count * step]) < anchor; ++count) {
      const Number pivot = (rows(1, count) - w) + rows(0, count) * ratio;
      work[count] = ratio = rows(2, count) * Eigen::numext::conj(pivot) * (-1 / abs2(pivot));
    }
    Number entry = std::real(x[count * step]);
    if constexpr (!kIsReal<Number>) entry = x[count * step];
    double moved2 = 0;
    for (Index i = count - 1; i >= 0; --i) {
      // Subnormal numbers are slow, here and for the caller.
      work[i] = entry = largest_part(entry) < 0x1p-1000 ? Number(0) : work[i] * entry;
      moved2 += abs2(x[i * step] - entry);
    }
    if (!(moved2 <= square(allowed))) continue;
    for (Index i = 0; i < count; ++i) x[i * step] = work[i] + Complex(0, 0);  // -0 becomes 0
    return moved2;
  }
  return 0;
}

}  // namespace detail

// For vectors of length 1. The moves are within rounding of that, and are added to the radii.
template <class Scalar>
void keep_tiny_entries(const Matrix<Scalar>& a, Result& r, const NormBounds& norm, Team& team) {
  if (r.eigenvectors.size() == 0 || !detail::is_tridiagonal(a)) return;
  const Index n = a.rows();
  const double allowed = (3 + static_cast<double>(n) / 32) * kEpsilon;
  detail::Bands<Scalar> top = detail::Bands<Scalar>::Zero(3, n);
  top.row(0).tail(n - 1) = a.diagonal(-1);
  top.row(1) = a.diagonal();
  top.row(2).head(n - 1) = a.diagonal(1);
  for (double& x : parts(top)) x = scaled(x, -norm.exponent);
  const detail::Bands<Scalar> bottom = top.reverse();
  const detail::Bands<Complex> complex_top = top.template cast<Complex>();
  const detail::Bands<Complex> complex_bottom = complex_top.reverse();
  Certificate& proof = r.certificate;
  const bool is_proved = proof.basis_radius.size() > 0;
  team.for_ranges(
      r.eigenvalues.size(), 100 * static_cast<double>(r.eigenvectors.size()), [&](Range range) {
        const FloatEnvironment environment;
        Vector<Scalar> work(n);
        Vector<Complex> complex_work(n);
        for (Index j = range.begin; j < range.end; ++j) {
          Complex* x = &r.eigenvectors(0, j);
          const Complex w = scaled(r.eigenvalues[j], -norm.exponent);
          const bool is_basis =
              proof.basis.size() == 0 || proof.basis.col(j) == r.eigenvectors.col(j);
          const auto both = [&](const auto& first, const auto& second, auto value, auto& space) {
            const double moved2 = detail::replace_tail(first, value, x, 1, allowed, space);
            return root_above(moved2) +
                   root_above(detail::replace_tail(second, value, x + n - 1, -1, allowed, space));
          };
          double moved = 0;
          if constexpr (kIsReal<Scalar>) {
            const bool is_real = w.imag() == 0 && (r.eigenvectors.col(j).imag().array() == 0).all();
            moved = is_real ? both(top, bottom, w.real(), work)
                            : both(complex_top, complex_bottom, w, complex_work);
          } else {
            moved = both(top, bottom, w, work);
          }
          if (!is_proved) continue;
          if (is_basis && proof.basis.size() > 0) proof.basis.col(j) = r.eigenvectors.col(j);
          if (is_basis) proof.basis_radius[j] = up(proof.basis_radius[j] + moved);
          proof.eigenvector_radius[j] = up(proof.eigenvector_radius[j] + moved);
        }
      });
  if (is_proved) flag_approximate(r, norm);
}

}  // namespace homotopy_eig
