// Proves that U = B V is invertible, and encloses E in U^-1 A V = diag(w) + E entry by entry. With
// G = I - Y U and F = Y (A V - U W),
//   E = F + G F + G G E.
// See docs/rounds.md, "The similarity".
#pragma once

#include "homotopy_eig/basis/long_basis.hpp"
#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/problem.hpp"

namespace homotopy_eig {

using Bounds = Matrix<double>;

template <class Scalar>
Bounds moduli(const Matrix<Scalar>& x) {
  return x.unaryExpr([](Scalar entry) { return abs1(entry); });
}

// A matrix in the stored coordinates, and at least the distance of each entry from the exact one.
template <class Scalar>
struct Ball {
  Matrix<Scalar> centre;
  Bounds radius;
};

template <class Scalar>
struct LongSimilarity {
  Ball<Scalar> coupling;  // E
  Ball<Scalar> defect;    // G
  Reals defect_rows;      // at least the sum of |G| along each row
  Bounds blur;            // the part of the radius of E that uncertain input causes, if any
  Matrix<Scalar> images;  // U, roughly
};

namespace detail {

template <class Scalar>
Long<Scalar> to_long(const Operand<Scalar>& a, int width, int least, const int* grid = nullptr) {
  if (a.tails.empty()) return {a.values, width, least, grid};
  std::vector<Matrix<Scalar>> terms = a.tails;
  terms.push_back(a.values);
  return long_sum(terms, width, least, grid);
}

// Y X, with the errors of the long product and of its rounding.
template <class Scalar>
Ball<Scalar> dual_times(const Basis<Scalar>& basis, const Long<Scalar>& x, int least,
                        LongWork& work) {
  const Long<Scalar> z = long_product(basis.dual, Op::kAdjoint, x, least, work);
  Ball<Scalar> ball{with_dual_exponents(basis, z), {}};
  Vector<double> rows(x.rows());
  const double error = z.error + 0x1p-1000 * (1 + z.size());
  for (Index i = 0; i < rows.size(); ++i) rows[i] = up(scaled(error, basis.dual_exponents[i]));
  ball.radius = (3 * kUnitRoundoff * moduli(ball.centre)).colwise() + rows;
  return ball;
}

// The diagonal entry of each row, and at least the sum of the others.
inline std::pair<Reals, Reals> diagonal_and_rest(Bounds x) {
  const Reals diagonal = x.diagonal();
  x.diagonal().setZero();
  return {diagonal, x.rowwise().sum().unaryExpr(&up)};
}

// What the radii of A and B add to the radii of F and of G.
template <class Scalar>
std::pair<Bounds, Bounds> blur(const Operand<Scalar>& a, const Operand<Scalar>* b,
                               const Basis<Scalar>& basis, Team& team) {
  const Index n = basis.values.size();
  const Bounds v = moduli(basis.vectors.rounded()).array() + 0x1p-1000;
  Bounds y = moduli(basis.dual.rounded()).array() + 0x1p-1000;
  for (Index j = 0; j < n; ++j) y.col(j) *= scaled(1.0, basis.dual_exponents[j]);
  const auto carried = [&](const Operand<Scalar>* x) -> Bounds {
    if (x == nullptr || x->radius.size() == 0) return Bounds::Zero(n, n);
    const Bounds inner = product<double>(x->radius, v, team).array() + 0x1p-1000;
    return product<double>(y, inner, team, Op::kAdjoint).unaryExpr(&up);
  };
  std::pair<Bounds, Bounds> added{carried(&a), carried(b)};
  for (Index j = 0; j < n; ++j) {
    const Complex w = basis.values[j];
    added.first.col(j) += added.second.col(j) * std::abs(w.real()) +
                          added.second.col(partner_column<Scalar>(j, w)) * std::abs(w.imag());
  }
  return added;
}

}  // namespace detail

// How exact the long products are.
struct Accuracy {
  int coupling;          // E errs by about 2^-coupling
  int defect;            // G errs by about 2^-defect
  double wanted_defect;  // Y is improved while the rows of |G| sum to more
};

// Improves Y as far as the proof needs. Nothing if U cannot be proved invertible. B may be null.
template <class Scalar>
std::optional<LongSimilarity<Scalar>> enclose_long_similarity(const Operand<Scalar>& a,
                                                              const Operand<Scalar>* b,
                                                              Basis<Scalar>& basis,
                                                              Accuracy accuracy, LongWork& work,
                                                              const Context& context) {
  constexpr int kMostPasses = 12;
  constexpr double kSmallDefect = 0x1p-10;
  if (!has_exact_pairs<Scalar>(basis.values)) return std::nullopt;
  const Index n = basis.values.size();
  const int width = basis.vectors.width();
  const int guard = guard_bits(n);
  const int value_bits = std::max(exponent_above(parts(basis.values).abs().maxCoeff()), 0);
  const auto least = [&](int bits) {
    return std::max(-(std::max(basis.largest_exponent(), 0) + bits + guard), kLeastUnit);
  };
  Long<Scalar> images;
  const Long<Scalar>& u = b == nullptr ? basis.vectors : images;
  int image_unit = 0;
  LongSimilarity<Scalar> s;
  for (int pass = 0;; ++pass) {
    const int unit = least(std::max(accuracy.coupling + value_bits, accuracy.defect));
    if (b != nullptr && unit < image_unit) {
      image_unit = std::max(pass == 0 ? unit : unit - width, kLeastUnit);
      images = long_product(detail::to_long(*b, width, image_unit), Op::kPlain, basis.vectors,
                            image_unit, work);
    }
    s.defect = detail::dual_times(basis, u, least(accuracy.defect) + guard / 2, work);
    const Matrix<Scalar> near_identity = s.defect.centre;
    s.defect.centre = Matrix<Scalar>::Identity(n, n) - near_identity;
    const double defect = moduli(s.defect.centre).rowwise().sum().maxCoeff();
    if (defect <= (pass == 0 ? accuracy.wanted_defect : kSmallDefect)) break;
    if (pass == kMostPasses || !near_identity.allFinite() ||
        !improve_dual(basis, near_identity, accuracy.defect + guard, work, context))
      return std::nullopt;
  }
  const int unit = least(accuracy.coupling);
  const Long<Scalar> residual = long_residual(
      long_product(detail::to_long(a, width, unit), Op::kPlain, basis.vectors, unit, work), u,
      basis.values, unit);
  s.coupling = detail::dual_times(basis, residual, unit + guard / 2, work);
  if (a.radius.size() > 0 || (b != nullptr && b->radius.size() > 0)) {
    auto [of_coupling, of_defect] = detail::blur(a, b, basis, work.team);
    s.coupling.radius += of_coupling;
    s.defect.radius += of_defect;
    s.blur = std::move(of_coupling);
  }

  // The subtraction from I, and the product G F, err by at most gamma |G|.
  const Bounds g = moduli(s.defect.centre);
  s.defect.radius += product_error(n) * g;
  const auto [own_error, other_errors] = detail::diagonal_and_rest(s.defect.radius);
  const auto [own, others] = detail::diagonal_and_rest(g + s.defect.radius);
  s.defect_rows = (own + others).unaryExpr(&up);
  const double alpha = s.defect_rows.template maxCoeff<Eigen::PropagateNaN>();
  if (!(alpha < 0.5)) return std::nullopt;
  const Matrix<Scalar> f = s.coupling.centre;
  s.coupling.centre += product<Scalar>(s.defect.centre, f, work.team);
  for (Index k = 0; k < n; ++k) {
    const double error = s.coupling.radius.col(k).maxCoeff();
    const double size = 2 * parts(f.col(k)).abs().maxCoeff();
    // No entry of this column of E is above (size + error) / (1 - alpha).
    const double second_order = error + 3 * alpha * (size + error) / (1 - alpha);
    for (Index j = 0; j < n; ++j) {
      double& radius = s.coupling.radius(j, k);
      radius = up((1 + 2 * own[j]) * radius + (own_error[j] + 2 * square(own[j])) * abs1(f(j, k)) +
                  other_errors[j] * size + others[j] * second_order +
                  kUnitRoundoff * abs1(s.coupling.centre(j, k)));
    }
  }
  if (!s.coupling.radius.allFinite()) return std::nullopt;
  if (b != nullptr) s.images = images.rounded();
  return s;
}

// From the stored coordinates of a real problem to the complex ones of its eigenvectors: columns
// x + i y and x - i y, rows (a - i b) / 2 and (a + i b) / 2. The radius is not given its rounding.
template <class Scalar>
Bounds complex_bounds(Bounds radius, const Vector<Complex>& values) {
  const Index n = values.size();
  for (Index k = 0; k < n; ++k) {
    if (!leads_pair<Scalar>(values[k])) continue;
    radius.col(k + 1) = radius.col(k) += radius.col(k + 1);
    radius.row(k + 1) = radius.row(k) = (radius.row(k) + radius.row(k + 1)) / 2;
  }
  return radius;
}

}  // namespace homotopy_eig
