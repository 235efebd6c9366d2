// The best result that the rungs have offered, and whether it is good enough.
#pragma once

#include "homotopy_eig/certificate/transfer.hpp"
#include "homotopy_eig/policy.hpp"
#include "homotopy_eig/prepare/exact_values.hpp"
#include "homotopy_eig/prepare/pattern.hpp"

namespace homotopy_eig {

// How a result came about.
struct Origin {
  bool stable = false;  // its vectors are known to have small residuals
  bool doubted =
      false;  // its first pass may be less right than LAPACK, and nothing has mended that
};

template <class Scalar>
class Best {
 public:
  // find_goal() may take a pass over the matrix, which most results are too good to need.
  Best(const Problem<Scalar>& problem, const Request& request, const Pattern& pattern,
       const NormBounds& norm, std::function<const Goal&()> find_goal, Team& team)
      : problem_(problem),
        request_(request),
        pattern_(pattern),
        norm_(norm),
        goal_(std::move(find_goal)),
        team_(team) {}

  std::optional<Result> result;
  Origin origin;
  std::optional<Result> known;  // the discs of the diagonal blocks
  bool awaits_blocks = false;   // those are still to come
  bool needs_bases = false;     // every vector and basis is to have a radius

  [[nodiscard]] bool has_values() const { return result && has_values_; }
  [[nodiscard]] bool is_done() const { return result && has_values_ && !lacks_vectors(*result); }

  [[nodiscard]] bool has_several_clusters() const {
    if (!result || !has_values_) return false;
    const Certificate::Labels& labels = result->certificate.cluster;
    return shared_labels({labels.begin(), labels.end()}).size() > 1;
  }

  void offer(Result r, Origin from) {
    if (problem_.is_plain_matrix() && take_exact_values(r, from.doubted)) from.stable = false;
    // Discs that miss the goal by nearly as much are not worth the claims that they would cost.
    if (known && !(missing(r) < policy::kWorthClaims * missing(*known)) &&
        !(problem_.is_plain_matrix() && meets_goal(r, from.doubted))) {
      r = with_discs(r, *known, norm_);
      from = {};
    }
    if (known) r.rounds = std::max(r.rounds, known->rounds);
    const bool has_values = known || meets_goal(r, from.doubted);
    if (result && rank(*result, has_values_) < rank(r, has_values)) return;
    result = std::move(r);
    origin = from;
    has_values_ = has_values;
  }

  void take_known(Result values) {
    known = std::move(values);
    needs_bases = true;
    if (auto before = std::exchange(result, std::nullopt)) offer(std::move(*before), origin);
  }

  // But for the last `ignored` values.
  [[nodiscard]] bool meets_goal(const Result& r, bool doubted, Index ignored = 0) const {
    if (!request_.rtol && count_short({.rtol = policy::kGradedDigits}, r, ignored) == 0)
      return true;
    return count_short(doubted && !request_.rtol ? goal_().doubted() : goal_(), r, ignored) == 0;
  }

  // Those among the first values, which have this layout, and their conjugates.
  [[nodiscard]] Indices short_of_goal(const Result& r, const Vector<Complex>& layout) const {
    Indices found;
    for (Index i = 0; i < layout.size(); ++i) {
      const Index partner = partner_column<Scalar>(i, layout[i]);
      if (!is_met(goal_(), r, i) || !is_met(goal_(), r, partner)) found.push_back(i);
    }
    return found;
  }

  static Index count_short(const Goal& goal, const Result& r, Index ignored = 0) {
    Index count = 0;
    for (Index i = 0; i < r.eigenvalues.size() - ignored; ++i) count += !is_met(goal, r, i);
    return count;
  }

  // How often the pattern makes 0 an eigenvalue.
  Index zeros() {
    const Matrix<Scalar>& a = problem_.a.values;
    if (zeros_ < 0) {
      const bool may = problem_.is_plain_matrix() && (a.diagonal().array() == Scalar(0)).any();
      zeros_ = may ? structural_zeros(a, team_) : 0;
    }
    return zeros_;
  }

 private:
  static bool is_met(const Goal& goal, const Result& r, Index i) {
    return goal.is_met(r.eigenvalues[i], r.certificate.eigenvalue_radius[i],
                       r.certificate.least_modulus[i]);
  }

  // Returns whether values have moved. Those of a cluster that meets the goal are left split, since
  // they then keep independent vectors.
  bool take_exact_values(Result& r, bool doubted) {
    const bool moved =
        shrink_to_known(isolated_entries(problem_.a.values, pattern_.form), r, kIsReal<Scalar>);
    const Reals& radius = r.certificate.eigenvalue_radius;
    const bool may_be_zero = (radius > 0 && r.eigenvalues.real().array().abs().max(
                                                r.eigenvalues.imag().array().abs()) <= radius)
                                 .any();
    if (!may_be_zero || meets_goal(r, doubted)) return moved;
    return shrink_to_known(std::vector<Complex>(zeros()), r, false) || moved;
  }

  [[nodiscard]] bool lacks_vectors(const Result& r) const {
    if (!request_.vectors) return false;
    const Certificate& c = r.certificate;
    if (needs_bases && (c.basis_radius > policy::kVectorInDoubles && c.least_modulus == 0).any())
      return true;
    if (!needs_bases && !request_.rtol) return false;
    const double tolerance = request_.rtol ? goal_().vector_tolerance : policy::kVectorInDoubles;
    return (c.certified && c.eigenvector_radius > tolerance).any() ||
           (request_.left && (c.certified && c.left_eigenvector_radius > tolerance).any());
  }

  // The bits by which the values miss the goal.
  [[nodiscard]] double missing(const Result& r) const {
    double bits = 0;
    for (Index i = 0; i < r.eigenvalues.size(); ++i) {
      const Complex w = r.eigenvalues[i];
      const double radius = r.certificate.eigenvalue_radius[i];
      if (is_met(goal_(), r, i)) continue;
      const double allowed = std::max(goal_().tolerance(std::abs(w)), 0x1p-1074);
      bits += std::fmin(std::log2(radius / allowed), 2e3);
    }
    return bits;
  }

  // Less is better. Values come first, unless the diagonal blocks will give them anyway.
  [[nodiscard]] auto rank(const Result& r, bool has_values) const {
    const Certificate& c = r.certificate;
    const Index bare = (c.basis_radius > policy::kVectorInDoubles).count() +
                       (c.eigenvector_radius == kInfinity).count();
    return std::tuple(!has_values, awaits_blocks ? 0 : missing(r), lacks_vectors(r), bare);
  }

  const Problem<Scalar>& problem_;
  const Request& request_;
  const Pattern& pattern_;
  const NormBounds& norm_;
  std::function<const Goal&()> goal_;
  Team& team_;
  bool has_values_ = false;
  Index zeros_ = -1;
};

}  // namespace homotopy_eig
