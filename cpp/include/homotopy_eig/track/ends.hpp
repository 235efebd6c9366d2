// The bases of a step. They differ little: a turning pair has the vectors of one end, projected at
// the other. The diagonal of every other branch is its computed eigenvalue, to the bit.
#pragma once

#include <array>

#include "homotopy_eig/track/majorants.hpp"
#include "homotopy_eig/track/matching.hpp"

namespace homotopy_eig::track {

template <class Scalar>
class Ends {
 public:
  Packing packing;
  End<Scalar> first;
  End<Scalar> last;
  Indices branch;   // the column of the left frame that each packed column stands for
  Indices mate;     // the other packed column of a turning pair, or else the same
  Indices coupled;  // the packed columns of the turning pairs

  Ends(const Frame<Scalar>& left, const Frame<Scalar>& right, const Indices& order,
       const std::vector<TurningPair>& turning)
      : packing{length(order)} {
    const Index n = packing.order;
    const Indices slot = arrange(left, right, order, turning);
    first = {&left.point, Matrix<Scalar>(n, n), Matrix<Scalar>(n, n), Vector<Complex>(n)};
    last = {&right.point, Matrix<Scalar>(n, n), Matrix<Scalar>(n, n), Vector<Complex>(n)};
    mate.resize(n);
    for (Index k = 0; k < n; ++k) mate[k] = k;
    for (const auto& [i, j, place] : turning) {
      std::swap(mate[slot[i]], mate[slot[j]]);
      coupled.insert(coupled.end(), {slot[i], slot[j]});
      const Pair slots{slot[i], slot[j]};
      // Near an exceptional point the better basis is where the values are farther apart.
      if (place >= 0.5) {
        transport(slots, left, {i, j}, first, right, {order[i], order[j]}, last);
      } else {
        transport(slots, right, {order[i], order[j]}, last, left, {i, j}, first);
      }
    }
    for (Index k = 0; k < n - packing.pairs; ++k) {
      if (mate[k] != k) continue;
      const Index i = branch[k];
      const Index j = order[i];
      const Complex overlap = detail::inner(left.duals, i, right.images(), j);
      put(first, k, left, i, 1, 1);
      put(last, k, right, j, 1.0 / overlap, std::conj(overlap));
    }
  }

 private:
  using Pair = std::array<Index, 2>;

  // Sets `packing` and `branch`, and returns the inverse of the latter.
  Indices arrange(const Frame<Scalar>& left, const Frame<Scalar>& right, const Indices& order,
                  const std::vector<TurningPair>& turning) {
    const Index n = packing.order;
    Indices conjugate(n);
    for (Index i = 0; i < n; ++i) conjugate[i] = kIsReal<Scalar> ? left.partner(i) : i;
    for (const auto& [i, j, place] : turning) {
      const bool is_real = (place >= 0.5 ? left.values[i] : right.values[order[i]]).imag() == 0;
      conjugate[i] = is_real ? i : j;
      conjugate[j] = is_real ? j : i;
    }
    for (Index i = 0; i < n; ++i) packing.pairs += conjugate[i] > i;
    Indices slot(n);
    branch.resize(n);
    for (Index i = 0, single = 0, pair = packing.singles(); i < n; ++i) {
      const Index j = conjugate[i];
      slot[i] = j == i ? single++ : j > i ? pair++ : slot[j] + packing.pairs;
      branch[slot[i]] = i;
    }
    return slot;
  }

  // Column k, and its conjugate if it has one, from multiples of a vector and of its dual.
  void put(End<Scalar>& end, Index k, Complex value, const Complex* v, Complex v_factor,
           const Complex* z, Complex z_factor) const {
    const bool is_pair = k >= packing.singles();
    const auto write = [&](Matrix<Scalar>& target, const Complex* source, Complex factor) {
      const Eigen::Map<const Vector<Complex>> x(source, packing.order);
      if constexpr (kIsReal<Scalar>) {
        const auto real_part = [&](Index j, Complex c) {
          double* out = &target(0, j);
          const double* in = parts(x).data();
          for (Index i = 0; i < x.size(); ++i)
            out[i] = in[2 * i] * c.real() - in[2 * i + 1] * c.imag();
        };
        real_part(k, factor);
        if (is_pair) real_part(k + packing.pairs, {factor.imag(), -factor.real()});
      } else {
        target.col(k) = x * factor;
      }
    };
    write(end.basis, v, v_factor);
    write(end.dual, z, is_pair ? 2.0 * z_factor : z_factor);
    end.diagonal[k] = kIsReal<Scalar> && !is_pair ? value.real() : value;
    if (is_pair) end.diagonal[k + packing.pairs] = std::conj(value);
  }

  void put(End<Scalar>& end, Index k, const Frame<Scalar>& frame, Index i, Complex v_factor,
           Complex z_factor) const {
    put(end, k, frame.values[i], &frame.vectors(0, i), v_factor, &frame.duals(0, i), z_factor);
  }

  // With O = Y_source B V_target, the target takes V O^-1, O Y and the diagonal of O D O^-1.
  void transport(Pair slots, const Frame<Scalar>& source, Pair from, End<Scalar>& source_end,
                 const Frame<Scalar>& target, Pair to, End<Scalar>& target_end) const {
    const auto o = [&](Index i, Index j) {
      return detail::inner(source.duals, from[i], target.images(), to[j]);
    };
    for (Index k = 0, l = 1; k < 2; ++k, --l) {
      if (slots[k] >= packing.order - packing.pairs) continue;
      const Complex determinant = o(k, k) * o(l, l) - o(k, l) * o(l, k);
      const Complex own = o(l, l) / determinant;
      const Complex other = -o(l, k) / determinant;
      const Vector<Complex> v = target.vectors.col(to[k]) * own + target.vectors.col(to[l]) * other;
      const Vector<Complex> z = target.duals.col(to[k]) * std::conj(o(k, k)) +
                                target.duals.col(to[l]) * std::conj(o(k, l));
      const Complex value =
          o(k, k) * target.values[to[k]] * own + o(k, l) * target.values[to[l]] * other;
      put(source_end, slots[k], source, from[k], 1, 1);
      put(target_end, slots[k], value, v.data(), 1, z.data(), 1);
    }
  }
};

}  // namespace homotopy_eig::track
