// Approximate eigenpairs of small matrices, one in each lane. This takes only those whose
// eigenvalues are well apart, and checks its results as the general solver does.
#pragma once

#include "homotopy_eig/homotopy/small/vectors.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"

namespace homotopy_eig::small {

template <class Scalar>
class Solver {
 public:
  // Works on the lanes that are `wanted`, of a pack that has been scaled.
  Solver(Pack<Scalar>& pack, IntegerLanes wanted, bool vectors) : pack_(pack), solved_(wanted) {
    solve(vectors);
  }

  [[nodiscard]] bool has_solved(Index lane) const { return solved_[lane] != 0; }
  [[nodiscard]] std::int64_t steps(Index lane) const { return roots_.steps[lane]; }

  // The storage has the right size already. Empty matrices are not wanted.
  void extract(Index lane, Matrix<Scalar>& b, Eigenpairs<Scalar>& pairs) const {
    pairs.exponent = static_cast<int>(pack_.exponent[lane]);
    for (Index j = 0; j < b.cols(); ++j) {
      for (Index i = 0; i < pack_.order; ++i) b(i, j) = pack_.b[j][i][lane];
    }
    for (Index k = 0, j = 0; k < pack_.order; ++k) {
      const Complex value = roots_.z[k][lane];
      if (follows_pair<Scalar>(value)) continue;
      if (pairs.vectors.size() > 0) {
        store_vector(pairs.vectors, j, value, [&](Index i) { return vectors_[k][i][lane]; });
      }
      pairs.values[j++] = value;
      if (leads_pair<Scalar>(value)) pairs.values[j++] = std::conj(value);
    }
  }

 private:
  void solve(bool vectors) {
    solved_ &= pack_.is_plain();
    if (!any(solved_)) return;
    pack_.reduce();
    solved_ = find_roots(pack_, solved_, roots_);
    // The margin leaves room for the errors of the reduction.
    const Lanes allowed = stability_limit(pack_.order) / 4 * pack_.norm;
    solved_ &= are_apart();
    solved_ &= keeps_traces(allowed);
    for (Index k = 0; vectors && k < pack_.order && any(solved_); ++k) {
      solved_ &= find_vector(pack_, roots_.z[k], allowed, vectors_[k]);
    }
  }

  // Close values need care for their vectors, and tiny ones for their relative accuracy. A value
  // of a real matrix is made real if it is nearer to its own conjugate than the others are.
  IntegerLanes are_apart() {
    const Lanes least2 = square(1e-4) * pack_.norm * pack_.norm;
    IntegerLanes apart = ~IntegerLanes{};
    for (Index k = 0; k < pack_.order; ++k) {
      ComplexLanes& z = roots_.z[k];
      apart &= roots_.gap2[k] > least2 && abs2(z) > least2;
      if (kIsReal<Scalar>) z.im = 16 * z.im * z.im < roots_.gap2[k] ? Lanes{} : z.im;
    }
    return apart;
  }

  // Whether the values, as extract() gives them, have the power sums 0, 1 and 2 of H.
  [[nodiscard]] IntegerLanes keeps_traces(Lanes allowed) const {
    const auto h = [&](Index i, Index j) { return as_complex(pack_.h[j][i]); };
    Lanes count{};
    ComplexLanes first{};
    ComplexLanes second{};
    for (Index k = 0; k < pack_.order; ++k) {
      const ComplexLanes z = roots_.z[k];
      Lanes copies = broadcast(1.0);
      if (kIsReal<Scalar>) copies = z.im == 0 ? copies : z.im > 0 ? broadcast(2.0) : Lanes{};
      count += copies;
      first = first + (z * copies - h(k, k));
      second = second + (z * z * copies - h(k, k) * h(k, k));
      if (k > 0) second = second - h(k, k - 1) * h(k - 1, k) * broadcast(2.0);
    }
    if (kIsReal<Scalar>) first.im = second.im = Lanes{};
    return count == static_cast<double>(pack_.order) && sqrt(abs2(first)) <= allowed &&
           sqrt(abs2(second)) <= allowed * pack_.norm;
  }

  Pack<Scalar>& pack_;
  IntegerLanes solved_;
  Roots roots_;
  Square<ComplexLanes> vectors_;
};

}  // namespace homotopy_eig::small
