// An orthonormal basis for a group whose vectors are nearly parallel. The long vectors are combined
// by triangular matrices of doubles, and the exact ones by the same. See docs/rounds.md, "Vectors".
#pragma once

#include "homotopy_eig/certificate/subspaces.hpp"

namespace homotopy_eig {

// Whether columns of length 1 are far enough from dependence to serve as a basis.
inline bool are_independent(const Matrix<Complex>& x, Team& team) {
  constexpr double kLargestInverse = 1e3;
  const Matrix<Complex> c = inverse_cholesky(product<Complex>(x, x, team, Op::kAdjoint), team);
  return c.allFinite() && largest_part(c) <= kLargestInverse;
}

// Makes a cluster's columns of the basis, which have length 1, orthonormal as far as doubles can.
// The exact ones take the same combinations.
inline void straighten(Certificate& proof, const Indices& group, Team& team) {
  constexpr double kLargestInverse = 1e6;  // two passes then leave only rounding
  const Unscaling none{std::vector<int>(proof.basis.rows())};
  for (int pass = 0; pass < 2 && proof.basis_radius(group).allFinite(); ++pass) {
    Matrix<Complex> x = proof.basis(Eigen::indexing::all, group);
    const Matrix<Complex> c = inverse_cholesky(product<Complex>(x, x, team, Op::kAdjoint), team);
    if (!c.allFinite() || largest_part(c) > kLargestInverse) return;
    Reals radius =
        moduli(c).transpose() * (proof.basis_radius(group) + product_error(c.rows())).matrix();
    x = product<Complex>(x, c, team);
    for (Index j = 0; j < x.cols(); ++j) radius[j] = none.publish(x.col(j), up(radius[j]));
    if (!radius.allFinite()) return;
    proof.basis(Eigen::indexing::all, group) = x;
    proof.basis_radius(group) = radius;
    if (largest_part(c) < 2) return;
  }
}

// V with the complex vectors of a real problem, exactly.
template <class Scalar>
Long<Complex> complex_vectors(const Basis<Scalar>& basis) {
  const Long<Scalar>& v = basis.vectors;
  Long<Complex> result(v.rows(), v.cols(), v.width(), v.unit(0), v.unit(v.count() - 1));
  for (Index s = 0; s < v.count(); ++s) {
    auto target = result.slices(s);
    target = v.slices(s).template cast<Complex>();
    for (Index j = 0; j < v.cols(); ++j) {
      if (!leads_pair<Scalar>(basis.values[j])) continue;
      target.col(j).imag() = target.col(j + 1).real();
      target.col(j + 1) = target.col(j).conjugate();
    }
  }
  return result;
}

// Columns that are orthonormal after scaling, and bounds on their distances from the group's
// invariant subspace. Nothing if the passes do not end.
template <class Scalar>
std::optional<EnclosedSide<Complex>> orthonormal_basis(const ProvedBasis<Scalar>& round,
                                                       const Long<Complex>& v, const Indices& group,
                                                       const Unscaling& d, LongWork& work) {
  constexpr int kMostPasses = 48;  // each takes some six digits off the condition
  const Index n = v.rows();
  const Index k = length(group);
  const Ball<Complex>& x = round.decoupling.steps;
  const int least =
      std::max(-(std::max(round.basis.largest_exponent(), 0) + 64 + guard_bits(n)), kLeastUnit);
  const double column_of_ones = root_above(d.above.square().sum());
  Matrix<Complex> own = Matrix<Complex>::Zero(n, k);
  for (Index j = 0; j < k; ++j) own(group[j], j) = 1;
  Vector<double> error =
      x.radius(Eigen::indexing::all, group).transpose() * complex_lengths(round, d);
  Long<Complex> columns = long_product(
      v, Op::kPlain,
      long_sum<Complex>({own, x.centre(Eigen::indexing::all, group)}, v.width(), least), least,
      work);
  bool done = false;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    error = (error.array() + std::exchange(columns.error, 0) * column_of_ones).unaryExpr(&up);
    const Matrix<Complex> rounded = columns.rounded();
    const Vector<double> lengths = d.lengths(rounded);
    if (done) return EnclosedSide<Complex>{rounded, error + 3 * kUnitRoundoff * lengths, {}};
    const Matrix<Complex> unit =
        d.above.matrix().asDiagonal() * rounded * lengths.cwiseInverse().asDiagonal();
    Matrix<Complex> gram = product<Complex>(unit, unit, work.team, Op::kAdjoint);
    Matrix<Complex> c = inverse_cholesky(gram, work.team);
    done = c.allFinite() && largest_part(c) < 4;
    if (!c.allFinite() || largest_part(c) > 1e6) {
      gram.diagonal().array() += 0x1p-46 * static_cast<double>(k);
      c = inverse_cholesky(gram, work.team);
    }
    c = lengths.cwiseInverse().asDiagonal() * c;
    if (!c.allFinite() || largest_part(c) > 0x1p200) break;
    error = moduli(c).transpose() * error;
    columns = long_product(columns, Op::kPlain, {c, v.width(), least}, least, work);
  }
  return std::nullopt;
}

}  // namespace homotopy_eig
