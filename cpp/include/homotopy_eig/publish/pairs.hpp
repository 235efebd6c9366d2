// Takes eigenpairs of the balanced matrix to the caller's matrix, and carries their bounds through
// every rounding on the way. See docs/certificate.md, "The numbers returned".
#pragma once

#include "homotopy_eig/certificate/corrections.hpp"
#include "homotopy_eig/certificate/labels.hpp"
#include "homotopy_eig/linalg/normalise.hpp"
#include "homotopy_eig/policy.hpp"

namespace homotopy_eig {
namespace detail {

// Writes the vectors. finish(i, x) may change x, the vector i of B, and returns a function that is
// told how it was normalised.
template <class Scalar, class Finish>
void publish_vectors(const Frame<Scalar>& b, const Eigenpairs<Scalar>& pairs, Complex* target,
                     Team& team, const Finish& finish) {
  const Index n = pairs.values.size();
  Eigen::Map<Matrix<Complex>> vectors(target, pairs.vectors.rows(), n);
  const bool plain = b.is_plain();
  for_strips<Scalar>(pairs.values, 100 * static_cast<double>(vectors.size()), team,
                     [&](Range strip) {
                       for (Index i = strip.begin; i < strip.end; ++i) {
                         if (follows_pair<Scalar>(pairs.values[i])) {
                           vectors.col(i) = vectors.col(i - 1).conjugate();
                           parts(vectors.col(i)) += 0.0;  // -0 becomes 0
                           continue;
                         }
                         load_vector(pairs.vectors, i, pairs.values[i], vectors.col(i));
                         const auto record = finish(i, vectors.col(i));
                         if (!plain) vectors.col(i).array() *= b.diagonal;
                         record(normalise(vectors.col(i)));
                       }
                     });
}

// Writes the vectors, and their distances from exact ones as basis_radius.
template <class Scalar>
void publish_enclosed_vectors(const Frame<Scalar>& b, const Eigenpairs<Scalar>& pairs,
                              const Enclosure<Scalar>& enclosure,
                              const std::vector<Correction>& corrections, const Output& out,
                              Team& team) {
  publish_vectors(b, pairs, out.vectors, team, [&](Index i, Eigen::Ref<Vector<Complex>> x) {
    const Index partner = partner_column<Scalar>(i, pairs.values[i]);
    double omitted = 0;
    if (enclosure.steps.size() > 0 && corrections[i].vector) {
      x += enclosure.steps.col(i);
      if constexpr (kIsReal<Scalar>) {
        if (partner != i) x.imag() += enclosure.steps.col(partner);
      }
    } else if (enclosure.steps.size() > 0) {
      omitted =
          root_above((enclosure.steps.middleCols(i, partner - i + 1).cwiseAbs2().array().colwise() *
                      b.diagonal.square())
                         .sum());
    }
    return [&, i, partner, omitted](Normalisation normalised) {
      // The sum errs by u and the complex product by 2.83 u, relative to a result of norm 1.
      const double rounding = 4 * kUnitRoundoff + normalised.moved;
      for (const Index j : {i, partner}) {
        const double radius =
            up(normalised.factor * (enclosure.pairs[j].vector_error + omitted) + rounding);
        out.basis_radius[j] =
            radius < 0.5 ? radius : kInfinity;  // a ball that holds 0 says nothing
      }
    };
  });
}

}  // namespace detail

// Without a certificate.
template <class Scalar>
void publish(const Frame<Scalar>& b, const Eigenpairs<Scalar>& pairs, const Output& out,
             Team& team) {
  for (Index i = 0; i < pairs.values.size(); ++i)
    out.values[i] = scaled(pairs.values[i], b.exponent);
  if (out.vectors == nullptr) return;
  detail::publish_vectors(b, pairs, out.vectors, team,
                          [](Index, const auto&) { return [](Normalisation) {}; });
}

// With one, but for the labels, which withdraw the claims about vectors of discs that are not
// certified. `norm` is the Frobenius norm of the caller's matrix in the units of B.
// False if a cluster is wide or leaves some column without a radius, so that another proof may do
// better.
template <class Scalar>
bool publish(const Frame<Scalar>& b, const Eigenpairs<Scalar>& pairs,
             const Enclosure<Scalar>& enclosure, const std::vector<Correction>& corrections,
             double norm, const Output& out, Team& team) {
  detail::publish_enclosed_vectors(b, pairs, enclosure, corrections, out, team);
  const double narrow = policy::kTight * b.a.values.norm();
  bool simple = true;
  bool tight = true;
  for (Index i = 0; i < pairs.values.size(); ++i) {
    const PairEnclosure& pair = enclosure.pairs[i];
    const Complex w = pairs.values[i];
    out.values[i] = scaled(corrections[i].value ? w + pair.shift : w, b.exponent);
    const Complex centre = scaled(out.values[i], -b.exponent);
    const double moved = modulus_above(centre - w);
    double radius =
        up(modulus_above((centre - w) - pair.shift) + kUnitRoundoff * moved + pair.radius);
    if (norm == 0 && w == 0.0) radius = 0;
    out.eigenvalue_radius[i] = scaled_above(radius, b.exponent);
    radius = scaled_above(out.eigenvalue_radius[i], -b.exponent);
    out.certified[i] = up(moved + radius) < pair.clearance;
    out.cluster[i] = i;
    out.least_modulus[i] = 0;
    out.left_eigenvector_radius[i] = kInfinity;
    out.eigenvector_radius[i] = out.basis_radius[i];
    out.condition[i] = pair.inverse_norm < kInfinity ? up(norm * pair.inverse_norm) : kInfinity;
    out.approximate_eigenpair[i] = is_approximate(radius == 0 ? 0 : radius / norm,
                                                  out.eigenvector_radius[i], out.condition[i]);
    simple = simple && pair.clearance > 0;
    tight = tight && out.basis_radius[i] <= policy::kVectorInDoubles &&
            (pair.clearance > 0 || pair.radius <= narrow);
  }
  return simple || tight || norm == 0;
}

}  // namespace homotopy_eig
