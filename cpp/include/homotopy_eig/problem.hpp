// A matrix or pencil as the caller means it, and what the caller wants of it.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

// Every matrix whose entries are within `radius` of values + tails[0] + tails[1] + ...
template <class Scalar>
struct Operand {
  Matrix<Scalar> values;
  std::vector<Matrix<Scalar>> tails = {};
  Matrix<double> radius = {};  // empty for 0

  [[nodiscard]] bool is_plain() const { return tails.empty() && radius.size() == 0; }

  [[nodiscard]] bool is_zero(Index i, Index j) const {
    if (values(i, j) != Scalar(0) || (radius.size() > 0 && radius(i, j) != 0)) return false;
    return std::ranges::all_of(tails, [&](const auto& tail) { return tail(i, j) == Scalar(0); });
  }

  [[nodiscard]] bool is_zero() const {
    const auto is_zero = [](const auto& x) { return (parts(x) == 0).all(); };
    return is_zero(values) && is_zero(radius) && std::ranges::all_of(tails, is_zero);
  }

  // The largest part of each entry's terms.
  [[nodiscard]] Eigen::ArrayXXd sizes() const {
    Eigen::ArrayXXd largest = sizes_of(values);
    for (const Matrix<Scalar>& tail : tails) largest = largest.max(sizes_of(tail));
    if (radius.size() > 0) largest = largest.max(radius.array());
    return largest;
  }

  // The norm of the radius over that of the values, roughly, and 1 at most.
  [[nodiscard]] double uncertainty() const {
    if (radius.size() == 0) return 0;
    const double unit = std::max({radius.maxCoeff(), parts(values).abs().maxCoeff(), 0x1p-1000});
    return std::fmin(
        std::sqrt((parts(radius) / unit).square().sum() / (parts(values) / unit).square().sum()),
        1);
  }

  // The same change of each matrix.
  template <class Change>
  [[nodiscard]] Operand map(const Change& change) const {
    Operand changed{change(values)};
    for (const Matrix<Scalar>& tail : tails) changed.tails.push_back(change(tail));
    if (radius.size() > 0) changed.radius = change(radius);
    return changed;
  }
};

// A v = w B v. Without b, B = I.
template <class Scalar>
struct Problem {
  Operand<Scalar> a;
  std::optional<Operand<Scalar>> b = {};

  [[nodiscard]] Index order() const { return a.values.rows(); }
  [[nodiscard]] bool has_radius() const {
    return a.radius.size() > 0 || (b && b->radius.size() > 0);
  }
  [[nodiscard]] bool is_finite() const {
    return (parts(a.values) * 0.0).sum() == 0 && (!b || (parts(b->values) * 0.0).sum() == 0);
  }
  [[nodiscard]] bool is_plain_matrix() const { return !b && a.is_plain(); }
};

// The eigenvalues with these indices or, where there are none, those in (low, high].
struct Subset {
  Range indices = {};
  double low = -kInfinity;
  double high = kInfinity;
};

struct Request {
  bool vectors = true;
  bool left = false;      // needs the vectors
  bool certify = true;    // without the vectors, only what it says of the values counts
  bool definite = false;  // A is Hermitian, and B positive definite but for rows of zeros
  // Every radius is to be at most max(rtol |w|, atol). Without rtol, six digits within a budget.
  std::optional<double> rtol = {};
  std::optional<double> atol = {};
  std::uint64_t seed = 0;
  // Called before each costly round, on any thread, with its number and the bytes that it needs.
  // False ends the work with the result so far.
  std::function<bool(int, double)> may_start_round = {};
  bool stable = true;    // false where only the certificate is used, and the residuals do not count
  bool thrifty = false;  // nobody asked for the proof, so its budget does not grow with the order
  bool single = false;   // the result is to hold numbers of single precision
  // For a definite problem. Types 2 and 3 are A B v = w v and B A v = w v.
  int type = 1;
  std::optional<Subset> subset = {};
};

}  // namespace homotopy_eig
