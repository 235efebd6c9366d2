// Rounds of the homotopy in the basis found so far, until the proof meets the goal.
// See docs/rounds.md.
#pragma once

#include "homotopy_eig/policy.hpp"
#include "homotopy_eig/refinement/publish_round.hpp"

namespace homotopy_eig {

template <class Scalar>
class Rounds {
 public:
  Rounds(const Coordinates<Scalar>& c, const Facts& facts, const Goal& goal, const Request& request,
         Context& context)
      : c_(c),
        facts_(facts),
        goal_(goal),
        request_(request),
        context_(context),
        work_{context.team},
        n_(c.scaled.order()) {}

  // Why the rounds ended, if that was short of the goal.
  [[nodiscard]] Stop stop() const { return stop_; }

  // Nothing if no proof succeeds. Unless `must`, the first proof too is subject to the budget.
  // With `needs_two`, the budget must reach to two proofs and the step between them.
  std::optional<Result> run(Basis<Scalar> basis, bool must, bool needs_two) {
    bits_ = first_bits(basis.values);
    if (needs_two && !is_within_budget(3 * flops_after(basis))) return std::nullopt;
    std::optional<ProvedBasis<Scalar>> best;
    std::optional<Result> published;  // of the best round, if that was needed already
    double least_width = kInfinity;
    int vector_rounds = 0;
    int idle = 0;
    int count = 0;
    while (count < policy::kMostRounds && idle < policy::kMostIdleRounds &&
           may_start(basis, count + 1, must && count == 0)) {
      std::optional<ProvedBasis<Scalar>> round = prove(std::move(basis));
      if (!round) break;
      ++count;
      std::vector<char> open(n_, 0);
      const double width = judge_values(*round, open);
      std::optional<Result> result;
      const auto is_any_open = [&] { return std::ranges::count(open, 1) > 0; };
      idle = is_any_open() && !(width < least_width - 1) ? idle + 1 : 0;
      if (!is_any_open()) {
        Indices order;
        result = publish(*round, order);
        const bool has_values = judge_published(*round, *result, order, open);
        vector_rounds += has_values;
        const int most = policy::kMostVectorRounds * (request_.rtol && is_any_open() ? 4 : 1);
        stop_ = is_any_open() ? Stop::kStalled : Stop::kInput;
        // A matrix's vectors are cheap to repair, unless they are to be orthogonal.
        const bool is_dear = has_values && !request_.rtol && !c_.scaled.b && !c_.hermitian &&
                             flops_after(round->basis) > policy::kForMoreRounds;
        if (vector_rounds > most || is_dear ||
            !(is_any_open() || lacks_bases(*round, *result, order)))
          return finished(std::move(*result), count);
        for_vectors_ = true;
      }
      raise_bits(*round, open, result.has_value());
      const auto treat = [&](Index k) {
        const auto is_open = [&](Index j) {
          return open[j] != 0 || open[partner_column<Scalar>(j, round->basis.values[j])] != 0;
        };
        return std::ranges::any_of(round->decoupling.groups[k], is_open) ? Treatment::kSolve
                                                                         : Treatment::kKeep;
      };
      std::optional<Basis<Scalar>> next;
      if (is_within_budget(flops_after(round->basis))) {
        next = next_basis(*round,
                          regroup(
                              *round, c_.hermitian, treat, [](double) { return 0.0; }, context_),
                          bits_, work_, context_);
        work_.flops += first_pass_flops<Scalar>(std::ranges::count(open, 1));
      }
      if (result || width <= least_width) {
        least_width = width;
        best = std::move(round);
        published = std::move(result);
      }
      if (!next) break;
      basis = std::move(*next);
    }
    if (!best) return std::nullopt;
    Indices order;
    return finished(published ? std::move(*published) : publish(*best, order), count);
  }

 private:
  // The distance of a value from the points whose digits count: 0, and the image of infinity.
  [[nodiscard]] double magnitude(Complex z) const {
    return std::min(largest_part(z), largest_part(z - c_.moebius.infinity()));
  }

  // Enough for the last digit of every value that the first pass can have told from 0.
  [[nodiscard]] int first_bits(const Vector<Complex>& values) const {
    double least = 1;
    for (const Complex z : values) {
      if (magnitude(z) > 0x1p-40) least = std::min(least, magnitude(z));
    }
    return 60 - exponent_above(least);
  }

  void raise_bits(const ProvedBasis<Scalar>& round, const std::vector<char>& open,
                  bool for_vectors) {
    constexpr int kGain = 66;  // what a round can gain, and some to spare
    if (for_vectors) {
      bits_ += 40;
      return;
    }
    for (Index j = 0; j < n_; ++j) {
      if (open[j] == 0) continue;
      const GroupDiscs& discs = round.discs[round.labels[j]];
      const double size = magnitude(round.decoupling.centres[j].high);
      const double radius = discs.radii.maxCoeff();
      const bool known = discs.radii.size() == 1 && size > 4 * radius;
      const int wanted = kGain - exponent_above(known ? size : radius);
      bits_ = std::max(bits_, std::min(wanted, bits_ + 2 * kGain));
      // A radius that is already below that is held up by the precision.
      if (known && radius < 0x1p-40 * size) bits_ = std::max(bits_, 20 - exponent_above(radius));
    }
  }

  [[nodiscard]] int slices(const Basis<Scalar>& basis) const {
    return 1 +
           (std::max(basis.largest_exponent(), 0) + bits_ + guard_bits(n_)) / basis.vectors.width();
  }

  // About the operations spent after one more proof in such a basis.
  [[nodiscard]] double flops_after(const Basis<Scalar>& basis) const {
    return work_.flops + (square(slices(basis)) + 12) * product_flops<Scalar>(n_, n_, n_);
  }

  bool is_within_budget(double flops) {
    if (flops > goal_.budget) stop_ = Stop::kBudget;
    return flops <= goal_.budget;
  }

  bool may_start(const Basis<Scalar>& basis, int number, bool must) {
    const double flops = flops_after(basis);
    if (!must && !is_within_budget(flops)) return false;
    const double bytes = static_cast<double>(n_ * n_) *
                         ((8.0 * slices(basis) + 16) * sizeof(Scalar) + 10 * sizeof(Complex));
    if (has_room(request_, number, flops, bytes)) return true;
    stop_ = Stop::kMemory;
    return false;
  }

  std::optional<ProvedBasis<Scalar>> prove(Basis<Scalar> basis) {
    // Left vectors and bases are as exact as Y is, so for them every later round improves it.
    const bool sharp = request_.left || for_vectors_;
    const Accuracy accuracy{bits_, sharp ? bits_ : 48, sharp && work_.flops > 0 ? 0 : 0x1p-20};
    auto similarity =
        enclose_long_similarity(c_.numerator(), c_.denominator(), basis, accuracy, work_, context_);
    if (!similarity) return std::nullopt;
    Decoupling decoupling = decouple(similarity->coupling, basis.values, work_);
    similarity->coupling = {};
    ProvedBasis<Scalar> round{std::move(basis), std::move(*similarity), std::move(decoupling)};
    round.complete();
    return round;
  }

  Result publish(const ProvedBasis<Scalar>& round, Indices& order) {
    const Index largest = goal_.vector_tolerance == kInfinity ? 0
                          : request_.rtol                     ? n_
                                                              : policy::kCheapOrder;
    return RoundPublisher<Scalar>(round, c_, facts_, work_, context_)
        .run(request_.left, largest, order);
  }

  // Whether the uncertainty of the input, which no round removes, makes much of a group's radius.
  [[nodiscard]] bool is_blurred(const ProvedBasis<Scalar>& round, Index j) const {
    const Bounds& blur = round.similarity.blur;
    if (blur.size() == 0) return false;
    const Indices& group = round.decoupling.groups[round.labels[j]];
    return 16 * blur(group, group).sum() >= round.discs[round.labels[j]].radii.maxCoeff();
  }

  // Marks the values that miss the goal. Returns a measure of how wide the discs are.
  double judge_values(const ProvedBasis<Scalar>& round, std::vector<char>& open) const {
    Indices all(n_);
    std::iota(all.begin(), all.end(), 0);
    Vector<Complex> centres(n_);
    double width = 0;
    for (Index j = 0; j < n_; ++j) {
      const Complex z = round.decoupling.centres[j].high;
      centres[j] = round.basis.values[j].imag() == 0 && kIsReal<Scalar> ? z.real() : z;
      width += std::log2(round.discs[round.labels[j]].radii.maxCoeff());
    }
    const std::vector<ValueBounds> bounds = bound_values(round, c_, facts_, all, centres);
    const Goal of_simple = goal_.graded ? goal_.doubted() : goal_;
    for (Index j = 0; j < n_; ++j) {
      const Goal& goal = round.discs[round.labels[j]].radii.size() == 1 ? of_simple : goal_;
      open[j] = !goal.is_met(bounds[j].value, bounds[j].radius, bounds[j].least_modulus) &&
                !is_out_of_range(bounds[j]) && !is_known(bounds[j]) && !is_blurred(round, j);
    }
    return width;
  }

  // Whether a disc, with some room about it, meets just one cluster that the blocks prove.
  [[nodiscard]] bool is_known(const ValueBounds& b) const {
    if (facts_.known == nullptr || b.radius == kInfinity) return false;
    const ValueDisc roomy(b.value, 4 * b.radius);
    std::int64_t label = -1;
    for (Index j = 0; j < n_; ++j) {
      if (!roomy.may_meet(ValueDisc(*facts_.known, j))) continue;
      if (label >= 0 && label != facts_.known->certificate.cluster[j]) return false;
      label = facts_.known->certificate.cluster[j];
    }
    return true;
  }

  // Overflow or underflow of the caller's value, which no round mends.
  [[nodiscard]] static bool is_out_of_range(const ValueBounds& b) {
    return b.radius < 0x1p-1070 || (std::isinf(b.value.real()) && b.least_modulus == 0);
  }

  // Marks what misses the goal in the result. Returns whether that is vectors alone.
  bool judge_published(const ProvedBasis<Scalar>& round, const Result& result, const Indices& order,
                       std::vector<char>& open) const {
    const Certificate& proof = result.certificate;
    bool has_values = true;
    for (Index i = 0; i < n_; ++i) {
      const ValueBounds b{result.eigenvalues[i], proof.eigenvalue_radius[i],
                          proof.least_modulus[i]};
      if (is_blurred(round, order[i])) continue;
      if (!is_out_of_range(b) && !goal_.is_met(b.value, b.radius, b.least_modulus) &&
          !is_known(b)) {
        open[order[i]] = 1;
        has_values = false;
      } else if (proof.certified[i] && !has_vectors(proof, i) &&
                 !has_blurred_vector(round, order[i])) {
        open[order[i]] = 1;
      }
    }
    return has_values;
  }

  // More bits and a Newton step mend these. Solving a defective block again would not.
  [[nodiscard]] bool lacks_bases(const ProvedBasis<Scalar>& round, const Result& result,
                                 const Indices& order) const {
    if (goal_.vector_tolerance == kInfinity) return false;
    const Certificate& proof = result.certificate;
    for (Index i = 0; i < n_; ++i) {
      if (std::isinf(result.eigenvalues[i].real()) || proof.certified[i]) continue;
      if (proof.basis_radius[i] > policy::kVectorInRounds && !has_blurred_vector(round, order[i]))
        return true;
    }
    if (!c_.hermitian || c_.scaled.b) return false;
    Matrix<Complex> gram =
        product<Complex>(result.eigenvectors, result.eigenvectors, context_.team, Op::kAdjoint);
    gram.diagonal().array() -= 1;
    return largest_part(gram) > (8 + static_cast<double>(n_) / 8) * kEpsilon;
  }

  [[nodiscard]] bool has_vectors(const Certificate& proof, Index i) const {
    return proof.eigenvector_radius[i] <= goal_.vector_tolerance &&
           (!request_.left || proof.left_eigenvector_radius[i] <= goal_.vector_tolerance);
  }

  [[nodiscard]] bool has_blurred_vector(const ProvedBasis<Scalar>& round, Index k) const {
    const Bounds& blur = round.similarity.blur;
    return blur.size() > 0 && 16 * blur.col(k).dot(round.decoupling.over_gaps.col(k)) >=
                                  round.decoupling.steps.radius.col(k).sum();
  }

  static Result finished(Result result, int count) {
    result.rounds = count;
    return result;
  }

  const Coordinates<Scalar>& c_;
  const Facts& facts_;
  const Goal& goal_;
  const Request& request_;
  Context& context_;
  LongWork work_;
  Index n_;
  int bits_ = 0;              // E is computed to about 2^-bits
  bool for_vectors_ = false;  // the values meet the goal
  Stop stop_ = Stop::kStalled;
};

}  // namespace homotopy_eig
