// Freedoms whose rows of B are 0 follow the others at once, and are condensed out.
// See docs/hermitian.md, "Massless freedoms".
#pragma once

#include "homotopy_eig/prepare/congruence.hpp"

namespace homotopy_eig {

struct Freedoms {
  Indices massive;
  Indices massless;
};

// Empty unless some are massless.
template <class Scalar>
Freedoms find_massless(const Operand<Scalar>& b) {
  Freedoms f;
  if ((b.values.diagonal().array() != Scalar(0)).all()) return f;
  for (Index j = 0; j < b.values.cols(); ++j) {
    bool is_zero = true;
    for (Index i = 0; is_zero && i < b.values.rows(); ++i) is_zero = b.is_zero(i, j);
    (is_zero ? f.massless : f.massive).push_back(j);
  }
  return f;
}

// With T = [I; -Y] for any Y, and F the massless rows of A T, the Schur complement is
// T^H A T - F^H A_zz^-1 F, and the exact Y is A_zz^-1 F away. Nothing unless A_zz is proved
// invertible. The diagonal of B is positive at the massive freedoms.
template <class Scalar>
std::optional<Congruence<Scalar>> condensed(const Problem<Scalar>& problem,
                                            const Operand<Scalar>& b, const Freedoms& f, int bits,
                                            Team& team) {
  const Index n = problem.order();
  const auto part = [](const Operand<Scalar>& x, const Indices& rows, const Indices& columns) {
    return x.map([&](const auto& y) { return y(rows, columns).eval(); });
  };
  // Masses near 1, and then massless stiffnesses near the largest of the others.
  std::vector<int> levels(n);
  const Eigen::ArrayXXd sizes = problem.a.sizes();
  const auto level = [](double x) { return x > 0 ? std::ilogb(x) : -4000; };
  int top = -8000;
  for (const Index j : f.massive) levels[j] = -level(std::real(b.values(j, j))) / 2;
  for (const Index j : f.massive) {
    for (const Index i : f.massive) top = std::max(top, level(sizes(i, j)) + levels[i] + levels[j]);
  }
  if (top < -2500) top = 0;
  for (const Index j : f.massless) {
    const double size = sizes(j, j) > 0 ? sizes(j, j) : sizes.col(j)(f.massless).maxCoeff();
    if (size == 0) return std::nullopt;
    levels[j] = (top - level(size)) / 2;
  }
  const Coordinates<Scalar> c = scaled_coordinates(problem, {levels, levels});
  const Operand<Scalar>& a = c.scaled.a;
  const Operand<Scalar> block = part(a, f.massless, f.massless);
  Matrix<Scalar> inverse = approximate_inverse(block.values, team);
  if (!inverse.allFinite() || !(largest_part(inverse) < 0x1p60)) return std::nullopt;
  Matrix<Scalar> t = Matrix<Scalar>::Zero(n, length(f.massive));
  for (Index k = 0; k < t.cols(); ++k) t(f.massive[k], k) = 1;
  // An explicit inverse leaves a residual of the size of the condition, which a step removes.
  for (int step = 0; step < 2; ++step) {
    const Matrix<Scalar> rows = a.values(f.massless, Eigen::indexing::all);
    t(f.massless, Eigen::indexing::all) -=
        product<Scalar>(inverse, product<Scalar>(rows, t, team), team);
  }
  if (t.size() > 0 && !(largest_part(t) < 0x1p50)) return std::nullopt;
  LongProducts<Scalar> products(n, bits, team);
  const Long<Scalar> near_one =
      products.times(products.exactly(inverse), Op::kPlain, products.of(block));
  const Matrix<Scalar> identity = Matrix<Scalar>::Identity(inverse.rows(), inverse.cols());
  const double defect = up(norm_above<Scalar>(near_one.rounded() - identity) +
                           root_above(row_norms_above(near_one, true).square().sum()));
  if (!(defect < 0.5)) return std::nullopt;
  Congruence<Scalar> result{{}, t, Reals::Zero(n), levels, c.exponent, c.mass_exponent};
  if (t.size() == 0) return result;
  const double inverse_norm = up(norm_above(inverse) / (1 - defect));
  const Long<Scalar> long_t = products.exactly(result.map);
  const Long<Scalar> at = products.times(products.of(a), Op::kPlain, long_t);
  const Matrix<Scalar> rest = at.rounded()(f.massless, Eigen::indexing::all);
  const Vector<double> columns =  // at least the norms of those of F
      rest.colwise().squaredNorm().transpose().array().unaryExpr(&root_above) +
      at.error * std::sqrt(static_cast<double>(n));
  const Matrix<double> second = inverse_norm * columns * columns.transpose();
  result.map_error(f.massless) = up(inverse_norm * root_above(columns.squaredNorm()));
  result.pencil = {products.hermitian(products.times(long_t, Op::kAdjoint, at), second),
                   part(c.scaled.b.value_or(b), f.massive, f.massive)};
  return result;
}

}  // namespace homotopy_eig
