// Definite problems that are not of the form A v = w B v with an invertible B, as pencils that are.
// The products are long, and the pencil has a radius. See docs/hermitian.md, "Congruences".
#pragma once

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/long_product.hpp"
#include "homotopy_eig/prepare/coordinates.hpp"

namespace homotopy_eig {

// The caller's values are 2^exponent times those of the pencil, and a vector y of that gives the
// caller's diag(2^rows) T y.
template <class Scalar>
struct Congruence {
  Problem<Scalar> pencil;
  Matrix<Scalar> map;  // T, rounded
  Reals map_error;     // at least the norm of each row's distance from T's
  std::vector<int> rows;
  int exponent = 0;
  int mass_exponent = 0;  // a vector's squared length in the metric is 2^this that of y
};

template <class Scalar>
class LongProducts {
 public:
  LongProducts(Index n, int bits, Team& team)
      : width_(digit_width(n)), least_(-bits), work_{team} {}

  [[nodiscard]] Long<Scalar> of(const Operand<Scalar>& a) const {
    std::vector<Matrix<Scalar>> terms = a.tails;
    terms.push_back(a.values);
    Long<Scalar> x = long_sum(terms, width_, least_);
    if (a.radius.size() > 0) x.error += a.radius.maxCoeff();
    return x;
  }

  // Rounds x to the digits that it keeps, so that it is exact.
  [[nodiscard]] Long<Scalar> exactly(Matrix<Scalar>& x) const {
    const int least = std::max(exponent_above(largest_part(x)) - 3 * width_ + 1, least_);
    const double unit = scaled(1.0, least);
    parts(x) = (parts(x) / unit).rint() * unit;
    return {x, width_, least};
  }

  Long<Scalar> times(const Long<Scalar>& x, Op op, const Long<Scalar>& y) {
    return long_product(x, op, y, least_, work_);
  }

  // For a matrix that is Hermitian but for its error, as a sum of doubles.
  [[nodiscard]] Operand<Scalar> hermitian(Long<Scalar> x, const Matrix<double>& more = {}) const {
    constexpr int kPeeled = 48;  // bits that each term takes, at least
    Operand<Scalar> a;
    for (int bits = exponent_above(x.size()); a.values.size() == 0 || bits > least_;
         bits -= kPeeled) {
      const Matrix<Scalar> term = x.rounded();
      const int grid = x.unit(0);
      x = long_difference(x, Long<Scalar>(term, width_, x.unit(x.count() - 1), &grid));
      Matrix<Scalar> whole = term.template selfadjointView<Eigen::Lower>();
      whole.diagonal() = term.diagonal().real().template cast<Scalar>();
      (a.values.size() == 0 ? a.values : a.tails.emplace_back()) = std::move(whole);
    }
    const double rest = 1.5 * largest_part(x.rounded());
    a.radius.setConstant(x.rows(), x.cols(), x.error + rest);
    if (more.size() > 0) a.radius += more;
    a.radius = a.radius.unaryExpr(&up);
    return a;
  }

 private:
  int width_;
  int least_;
  LongWork work_;
};

// At least the norm of each row of X, or with `of_error` of its distance from X as rounded.
template <class Scalar>
Reals row_norms_above(const Long<Scalar>& x, bool of_error) {
  const Reals norms = x.rounded().rowwise().squaredNorm().array().unaryExpr(&root_above);
  const double error = x.error * std::sqrt(static_cast<double>(x.cols()));
  return (norms * (of_error ? 4 * kUnitRoundoff : 1) + error).unaryExpr(&up);
}

// For any invertible X and P = B X, the pencil (P^H A P, X^H P) has the eigenvalues of A B, and its
// y gives X y for type 2 and P y for type 3. `x` is near L^-H, so that X^H P is near I. If that is
// proved definite, X is invertible. `c` holds the two factors.
template <class Scalar>
Congruence<Scalar> product_as_pencil(const Coordinates<Scalar>& c, const Operand<Scalar>& b,
                                     Matrix<Scalar> x, int type, int bits, Team& team) {
  LongProducts<Scalar> products(x.rows(), bits + exponent_above(largest_part(x)), team);
  const Long<Scalar> long_x = products.exactly(x);
  const Long<Scalar> p = products.times(products.of(b), Op::kPlain, long_x);
  const Long<Scalar> ap = products.times(products.of(c.scaled.a), Op::kPlain, p);
  const Long<Scalar>& map = type == 2 ? long_x : p;
  return {{products.hermitian(products.times(p, Op::kAdjoint, ap)),
           products.hermitian(products.times(long_x, Op::kAdjoint, p))},
          map.rounded(),
          row_norms_above(map, true),
          c.scaling.columns,
          c.exponent,
          type == 2 ? c.mass_exponent : -c.mass_exponent};
}

}  // namespace homotopy_eig
