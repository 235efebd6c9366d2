// The tridiagonal homotopy, against planted spectra and closed forms.
#include <doctest/doctest.h>

#include <numbers>
#include <random>

#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/system_blas.hpp"

namespace homotopy_eig {
namespace {

template <class Scalar>
Scalar draw(std::mt19937& random) {
  std::normal_distribution<double> normal;
  if constexpr (kIsReal<Scalar>) {
    return normal(random);
  } else {
    return {normal(random), normal(random)};
  }
}

// Q diag(values) Q^H, exactly Hermitian, for a product Q of random reflections.
template <class Scalar>
Matrix<Scalar> planted(const std::vector<double>& values) {
  const Index n = length(values);
  std::mt19937 random(n);
  Matrix<Scalar> q = Matrix<Scalar>::Identity(n, n);
  for (Index k = 0; k < std::min<Index>(n, 8); ++k) {
    BlockReflector<Scalar> reflection{0, Matrix<Scalar>(n, 1), Matrix<Scalar>(1, 1)};
    for (Index i = 0; i < n; ++i) reflection.v(i, 0) = draw<Scalar>(random);
    reflection.t(0, 0) = 2 / parts(reflection.v).square().sum();
    reflection.apply(Op::kPlain, q);
  }
  Matrix<Scalar> weighted = q;
  for (Index j = 0; j < n; ++j) parts(weighted.col(j)) *= values[j];
  Matrix<Scalar> a(n, n);
  gemm<Scalar>(a, 1, Op::kPlain, weighted, Op::kAdjoint, q, 0);
  for (Index j = 0; j < n; ++j) {
    a(j, j) = std::real(a(j, j));
    for (Index i = 0; i < j; ++i) a(i, j) = Eigen::numext::conj(a(j, i));
  }
  return a;
}

// Checks values, residuals and orthogonality in units of n eps |A|_2. Returns the steps.
template <class Scalar>
std::int64_t check_spectrum(const Matrix<Scalar>& a, std::vector<double> exact, int workers = 1) {
  const Index n = a.rows();
  CAPTURE(n);
  REQUIRE(is_hermitian(a));
  std::ranges::sort(exact);
  Team team(workers);
  Context context{team};
  const auto [b, pairs] = solve_hermitian(a, true, context);
  const double unit = 2 * static_cast<double>(std::max<Index>(n, 10)) * kEpsilon;
  const double norm = scaled(std::max(-exact.front(), exact.back()), -b.exponent);
  Matrix<Scalar> residual = product<Scalar>(b.matrix, pairs.vectors, team);
  Matrix<Scalar> defect = product<Scalar>(pairs.vectors, pairs.vectors, team, Op::kAdjoint);
  double error = 0;
  for (Index j = 0; j < n; ++j) {
    parts(residual.col(j)) -= parts(pairs.vectors.col(j)) * pairs.values[j].real();
    defect(j, j) -= 1;
    error += abs2(pairs.values[j] - scaled(exact[j], -b.exponent));
  }
  const double root_n = std::sqrt(static_cast<double>(n));
  CHECK(std::sqrt(error) <= unit * norm * root_n);
  CHECK(std::sqrt(parts(residual).square().sum()) <= unit * norm * root_n);
  CHECK(std::sqrt(parts(defect).square().sum()) <= unit * root_n);
  CHECK(std::ranges::is_sorted(pairs.values, {}, [](Complex w) { return w.real(); }));

  Context again{team};
  const Eigenpairs<Scalar> bare = solve_hermitian(a, false, again).pairs;
  CHECK(bare.vectors.size() == 0);
  CHECK(std::ranges::equal(bare.values, pairs.values));
  return context.steps;
}

template <class Value>
std::vector<double> sequence(Index n, const Value& value) {
  std::vector<double> values(n);
  for (Index i = 0; i < n; ++i) values[i] = value(static_cast<double>(i));
  return values;
}

TEST_CASE_TEMPLATE("Hermitian: every order around the tiles and panels", Scalar, double, Complex) {
  for (Index n = 1; n <= 70; ++n) {
    const auto values = sequence(n, [](double i) { return std::sin(1 + i * i); });
    check_spectrum(planted<Scalar>(values), values);
  }
}

TEST_CASE_TEMPLATE("Hermitian: multiple, close and graded values", Scalar, double, Complex) {
  for (const auto& values : {
           sequence(90, [](double i) { return std::floor(i / 30) - 1; }),
           sequence(90, [](double i) { return 1 + i * kEpsilon; }),
           sequence(90, [](double i) { return 1 + i * 1e-14; }),
           sequence(90, [](double i) { return std::floor(i / 3) + i * 1e-12; }),
           sequence(90, [](double i) { return std::pow(-0.3, i); }),
           sequence(90, [](double i) { return i == 0 ? 1.0 : 0.0; }),
           sequence(90, [](double /*i*/) { return 0.0; }),
       }) {
    check_spectrum(planted<Scalar>(values), values);
  }
}

TEST_CASE_TEMPLATE("Hermitian: any number of threads", Scalar, double, Complex) {
  const auto values = sequence(420, [](double i) { return std::sin(1 + i * i); });
  const Matrix<Scalar> a = planted<Scalar>(values);
  for (const int workers : {2, 3}) check_spectrum(a, values, workers);
}

TEST_CASE("Hermitian: second differences at every scale, in a few steps a path") {
  constexpr Index kOrder = 101;
  constexpr Index kLevels = 7;
  for (const int exponent : {0, -1000, 1020}) {
    Matrix<double> a = Matrix<double>::Zero(kOrder, kOrder);
    for (Index i = 1; i < kOrder; ++i) a(i, i - 1) = a(i - 1, i) = power_of_two(exponent);
    const auto values = sequence(kOrder, [&](double i) {
      return scaled(2 * std::cos((i + 1) * std::numbers::pi / (kOrder + 1)), exponent);
    });
    const std::int64_t steps = check_spectrum(a, values);
    CHECK(steps >= kOrder);
    CHECK(steps <= 4 * kOrder * kLevels);
  }
}

TEST_CASE("Hermitian: one ulp in any entry makes a matrix general") {
  const Matrix<Complex> a = planted<Complex>(sequence(35, [](double i) { return i; }));
  Index accepted = 0;
  for (Index k = 0; k < a.size(); ++k) {
    Matrix<Complex> changed = a;
    changed(k).imag(std::nextafter(a(k).imag(), kInfinity));
    accepted += is_hermitian(changed) ? 1 : 0;
  }
  CHECK(accepted == 0);
}

}  // namespace
}  // namespace homotopy_eig
