// The solver and its stages beside LAPACK and Eigen, on Gaussian matrices and one thread.
#include <benchmark/benchmark.h>

#include <Eigen/Eigenvalues>
#include <random>

#include "homotopy_eig/eig.hpp"
#include "homotopy_eig/system_blas.hpp"

extern "C" {
using homotopy_eig::Complex;
void dgeev_(const char*, const char*, const int*, double*, const int*, double*, double*, double*,
            const int*, double*, const int*, double*, const int*, int*);
void zgeev_(const char*, const char*, const int*, Complex*, const int*, Complex*, Complex*,
            const int*, Complex*, const int*, Complex*, const int*, double*, int*);
void dggev_(const char*, const char*, const int*, double*, const int*, double*, const int*, double*,
            double*, double*, double*, const int*, double*, const int*, double*, const int*, int*);
void zggev_(const char*, const char*, const int*, Complex*, const int*, Complex*, const int*,
            Complex*, Complex*, Complex*, const int*, Complex*, const int*, Complex*, const int*,
            double*, int*);
void dsyevd_(const char*, const char*, const int*, double*, const int*, double*, double*,
             const int*, int*, const int*, int*);
}

namespace homotopy_eig {
namespace {

template <class Scalar>
Matrix<Scalar> gaussian(Index n, Index seed = 0) {
  std::mt19937_64 random(n + seed);
  std::normal_distribution<double> normal;
  Matrix<Scalar> a(n, n);
  for (double& x : parts(a)) x = normal(random);
  return a;
}

template <class Scalar, bool kCertify>
void homotopy(benchmark::State& state) {
  const Matrix<Scalar> a = gaussian<Scalar>(state.range(0));
  while (state.KeepRunning()) benchmark::DoNotOptimize(eig(a, {.certify = kCertify}));
}

template <class Scalar>
void homotopy_pencil(benchmark::State& state) {
  const Matrix<Scalar> a = gaussian<Scalar>(state.range(0));
  const Matrix<Scalar> b = gaussian<Scalar>(state.range(0), 1);
  while (state.KeepRunning()) benchmark::DoNotOptimize(eig(a, b));
}

Matrix<double> symmetric(Index n) { return gaussian<double>(n).selfadjointView<Eigen::Lower>(); }

void homotopy_symmetric(benchmark::State& state) {
  const Matrix<double> a = symmetric(state.range(0));
  while (state.KeepRunning()) benchmark::DoNotOptimize(eig(a));
}

// Each counter is the milliseconds of one stage.
template <class Scalar>
void stages(benchmark::State& state) {
  using Clock = std::chrono::steady_clock;
  const Matrix<Scalar> a = gaussian<Scalar>(state.range(0));
  Team team;
  Context context{team};
  while (state.KeepRunning()) {
    Clock::time_point last = Clock::now();
    const auto lap = [&](const char* stage) {
      const Clock::time_point start = std::exchange(last, Clock::now());
      state.counters[stage].flags = benchmark::Counter::kAvgIterations;
      state.counters[stage].value +=
          std::chrono::duration<double, std::milli>(last - start).count();
    };
    const BlockTriangularForm form = block_triangular_form(a);
    const Balanced<Scalar> b = balance(scale_only(a), form);
    const Reduction<Scalar> reduction(b.matrix, form, false, context);
    lap("1_reduce");
    const std::vector<Range>& blocks = reduction.unreduced_blocks();
    Eigenpairs<Scalar> pairs{
        hessenberg_eigenvalues(reduction.view(), blocks, context).value(), b.exponent, {}};
    lap("2_paths");
    pairs.vectors = VectorFinder<Scalar>(reduction, blocks, pairs.values, context).find().value();
    lap("3_vectors");
    pairs.vectors = reduction.transform_back(std::move(pairs.vectors), team);
    lap("4_back");
    benchmark::DoNotOptimize(enclose<Scalar>({{b.matrix}, b.diagonal}, pairs, team));
    lap("5_proof");
  }
}

// What the hardware allows: one product of this order, and the passes of a reduction over its
// trailing matrices.
template <class Scalar>
void one_product(benchmark::State& state) {
  const Matrix<Scalar> a = gaussian<Scalar>(state.range(0));
  Matrix<Scalar> c = a;
  while (state.KeepRunning()) multiply<Scalar>(c, a, a);
}

template <class Scalar>
void streaming(benchmark::State& state) {
  const Matrix<Scalar> a = gaussian<Scalar>(state.range(0));
  Vector<Scalar> y = a.col(0);
  while (state.KeepRunning()) {
    for (Index k = a.rows(); k > 0; --k) {
      y.head(k).noalias() = a.bottomRightCorner(k, k) * a.col(0).head(k);
      benchmark::ClobberMemory();
    }
  }
}

template <class Scalar>
void lapack_geev(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  const int size = 200 * n;  // more than the blocked code asks for
  const Matrix<Scalar> a = gaussian<Scalar>(n);
  Matrix<Scalar> v(n, n);
  Vector<Scalar> w(n);
  Vector<Scalar> work(size);
  Vector<double> reals(2 * n);
  int info = 0;
  while (state.KeepRunning()) {
    Matrix<Scalar> copy = a;
    if constexpr (kIsReal<Scalar>) {
      dgeev_("N", "V", &n, copy.data(), &n, w.data(), reals.data(), nullptr, &n, v.data(), &n,
             work.data(), &size, &info);
    } else {
      zgeev_("N", "V", &n, copy.data(), &n, w.data(), nullptr, &n, v.data(), &n, work.data(), &size,
             reals.data(), &info);
    }
    if (info != 0) state.SkipWithError("LAPACK failed");
  }
}

template <class Scalar>
void lapack_ggev(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  const int size = 200 * n;
  const std::array pencil{gaussian<Scalar>(n), gaussian<Scalar>(n, 1)};
  Matrix<Scalar> v(n, n);
  Vector<Scalar> alpha(n), beta(n), work(size);
  Vector<double> reals(8 * n);
  int info = 0;
  while (state.KeepRunning()) {
    auto [a, b] = pencil;
    if constexpr (kIsReal<Scalar>) {
      dggev_("N", "V", &n, a.data(), &n, b.data(), &n, alpha.data(), reals.data(), beta.data(),
             nullptr, &n, v.data(), &n, work.data(), &size, &info);
    } else {
      zggev_("N", "V", &n, a.data(), &n, b.data(), &n, alpha.data(), beta.data(), nullptr, &n,
             v.data(), &n, work.data(), &size, reals.data(), &info);
    }
    if (info != 0) state.SkipWithError("LAPACK failed");
  }
}

void lapack_dsyevd(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  const int size = 2 * n * (n + 100);
  const Matrix<double> a = symmetric(n);
  Vector<double> w(n), work(size);
  std::vector<int> integers(size);
  int info = 0;
  while (state.KeepRunning()) {
    Matrix<double> v = a;
    dsyevd_("V", "L", &n, v.data(), &n, w.data(), work.data(), &size, integers.data(), &size,
            &info);
    if (info != 0) state.SkipWithError("LAPACK failed");
  }
}

void eigen_complex_eigen_solver(benchmark::State& state) {
  const Matrix<Complex> a = gaussian<Complex>(state.range(0));
  while (state.KeepRunning())
    benchmark::DoNotOptimize(Eigen::ComplexEigenSolver<Matrix<Complex>>(a));
}

#define HOMOTOPY_EIG_ORDERS ->Unit(benchmark::kMillisecond)->Arg(100)->Arg(300)
BENCHMARK_TEMPLATE(homotopy, Complex, true) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK_TEMPLATE(homotopy, Complex, false) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK_TEMPLATE(lapack_geev, Complex) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK(eigen_complex_eigen_solver) HOMOTOPY_EIG_ORDERS;
BENCHMARK_TEMPLATE(homotopy, double, true) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK_TEMPLATE(homotopy, double, false) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK_TEMPLATE(lapack_geev, double) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK_TEMPLATE(homotopy_pencil, Complex) HOMOTOPY_EIG_ORDERS;
BENCHMARK_TEMPLATE(lapack_ggev, Complex) HOMOTOPY_EIG_ORDERS;
BENCHMARK_TEMPLATE(homotopy_pencil, double) HOMOTOPY_EIG_ORDERS;
BENCHMARK_TEMPLATE(lapack_ggev, double) HOMOTOPY_EIG_ORDERS;
BENCHMARK(homotopy_symmetric) HOMOTOPY_EIG_ORDERS->Arg(1000);
BENCHMARK(lapack_dsyevd) HOMOTOPY_EIG_ORDERS->Arg(1000);
#define HOMOTOPY_EIG_LARGE ->Unit(benchmark::kMillisecond)->Arg(1000)->Arg(2000)
BENCHMARK_TEMPLATE(stages, Complex) HOMOTOPY_EIG_LARGE;
BENCHMARK_TEMPLATE(one_product, Complex) HOMOTOPY_EIG_LARGE;
BENCHMARK_TEMPLATE(streaming, Complex) HOMOTOPY_EIG_LARGE;
BENCHMARK_TEMPLATE(stages, double) HOMOTOPY_EIG_LARGE;
BENCHMARK_TEMPLATE(one_product, double) HOMOTOPY_EIG_LARGE;
BENCHMARK_TEMPLATE(streaming, double) HOMOTOPY_EIG_LARGE;

}  // namespace
}  // namespace homotopy_eig
