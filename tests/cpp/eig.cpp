#include "homotopy_eig/eig.hpp"

#include <doctest/doctest.h>

#include <random>

namespace he = homotopy_eig;
using he::Complex;
using he::Index;
using he::Matrix;

namespace {

// Integer matrices whose eigenvalues are exactly those of the start: row i += row j, and then
// column j -= column i.
template <class Scalar>
Matrix<Scalar> hidden(Matrix<Scalar> a) {
  std::mt19937 random(a.rows());
  const Index n = a.rows();
  for (Index step = 0; n > 1 && step < 2 * n; ++step) {
    const Index i = step % n;
    const Index j = (i + 1 + static_cast<Index>(random() % (n - 1))) % n;
    for (Index k = 0; k < n; ++k) a(i, k) += a(j, k);
    for (Index k = 0; k < n; ++k) a(k, j) -= a(k, i);
  }
  return a;
}

template <class Scalar>
struct Planted {
  Matrix<Scalar> matrix;
  std::vector<Complex> values;
};

// Each value comes `copies` times. A real matrix has real values and pairs.
template <class Scalar>
Planted<Scalar> planted(Index n, Index copies = 1) {
  Planted<Scalar> problem{Matrix<Scalar>::Zero(n, n), {}};
  for (Index i = 0; i < n; ++i) {
    const Index place = i / copies;
    const auto x = static_cast<double>(place + 1);
    if constexpr (he::kIsReal<Scalar>) {
      problem.matrix(i, i) = x;
      if (copies == 1 && i % 3 == 1 && i + 1 < n) {
        problem.matrix(i + 1, i + 1) = problem.matrix(i + 1, i) = x;
        problem.matrix(i, i + 1) = -x;
        problem.values.insert(problem.values.end(), {{x, x}, {x, -x}});
        ++i;
        continue;
      }
    } else {
      problem.matrix(i, i) = {x, static_cast<double>(place * place % 7)};
    }
    problem.values.emplace_back(problem.matrix(i, i));
  }
  problem.matrix = hidden(problem.matrix);
  return problem;
}

// The largest residual, in units of n eps |A|_F.
template <class Scalar>
double backward_error(const Matrix<Scalar>& a, const he::Result& result) {
  double worst = 0;
  for (Index j = 0; j < a.rows(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      Complex sum = -result.eigenvectors(i, j) * result.eigenvalues[j];
      for (Index k = 0; k < a.rows(); ++k) sum += a(i, k) * result.eigenvectors(k, j);
      if (!(std::abs(sum) <= worst)) worst = std::abs(sum);
    }
  }
  return worst / (static_cast<double>(a.rows()) * he::kEpsilon * a.norm());
}

Index discs_that_hold(Complex value, const he::Result& result) {
  Index count = 0;
  for (Index i = 0; i < result.eigenvalues.size(); ++i) {
    count += std::abs(result.eigenvalues[i] - value) <= result.certificate.eigenvalue_radius[i];
  }
  return count;
}

}  // namespace

TEST_CASE_TEMPLATE("planted eigenvalues lie in tight discs", Scalar, double, Complex) {
  for (const Index n : {1, 2, 3, 4, 7, 8, 9, 33, 100}) {
    CAPTURE(n);
    const auto [a, values] = planted<Scalar>(n);
    const he::Result result = he::eig(a, {.workers = 3});
    CHECK(backward_error(a, result) <= 3);
    CHECK(result.certificate.certified.all());
    CHECK(result.certificate.eigenvalue_radius.maxCoeff() <= 1e-14 * a.norm());
    for (const Complex value : values) CHECK(discs_that_hold(value, result) == 1);
    CHECK(backward_error(a, he::eig(a, {.certify = false})) <= 3);
  }
}

TEST_CASE_TEMPLATE("a triple eigenvalue lies in three discs", Scalar, double, Complex) {
  const auto [a, values] = planted<Scalar>(30, 3);
  const he::Result result = he::eig(a, {.workers = 2});
  CHECK(backward_error(a, result) <= 3);
  CHECK(!result.certificate.certified.any());
  for (const Complex value : values) CHECK(discs_that_hold(value, result) == 3);
}

TEST_CASE("the cyclic shift has the roots of unity") {
  constexpr Index kOrder = 40;
  Matrix<double> a = Matrix<double>::Zero(kOrder, kOrder);
  for (Index i = 0; i < kOrder; ++i) a((i + 1) % kOrder, i) = 1;
  const he::Result result = he::eig(a, {.vectors = false});
  CHECK(result.eigenvectors.size() == 0);
  CHECK(std::abs(result.eigenvalues.sum()) <= 1e-13);
  for (const Complex w : result.eigenvalues) CHECK(std::abs(std::pow(w, 40) - 1.0) <= 1e-12);
}

TEST_CASE("threads share a stack, and each matrix gets the bits that it gets alone") {
  constexpr Index kOrder = 3;
  constexpr Index kCount = 2001;
  std::mt19937 random(1);
  std::vector<double> entries(kCount * kOrder * kOrder);
  for (double& x : entries) x = static_cast<double>(random() % 19) - 9;
  Matrix<Complex> values(kOrder, kCount);
  std::vector<he::Report> reports(kCount);
  he::Team team(3);
  const he::Stack<double> stack{entries.data(), kCount, kOrder, kOrder * kOrder, 1, kOrder};
  he::solve_stack<double>({{stack}}, {.vectors = false, .certify = false}, {values.data()},
                          reports.data(), team);
  for (Index k = 0; k < kCount; k += 50) {
    REQUIRE(reports[k].status == he::Status::kSolved);
    CHECK(values.col(k) == he::eig(stack.matrix(k), {.vectors = false}).eigenvalues);
  }
}

TEST_CASE_TEMPLATE("a pencil has the planted values, and left vectors", Scalar, double, Complex) {
  for (const Index n : {1, 4, 20}) {
    CAPTURE(n);
    const auto [m, values] = planted<Scalar>(n);
    Matrix<Scalar> b = Matrix<Scalar>::Identity(n, n) * 4;
    b.template triangularView<Eigen::StrictlyLower>().setOnes();
    const Matrix<Scalar> a = b.lazyProduct(m);
    const he::Result result = he::eig(a, b, {.left = true});
    CHECK(result.certificate.certified.all());
    CHECK(result.certificate.left_eigenvector_radius.maxCoeff() < 1e-10);
    for (const Complex value : values) CHECK(discs_that_hold(value, result) == 1);
    for (Index j = 0; j < n; ++j) {
      const Matrix<Complex> shifted =
          a.template cast<Complex>() - result.eigenvalues[j] * b.template cast<Complex>();
      CHECK(result.left_eigenvectors.col(j).adjoint().lazyProduct(shifted).norm() <=
            1e-13 * shifted.norm());
    }
  }
}

TEST_CASE("an infinite value is in no region") {
  const Matrix<double> a{{-1, 1, 0}, {0, -2, 0}, {1, 1, 3}};
  const Matrix<double> b{{1, 0, 0}, {0, 1, 0}, {0, 0, 0}};
  const he::Count count = he::count(he::eig(a, b), he::HalfPlane{});
  CHECK(count.least == 2);
  CHECK(count.most == 2);
  CHECK_THROWS_AS(he::eig(b, b), std::runtime_error);
}

TEST_CASE("rounds prove the last digit of a Jordan block") {
  Matrix<double> a = 3 * Matrix<double>::Identity(5, 5);
  a.diagonal(1).setOnes();
  const he::Result result = he::eig(hidden(a), {.rtol = 1e-15});
  CHECK(result.status == he::Status::kSolved);
  CHECK(result.rounds > 1);
  CHECK(result.certificate.eigenvalue_radius.maxCoeff() <= 3e-15);
  CHECK(discs_that_hold(3, result) == 5);
}

TEST_CASE("given pairs get radii that reach the planted values") {
  const auto [a, values] = planted<double>(6);
  he::Result given = he::eig(a, {.certify = false});
  given.eigenvalues.array() += 1e-5;
  given.certificate = he::certify(a, given.eigenvalues, given.eigenvectors);
  CHECK(given.certificate.eigenvalue_radius.maxCoeff() < 1.1e-5);
  for (const Complex value : values) CHECK(discs_that_hold(value, given) == 1);
}

TEST_CASE("bad input is refused") {
  Matrix<double> a = Matrix<double>::Ones(2, 3);
  CHECK_THROWS_AS(he::eig(a), std::invalid_argument);
  a = Matrix<double>::Constant(3, 3, he::kInfinity);
  CHECK_THROWS_AS(he::eig(a), std::invalid_argument);
  CHECK_THROWS_AS(he::eig(Matrix<double>::Ones(2, 2), {.rtol = 1e-20}), std::invalid_argument);
  CHECK(he::eig(Matrix<double>()).eigenvalues.size() == 0);
}
