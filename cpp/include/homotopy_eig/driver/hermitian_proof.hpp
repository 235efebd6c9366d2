// Rung 1 for a Hermitian or definite problem: proves its pairs in doubles, and improves them for as
// long as that brings the goal nearer. See docs/hermitian.md, "The bounds".
#pragma once

#include "homotopy_eig/certificate/hermitian.hpp"
#include "homotopy_eig/publish/doubles.hpp"
#include "homotopy_eig/refinement/hermitian_pairs.hpp"

namespace homotopy_eig {

struct HermitianResult {
  std::optional<Result> result;
  bool is_definite = false;  // B is proved to be so
  bool is_stable = false;    // the residuals are small in the caller's coordinates
  Reals lengths = {};  // of the vectors that have length 1 in the metric, over 2^exponent of D
};

template <class Scalar>
class HermitianProof {
 public:
  // For types 2 and 3 the scaled problem holds the two factors. `window` is null for all pairs.
  HermitianProof(const Coordinates<Scalar>& c, const Facts& facts, const Request& request,
                 std::function<const Goal&()> goal, Context& context,
                 const Window* window = nullptr)
      : c_(c),
        facts_(facts),
        request_(request),
        goal_(std::move(goal)),
        context_(context),
        window_(window),
        d_(c.scaling.columns) {}

  // The values ascend, and the vectors have about length 1 in the metric.
  HermitianResult run(const Eigenpairs<Scalar>& start) && {
    constexpr double kLargest = 0x1p120;  // of a square, as for any similarity
    std::optional<Eigenpairs<Scalar>> next;
    Team& team = context_.team;
    double before = kInfinity;
    for (int pass = 0; pass < policy::kMostHermitianPasses; ++pass) {
      const Eigenpairs<Scalar>& pairs = next ? *next : start;
      const double size = pairs.vectors.squaredNorm() + pairs.values.squaredNorm();
      if (!detail::rounds_as_written() || !(size < kLargest)) break;
      const Residual<Scalar> r =
          enclose_residual(c_.scaled.a, c_.denominator(), pairs, team, is_product());
      if (pass == 0 && gaps_will_do(pairs, r)) break;
      const std::optional<Projection<Scalar>> p = project(pairs, r, is_product(), team);
      if (!p) break;
      found_.is_definite = true;
      if (!DoubleProof<Scalar>::applies(c_)) break;
      const double removable = prove(pairs, r, *p);
      if (!(removable > 0 && removable <= before / 2)) break;
      before = removable;
      next = improved_pairs(pairs, *p, context_);
      if (!next) break;
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool is_product() const { return request_.type != 1; }

  std::optional<Result> publish(const Eigenpairs<Scalar>& pairs, Enclosure<Scalar> enclosure) {
    return DoubleProof<Scalar>(c_, facts_, pairs, std::move(enclosure), context_.team)
        .publish(true);
  }

  [[nodiscard]] bool has_value(Complex w, double radius) const {
    const bool has_all_digits =
        !request_.rtol && radius <= policy::kGradedDigits * std::abs(w.real());
    return has_all_digits || goal_().is_met(w, radius, 0);
  }

  bool gaps_will_do(const Eigenpairs<Scalar>& pairs, const Residual<Scalar>& r) {
    const Index n = pairs.values.size();
    if (c_.scaled.b || window_ != nullptr || request_.rtol || n <= policy::kMostOrderForStep)
      return false;
    Enclosure<Scalar> enclosure = enclose_by_gaps(pairs, r);
    for (Index i = 0; i < n; ++i) {
      if (enclosure.pairs.empty()) return false;
      const PairEnclosure& pair = enclosure.pairs[i];
      if (!(pair.vector_error < policy::kVectorInDoubles / 2) ||
          !has_value(scaled(pairs.values[i], c_.exponent), scaled(pair.radius, c_.exponent)))
        return false;
    }
    found_ = {publish(pairs, std::move(enclosure)), true, true};
    return true;
  }

  // Returns how much of the residuals that stand in the way of the goal better pairs could remove.
  double prove(const Eigenpairs<Scalar>& pairs, const Residual<Scalar>& r,
               const Projection<Scalar>& p) {
    const Index m = pairs.values.size();
    const bool of_images = request_.type == 3;
    Eigenpairs<Scalar> images;
    if (of_images) images = {pairs.values, 0, r.images};
    const Eigenpairs<Scalar>& shown = of_images ? images : pairs;
    Columns<Scalar> columns{shown.vectors, of_images ? r.image_error : Reals::Zero(m), {}};
    if (c_.scaled.b) columns.length = d_.lengths(shown.vectors).array() + columns.error;
    Remainder left;
    Enclosure<Scalar> enclosure =
        enclose_hermitian(pairs.values, r, p, columns, window_, left, context_.team);
    if (enclosure.pairs.empty()) return left.removable.sum();
    if (is_product() || window_ != nullptr)
      found_.lengths = d_.rounded_lengths(Matrix<Scalar>(shown.vectors + enclosure.steps));
    found_.result = publish(shown, std::move(enclosure));
    if (!found_.result) return 0;
    // The step's square, which a skew basis makes large, is what is left of the orthogonality.
    const bool is_skew = p.skew.squaredNorm() > square(kKeepsOrthogonal);
    const Reals allowed = stable_residuals(pairs.values, columns.length);
    found_.is_stable = !is_skew && (left.removable <= allowed).all();
    const bool vectors_count = request_.vectors && (c_.scaled.b || request_.rtol ||
                                                    window_ != nullptr || m <= policy::kCheapOrder);
    const double tolerance = request_.rtol ? goal_().vector_tolerance : policy::kVectorInDoubles;
    const Certificate& proof = found_.result->certificate;
    double removable = 0;
    for (Index i = 0; i < m; ++i) {
      const Complex w = found_.result->eigenvalues[i];
      const bool lacks_value = !has_value(w, proof.eigenvalue_radius[i]);
      // Then the rounds must come anyway.
      if (lacks_value && !has_value(w, scaled(left.lasting[i], c_.exponent))) return 0;
      const bool lacks = lacks_value || (vectors_count && proof.basis_radius[i] > tolerance);
      const double rounding = proof.certified[i] ? 0 : 4 * kEpsilon;  // of a cluster's values
      const double floor = left.lasting[i] + rounding * std::abs(pairs.values[i].real());
      if (is_skew || left.removable[i] > allowed[i] || (lacks && left.removable[i] > floor))
        removable += left.removable[i];
    }
    return removable;
  }

  // Residuals in the metric that make the pairs backward stable in the caller's coordinates, where
  // |r| <= |B|^(1/2) times that. A matrix's step, and a product's, only make its pairs better.
  [[nodiscard]] Reals stable_residuals(const Vector<Complex>& values, const Reals& lengths) const {
    if (!c_.scaled.b || is_product()) return Reals::Constant(values.size(), kInfinity);
    const double least = d_.above.minCoeff();
    const Vector<double> weights = (least / d_.above).square();
    const auto norm = [&](const Matrix<Scalar>& x) {
      double sum = 0;
      for (Index j = 0; j < x.cols(); ++j) sum += weights[j] * x.col(j).cwiseAbs2().dot(weights);
      return std::sqrt(sum);
    };
    const double b = norm(c_.scaled.b->values);
    const Reals sizes = norm(c_.scaled.a.values) + b * values.real().array().abs();
    return stability_limit(weights.size()) / (least * std::sqrt(b)) * sizes * lengths + 0x1p-400;
  }

  const Coordinates<Scalar>& c_;
  const Facts& facts_;
  const Request& request_;
  std::function<const Goal&()> goal_;
  Context& context_;
  const Window* window_;
  Unscaling d_;
  HermitianResult found_;
};

template <class Scalar>
HermitianResult prove_hermitian(const Coordinates<Scalar>& c, const Facts& facts,
                                const Eigenpairs<Scalar>& pairs, const Request& request,
                                const std::function<const Goal&()>& goal, Context& context,
                                const Window* window = nullptr) {
  return HermitianProof<Scalar>(c, facts, request, goal, context, window).run(pairs);
}

}  // namespace homotopy_eig
