// Carries a certificate over to other numbers, by their distances from those that it is about.
// See docs/certificate.md, "Other solvers' pairs".
#pragma once

#include "homotopy_eig/certificate/cluster_basis.hpp"

namespace homotopy_eig {
namespace detail {

// For each of `values`, a different one of `own`. Near ones choose first, and pairs stay together.
inline Indices match_values(const Vector<Complex>& own, const Vector<Complex>& values) {
  const Index n = values.size();
  const auto distance = [&](Index i, Index j) {
    constexpr double kFar = std::numeric_limits<double>::max();
    return values[i] == own[j] ? 0 : std::min(abs1(values[i] - own[j]), kFar);
  };
  std::vector<char> taken(n, 0);
  const auto nearest = [&](Index i) {
    Index best = -1;
    double least = kInfinity;
    for (Index j = 0; j < n; ++j) {
      if (const double d = distance(i, j); taken[j] == 0 && (best < 0 || d < least)) {
        best = j;
        least = d;
      }
    }
    return best;
  };
  const auto leads = [n](const Vector<Complex>& z, Index i) {
    return z[i].imag() > 0 && i + 1 < n && z[i + 1] == std::conj(z[i]);
  };
  std::vector<std::pair<double, Index>> turns(n);
  for (Index i = 0; i < n; ++i) turns[i] = {distance(i, nearest(i)), i};
  std::ranges::sort(turns);
  Indices match(n, -1);
  for (const auto& [unused, i] : turns) {
    if (match[i] >= 0) continue;
    const Index j = match[i] = nearest(i);
    taken[j] = 1;
    if (leads(values, i) && leads(own, j) && match[i + 1] < 0 && taken[j + 1] == 0)
      taken[match[i + 1] = j + 1] = 1;
  }
  return match;
}

// At least the distance of v from a vector Q* t, where column c of Q* is within errors[c] of that
// of Q, whose columns have length 1. Then `chord` is that over the length of v.
inline double distance_from_span(const ConstView<Complex>& q, const ConstView<Complex>& solver,
                                 const Eigen::Ref<const Reals>& errors, Vector<Complex> v,
                                 double& chord) {
  const int exponent = exponent_above(parts(v).abs().maxCoeff());
  for (Complex& entry : v) entry = scaled(entry, -exponent);
  Vector<Complex> t = solver.adjoint() * v;
  t += solver.adjoint() * (v - q * t);
  const Reals sizes = t.unaryExpr([](Complex z) { return modulus_above(z); });
  // A complex product errs by 2.83 u, and each sum after it by 1.42 u.
  const double rounding = q.cols() == 1 ? 3 * kUnitRoundoff : product_error(q.cols());
  const double radius =
      up(root_above((v - q * t).squaredNorm()) + (sizes * (errors + rounding)).sum());
  chord = up(radius / v.norm());
  if (chord < 0.5) return scaled_above(radius, exponent);
  return chord = kInfinity;
}

}  // namespace detail

// The result in the order of `values`, with discs about those that contain its own. The claims
// about vectors are still those of its own, and the labels are not set.
inline Result with_values(const Result& own, const Vector<Complex>& values) {
  const Indices match = detail::match_values(own.eigenvalues, values);
  Result r = permuted(own, match);
  Certificate& c = r.certificate;
  for (Index i = 0; i < values.size(); ++i) {
    const Complex before = std::exchange(r.eigenvalues[i], values[i]);
    double& radius = c.eigenvalue_radius[i];
    if (std::isinf(values[i].real())) {
      const double least = down(down(std::abs(before)) - radius);
      if (radius < kInfinity)
        c.least_modulus[i] = least > 0x1p-1000 && least < kInfinity ? least : 0;
      radius = kInfinity;
    } else {
      c.least_modulus[i] = 0;
      if (values[i] != before) radius = barely_up(std::abs(values[i] - before) + radius);
    }
  }
  // Every other eigenvalue lies in its own old disc.
  for (Index i = 0; i < values.size(); ++i) {
    if (values[i] == own.eigenvalues[match[i]]) continue;
    for (Index j = 0; c.certified[i] && j < values.size(); ++j) {
      if (j != match[i] && ValueDisc(r, i).may_meet(ValueDisc(own, j))) c.certified[i] = false;
    }
  }
  return r;
}

// The certificate of given pairs, whose vectors may have any length.
inline Result with_pairs(const Result& own, const Vector<Complex>& values, Matrix<Complex> vectors,
                         const NormBounds& norm, Team& team) {
  Result r = with_values(own, values);
  Certificate& c = r.certificate;
  const Index n = values.size();
  const Matrix<Complex> reference = r.basis();
  c.basis.resize(0, 0);
  Reals chords = Reals::Constant(n, kInfinity);
  const Indices labels(c.cluster.begin(), c.cluster.end());
  const Indices sizes = cluster_sizes(labels);
  for (Index i = 0; i < n; ++i) {
    const bool alone = sizes[labels[i]] == 1;
    if (!alone && c.eigenvector_radius[i] == kInfinity) continue;
    const Reals& errors = alone ? c.basis_radius : c.eigenvector_radius;
    const double radius = detail::distance_from_span(
        reference.col(i), reference.col(i), errors.segment(i, 1), vectors.col(i), chords[i]);
    c.eigenvector_radius[i] = radius;
    if (alone) c.basis_radius[i] = radius;
  }
  const Indices relabelled = cluster_labels(r);
  for (const Indices& group : shared_labels(labels)) {
    // The old labels may have linked discs that are apart by less than the slack.
    const auto stays = [&](Index i) { return relabelled[i] == relabelled[group[0]]; };
    if (!std::ranges::all_of(group, stays)) c.basis_radius(group) = kInfinity;
    const Matrix<Complex> q = reference(Eigen::indexing::all, group);
    const Reals errors = c.basis_radius(group);
    Matrix<Complex> given = vectors(Eigen::indexing::all, group);
    for (auto column : given.colwise()) column.stableNormalize();
    if (!(errors < kInfinity).all()) continue;
    if (!are_independent(given, team)) {
      if (c.basis.size() == 0) c.basis = vectors;
      c.basis(Eigen::indexing::all, group) = q;
      c.eigenvector_radius(group) = chords(group) = kInfinity;
      continue;
    }
    const Matrix<Complex> root = inverse_cholesky(product<Complex>(q, q, team, Op::kAdjoint), team);
    const Matrix<Complex> solver =
        product<Complex>(product<Complex>(q, root, team), Matrix<Complex>(root.adjoint()), team);
    for (const Index i : group) {
      double chord = 0;
      c.basis_radius[i] = detail::distance_from_span(q, solver, errors, vectors.col(i), chord);
    }
  }
  r.eigenvectors = std::move(vectors);
  label_clusters(r);
  for (Index i = 0; i < n; ++i) {
    c.approximate_eigenpair[i] =
        is_approximate(norm.relative(c.eigenvalue_radius[i]), chords[i], c.condition[i]);
  }
  return r;
}

// Whether disc i of `r` is certified and meets only disc j of `other`, which is certified too. Both
// then hold the same eigenvalue.
inline bool is_same_eigenvalue(const Result& r, Index i, const Result& other, Index j) {
  bool same = r.certificate.certified[i] && other.certificate.certified[j];
  for (Index k = 0; same && k < other.eigenvalues.size(); ++k)
    same = ValueDisc(r, i).may_meet(ValueDisc(other, k)) == (k == j);
  return same;
}

// Takes the vectors of another certificate where their radii are below `limits`, which are at most
// those of `r`.
inline void adopt_vectors(Result& r, const Result& other, const Reals& limits,
                          const NormBounds& norm) {
  Certificate& c = r.certificate;
  const Indices match = detail::match_values(other.eigenvalues, r.eigenvalues);
  const Indices sizes = cluster_sizes({c.cluster.begin(), c.cluster.end()});
  for (Index i = 0; i < length(match); ++i) {
    const Index j = match[i];
    const double radius = other.certificate.eigenvector_radius[j];
    if (!(radius < limits[i]) || sizes[c.cluster[i]] > 1) continue;
    if (!is_same_eigenvalue(other, j, r, i)) continue;
    r.eigenvectors.col(i) = other.eigenvectors.col(j);
    if (c.basis.size() > 0) c.basis.col(i) = other.eigenvectors.col(j);
    c.eigenvector_radius[i] = c.basis_radius[i] = radius;
    c.condition[i] = std::min(c.condition[i], other.certificate.condition[j]);
  }
  flag_approximate(r, norm);
}

// `whole` with the values and discs of `narrow`, which is another true certificate. The two may
// pair off the eigenvalues differently. But discs that contain both have the same eigenvalues in
// each of their clusters, so a claim about such a cluster stays if it is a cluster of the narrow
// discs too.
inline Result with_discs(const Result& whole, const Result& narrow, const NormBounds& norm) {
  Result r = with_values(whole, narrow.eigenvalues);
  Certificate& c = r.certificate;
  c.eigenvalue_radius = c.eigenvalue_radius.max(narrow.certificate.eigenvalue_radius);
  c.least_modulus = c.least_modulus.min(narrow.certificate.least_modulus);
  const Indices wide = cluster_labels(r);
  c.eigenvalue_radius = narrow.certificate.eigenvalue_radius;
  c.least_modulus = narrow.certificate.least_modulus;
  const Indices labels = cluster_labels(r);
  const Indices wide_sizes = cluster_sizes(wide);
  const Indices sizes = cluster_sizes(labels);
  const Indices match = detail::match_values(whole.eigenvalues, narrow.eigenvalues);
  c.certified.setZero();
  for (Index i = 0; i < length(labels); ++i) {
    if (wide_sizes[wide[i]] == sizes[labels[i]]) continue;
    if (sizes[labels[i]] > 1 || !is_same_eigenvalue(whole, match[i], narrow, i))
      c.eigenvector_radius[i] = c.left_eigenvector_radius[i] = c.condition[i] = kInfinity;
    c.basis_radius[i] = c.eigenvector_radius[i];
    if (c.basis.size() > 0) c.basis.col(i) = r.eigenvectors.col(i);
  }
  label_clusters(r);
  flag_approximate(r, norm);
  return r;
}

}  // namespace homotopy_eig
