// Bounds |(z - N)^-1| on a circle about 0, from the norms of N, N^2, N^4 and so on.
//
// With M = N / z, (I - M)^-1 = (I + M)(I + M^2) ... (I + M^(m/2)) (I - M^m)^-1.
#pragma once

#include <utility>

#include "homotopy_eig/certificate/rounding.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/inverse.hpp"
#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {

class Resolvent {
 public:
  // The squaring ends where it gains little for the modulus `nearest`, which may be infinite. An N
  // whose norm is `negligible` needs none.
  template <class Scalar>
  Resolvent(Matrix<Scalar> matrix, double nearest, double negligible, Team& team) {
    constexpr int kMostSquarings = 10;
    constexpr int kLeastSquarings = 2;  // doubles have no six digits of a longer Jordan block
    const double gamma = product_error(matrix.rows());
    double error = kUnderflowFloor;  // at least the 2-norm of that of the power
    Balanced<Scalar> power = scale_only(std::move(matrix));
    if (const double size = norm_above(power.matrix); scaled(size, power.exponent) <= negligible) {
      powers_.push_back({up(size + error), power.exponent});
      return;
    }
    double before = 0;
    for (int level = 0;; ++level) {
      const Matrix<Scalar>& p = power.matrix;
      const double rounding = gamma * square(norm_above(p)) + kUnderflowFloor;
      const double size =
          up(std::sqrt(two_norm(product<Scalar>(p, p, team, Op::kAdjoint)) + rounding));
      powers_.push_back({up(size + error), power.exponent});
      const double now = nearest < kInfinity ? distance(nearest) : 1;
      const bool gains = !(now < 2 * std::exchange(before, now)) || level < kLeastSquarings;
      if (level == kMostSquarings || !(error < size) || !gains) return;
      power = scale_only(product<Scalar>(p, p, team));
      error = up(scaled((2 * size + error) * error + rounding, -power.exponent)) + kUnderflowFloor;
    }
  }

  // At most the least singular value of z - N for all |z| >= modulus, and 0 if not proved.
  [[nodiscard]] double distance(double modulus) const {
    double best = 0;
    double product = 1;
    double scale = 1 / modulus;
    for (const auto [size, exponent] : powers_) {
      scale = up(scaled(scale, exponent)) + kUnderflowFloor;
      const double term = up(size * scale);
      if (term < 1) best = std::fmax(best, down(modulus * (1 - term) / product));
      product *= 1 + term;
      scale *= scale;
    }
    return best;
  }

 private:
  // At least the 2-norm: the Frobenius norm is, and so is the greater of the 1- and infinity norms.
  template <class Scalar>
  static double two_norm(const Matrix<Scalar>& x) {
    const Eigen::ArrayXXd size = x.real().array().abs() + x.imag().array().abs();
    const double sums = std::max(size.colwise().sum().maxCoeff(), size.rowwise().sum().maxCoeff());
    return std::min(norm_above(x), up(sums));
  }

  // P is 2^-exponent times N, or the last P squared, and has a 2-norm of at most `size`.
  struct Power {
    double size;
    int exponent;
  };
  std::vector<Power> powers_;
};

// At most the least singular value of z - N, for a z that has been rounded once; 0 if not proved.
// With |I - X M| <= alpha < 1, that of M is at least (1 - alpha) / |X|.
template <class Scalar>
double least_singular_value(const Matrix<Scalar>& block, Complex z, Team& team) {
  Matrix<Complex> m = -block.template cast<Complex>();
  m.diagonal().array() += z;
  const Matrix<Complex> x = approximate_inverse(m, team);
  if (!(norm_above(x) < 0x1p120)) return 0;
  Matrix<Complex> defect = product<Complex>(x, m, team);
  defect.diagonal().array() -= 1;
  const double alpha =
      up(norm_above(defect) + product_error(m.rows()) * norm_above(x) * norm_above(m));
  const double rounding = up(2 * kUnitRoundoff * (modulus_above(z) + norm_above(m)));
  return alpha < 0.5 ? std::max(down(down((1 - alpha) / norm_above(x)) - rounding), 0.0) : 0;
}

}  // namespace homotopy_eig
