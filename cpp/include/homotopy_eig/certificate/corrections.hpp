// Chooses where to take the Newton step that the proof has computed. The choice bears on accuracy
// and stability alone: a step not taken is added to the radius.
#pragma once

#include "homotopy_eig/certificate/enclosure.hpp"
#include "homotopy_eig/certificate/frame.hpp"
#include "homotopy_eig/linalg/residuals.hpp"

namespace homotopy_eig {

struct Correction {
  bool value = false;
  bool vector = false;
};

namespace detail {

// Whether the corrected values have the first two power sums of B. Correcting some ill-conditioned
// values and not their neighbours spoils those.
template <class Scalar>
bool keeps_traces(const Matrix<Scalar>& b, const Vector<Complex>& values,
                  const Enclosure<Scalar>& enclosure, const std::vector<Correction>& chosen,
                  double norm) {
  Complex first = 0;
  Complex second = 0;
  const auto allowed = [&] {
    return std::max(modulus(first), modulus(second) / norm) <= stability_limit(b.rows()) * norm;
  };
  for (Index i = 0; i < values.size(); ++i) {
    const Complex shift = chosen[i].value ? enclosure.pairs[i].shift : 0;
    first += shift;
    second += shift * (2.0 * values[i] + shift);
  }
  if (allowed()) return true;
  first += values.sum() - b.trace();
  second += values.array().square().sum() - b.cwiseProduct(b.transpose()).sum();
  return allowed();
}

}  // namespace detail

// `norm` is that of the caller's matrix, in the units of B.
template <class Scalar>
std::vector<Correction> choose_corrections(const Frame<Scalar>& b, const Eigenpairs<Scalar>& pairs,
                                           const Enclosure<Scalar>& enclosure, double norm,
                                           Team& team) {
  constexpr double kShortStep = 0.1;
  const Vector<Complex>& values = pairs.values;
  const Index n = values.size();
  const double rounding = kEpsilon * norm;
  std::vector<Correction> chosen(n);
  const auto is_slight = [&](Index i) { return modulus(enclosure.pairs[i].shift) <= rounding; };
  Reals measured;
  // An ill-conditioned basis makes step_residual far too large, and then the residuals are
  // measured.
  const auto stays_stable = [&](Index i) {
    const double limit = stability_limit(n) * norm;
    if (enclosure.pairs[i].step_residual <= limit) return true;
    if (measured.size() == 0) {
      const auto value = [&](Index j) { return values[j] + enclosure.pairs[j].shift; };
      measured = residual_norms<Scalar>(b.a.values, b.diagonal, pairs.vectors + enclosure.steps,
                                        values, value, team);
    }
    return measured[i] <= limit;
  };
  for (Index i = 0; i < n; ++i) {
    // The residual after the step is about (old residual + shift) step_terms + step_residual.
    const PairEnclosure& pair = enclosure.pairs[i];
    chosen[i].vector = pair.step_terms <= kShortStep &&
                       pair.step_terms * modulus(pair.shift) <= 4 * rounding && stays_stable(i);
    chosen[i].value = chosen[i].vector || is_slight(i);
  }
  if (detail::keeps_traces(b.a.values, values, enclosure, chosen, norm)) return chosen;
  for (Index i = 0; i < n; ++i) {
    if (!is_slight(i)) chosen[i] = {};
  }
  return chosen;
}

}  // namespace homotopy_eig
