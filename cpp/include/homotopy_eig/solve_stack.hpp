// Many problems of one order. Threads take whole problems where there are enough of them.
#pragma once

#include "homotopy_eig/homotopy/small/solve.hpp"
#include "homotopy_eig/solve_into.hpp"
#include "homotopy_eig/solve_small_hermitian.hpp"

namespace homotopy_eig {

// Matrices in the caller's storage. Strides count entries.
template <class Scalar>
struct Stack {
  const Scalar* data;
  Index count;
  Index order;
  Index matrix_stride;
  Index row_stride;
  Index column_stride;

  [[nodiscard]] Scalar entry(Index k, Index i, Index j) const {
    return data[k * matrix_stride + i * row_stride + j * column_stride];
  }

  [[nodiscard]] Matrix<Scalar> matrix(Index k) const {
    constexpr Index kTile = 16;  // rows that are read together, for storage by rows
    Matrix<Scalar> a(order, order);
    for (Index first = 0; first < order; first += kTile) {
      for (Index j = 0; j < order; ++j) {
        for (Index i = first; i < std::min(first + kTile, order); ++i) a(i, j) = entry(k, i, j);
      }
    }
    return a;
  }
};

template <class Scalar>
struct OperandStack {
  Stack<Scalar> values;
  std::vector<Stack<Scalar>> tails = {};
  std::optional<Stack<double>> radius = {};

  // Terms that are 0 are left out, so that a result does not depend on its neighbours in the stack.
  [[nodiscard]] Operand<Scalar> operator[](Index k) const {
    Operand<Scalar> a{values.matrix(k)};
    for (const Stack<Scalar>& tail : tails) a.tails.push_back(tail.matrix(k));
    std::erase_if(a.tails, [](const Matrix<Scalar>& tail) { return (parts(tail) == 0).all(); });
    if (radius) a.radius = radius->matrix(k);
    if ((a.radius.array() == 0).all()) a.radius.resize(0, 0);
    return a;
  }
};

template <class Scalar>
struct ProblemStack {
  OperandStack<Scalar> a;
  std::optional<OperandStack<Scalar>> b = {};

  [[nodiscard]] Problem<Scalar> operator[](Index k) const {
    return {a[k], b ? std::optional((*b)[k]) : std::nullopt};
  }
};

namespace detail {

// Solves the plain matrices of a range that the lanes take, and calls other(k) for the rest.
template <class Scalar, class Other>
void solve_in_lanes(const Stack<Scalar>& stack, Range range, const Request& request,
                    const Output& out, Report* reports, Team& team, const Other& other) {
  const Index n = stack.order;
  const Index proved = request.certify ? n : 0;
  const Index vectors = request.vectors ? n : 0;
  Solution<Scalar> solution{{Matrix<Scalar>(proved, proved), 0, Reals::Ones(n)},
                            {Vector<Complex>(n), 0, Matrix<Scalar>(vectors, vectors)}};
  for (Index first = range.begin; first < range.end; first += kLanes) {
    small::Pack<Scalar> pack(n, [&](Index lane, Index i, Index j) {
      return stack.entry(std::min(first + lane, range.end - 1), i, j);
    });
    const IntegerLanes in_range = pack.scale();
    // Its values are not small, so it meets every default goal.
    const small_hermitian::Solver<Scalar> hermitian(pack, request.rtol ? IntegerLanes{} : in_range,
                                                    request.vectors, request.certify);
    const small::Solver<Scalar> solver(pack, in_range, request.vectors);
    for (Index k = first; k < std::min(first + kLanes, range.end); ++k) {
      if (hermitian.has_solved(k - first)) {
        hermitian.publish(k - first, out.at(k, n));
        reports[k].steps = hermitian.steps(k - first);
        continue;
      }
      if (!solver.has_solved(k - first)) {
        other(k);
        continue;
      }
      solver.extract(k - first, solution.balanced, solution.pairs);
      Context context{team, request.seed, solver.steps(k - first)};
      reports[k] =
          finish_matrix([&] { return stack.matrix(k); }, solution, solution.balanced.matrix.norm(),
                        false, request, out.at(k, n), context);
      reports[k].steps = context.steps;
    }
  }
}

// What the pairs prove by themselves. That is nothing but for a plain matrix.
template <class Scalar>
Result prove_given(const Problem<Scalar>& problem, const Vector<Complex>& values,
                   const Matrix<Complex>& vectors, Team& team) {
  Result r{values, vectors, Certificate(values.size())};
  if (!problem.is_plain_matrix()) return r;
  const Matrix<Complex> a = problem.a.values.template cast<Complex>();
  const Balanced<Complex> b = balance(scale_only(a), block_triangular_form(a));
  Eigenpairs<Complex> pairs{values, b.exponent, vectors};
  for (Complex& w : pairs.values) w = scaled(w, -b.exponent);
  divide_columns(pairs.vectors, column_exponents(pairs.vectors));
  pairs.vectors.array().colwise() *= b.diagonal.inverse().cast<Complex>();
  divide_columns(pairs.vectors, column_exponents(pairs.vectors));
  if (!pairs.values.allFinite() || pairs.vectors.colwise().norm().minCoeff() == 0) return r;
  publish(b, pairs, enclose(b, pairs, false, team), scaled_norm(a, b.exponent), false,
          Output::of(r), team);
  return r;
}

}  // namespace detail

// `reports` has room for each problem. The order is 1 or more.
template <class Scalar>
void solve_stack(const ProblemStack<Scalar>& problems, const Request& request, const Output& out,
                 Report* reports, Team& team) {
  const Stack<Scalar>& stack = problems.a.values;
  const Index n = stack.order;
  const auto solve_one = [&](Index k) {
    Context context{team, request.seed};
    reports[k] = solve_into(problems[k], request, out.at(k, n), context);
    reports[k].steps = context.steps;
  };
  const bool small = n >= 2 && n <= small::kLargestOrder && !problems.b && !request.left &&
                     (request.certify || !request.rtol);
  const bool plain = problems.a.tails.empty() && !problems.a.radius;
  const double flops = (small ? 1e4 : 1e5) + 10 * product_flops<Scalar>(n, n, n);
  const Index batch = 1 + static_cast<Index>(1e7 / flops);  // about a millisecond
  const Index batches = ceil_div(stack.count, batch);
  team.for_each(
      batches, batches < team.size() ? 0 : flops * static_cast<double>(stack.count),
      [&](Index task) {
        const FloatEnvironment environment;  // or a subnormal tail might be taken for 0
        const Range range{task * batch, std::min(stack.count, (task + 1) * batch)};
        if (small && plain)
          return detail::solve_in_lanes(stack, range, request, out, reports, team, solve_one);
        for (Index k = range.begin; k < range.end; ++k) {
          if (small && problems.a[k].is_plain()) {
            detail::solve_in_lanes(stack, {k, k + 1}, request, out, reports, team, solve_one);
          } else {
            solve_one(k);
          }
        }
      });
}

// The certificates of given pairs, which `out` holds already. Each problem is solved and proved
// anew, and the pairs are measured against that. Where the homotopy fails, the proof starts from
// them.
template <class Scalar>
void certify_stack(const ProblemStack<Scalar>& problems, const Request& request, const Output& out,
                   Report* reports, Team& team) {
  const Index n = problems.a.values.order;
  const Index count = problems.a.values.count;
  const double flops = (1e5 + first_pass_flops<Scalar>(n)) * static_cast<double>(count);
  Request of_proof = request;
  of_proof.stable = false;
  team.for_each(count, count < team.size() ? 0 : flops, [&](Index k) {
    const FloatEnvironment environment;
    ProblemStack<Scalar> one = problems;
    const auto select = [k](auto& stack) {
      stack.data += k * stack.matrix_stride;
      stack.count = 1;
    };
    for (OperandStack<Scalar>* operand : {&one.a, one.b ? &*one.b : nullptr}) {
      if (operand == nullptr) continue;
      select(operand->values);
      std::ranges::for_each(operand->tails, select);
      if (operand->radius) select(*operand->radius);
    }
    const Output given = out.at(k, n);
    const Eigen::Map<const Vector<Complex>> values(given.values, n);
    const Eigen::Map<const Matrix<Complex>> vectors(given.vectors, n, n);
    const auto is_value = [&](Complex w) {
      return (std::isfinite(w.real()) && std::isfinite(w.imag())) || (one.b && w == kInfinity);
    };
    if (!vectors.allFinite() || !std::ranges::all_of(values, is_value)) {
      reports[k].status = Status::kNotFinite;
      return;
    }
    Result own = blank_result(n, request);
    Report report;
    solve_stack(one, of_proof, Output::of(own), &report, team);
    take_report(own, std::move(report));
    if (own.status == Status::kNotFinite) reports[k].status = own.status;
    if (!own.is_written()) {
      own = detail::prove_given(one[0], values, vectors, team);
    }
    Result result = with_pairs(own, values, vectors, NormBounds(one.a[0]), team);
    given.store(result);
    reports[k].basis = std::move(result.certificate.basis);
  });
}

}  // namespace homotopy_eig
