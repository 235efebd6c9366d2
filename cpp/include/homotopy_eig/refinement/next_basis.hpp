// The basis of the first round, and the step from one round to the next.
#pragma once

#include "homotopy_eig/certificate/proved_basis.hpp"
#include "homotopy_eig/prepare/coordinates.hpp"
#include "homotopy_eig/refinement/regroup.hpp"

namespace homotopy_eig {

template <class Scalar, class Treat, class Negligible>
Regrouping<Scalar> regroup(const ProvedBasis<Scalar>& round, bool hermitian, const Treat& treat,
                           const Negligible& negligible, Context& context) {
  const auto gram = [&](const Indices& columns) {
    const Matrix<Scalar> x = round.steps(Eigen::indexing::all, columns);
    const auto stepped = [&](const Matrix<Scalar>& v) -> Matrix<Scalar> {
      return v(Eigen::indexing::all, columns) + product<Scalar>(v, x, context.team);
    };
    const Matrix<Scalar> v = stepped(round.vectors);
    return product<Scalar>(
        v, round.similarity.images.size() > 0 ? stepped(round.similarity.images) : v, context.team,
        Op::kAdjoint);
  };
  using Gram = typename Regrouper<Scalar>::Gram;
  return Regrouper<Scalar>(round.decoupling, round.basis.values, hermitian ? Gram(gram) : Gram(),
                           context)
      .run(treat, negligible);
}

// The columns in their new order, and each group's mixed.
template <class Scalar>
Matrix<Scalar> regrouped(const Matrix<Scalar>& x, const Regrouping<Scalar>& r, Team& team) {
  Matrix<Scalar> result = x(Eigen::indexing::all, r.order);
  for (const auto& [columns, z] : r.mixes) {
    auto part = result.middleCols(columns.begin, columns.size());
    part = product<Scalar>(part, z, team);
  }
  return result;
}

// V <- V (I + X) Z, exact enough for an E that errs by 2^-bits. Y stays: the next proof improves
// it.
template <class Scalar>
std::optional<Basis<Scalar>> next_basis(const ProvedBasis<Scalar>& round,
                                        const Regrouping<Scalar>& r, int bits, LongWork& work,
                                        const Context& context) {
  constexpr int kLargestCancellation = 60;  // bits: about as many as one Z in doubles has
  const Basis<Scalar>& basis = round.basis;
  const Index n = basis.values.size();
  const int condition = std::max(basis.largest_exponent(), 0);
  int growth = 0;
  for (const auto& mix : r.mixes) {
    const Matrix<Scalar> inverse = any_inverse(mix.z, context);
    if (inverse.size() == 0) return std::nullopt;
    growth = std::max(growth, exponent_above(largest_part(inverse) * largest_part(mix.z)));
  }
  const int least = -(condition + growth + bits + guard_bits(n) / 2);
  const int finer = least - (r.mixes.empty() ? 0 : std::min(condition, kLargestCancellation));
  const std::vector<Matrix<Scalar>> terms{
      regrouped<Scalar>(Matrix<Scalar>::Identity(n, n), r, work.team),
      regrouped(round.steps, r, work.team)};
  if (finer < kLeastUnit || !terms[0].allFinite() || !terms[1].allFinite()) return std::nullopt;
  const Long<Scalar> v = long_product(basis.vectors, Op::kPlain,
                                      long_sum(terms, basis.vectors.width(), finer), finer, work);
  // Y keeps its rows in their old order, which the first pass of its improvement puts right.
  return Basis<Scalar>{r.values, divide_columns(v, column_exponents(v.rounded(), &r.values), least),
                       basis.dual, basis.dual_exponents};
}

// The basis of a first pass. Nothing if B V has no inverse at all.
template <class Scalar>
std::optional<Basis<Scalar>> first_basis(const Coordinates<Scalar>& c, Eigenpairs<Scalar> pairs,
                                         const Context& context) {
  constexpr int kBits = 60;
  const Index n = pairs.values.size();
  const Operand<Scalar>* b = c.denominator();
  if (!pairs.vectors.allFinite() || !(parts(pairs.values).abs() < 0x1p400).all())
    return std::nullopt;
  divide_columns(pairs.vectors, column_exponents(pairs.vectors, &pairs.values));
  Matrix<Scalar> dual =
      any_inverse(b ? product<Scalar>(rounded_sum(*b), pairs.vectors, context.team) : pairs.vectors,
                  context)
          .adjoint();
  if (dual.size() == 0) return std::nullopt;
  Basis<Scalar> basis{pairs.values, {}, {}, column_exponents(dual)};
  divide_columns(dual, basis.dual_exponents);
  // The small entries of a graded basis are worth keeping.
  const int least = -kBits - std::max(basis.largest_exponent() - 16, 0);
  basis.vectors = {pairs.vectors, digit_width(n), least};
  basis.dual = {dual, digit_width(n), least};
  basis.vectors.redefine(least);
  basis.dual.redefine(least);
  return basis;
}

}  // namespace homotopy_eig
