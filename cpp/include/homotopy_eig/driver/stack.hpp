// Many problems of one order. Threads take whole problems where there are enough of them.
#pragma once

#include "homotopy_eig/driver/definite.hpp"
#include "homotopy_eig/driver/report.hpp"
#include "homotopy_eig/driver/single.hpp"
#include "homotopy_eig/driver/small_hermitian.hpp"
#include "homotopy_eig/homotopy/small/solve.hpp"

namespace homotopy_eig {

// Which entries define a matrix. With one triangle it is Hermitian.
enum class Read : char { kAll, kLower, kUpper };

// Matrices in the caller's storage. Strides count entries.
template <class Scalar>
struct Stack {
  const Scalar* data;
  Index count;
  Index order;
  Index matrix_stride;
  Index row_stride;
  Index column_stride;
  Read read = Read::kAll;

  [[nodiscard]] Scalar entry(Index k, Index i, Index j) const {
    const Scalar* a = data + k * matrix_stride;
    if (read == Read::kAll || (read == Read::kLower ? i > j : i < j))
      return a[i * row_stride + j * column_stride];
    const Scalar mirrored = a[j * row_stride + i * column_stride];
    return i == j ? std::real(mirrored) : Eigen::numext::conj(mirrored);
  }

  // At most the Frobenius norm.
  [[nodiscard]] double least_norm(Index k) const {
    double sum = 0;
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order; ++i) sum += abs2(entry(k, i, j));
    }
    return sum > 0x1p-900 && sum < kInfinity ? down(std::sqrt(sum)) : 0;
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

// What a lane has solved, in storage that serves many.
template <class Scalar>
struct Lane {
  Operand<Scalar> b;
  Reals ones;
  Eigenpairs<Scalar> pairs;
};

// The first rung, straight into the caller's storage. False unless it meets every goal, with discs
// that are apart.
template <class Scalar>
bool publish_lane(const Lane<Scalar>& lane, const Request& request, const Output& out, Team& team) {
  const auto& [b, ones, pairs] = lane;
  const Frame<Scalar> frame{b, ones, pairs.exponent};
  if (!request.certify) {
    publish(frame, pairs, out, team);
    return true;
  }
  const Index n = pairs.values.size();
  const double norm = b.values.norm();
  const Enclosure<Scalar> enclosure = enclose(frame, pairs, team);
  publish(frame, pairs, enclosure, choose_corrections(frame, pairs, enclosure, norm, team), norm,
          out, team);
  const auto disc = [&](Index i) { return ValueDisc(out.values[i], out.eigenvalue_radius[i]); };
  for (Index i = 0; i < n; ++i) {
    if (!out.certified[i] || !(out.eigenvalue_radius[i] < kInfinity)) return false;
    for (Index j = 0; j < i; ++j) {
      if (disc(i).may_meet(disc(j))) return false;
    }
  }
  const Goal goal = request.rtol ? explicit_goal(request) : Goal();
  return count_short(goal, out, n, request.rtol.has_value()) == 0;
}

// Solves the plain matrices of a range that the lanes take, and calls other(k) for the rest.
template <class Scalar, class Other>
void solve_in_lanes(const Stack<Scalar>& stack, Range range, const Request& request,
                    const Output& out, Report* reports, Team& team, const Other& other) {
  const Index n = stack.order;
  const Index proved = request.certify ? n : 0;
  const Index vectors = request.vectors ? n : 0;
  Lane<Scalar> lane{{Matrix<Scalar>(proved, proved)},
                    Reals::Ones(n),
                    {Vector<Complex>(n), 0, Matrix<Scalar>(vectors, vectors)}};
  for (Index first = range.begin; first < range.end; first += kLanes) {
    small::Pack<Scalar> pack(n, [&](Index k, Index i, Index j) {
      return stack.entry(std::min(first + k, range.end - 1), i, j);
    });
    const IntegerLanes in_range = pack.scale();
    // Its values are not small, so it meets every default goal.
    const small_hermitian::Solver<Scalar> hermitian(pack, request.rtol ? IntegerLanes{} : in_range,
                                                    request.vectors, request.certify);
    const small::Solver<Scalar> solver(pack, in_range, request.vectors);
    for (Index k = first; k < std::min(first + kLanes, range.end); ++k) {
      if (hermitian.publish(k - first, request, out.at(k, n))) {
        reports[k].steps = hermitian.steps(k - first);
        continue;
      }
      if (!solver.has_solved(k - first)) {
        other(k);
        continue;
      }
      solver.extract(k - first, lane.b.values, lane.pairs);
      if (publish_lane(lane, request, out.at(k, n), team)) {
        reports[k].steps = solver.steps(k - first);
      } else {
        other(k);
      }
    }
  }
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
    Result r = request.definite ? solve_definite(problems[k], request, context)
                                : solve_problem(problems[k], request, nullptr, context);
    const bool is_doubtful =
        r.is_written() && policy::is_singular_mass(r.least_mass, request.single);
    reports[k] = report_of(std::move(r), out.at(k, n), n);
    if (is_doubtful) reports[k].remarks.push_back(Status::kNearlySingular);
  };
  const bool small = n >= 2 && n <= small::kLargestOrder && !problems.b && !request.left &&
                     (request.certify || !request.rtol);
  const bool plain = problems.a.tails.empty() && !problems.a.radius;
  const double flops = (small ? 1e4 : 1e5) + 10 * product_flops<Scalar>(n, n, n);
  const Index batch = 1 + static_cast<Index>(1e7 / flops);  // about a millisecond
  const Index batches = ceil_div(stack.count, batch);
  team.for_each(batches, batches < team.size() ? 0 : flops * static_cast<double>(stack.count),
                [&](Index task) {
                  const FloatEnvironment environment;  // or a subnormal tail might be taken for 0
                  const Range range{task * batch, std::min(stack.count, (task + 1) * batch)};
                  if (small && plain)
                    detail::solve_in_lanes(stack, range, request, out, reports, team, solve_one);
                  for (Index k = range.begin; !(small && plain) && k < range.end; ++k) {
                    if (small && problems.a[k].is_plain()) {
                      detail::solve_in_lanes(stack, {k, k + 1}, request, out, reports, team,
                                             solve_one);
                    } else {
                      solve_one(k);
                    }
                  }
                  std::vector<ValueDisc> work;
                  for (Index k = range.begin; request.single && k < range.end; ++k) {
                    const double norm = stack.least_norm(k);
                    const double scale =
                        problems.b && request.rtol ? norm / problems.b->values.least_norm(k) : norm;
                    finish_in_single(request, out.at(k, n), n, norm, scale, reports[k], work);
                  }
                });
}

// The certificates of given pairs, which `out` holds already. The ladder starts from them,
// and they are measured against what it proves.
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
    const Output given = out.at(k, n);
    const Eigen::Map<const Vector<Complex>> values(given.values, n);
    const Eigen::Map<const Matrix<Complex>> vectors(given.vectors, n, n);
    const auto is_value = [&](Complex w) {
      return (std::isfinite(w.real()) && std::isfinite(w.imag())) || (problems.b && w == kInfinity);
    };
    if (!vectors.allFinite() || !std::ranges::all_of(values, is_value)) {
      reports[k].status = Status::kNotFinite;
      return;
    }
    const Problem<Scalar> problem = problems[k];
    const GivenPairs pairs{values, vectors};
    Context context{team, request.seed};
    Result own = solve_problem(problem, of_proof, &pairs, context);
    if (own.status == Status::kNotFinite) reports[k].status = own.status;
    if (!own.is_written()) own = {values, vectors, Certificate(n)};
    Result result = with_pairs(own, values, vectors, NormBounds(problem.a), team);
    given.store(result);
    reports[k].basis = std::move(result.certificate.basis);
  });
}

}  // namespace homotopy_eig
