// From a proved round to the caller's numbers, with their bounds carried through every rounding.
// See docs/rounds.md, "The numbers returned".
#pragma once

#include "homotopy_eig/certificate/cluster_basis.hpp"
#include "homotopy_eig/policy.hpp"
#include "homotopy_eig/publish/values.hpp"
#include "homotopy_eig/refinement/next_basis.hpp"

namespace homotopy_eig {

// The value of each column, at z[i] in a group and at its own centre if it is alone.
template <class Scalar>
std::vector<ValueBounds> bound_values(const ProvedBasis<Scalar>& round,
                                      const Coordinates<Scalar>& c, const Facts& facts,
                                      const Indices& order, const Vector<Complex>& z) {
  std::vector<ValueBounds> bounds(order.size());
  for (Index i = 0; i < z.size(); ++i) {
    const GroupDiscs& discs = round.discs[round.labels[order[i]]];
    const bool real = (kIsReal<Scalar> && z[i].imag() == 0) || c.hermitian;
    bounds[i] = discs.radii.size() == 1 ? c.moebius(discs.centres[0], discs.radii[0], real)
                                        : c.moebius({z[i]}, discs.reach(z[i]), real);
  }
  return settled(std::move(bounds), c, facts);
}

template <class Scalar>
class RoundPublisher {
 public:
  RoundPublisher(const ProvedBasis<Scalar>& round, const Coordinates<Scalar>& c, const Facts& facts,
                 LongWork& work, Context& context)
      : round_(round),
        c_(c),
        facts_(facts),
        work_(work),
        context_(context),
        d_(c.scaling.columns) {}

  // Sets `order` to the column of the round that each value comes from. A cluster above the
  // order `largest` gets no orthonormal basis.
  Result run(bool left, Index largest, Indices& order) && {
    const Index n = round_.basis.values.size();
    result_.certificate = Certificate(n);
    publish_values();
    const EnclosedSide<Scalar> right = right_side(round_, d_, work_.team);
    publish_right(right);
    if (left || !c_.scaled.b) publish_left(right, left);
    publish_bases(largest);
    label_clusters(result_);
    flag_approximate(result_, facts_.norm);
    order = std::move(r_.order);
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is_single(Index i) const {
    return round_.decoupling.groups[round_.labels[r_.order[i]]].size() == 1;
  }

  // A group takes the eigenvalues of its block, so that its values keep the traces.
  void publish_values() {
    const Index n = round_.basis.values.size();
    std::vector<ValueBounds> before;
    if (c_.is_turned()) {
      Indices all(n);
      std::iota(all.begin(), all.end(), 0);
      before = bound_values(round_, c_, facts_, all, round_.basis.values);
    }
    const auto treat = [&](Index k) {
      const auto is_infinite = [&](Index j) { return before[j].value == kInfinity; };
      const bool flat =
          c_.is_turned() && std::ranges::all_of(round_.decoupling.groups[k], is_infinite);
      return flat ? Treatment::kFlatten : Treatment::kSolve;
    };
    const auto negligible = [&](double centre) { return kEpsilon * centre + facts_.negligible; };
    r_ = regroup(round_, c_.hermitian, treat, negligible, context_);
    store_values(bound_values(round_, c_, facts_, r_.order, r_.values), result_);
  }

  // The exact basis of a group takes the same mix. A stored column is no farther from it than the
  // complex vectors of its pair are.
  void publish_right(const EnclosedSide<Scalar>& right) {
    const Vector<Complex>& old = round_.basis.values;
    Vector<double> error = right.error(r_.order);
    Vector<double> rough(error.size());
    for (Index i = 0; i < error.size(); ++i) {
      const Index j = r_.order[i];
      if (!is_single(i))
        error[i] = std::max(error[i], right.error[partner_column<Scalar>(j, old[j])]);
    }
    for (const auto& [columns, z] : r_.mixes) {
      const Index size = columns.size();
      for (Index i = columns.begin; i < columns.end; ++i)
        rough[i] = error[i] + product_error(size) * (right.length[r_.order[i]] + error[i]);
      error.segment(columns.begin, size) =
          moduli(z).transpose() * rough.segment(columns.begin, size);
      for (Index i = columns.begin; i < columns.end; ++i) {
        if (leads_pair<Scalar>(r_.values[i])) error[i + 1] = error[i] += error[i + 1];
      }
    }
    Certificate& proof = result_.certificate;
    result_.eigenvectors = publish_columns(
        regrouped(right.columns, r_, work_.team), r_.values, d_,
        [&](Index i) { return up(error[i]); }, proof.basis_radius.data());
    for (Index i = 0; i < error.size(); ++i) {
      if (is_single(i)) proof.eigenvector_radius[i] = proof.basis_radius[i];
    }
  }

  // The condition needs the lengths of the left vectors too.
  void publish_left(const EnclosedSide<Scalar>& right, bool wanted) {
    const Unscaling rows(c_.scaling.rows);
    const EnclosedSide<Scalar> left = left_side(round_, rows, wanted, work_.team);
    Certificate& proof = result_.certificate;
    if (!c_.scaled.b) {
      const Reals weights =
          resolvent_weights(round_, right.length, left.length, d_.exponent + rows.exponent);
      const double norm = up(scaled(facts_.norm.above, facts_.norm.exponent - c_.exponent));
      for (Index i = 0; i < length(r_.order); ++i) {
        if (is_single(i)) proof.condition[i] = condition_bound(round_, r_.order[i], weights, norm);
      }
    }
    if (!wanted) return;
    Regrouping<Scalar> dual{r_.order, {}, {}};
    for (const auto& [columns, z] : r_.mixes) {
      const Matrix<Scalar> inverse = any_inverse(z, context_);
      if (inverse.size() > 0) dual.mixes.push_back({columns, inverse.adjoint()});
    }
    result_.left_eigenvectors = publish_columns(
        regrouped(left.columns, dual, work_.team), r_.values, rows,
        [&](Index i) { return is_single(i) ? left.error[r_.order[i]] : kInfinity; },
        proof.left_eigenvector_radius.data());
  }

  void publish_bases(Index largest) {
    if (c_.hermitian || round_.discs.size() == r_.order.size()) return;
    Certificate& proof = result_.certificate;
    std::vector<Indices> places(round_.discs.size());
    for (Index i = 0; i < length(r_.order); ++i) places[round_.labels[r_.order[i]]].push_back(i);
    Long<Complex> v;
    for (Index k = 0; k < length(places); ++k) {
      const Indices& group = round_.decoupling.groups[k];
      if (group.size() == 1 || length(group) > largest) continue;
      const double before = proof.basis_radius(places[k]).maxCoeff();
      const bool is_sharp = before <= policy::kVectorInRounds;
      if (is_sharp &&
          are_independent(result_.eigenvectors(Eigen::indexing::all, places[k]), work_.team))
        continue;
      if (v.count() == 0) v = complex_vectors(round_.basis);
      auto found = orthonormal_basis(round_, v, group, d_, work_);
      if (!found) continue;
      for (Index j = 0; j < length(group); ++j)
        found->error[j] = d_.publish(found->columns.col(j), found->error[j]);
      if (!is_sharp && found->error.maxCoeff() > before) continue;
      if (proof.basis.size() == 0) proof.basis = result_.eigenvectors;
      for (Index j = 0; j < length(group); ++j) {
        proof.basis.col(places[k][j]) = found->columns.col(j);
        proof.basis_radius[places[k][j]] = found->error[j];
      }
    }
  }

  const ProvedBasis<Scalar>& round_;
  const Coordinates<Scalar>& c_;
  const Facts& facts_;
  LongWork& work_;
  Context& context_;
  Unscaling d_;
  Regrouping<Scalar> r_;
  Result result_;
};

}  // namespace homotopy_eig
