// Proves that no eigenvalue enters or leaves the discs about a group of values during a step.
//
// On their boundary Y (A - z B) V = (I + K) (D - z), with K = Y R (D - z)^-1 - (I - Y B V).
// A positive row x with x |K| < x shows that I + K is invertible. See docs/track.md, "The proof".
#pragma once

#include <algorithm>
#include <numeric>

#include "homotopy_eig/track/majorants.hpp"

namespace homotopy_eig::track {

// d_j(s) is at least (1 - s) a_ji + s b_ji from every member of the group of i. Both are infinite
// within a group.
struct Clearances {
  Matrix<double> a;
  Matrix<double> b;
  Reals least_a;  // of each column
  Reals least_b;
};

// A group is i and mate[i], which is i for a branch that is alone. The coefficients are the parts
// of the two differences along the bisector of the angle between them.
inline Clearances clearances(const Vector<Complex>& first, const Vector<Complex>& last,
                             const Indices& mate) {
  constexpr double kCosineError = 0x1p-40;     // far above that of a few operations on unit numbers
  constexpr double kLeastDistance = 0x1p-190;  // so that no quotient overflows or loses digits
  const Index n = first.size();
  Clearances c{Matrix<double>(n, n), Matrix<double>(n, n), Reals(n), Reals(n)};
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i; ++j) {
      const Complex start = first[i] - first[j];
      const Complex end = last[i] - last[j];
      const double a = modulus(start);
      const double b = modulus(end);
      const double cosine = modulus(start * b + end * a) / (2 * a * b) - kCosineError;
      const bool apart = a > kLeastDistance && b > kLeastDistance && cosine > kCosineError;
      c.a(i, j) = c.a(j, i) = apart ? down(cosine) * a : 0;
      c.b(i, j) = c.b(j, i) = apart ? down(cosine) * b : 0;
    }
    c.a(i, i) = c.b(i, i) = kInfinity;
  }
  for (Index i = 0; i < n; ++i) {
    for (Matrix<double>* x : {&c.a, &c.b}) {
      if (mate[i] <= i) continue;
      (*x)(i, mate[i]) = (*x)(mate[i], i) = kInfinity;
      x->col(i) = x->col(i).cwiseMin(x->col(mate[i]));
      x->col(mate[i]) = x->col(i);
    }
    c.least_a[i] = c.a.col(i).minCoeff();
    c.least_b[i] = c.b.col(i).minCoeff();
  }
  return c;
}

namespace detail {

// A positive row, and its products with the majorants.
struct Weights {
  Reals x, defect, start, end, bow;

  Weights(const Majorants& bounds, Reals row) : x(std::move(row)) {
    const auto times = [&](const Matrix<double>& bound) {
      Reals image(x.size());
      for (Index j = 0; j < x.size(); ++j) image[j] = x.matrix().dot(bound.col(j));
      return image;
    };
    defect = times(bounds.defect);
    start = times(bounds.start);
    end = times(bounds.end);
    bow = times(bounds.bow);
  }
};

// For a boundary that is at least (1 - s) a_j + s b_j from d_j(s). The power method looks for x,
// and leaves its last in `weights`. Its shift keeps x positive, and stops it from swinging.
inline bool contracts(const Majorants& bounds, const Reals& a, const Reals& b, Weights& weights,
                      int iterations) {
  constexpr double kShift = 0.2;
  const Reals both = (a.sqrt() + b.sqrt()).square();  // the least value of a / s + b / (1 - s)
  for (int iteration = 1;; ++iteration) {
    const Weights& w = weights;
    const Reals image = (w.start / a).max(w.end / b) + w.bow / both + w.defect;
    Index below = 0;
    for (Index j = 0; j < a.size(); ++j) below += up(image[j]) < w.x[j];  // not if inf or NaN
    if (below == a.size()) return true;
    if (iteration == iterations || (below == 0 && iteration > 1)) return false;
    weights = Weights(bounds, image + kShift * w.x);
  }
}

}  // namespace detail

// A branch whose group is not proved to keep its eigenvalues, or nothing if every group is.
inline std::optional<Index> find_unisolated(const Majorants& bounds, const Clearances& c) {
  constexpr int kCommonIterations = 4;
  constexpr int kIterations = 8;
  const Index n = c.least_a.size();
  for (Index i = 0; i < n; ++i) {
    if (!(c.least_a[i] > 0 && c.least_b[i] > 0)) return i;
  }
  // With radii of half the clearance, every boundary is at least that far from every value.
  detail::Weights common(bounds, Reals::Ones(n));
  if (detail::contracts(bounds, c.least_a / 2, c.least_b / 2, common, kCommonIterations))
    return std::nullopt;

  Indices tightest(n);  // first, since one failure is enough
  std::iota(tightest.begin(), tightest.end(), 0);
  const Reals room = c.least_a.sqrt() + c.least_b.sqrt();
  std::ranges::sort(tightest, {}, [&](Index i) { return std::pair(room[i], i); });
  Reals a(n);
  Reals b(n);
  for (const Index i : tightest) {
    const auto passes = [&](double part) {
      const double r0 = part * c.least_a[i];
      const double r1 = part * c.least_b[i];
      for (Index j = 0; j < n; ++j) {
        const bool own = c.a(j, i) == kInfinity;
        a[j] = own ? r0 : c.a(j, i) - r0;
        b[j] = own ? r1 : c.b(j, i) - r1;
      }
      detail::Weights weights = common;
      return detail::contracts(bounds, a, b, weights, kIterations);
    };
    if (!passes(0.4) && !passes(0.1) && !passes(0.8)) return i;
  }
  return std::nullopt;
}

}  // namespace homotopy_eig::track
