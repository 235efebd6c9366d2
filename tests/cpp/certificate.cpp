// The proof checks the layout of the values, and does not take it on trust from the solver.
#include <doctest/doctest.h>

#include <numbers>

#include "homotopy_eig/certificate/enclose.hpp"
#include "homotopy_eig/certificate/inertia.hpp"
#include "homotopy_eig/certificate/runs.hpp"

namespace he = homotopy_eig;
using he::Complex;
using he::Matrix;

namespace {

he::Enclosure<double> enclose(const Matrix<double>& b, const he::Vector<Complex>& values) {
  he::Team team;
  const he::Index n = b.rows();
  return he::enclose<double>({{b}, he::Reals::Ones(n)}, {values, 0, Matrix<double>::Identity(n, n)},
                             team);
}

}  // namespace

TEST_CASE("a pair of values that are not conjugate is enclosed truly") {
  const Matrix<double> b{{0, 0.5}, {-0.5, 0}};
  const he::Vector<Complex> truth{{Complex(0, 0.5), Complex(0, -0.5)}};
  CHECK(enclose(b, truth).pairs[1].radius < 1e-15);
  const he::Vector<Complex> values{{truth[0], Complex(1e-3, -0.5)}};
  const he::PairEnclosure pair = enclose(b, values).pairs[1];
  CHECK(std::abs(values[1] + pair.shift - truth[1]) <= pair.radius);
}

TEST_CASE("Hermitian values that do not ascend get true gaps") {
  const std::vector<he::Candidate> candidates{{0, 0, 1e-9}, {0.5, 0, 1e-9}, {0.125, 0, 1e-9}};
  const auto bounds = he::enclose_runs(candidates, 1);
  CHECK(bounds[0].gap <= 0.125 - 1e-9);
  CHECK(bounds[0].gap > 0.1249);
  CHECK(bounds[1].run == 2);
}

TEST_CASE("a count is right or its error covers the distance to the nearest eigenvalue") {
  constexpr he::Index kOrder = 130;
  Matrix<double> a = Matrix<double>::Zero(kOrder, kOrder);
  a.diagonal(1).setConstant(0.5);
  a.diagonal(-1).setConstant(0.5);  // its eigenvalues are cos(k pi / 131)
  he::Team team;
  const double value = std::cos(40 * std::numbers::pi / (kOrder + 1));
  for (const double distance : {1e-3, -1e-3, 1e-9, -1e-9, 1e-14, -1e-14}) {
    const auto count = he::inertia<double>({a}, nullptr, value + distance, team);
    REQUIRE(count);
    CHECK(count->error < 1e-9);
    CHECK((count->negative == 90 + (distance > 0) || count->error >= std::abs(distance)));
  }
  CHECK(!he::inertia<double>({a}, nullptr, 0, team));  // the first pivot is 0
}
