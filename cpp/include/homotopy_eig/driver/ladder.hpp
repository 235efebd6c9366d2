// The way of every problem: each rung runs only if those before it have left the goal open.
// See docs/method.md, "The ladder".
#pragma once

#include "homotopy_eig/certificate/substitution.hpp"
#include "homotopy_eig/driver/best.hpp"
#include "homotopy_eig/driver/goals.hpp"
#include "homotopy_eig/driver/hermitian_proof.hpp"
#include "homotopy_eig/driver/remaining_vectors.hpp"
#include "homotopy_eig/driver/run_rounds.hpp"
#include "homotopy_eig/publish/order.hpp"
#include "homotopy_eig/publish/tails.hpp"
#include "homotopy_eig/refinement/long_block.hpp"
#include "homotopy_eig/refinement/repair.hpp"

namespace homotopy_eig {

template <class Scalar>
class Ladder {
 public:
  // For finite input of order 1 or more. A part of a larger problem is given that one's goal.
  Ladder(const Problem<Scalar>& problem, Request request, Context& context,
         std::optional<Goal> goal = {})
      : problem_(problem),
        request_(std::move(request)),
        context_(context),
        n_(problem.order()),
        facts_{n_, NormBounds(problem.a), problem.a.is_zero()},
        inherited_(goal),
        best_(
            problem, request_, pattern_, facts_.norm,
            [this]() -> const Goal& { return this->goal(); }, context.team) {}

  // The result may have more parts than were asked for.
  Result climb(const GivenPairs* given = nullptr) && {
    if (!prepare() || !approximate(given)) return failure(failure_);
    if (auto result = first_pass_alone()) return finished(std::move(*result));
    // No vector has a small residual at a value that lacks its last digits.
    for (const bool all_digits : {false, true}) {
      aim(all_digits);
      do {
        for (const auto rung : {&Ladder::prove_pairs, &Ladder::prove_with_block,
                                &Ladder::lengthen_block, &Ladder::prove_diagonal_blocks}) {
          if (is_open()) (this->*rung)();
        }
      } while (is_open() && approximate_again());
      if (is_open()) take_rounds();
      if (!best_.result || failure_ != Status::kUnstable) break;
      Result r = ordered(std::move(*best_.result), coordinates());
      if (!stabilise(r)) continue;
      if (request_.certify && request_.vectors && !is_triangular())
        prove_remaining_vectors(problem_, coordinates(), facts_, r, context_);
      return finished(std::move(r));
    }
    return failure(failure_);
  }

 private:
  [[nodiscard]] const Coordinates<Scalar>& coordinates() const { return start_.coordinates; }
  [[nodiscard]] bool is_open() const { return failure_ == Status::kUnstable && !best_.is_done(); }
  [[nodiscard]] bool is_reducible() const { return pattern_.form.blocks.size() > 1; }
  [[nodiscard]] bool suits_doubles() const {
    return !all_digits_ && DoubleProof<Scalar>::applies(coordinates());
  }
  void stop_for(Stop reason) { context_.stop = std::max(context_.stop, reason); }
  bool fail(Status status) {
    failure_ = status;
    return false;
  }

  // The pattern and the scaling.
  bool prepare() {
    // That of a definite pencil would tell nothing.
    std::optional<Pattern> pattern = request_.definite && problem_.b
                                         ? Pattern{{}, {}, n_}
                                         : find_pattern(problem_, context_.team);
    if (!pattern) return fail(Status::kSingular);
    pattern_ = std::move(*pattern);
    facts_.degree = pattern_.degree;
    const bool hermitian = !problem_.b && is_hermitian(problem_.a.values);
    if (!problem_.b && !hermitian) rescaling_ = find_rescaling(problem_.a.values, context_.team);
    mirrors_left_ = hermitian && problem_.is_plain_matrix() && std::exchange(request_.left, false);
    wants_proof_ = request_.certify || request_.left || request_.rtol;
    // Either scaling may make the values ill-conditioned. Only a proof can tell.
    if (rescaling_ && !rescaling_->evens_pairs && !std::exchange(wants_proof_, true))
      request_.thrifty = !rescaling_->shrinks;
    return true;
  }

  // The homotopy in doubles, unless there are pairs to start from.
  bool approximate(const GivenPairs* given) {
    const bool rescales = rescaling_ && (rescaling_->evens_pairs || rescaling_->shrinks);
    const auto rescaling = rescales ? rescaling_ : std::nullopt;
    if (given != nullptr) start_ = start_given(problem_, rescaling, *given, context_);
    is_given_ = start_.pairs.has_value();
    if (!is_given_)
      start_ = first_pass(problem_, request_.definite, rescaling, request_.vectors || wants_proof_,
                          context_);
    may_rescale_ = rescaling_ && !rescales;
    if (start_.status == Status::kNotDefinite) return fail(start_.status);
    const Coordinates<Scalar>& c = coordinates();
    const bool singular = !c.hermitian && policy::is_singular(c.inverse_size, n_);
    return !singular || is_reducible() || n_ == 1 || fail(Status::kSingular);
  }

  // By the homotopy after given pairs, and in the other scaling after the usual one. Diagonal
  // blocks have each found their own, and from six digits on a round costs less.
  bool approximate_again() {
    std::optional<Rescaling> rescaling = may_rescale_ ? std::nullopt : rescaling_;
    if (!std::exchange(is_given_, false)) {
      if (!std::exchange(may_rescale_, false) || is_reducible()) return false;
      if (best_.result && best_.meets_goal(*best_.result, false)) return false;
      rescaling = rescaling_;
    }
    Start<Scalar> next = first_pass(problem_, request_.definite, rescaling, true, context_);
    if (!next.pairs && start_.pairs) return false;
    start_ = std::move(next);
    goal_.reset();
    return true;
  }

  // Where no proof is wanted, and there is no reason to doubt the pass.
  std::optional<Result> first_pass_alone() {
    if (wants_proof_) return std::nullopt;
    if (start_.pairs && !is_in_doubt(coordinates(), start_.pairs->values, context_.team)) {
      Result r = unproved(start_, *start_.pairs, false, context_.team);
      if (start_.is_stable || (request_.definite && !request_.vectors)) return r;
      r.certificate = Certificate(n_);
      if (repair_vectors(problem_, r, !problem_.b && !request_.definite, context_)) return r;
    }
    if (start_.pairs ? start_.pairs->vectors.size() == 0 : !problem_.b)
      start_ = first_pass(problem_, request_.definite, rescaling_, true, context_);
    return std::nullopt;
  }

  void aim(bool all_digits) {
    all_digits_ = all_digits;
    goal_.reset();
    best_.result.reset();
    // A Hermitian matrix gains by its blocks only where the rounds are beyond the budget.
    best_.awaits_blocks =
        is_reducible() && !best_.known &&
        (!coordinates().hermitian ||
         (n_ > policy::kDearOrder && problem_.is_plain_matrix() && !request_.rtol));
  }

  const Goal& goal() {
    if (goal_) return *goal_;
    const Coordinates<Scalar>& c = coordinates();
    Goal& goal = goal_.emplace(inherited_ ? *inherited_ : goal_of(request_, c));
    if (all_digits_) {
      goal.rtol = kEpsilon;
      goal.atol = std::min(goal.atol, rounding_of(problem_));
    }
    if (!request_.rtol && !c.is_turned())
      facts_.negligible = scaled(goal.atol, -c.exponent) * (kEpsilon / 4 / policy::kNegligible);
    return goal;
  }

  [[nodiscard]] Origin origin() const {
    const bool stable = start_.is_stable && !request_.left;
    return {stable, !inherited_ && (!stable || rescaling_)};
  }

  // Rung 1: the proof in doubles, in the basis of the eigenvectors.
  void prove_pairs() {
    if (start_.pairs && is_hermitian_throughout() && !all_digits_)
      return prove_hermitian_pairs(*start_.pairs);
    if (!start_.pairs || !suits_doubles()) return;
    DoubleProof<Scalar> proof(coordinates(), facts_, *start_.pairs, 0, request_.left,
                              context_.team);
    std::optional<Result> result = proof.publish(origin().stable);
    is_tight_ = proof.is_tight();
    best_.needs_bases =
        best_.known || !origin().stable || (!is_tight_ && n_ <= policy::kCheapOrder);
    if (result) best_.offer(std::move(*result), origin());
  }

  // A radius may also hold matrices that are not, and left vectors need the other proof.
  [[nodiscard]] bool is_hermitian_throughout() const {
    return coordinates().hermitian && (request_.definite || !problem_.has_radius()) &&
           !request_.left;
  }

  void prove_hermitian_pairs(const Eigenpairs<Scalar>& pairs) {
    HermitianResult proof = prove_hermitian<Scalar>(
        coordinates(), facts_, pairs, request_, [this]() -> const Goal& { return goal(); },
        context_);
    is_definite_ = proof.is_definite;
    best_.needs_bases = best_.known || !start_.is_stable;
    if (proof.result && proof.is_stable)
      best_.offer(std::move(*proof.result), {!is_given_, is_given_});
  }

  // Rung 2: the same, with orthonormal columns for the doubtful values.
  void prove_with_block() {
    deflated_.reset();
    if (!start_.pairs || !suits_doubles() || is_tight_ || coordinates().hermitian) return;
    const Eigenpairs<Scalar>& pairs = *start_.pairs;
    // One circle cannot improve on several clusters that have been told apart.
    if (best_.has_several_clusters()) return;
    // Substitution serves a triangular matrix, but for the bases of multiple values.
    if (is_triangular() && !(best_.needs_bases && has_cluster(start_.quotient(), pairs.values)))
      return;
    const Coordinates<Scalar>& c = coordinates();
    auto basis = block_basis(start_.quotient(), pairs, policy::kMostCondition, context_);
    if (!basis || !may_gain_by(*basis, pairs.values)) return;
    // A value that the proof does not isolate joins the block, if long columns may then follow.
    for (int attempt = 0; basis && attempt < policy::kMostBlocks; ++attempt) {
      deflated_.emplace(c, facts_, std::move(*basis), request_.left, context_.team);
      basis.reset();
      const Indices& doubtful = deflated_->basis.doubtful;
      const std::optional<Result> result = deflated_->publish(pairs, origin().stable);
      if (!result) break;
      best_.offer(with_last_at(*result, doubtful), origin());
      const Indices joining =
          best_.short_of_goal(*result, deflated_->basis.pairs.values.head(n_ - length(doubtful)));
      if (joining.empty() && best_.meets_goal(*result, origin().doubted, length(doubtful))) return;
      if (joining.empty()) break;
      if (!best_.has_values() && is_worth_deflating(length(doubtful) + length(joining)))
        basis = widened(deflated_->basis, joining, context_.team);
    }
    deflated_.reset();
  }

  // The diagonal blocks would cost as much as the largest, and take isolated entries for nothing.
  [[nodiscard]] bool is_worth_deflating(Index count) const {
    const auto [least, largest] = std::ranges::minmax(pattern_.form.blocks, {}, &Range::size);
    return least.size() > 1 && !problem_.has_radius() &&
           policy::is_worth_deflating(count, largest.size());
  }

  [[nodiscard]] bool is_triangular() const {
    return problem_.is_plain_matrix() && length(pattern_.form.blocks) == n_;
  }

  // Unless rounds will follow and replace all that it proves.
  bool may_gain_by(const BlockBasis<Scalar>& basis, const Vector<Complex>& values) {
    const Coordinates<Scalar>& c = coordinates();
    const Index count = length(basis.doubtful);
    if (is_reducible() || c.is_turned() || is_given_ || n_ > policy::kDearOrder) return true;
    const Complex centre = basis.pairs.values[n_ - 1];
    const double spread = (values(basis.doubtful).array() - centre).abs().maxCoeff();
    return goal().is_met(scaled(centre, c.exponent), scaled(spread, c.exponent), 0) ||
           is_worth_deflating(count) || count == best_.zeros();
  }

  // Rung 3: long numbers for the block's columns alone. The block then climbs a ladder of its own.
  void lengthen_block() {
    if (!deflated_ || best_.has_values()) return;
    DoubleProof<Scalar>& proof = deflated_->proof;
    if (!is_worth_deflating(length(deflated_->basis.doubtful)) ||
        !deflate_block(proof.enclosure(), {}))
      return;
    LongBlock<Scalar> block(coordinates(), deflated_->basis.pairs, proof.enclosure(),
                            proof.inverse(), context_);
    const Goal own = for_block(goal(), coordinates());
    Request request = request_;
    request.certify = true;
    request.left = false;
    std::optional<Result> part;
    const Stop stop = context_.stop;
    for (int bits = policy::kFirstBits; bits > 0;
         bits = policy::next_bits(bits, shortfall(own, *part))) {
      is_spent_ = block.flops(bits) > own.budget;
      if (is_spent_ || !has_room(request_, 1, block.flops(bits), block.bytes(bits))) break;
      const std::optional<Operand<Scalar>> ball = block.block(bits);
      if (!ball) break;
      const Problem<Scalar> small{*ball};
      Result next = Ladder(small, request, context_, own).climb();
      if (!next.is_written()) break;
      part = block.lifted(std::move(next));
    }
    context_.stop = stop;
    // All steps are taken: the errors of a first pass cancel in the traces only all together.
    if (auto result = part ? proof.publish(false, *part) : std::nullopt) {
      result->rounds = 1 + part->rounds;
      best_.offer(std::move(*result), {});
    }
  }

  // Rung 4: the diagonal blocks prove the values, each at its own scale, unless they are there.
  void prove_diagonal_blocks() {
    if (!best_.awaits_blocks) return;
    Request request = request_;
    request.certify = true;
    request.vectors = request.left = request.stable = false;
    const auto solve = [&](const Problem<Scalar>& block) {
      return Ladder(block, request, context_).climb();
    };
    Result values = best_.result && best_.has_values()
                        ? *best_.result
                        : values_by_blocks(problem_, pattern_, solve);
    best_.awaits_blocks = false;
    if (!values.is_written()) {
      failure_ = values.status;
      return;
    }
    label_clusters(values);
    best_.take_known(std::move(values));
    if (best_.known && !best_.result && !request_.vectors) best_.offer(*best_.known, {});
    if (!best_.result || !is_triangular() || !request_.vectors) return;
    bound_by_substitution(problem_.a.values, pattern_.form.order, *best_.result, context_.team);
    flag_approximate(*best_.result, facts_.norm);
  }

  // Rung 5: the whole problem in long numbers.
  void take_rounds() {
    const Coordinates<Scalar>& c = coordinates();
    deflated_.reset();
    Goal wanted = goal();
    const Stop stop = context_.stop;
    if (best_.known) {
      facts_.known = &*best_.known;
      wanted = for_known_values(wanted, c);
    }
    // A matrix's vectors are cheap to repair, so their radii alone are not worth much.
    const bool for_vectors = best_.known || (best_.has_values() && (!problem_.b || c.hermitian));
    if (for_vectors && !request_.rtol) wanted.budget = policy::kForVectors;
    if (is_spent_ && !for_vectors) wanted.budget = 0;
    const bool is_first = best_.known ? (!best_.result || problem_.b || request_.left) &&
                                            c.inverse_size < policy::kHopelessInverse
                                      : !best_.result;
    // Where the proof in doubles did well, another proof of the same basis would add little.
    const bool needs_two = n_ > policy::kDearOrder && best_.result && origin().stable &&
                           2 * best_.result->certificate.certified.count() > n_;
    std::optional<Result> result =
        run_rounds<Scalar>(start_, facts_, wanted, request_, is_first, needs_two, context_);
    if (for_vectors && !request_.rtol) context_.stop = stop;  // the default goal is about values
    facts_.known = nullptr;
    if (!result && !best_.result && start_.pairs) {
      result = unproved(start_, *start_.pairs, request_.left, context_.team);
      result->certificate = Certificate(n_);
    }
    if (!result && !best_.result && best_.known)
      result = with_zero_vectors(*best_.known, request_.left);
    if (!result) return;
    if (!problem_.b) cap_radii(*result, facts_.norm);
    best_.offer(std::move(*result), {});
  }

  // Gives every vector a small residual, or else falls back on a first pass that has that.
  bool stabilise(Result& r) {
    if (!request_.stable || !request_.vectors || best_.origin.stable) return true;
    // A repair takes each vector alone, and would cost them their orthogonality.
    if (request_.definite && !origin().stable)
      return all_digits_ || context_.stop >= Stop::kBudget ||
             repair_vectors(problem_, r, false, context_);
    if (repair_vectors(problem_, r, true, context_)) return true;
    if (!origin().stable || !start_.pairs) return false;
    stop_for(Stop::kStalled);
    best_.result.reset();
    all_digits_ = false;
    prove_pairs();
    r = best_.result.value_or(failure(Status::kUnstable));
    return r.is_written();
  }

  Result finished(Result r) {
    r = ordered(std::move(r), coordinates());
    if (!problem_.b && request_.vectors)
      keep_tiny_entries(problem_.a.values, r, facts_.norm, context_.team);
    r.is_definite = is_definite_;
    r.least_mass = coordinates().least_mass;
    if (mirrors_left_) {
      r.left_eigenvectors = r.eigenvectors;
      r.certificate.left_eigenvector_radius = r.certificate.eigenvector_radius;
    }
    if (!request_.certify || request_.rtol || best_.count_short({}, r) == 0) return r;
    // The digits that a graded matrix gets beyond six are not promised.
    Goal promised = goal_of(request_, coordinates());
    promised.rtol = policy::kSixDigits;
    r.short_count = best_.count_short(promised, r);
    return r;
  }

  const Problem<Scalar>& problem_;
  Request request_;
  Context& context_;
  Index n_;
  Facts facts_;
  Pattern pattern_ = {};
  std::optional<Rescaling> rescaling_;
  Start<Scalar> start_;
  std::optional<BlockProof<Scalar>> deflated_;
  std::optional<Goal> inherited_;
  std::optional<Goal> goal_;
  Best<Scalar> best_;
  Status failure_ = Status::kUnstable;  // why there is no result, if it comes to that
  bool wants_proof_ = false;
  bool mirrors_left_ = false;  // the left vectors are the right ones
  bool is_given_ = false;      // the start has the caller's pairs
  bool may_rescale_ = false;   // the other scaling is still to be tried
  bool is_tight_ = false;      // the first proof left nothing for a block
  bool is_spent_ = false;      // the budget has gone to the block
  bool is_definite_ = false;   // B is proved to be so
  bool all_digits_ = false;
};

// One problem of order 1 or more, from end to end. The result has at least the parts requested.
template <class Scalar>
Result solve_problem(const Problem<Scalar>& problem, Request request, const GivenPairs* given,
                     Context& context) {
  const FloatEnvironment environment;
  if (!problem.is_finite()) return failure(Status::kNotFinite);
  // The default of atol is rtol eps |A|_F, over |B|_F for a pencil.
  if (request.rtol && !request.atol) request.atol = rounding_of(problem, *request.rtol);
  Result r = Ladder<Scalar>(problem, request, context).climb(given);
  if (!r.is_written()) return r;
  if (request.rtol)
    r.short_count =
        count_short(explicit_goal(request), Output::of(r), problem.order(), request.vectors);
  if (r.short_count > 0) {
    r.status = Status::kWide;
    r.stopped = context.stop;
  }
  r.steps = context.steps;
  return r;
}

}  // namespace homotopy_eig
