// The proof checks the layout of the values, and does not take it on trust from the solver.
#include <doctest/doctest.h>

#include "homotopy_eig/certificate/enclose.hpp"

namespace he = homotopy_eig;
using he::Complex;
using he::Matrix;

namespace {

he::Enclosure<double> enclose(const Matrix<double>& b, const he::Vector<Complex>& values,
                              bool hermitian) {
  he::Team team;
  const he::Index n = b.rows();
  return he::enclose<double>({{b}, he::Reals::Ones(n)}, {values, 0, Matrix<double>::Identity(n, n)},
                             hermitian, team);
}

}  // namespace

TEST_CASE("a pair of values that are not conjugate is enclosed truly") {
  const Matrix<double> b{{0, 0.5}, {-0.5, 0}};
  const he::Vector<Complex> truth{{Complex(0, 0.5), Complex(0, -0.5)}};
  CHECK(enclose(b, truth, false).pairs[1].radius < 1e-15);
  const he::Vector<Complex> values{{truth[0], Complex(1e-3, -0.5)}};
  const he::PairEnclosure pair = enclose(b, values, false).pairs[1];
  CHECK(std::abs(values[1] + pair.shift - truth[1]) <= pair.radius);
}

TEST_CASE("Hermitian values that do not ascend get a true condition") {
  const he::Vector<double> diagonal{{0.0, 0.5, 0.125}};
  const auto enclosure = enclose(diagonal.asDiagonal(), diagonal.cast<Complex>(), true);
  CHECK(enclosure.pairs[0].inverse_norm >= 1 / 0.125);
  CHECK(enclosure.pairs[0].inverse_norm < 20);
}
