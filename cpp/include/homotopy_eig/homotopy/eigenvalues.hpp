// The eigenvalues of a Hessenberg matrix. The start matrix of the homotopy is H with its middle
// subdiagonal entry set to 0, whose eigenvalues come from its two halves in the same way.
#pragma once

#include <optional>

#include "homotopy_eig/homotopy/find_roots.hpp"

namespace homotopy_eig {

// Sets negligible subdiagonal entries to 0 and returns the unreduced blocks. An entry must be small
// beside its neighbours too, so that the small eigenvalues of a graded matrix keep their digits.
template <class Scalar>
std::vector<Range> deflate(Matrix<Scalar>& h) {
  constexpr double kSmallBesideNeighbours = 1e-12;
  const double negligible = 2 * kEpsilon * h.norm();
  std::vector<Range> blocks{{0, h.rows()}};
  for (Index i = 1; i < h.rows(); ++i) {
    const double neighbours = largest_part(h(i - 1, i - 1)) + largest_part(h(i, i));
    const double limit = std::min(negligible, kSmallBesideNeighbours * neighbours);
    if (largest_part(h(i, i - 1)) > std::max(limit, kSmallestSubdiagonal)) continue;
    h(i, i - 1) = 0;
    blocks.back().end = i;
    blocks.push_back({i, h.rows()});
  }
  return blocks;
}

// How far the first two power sums of the values are from trace(H) and trace(H^2), relative to the
// powers of `norm`. Values that each have a small residual can still fail this by many digits.
template <class Scalar>
double trace_error(const HessenbergView<Scalar>& h, const Vector<Complex>& values, double norm) {
  Complex first = 0;
  Complex second = 0;
  for (Index i = 0; i < h.rows(); ++i) {
    first += values[i] - h(i, i);
    second += values[i] * values[i] - h(i, i) * h(i, i);
    if (i > 0) second -= 2.0 * h(i, i - 1) * h(i - 1, i);
  }
  return std::max(modulus(first), modulus(second) / norm) / norm;
}

namespace detail {

// For order 1 and 2 the paths are known in closed form.
template <class Scalar>
Vector<Complex> leaf_eigenvalues(const HessenbergView<Scalar>& h) {
  Vector<Complex> values = Vector<Complex>::Constant(h.rows(), h(0, 0));
  if (h.rows() == 1) return values;
  values[1] = h(1, 1);
  const Scalar half = (h(0, 0) - h(1, 1)) / 2.0;
  const Scalar coupling = h(0, 1) * h(1, 0);
  const Scalar discriminant = half * half + coupling;
  if constexpr (kIsReal<Scalar>) {
    if (discriminant < 0) {
      values[0] = {(h(0, 0) + h(1, 1)) / 2, std::sqrt(-discriminant)};
      values[1] = std::conj(values[0]);
      return values;
    }
  }
  const Scalar root = std::sqrt(discriminant);
  const Scalar larger = abs2(half + root) >= abs2(half - root) ? half + root : half - root;
  if (larger != Scalar(0)) {
    values[0] += coupling / larger;
    values[1] -= coupling / larger;
  }
  return values;
}

// Solving a half of up to this order costs more than the longer paths from its leaves do.
inline constexpr Index kLargestUnsolved = 8;

// The eigenvalues of the two halves, roughly. `threads` of the team are to work on them.
template <class Scalar>
Vector<Complex> start_values(const HessenbergView<Scalar>& h, Index threads, Context& context) {
  const Index n = h.rows();
  const Index middle = n > 4 ? n / 4 * 2 : 2;  // even, so that the leaves have order 2
  Vector<Complex> values(n);
  const auto solve_half = [&](Index which) {
    const Range half = which == 0 ? Range{0, middle} : Range{middle, n};
    const HessenbergView<Scalar> block = h.block(half);
    if (half.size() <= 2) {
      values.segment(half.begin, half.size()) = leaf_eigenvalues<Scalar>(block);
      return;
    }
    Vector<Complex> start = start_values<Scalar>(block, threads, context);
    if (half.size() <= kLargestUnsolved) {
      values.segment(half.begin, half.size()) = start;
      return;
    }
    RootFinder<Scalar> finder(block, std::move(start), context);
    finder.approximate();
    values.segment(half.begin, half.size()) = finder.roots();
  };
  // Two threads take a half each. More do better to share the sweeps of one half after the other.
  constexpr Index kTooSmallForSweeps = 128;
  const bool by_halves = threads <= 2 || n <= kTooSmallForSweeps;
  context.team.for_each(2, by_halves ? 500 * static_cast<double>(n * n) : 0, solve_half);
  return values;
}

}  // namespace detail

// The eigenvalues of an unreduced block, or nothing if they are not backward stable as a set.
// `allowed` is the backward error that the whole matrix permits.
template <class Scalar>
std::optional<Vector<Complex>> block_eigenvalues(const HessenbergView<Scalar>& h, double allowed,
                                                 Context& context) {
  if (h.rows() <= 2) return detail::leaf_eigenvalues<Scalar>(h);
  const double norm = h.norm();
  RootFinder<Scalar> finder(h, detail::start_values<Scalar>(h, context.team.size(), context),
                            context);
  const auto error = [&] { return trace_error<Scalar>(h, finder.roots(), norm) * norm; };
  // The margin leaves room for the errors of the other blocks and of the reduction.
  if (finder.converge(Precision::kWorking) && error() <= allowed / 4) return finder.roots();
  if (finder.converge(Precision::kTwofold) && error() <= allowed) return finder.roots();
  return std::nullopt;
}

// The eigenvalues of H, block after block.
template <class Scalar>
std::optional<Vector<Complex>> hessenberg_eigenvalues(const HessenbergView<Scalar>& h,
                                                      const std::vector<Range>& blocks,
                                                      Context& context) {
  const double norm = h.norm();
  const double limit = stability_limit(h.rows());
  Vector<Complex> values(h.rows());
  for (const Range block : blocks) {
    const auto found = block_eigenvalues<Scalar>(h.block(block), limit * norm, context);
    if (!found) return std::nullopt;
    values.segment(block.begin, block.size()) = *found;
  }
  if (norm > 0 && !(trace_error<Scalar>(h, values, norm) <= limit)) return std::nullopt;
  return values;
}

}  // namespace homotopy_eig
