// The paper's algorithms, called from C++ alone.
#include <doctest/doctest.h>

#include <Eigen/QR>
#include <algorithm>
#include <random>

#include "homotopy_eig/reference/algorithms.hpp"

namespace homotopy_eig::reference {
namespace {

Matrix<Complex> gaussian(Index n, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  Matrix<Complex> a(n, n);
  for (double& part : parts(a)) part = normal(engine);
  return a;
}

Matrix<Complex> unitary(Index n, unsigned seed) {
  return gaussian(n, seed).householderQr().householderQ();
}

Matrix<Complex> diagonal(Complex first, Complex second) {
  return Eigen::Vector2cd(first, second).asDiagonal();
}

TEST_CASE("reference: mu of a normal matrix is its norm over the gap") {
  const Matrix<Complex> q = unitary(9, 1);
  const Matrix<Complex> d = start_matrix(9);  // the gaps are 1, and the squares sum to 12
  CHECK(condition_number(q * d * q.adjoint(), {d(4, 4), q.col(4)}) ==
        doctest::Approx(std::sqrt(12)));
  CHECK(condition_number(diagonal(1, 1), {1, Vector<Complex>::Unit(2, 0)}) == kInfinity);
}

TEST_CASE("reference: the bound on a 2-norm is within half a percent") {
  for (const Index n : {1, 2, 7, 30}) {
    for (const double least : {0.0, 0.9, 1.0}) {
      const Vector<Complex> values = Reals::LinSpaced(n, 3 * least, 3).cast<Complex>();
      const double bound = norm_from_above(unitary(n, 2) * values.asDiagonal() * unitary(n, 3));
      CHECK(bound >= 3 * (1 - 1e-13));
      CHECK(bound <= 3 * 1.0051);
    }
  }
}

TEST_CASE("reference: Newton's method squares the distance") {
  const Matrix<Complex> t = gaussian(5, 4).triangularView<Eigen::Upper>();
  const Matrix<Complex> q = unitary(5, 5);
  const Matrix<Complex> a = q * t * q.adjoint();
  const Pair exact{t(0, 0), q.col(0)};
  const double mu = condition_number(a, exact);
  Pair pair{exact.value + 0.1 * a.norm() / mu, exact.vector + 0.1 / mu * q.col(1)};
  for (int step = 0; step < 4; ++step) {
    const double before = dist(a, pair, a, exact);
    pair = newton_step(a, pair);
    CHECK(dist(a, pair, a, exact) <= mu * (1.32 * square(before) + 1e-14));
  }
}

TEST_CASE("reference: the paths end at a planted spectrum") {
  Matrix<Complex> t = gaussian(4, 6).triangularView<Eigen::Upper>();
  t.diagonal() << 1, 2, 3, 4;
  const Matrix<Complex> q = unitary(4, 7);
  const Matrix<Complex> a = q * t * q.adjoint();
  Team team(2);
  const std::vector<Eigenpair> found = all_eigenpairs(a, team);
  std::vector<double> nearest;
  for (const Eigenpair& end : found) {
    const Pair pair = newton_step(a, newton_step(a, end.pair));
    nearest.push_back(std::round(end.pair.value.real()));
    CHECK(std::abs(pair.value - nearest.back()) < 1e-12);
    CHECK((a * pair.vector - pair.value * pair.vector).norm() < 1e-13);
  }
  std::ranges::sort(nearest);
  CHECK(nearest == std::vector<double>{1, 2, 3, 4});
  CHECK(single_eigenpair(a, 2).pair.value == found[2].pair.value);
}

TEST_CASE("reference: the steps are the integral of mu^2 over xi") {
  // From diag(1, -1) to diag(i, -i), mu^2 stays at 1/2 over a quarter turn.
  Team team;
  const std::vector<Eigenpair> found = path_follow(diagonal({0, 1}, {0, -1}), diagonal(1, -1),
                                                   {{1, Vector<Complex>::Unit(2, 0)}}, team);
  const double by_exact_mu = std::acos(0) / 2 / 0.001461;
  CHECK(static_cast<double>(found[0].steps) >= by_exact_mu);
  CHECK(static_cast<double>(found[0].steps) <= square(1.026) * by_exact_mu);
  CHECK(std::abs(found[0].pair.value - Complex(0, 1)) < 1e-12);
}

TEST_CASE("reference: the cases that the paper excludes") {
  const Eigenpair multiple = single_eigenpair(-3 * start_matrix(4), 3);
  CHECK(multiple.steps == 0);
  CHECK(std::abs(multiple.pair.value - Complex(-3, -3)) < 1e-14);
  CHECK(single_eigenpair(Matrix<Complex>::Zero(3, 3), 1).pair.value == Complex(0));
  CHECK(single_eigenpair(Matrix<Complex>::Constant(1, 1, 7), 0).pair.value == Complex(7));

  Team team;
  const std::vector<Pair> start{{1, Vector<Complex>::Unit(2, 0)}};
  CHECK_THROWS_WITH(path_follow(diagonal(1, 2), diagonal(1, 1), start, team),
                    doctest::Contains("multiple eigenvalue"));
  CHECK_THROWS_WITH(path_follow(diagonal(2, 1), diagonal(1, 2), start, team, 10'000),
                    doctest::Contains("step budget"));
  CHECK_THROWS_AS(single_eigenpair(diagonal(1, kInfinity), 0), std::invalid_argument);
  CHECK_THROWS_AS(single_eigenpair(diagonal(1, 2), 2), std::invalid_argument);
}

}  // namespace
}  // namespace homotopy_eig::reference
