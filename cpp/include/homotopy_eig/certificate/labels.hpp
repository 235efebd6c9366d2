// The clusters of a result, from its discs as the caller gets them, and the claims that need a disc
// to be alone. The disc of an infinite value is the outside of a circle about 0.
#pragma once

#include <numeric>

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/components.hpp"
#include "homotopy_eig/problem.hpp"
#include "homotopy_eig/result.hpp"

namespace homotopy_eig {

// As `up`, with the least floor: values may be subnormal, and a radius of 0 stays 0.
inline double barely_up(double x) {
  return x == 0 ? 0 : x * (1 + kSlack) + 2 * std::numeric_limits<double>::denorm_min();
}

struct ValueDisc {
  Complex centre;
  double radius;
  double least_modulus;

  ValueDisc(Complex value, double reach) : centre(value), radius(reach), least_modulus(0) {}
  ValueDisc(const Result& r, Index i)
      : centre(r.eigenvalues[i]),
        radius(r.certificate.eigenvalue_radius[i]),
        least_modulus(r.certificate.least_modulus[i]) {}

  // False only if the two are disjoint. The margin before an infinite value leaves room for
  // rounding a result to single precision.
  [[nodiscard]] bool may_meet(const ValueDisc& other, double margin = 1 + 0x1p-10) const {
    if (radius == kInfinity || other.radius == kInfinity) {
      const ValueDisc& inner = radius == kInfinity ? other : *this;
      const ValueDisc& outer = radius == kInfinity ? *this : other;
      return !(barely_up(margin * (std::abs(inner.centre) + inner.radius)) < outer.least_modulus);
    }
    const double reach = barely_up(radius + other.radius);
    const Complex difference = centre - other.centre;
    return !(largest_part(difference) > reach || std::abs(difference) > reach);
  }
};

// True only if no two discs meet. In the order of their real parts, few need be compared.
inline bool are_all_apart(const Result& r) {
  const double widest = r.certificate.eigenvalue_radius.maxCoeff<Eigen::PropagateNaN>();
  if (!(widest < kInfinity) || !r.eigenvalues.allFinite()) return false;
  Indices order(r.eigenvalues.size());
  std::iota(order.begin(), order.end(), 0);
  const auto real = [&](Index i) { return r.eigenvalues[i].real(); };
  std::ranges::sort(order, {}, real);
  const double reach = barely_up(2 * widest);
  for (auto i = order.begin(); i != order.end(); ++i) {
    for (auto j = i + 1; j != order.end() && real(*j) - real(*i) <= reach; ++j) {
      if (ValueDisc(r, *i).may_meet(ValueDisc(r, *j))) return false;
    }
  }
  return true;
}

inline Indices cluster_labels(const Result& r) {
  constexpr Index kWorthSorting = 16;
  if (r.eigenvalues.size() > kWorthSorting && are_all_apart(r)) {
    Indices labels(r.eigenvalues.size());
    std::iota(labels.begin(), labels.end(), 0);
    return labels;
  }
  return connected_components(r.eigenvalues.size(), [&](Index i, Index j) {
    return ValueDisc(r, i).may_meet(ValueDisc(r, j));
  });
}

inline Indices cluster_sizes(const Indices& labels) {
  Indices sizes(labels.size(), 0);
  for (const Index label : labels) ++sizes[label];
  return sizes;
}

// Sets `cluster`, certifies the discs that are alone, and withdraws the claims of the others.
inline void label_clusters(Result& r) {
  Certificate& c = r.certificate;
  const Indices labels = cluster_labels(r);
  const Indices sizes = cluster_sizes(labels);
  std::vector<char> has_basis(labels.size(), 1);
  for (Index i = 0; i < length(labels); ++i) {
    if (!(c.basis_radius[i] < kInfinity)) has_basis[labels[i]] = 0;
  }
  for (Index i = 0; i < length(labels); ++i) {
    c.cluster[i] = labels[i];
    c.certified[i] =
        (c.certified[i] || sizes[labels[i]] == 1) && c.eigenvalue_radius[i] < kInfinity;
    if (has_basis[labels[i]] == 0) c.basis_radius[i] = kInfinity;
    if (c.certified[i]) continue;
    c.eigenvector_radius[i] = c.left_eigenvector_radius[i] = c.condition[i] = kInfinity;
  }
}

// Newton's method converges at once from within 0.2 / mu, in the distance whose square is
// |w - lambda|^2 / |A|_F^2 + angle^2. Up to 0.3, an angle is at most 1.02 times the chord.
inline bool is_approximate(double value_distance, double chord, double condition) {
  constexpr double kBasin = 0.2;
  return chord < 0.3 &&
         up(root_above(square(value_distance) + square(1.02 * chord)) * condition) < kBasin;
}

// Bounds on the Frobenius norm of every matrix that an operand stands for, in units of 2^exponent.
struct NormBounds {
  int exponent = 0;
  double below = 0;
  double above = 0;

  NormBounds() = default;
  template <class Scalar>
  explicit NormBounds(const Operand<Scalar>& a)
      : exponent(exponent_above(parts(a.values).abs().maxCoeff())) {
    const auto norm = [&](const auto& x) {
      return std::sqrt(
          (parts(x) * scaled(1.0, -exponent / 2) * scaled(1.0, exponent / 2 - exponent))
              .square()
              .sum());
    };
    const double values = norm(a.values);
    double rest = a.radius.size() > 0 ? up(norm(a.radius)) + 0x1p-480 : 0;
    for (const Matrix<Scalar>& tail : a.tails) rest += up(norm(tail)) + 0x1p-480;
    below = std::max(down(down(values) - up(rest)), 0.0);
    above = up(values + rest);
  }

  // At least a distance in the caller's units over the norm.
  [[nodiscard]] double relative(double distance) const {
    return distance == 0 ? 0 : up(scaled(distance, -exponent)) / below;
  }
};

// For vectors of length 1.
inline void flag_approximate(Result& r, const NormBounds& norm) {
  Certificate& c = r.certificate;
  for (Index i = 0; i < r.eigenvalues.size(); ++i) {
    c.approximate_eigenpair[i] = is_approximate(norm.relative(c.eigenvalue_radius[i]),
                                                up(c.eigenvector_radius[i]), c.condition[i]);
  }
}

// Every part with its columns in this order. The labels are then not in order of first appearance.
inline Result permuted(const Result& r, const Indices& order) {
  Result result = r;
  Output().visit(result, [&](auto*, auto& part, int) {
    using Part = std::remove_cvref_t<decltype(part)>;
    if (part.size() == 0) return;
    const Part before = part;
    for (Index i = 0; i < length(order); ++i) {
      if constexpr (Part::ColsAtCompileTime == 1) {
        part[i] = before[order[i]];
      } else {
        part.col(i) = before.col(order[i]);
      }
    }
  });
  if (r.certificate.basis.size() > 0)
    result.certificate.basis = r.certificate.basis(Eigen::indexing::all, order);
  return result;
}

}  // namespace homotopy_eig
