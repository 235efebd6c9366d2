// The general way of one problem: its pattern, a first pass, rounds, and stable vectors.
#pragma once

#include "homotopy_eig/certificate/substitution.hpp"
#include "homotopy_eig/certificate/transfer.hpp"
#include "homotopy_eig/rounds/blocks.hpp"
#include "homotopy_eig/rounds/first_pass.hpp"
#include "homotopy_eig/rounds/in_doubles.hpp"
#include "homotopy_eig/rounds/repair.hpp"
#include "homotopy_eig/rounds/rounds.hpp"

namespace homotopy_eig {

// What has been done to a plain matrix before.
template <class Scalar>
struct Earlier {
  std::optional<Rescaling> rescaling = {};
  std::optional<Solution<Scalar>> solution = {};
  std::optional<Result> result = {};  // of that solution, with a certificate
};

// Any problem of order 1 or more, with vectors and a certificate. It is in solve_into.hpp.
template <class Scalar>
Result solve_certified(const Problem<Scalar>& problem, const Request& request, Context& context);

// factor eps |A|_F, over |B|_F for a pencil.
template <class Scalar>
double rounding_of(const Problem<Scalar>& problem, double factor = 1) {
  const NormBounds a(problem.a);
  const NormBounds b = problem.b ? NormBounds(*problem.b) : NormBounds();
  const double ratio = problem.b ? a.above / std::max(b.above, 0.5) : a.above;
  return scaled(factor * kEpsilon * ratio, a.exponent - b.exponent);
}

template <class Scalar>
class ProblemSolver {
 public:
  ProblemSolver(const Problem<Scalar>& problem, Request request, Earlier<Scalar> earlier,
                Context& context)
      : problem_(problem),
        request_(std::move(request)),
        earlier_(std::move(earlier)),
        context_(context),
        n_(problem.order()),
        facts_{n_, NormBounds(problem.a), (problem.a.sizes() == 0).all()} {}

  Result run() && {
    const std::optional<Pattern> pattern = find_pattern(problem_, context_.team);
    if (!pattern) return failure(request_.definite ? Status::kNotDefinite : Status::kSingular);
    facts_.degree = pattern->degree;
    const bool reducible = pattern->form.blocks.size() > 1;
    if (reducible && earlier_.solution) earlier_.rescaling.reset();  // each block finds its own
    Start<Scalar> start = first_pass();
    if (start.status == Status::kNotDefinite) return failure(start.status);
    if (auto result = one_pass(start)) return ordered(std::move(*result), start.coordinates);
    // No vector has a small residual at a value that lacks its last digits.
    for (const bool all_digits : {false, true}) {
      needs_all_digits_ = all_digits;
      Result result = proved(start, *pattern);
      if (!result.is_written()) return result;
      if (problem_.is_plain_matrix()) take_exact_values(problem_.a.values, Output::of(result));
      if (!request_.stable || repair_vectors(problem_, result, true, context_))
        return judged(std::move(result), start.coordinates);
      if (earlier_.result) {
        stop_for(Stop::kStalled);
        return judged(std::move(*earlier_.result), start.coordinates);
      }
    }
    return failure(Status::kUnstable);
  }

 private:
  [[nodiscard]] bool wants_proof() const {
    return request_.certify || request_.left || request_.rtol;
  }

  void stop_for(Stop reason) { context_.stop = std::max(context_.stop, reason); }

  // The digits that a graded matrix gets beyond six are not promised.
  Result judged(Result r, const Coordinates<Scalar>& c) {
    const auto count_short = [&](Goal promised) {
      promised.rtol = Goal::kSixDigits;
      Index count = 0;
      for (Index i = 0; i < n_; ++i) {
        count += !promised.is_met(r.eigenvalues[i], r.certificate.eigenvalue_radius[i],
                                  r.certificate.least_modulus[i]);
      }
      return count;
    };
    needs_all_digits_ = false;
    // Most results meet the strictest goal, which spares looking for the scale of the parts.
    r.short_count = count_short({}) == 0 ? 0 : count_short(goal(c));
    return r;
  }

  Result proved(const Start<Scalar>& start, const Pattern& pattern) {
    const Coordinates<Scalar>& c = start.coordinates;
    const bool in_blocks =
        pattern.form.blocks.size() > 1 &&
        (!c.hermitian || (n_ > Goal::kDearOrder && problem_.is_plain_matrix() && !request_.rtol));
    // No matrix within rounding of the pencil is invertible at any of the points tried.
    const bool singular = !c.hermitian && c.inverse_size > 0x1p47 / static_cast<double>(n_);
    if (singular && !in_blocks && n_ > 1) return failure(Status::kSingular);
    Result result = in_blocks ? by_blocks(start, pattern) : whole(start, goal(c));
    return result.is_written() ? ordered(std::move(result), c) : result;
  }

  Start<Scalar> first_pass() {
    if (problem_.b && request_.definite)
      return start_definite(problem_, problem_.b->values, context_);
    if (problem_.b) return start_pencil(problem_, *problem_.b, context_);
    if (earlier_.solution && !earlier_.rescaling)
      return start_matrix(problem_, std::move(*earlier_.solution));
    return start_matrix(problem_, earlier_.rescaling, request_.vectors || wants_proof(), context_);
  }

  [[nodiscard]] Result unproved(const Coordinates<Scalar>& c,
                                const Eigenpairs<Scalar>& pairs) const {
    Result r;
    r.certificate = Certificate(n_);
    r.eigenvalues = pairs.values;
    for (Index i = 0; i < n_; ++i) {
      Complex& w = r.eigenvalues[i] = scaled(c.moebius(r.eigenvalues[i]), c.exponent) + 0.0;
      if (!std::isfinite(largest_part(w))) w = overflowed(w, c);
    }
    if (pairs.vectors.size() == 0) return r;
    r.eigenvectors = publish_columns(
        pairs.vectors, pairs.values, Unscaling(c.scaling.columns), [](Index) { return 0.0; },
        nullptr);
    if (request_.left) r.left_eigenvectors = Matrix<Complex>::Zero(n_, n_);  // for the repair
    return r;
  }

  // The first pass, where no proof is wanted and there is no reason to doubt it.
  std::optional<Result> one_pass(Start<Scalar>& start) {
    if (wants_proof()) return std::nullopt;
    const Coordinates<Scalar>& c = start.coordinates;
    if (start.pairs && !c.is_turned() && c.keeps_all_digits() &&
        !may_have_lost_digits(c.scaled.a.values, start.pairs->values) &&
        !has_doubtful_scaling(c, context_.team)) {
      Result r = unproved(start.coordinates, *start.pairs);
      if (repair_vectors(problem_, r, !problem_.b, context_)) return r;
    }
    if (!problem_.b && (!start.pairs || start.pairs->vectors.size() == 0))
      start = start_matrix(problem_, earlier_.rescaling, true, context_);
    return std::nullopt;
  }

  Goal goal(const Coordinates<Scalar>& c) {
    Goal goal = make_goal(request_, c.scaled.a.values, c.exponent, c.hermitian);
    if (needs_all_digits_) {
      goal.rtol = kEpsilon;
      goal.atol = std::min(goal.atol, rounding_of(problem_));
    }
    if (!request_.rtol && !c.is_turned())
      facts_.negligible = scaled(goal.atol, -c.exponent) * (kEpsilon / 4 / Goal::kNegligible);
    if (c.is_turned()) {
      const bool pole = c.moebius.kind == Moebius::Kind::kPole;
      const double beyond =
          pole ? 0x1p40 : 0x1p60 / std::max(scale_of_parts(c.left.values), 0x1p-500);
      goal.infinite = std::min(scaled(beyond, c.exponent), std::numeric_limits<double>::max());
    }
    return goal;
  }

  // A proof in doubles or by rounds. Unless `must`, there may be none within the budget.
  std::optional<Result> prove(const Start<Scalar>& start, const Goal& goal, bool must) {
    if (start.pairs && (!earlier_.result || earlier_.rescaling)) {
      const Goal strict = request_.rtol ? goal : without_rounds(goal);
      if (auto result = ProofInDoubles<Scalar>(start.coordinates, facts_, strict, context_.team)
                            .run(*start.pairs, request_.left))
        return result;
    }
    // Where the proof in doubles did well, another proof of the same basis would add little.
    const bool needs_two = n_ > Goal::kDearOrder && earlier_.result &&
                           2 * earlier_.result->certificate.certified.count() > n_;
    // The first pass is the least that a proof in long numbers costs.
    if (!must && first_pass_flops<Scalar>(n_) >= goal.budget) {
      stop_for(Stop::kBudget);
      return std::nullopt;
    }
    // A basis may be exactly singular, and yet have an inverse in doubles. Only a proof shows that.
    for (const bool spoiled : {false, true}) {
      auto basis =
          start.status == Status::kSolved ? starting_basis(start, spoiled, context_) : std::nullopt;
      if (!basis) break;
      Rounds<Scalar> rounds(start.coordinates, facts_, goal, request_, context_);
      std::optional<Result> result = rounds.run(std::move(*basis), must, needs_two);
      if (!result && rounds.stop() == Stop::kStalled) continue;
      stop_for(rounds.stop());
      if (result) cap_radii(*result);
      return result;
    }
    stop_for(Stop::kStalled);
    return std::nullopt;
  }

  [[nodiscard]] Result without_proof(const Start<Scalar>& start) const {
    if (!start.pairs) return failure(Status::kUnstable);
    Result r = unproved(start.coordinates, *start.pairs);
    cap_radii(r);
    return r;
  }

  // The best of the rounds and of what was there before.
  Result whole(const Start<Scalar>& start, const Goal& goal) {
    std::optional<Result> result = prove(start, goal, !earlier_.result);
    if (earlier_.result && !(result && missing(*result, goal) <= missing(*earlier_.result, goal)))
      return *earlier_.result;
    return result ? std::move(*result) : without_proof(start);
  }

  // No eigenvalue of a matrix is larger than its norm, whichever value it pairs off with.
  void cap_radii(Result& r) const {
    if (problem_.b) return;
    const double norm = scaled_above(facts_.norm.above, facts_.norm.exponent);
    Certificate& c = r.certificate;
    for (Index i = 0; i < n_; ++i) {
      if (c.eigenvalue_radius[i] <= norm || (c.cluster != c.cluster[i]).any()) continue;
      c.eigenvalue_radius[i] =
          std::min(c.eigenvalue_radius[i], barely_up(std::abs(r.eigenvalues[i]) + norm));
    }
  }

  // The bits by which the values miss the goal.
  [[nodiscard]] double missing(const Result& r, const Goal& goal) const {
    double bits = 0;
    for (Index i = 0; i < n_; ++i) {
      const double allowed = std::max(goal.tolerance(std::abs(r.eigenvalues[i])), 0x1p-1074);
      bits += std::clamp(std::log2(r.certificate.eigenvalue_radius[i] / allowed), 0.0, 2e3);
    }
    return bits;
  }

  // The blocks prove the values. The vectors need the whole, which by default gets little work.
  Result by_blocks(const Start<Scalar>& start, const Pattern& pattern) {
    constexpr double kForVectors = 3e7;  // operations
    constexpr double kForBases = 2e9;
    const Coordinates<Scalar>& c = start.coordinates;
    Request of_block = request_;
    of_block.left = of_block.stable = false;
    Result values = values_by_blocks(problem_, pattern, [&](const Problem<Scalar>& block) {
      return solve_certified(block, of_block, context_);
    });
    if (!values.is_written()) return values;
    std::ranges::copy(cluster_labels(values), values.certificate.cluster.begin());
    const Goal wanted = goal(c);
    const auto merged = [&](Result r) {
      r.rounds = std::max(r.rounds, values.rounds);
      // Discs that miss the goal by nearly as much are not worth the claims that they would cost.
      if (earlier_.result && missing(r, wanted) < 1.25 * missing(values, wanted)) return r;
      return with_discs(r, values, facts_.norm);
    };
    const double tolerance = request_.rtol ? wanted.vector_tolerance : Goal::kVectorInDoubles;
    const auto lacking = [&](const Result& r) {
      return (r.certificate.basis_radius > tolerance).count();
    };
    std::optional<Result> first;
    if (earlier_.result) first = merged(*earlier_.result);
    if (first && length(pattern.form.blocks) == n_) {
      bound_by_substitution(problem_.a.values, pattern.form.order, *first, context_.team);
      flag_approximate(*first, facts_.norm);
    }
    if (first && lacking(*first) == 0) return std::move(*first);

    Goal modest = make_goal({}, c.scaled.a.values, c.exponent, false);
    modest.infinite = wanted.infinite;
    modest.vector_tolerance = wanted.vector_tolerance;
    const bool for_bases =
        n_ <= Goal::kCheapOrder && values.certificate.cluster.maxCoeff() + 1 < n_;
    modest.budget = request_.rtol ? kInfinity : for_bases ? kForBases : kForVectors;
    const bool is_first = !first && (problem_.b || request_.left || !problem_.a.is_plain() ||
                                     (earlier_.rescaling && request_.certify));
    const Stop stop = context_.stop;
    facts_.known = &values;
    std::optional<Result> whole = prove(start, modest, is_first && c.inverse_size < 0x1p100);
    facts_.known = nullptr;
    if (!request_.rtol) context_.stop = stop;  // the default goal is about the values alone
    if (first && !whole) return std::move(*first);
    Result r = whole ? std::move(*whole) : without_proof(start);
    if (!r.is_written()) {
      r = Result(values);  // `merged` needs them too
      r.eigenvectors = Matrix<Complex>::Zero(n_, n_);
      if (request_.left) r.left_eigenvectors = r.eigenvectors;
    }
    r = merged(std::move(r));
    return first && lacking(*first) < lacking(r) ? std::move(*first) : r;
  }

  // Hermitian values ascend. Turning a real pencil may have put the second of a pair first.
  [[nodiscard]] Result ordered(Result r, const Coordinates<Scalar>& c) const {
    Indices order(n_);
    std::iota(order.begin(), order.end(), 0);
    const Vector<Complex>& w = r.eigenvalues;
    if (c.hermitian) std::ranges::stable_sort(order, {}, [&](Index i) { return w[i].real(); });
    for (Index i = 0; i + 1 < n_; ++i) {
      if (!in_pair<Scalar>(w[i])) continue;
      if (w[i].imag() < 0) std::swap(order[i], order[i + 1]);
      ++i;
    }
    if (std::ranges::is_sorted(order)) return r;
    r = permuted(r, order);
    label_clusters(r);
    return r;
  }

  const Problem<Scalar>& problem_;
  Request request_;
  Earlier<Scalar> earlier_;
  Context& context_;
  Index n_;
  Facts facts_;
  bool needs_all_digits_ = false;
};

// The result may have more parts than were asked for.
template <class Scalar>
Result solve_problem(const Problem<Scalar>& problem, const Request& request,
                     Earlier<Scalar> earlier, Context& context) {
  return ProblemSolver<Scalar>(problem, request, std::move(earlier), context).run();
}

}  // namespace homotopy_eig
