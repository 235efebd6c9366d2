// Solves the block of each group by the homotopy in doubles, about its own centre and at its own
// scale. Nothing here needs a proof.
#pragma once

#include "homotopy_eig/certificate/decoupling.hpp"
#include "homotopy_eig/homotopy/hermitian/solve.hpp"
#include "homotopy_eig/homotopy/solve.hpp"
#include "homotopy_eig/linalg/cholesky.hpp"

namespace homotopy_eig {

// Eigenpairs of the matrix itself, with columns whose largest part is in [1/2, 1).
template <class Scalar>
Eigenpairs<Scalar> unbalanced(Solution<Scalar> solution) {
  auto& [b, pairs] = solution;
  for (Complex& value : pairs.values) value = scaled(value, pairs.exponent);
  pairs.exponent = 0;
  if (pairs.vectors.size() == 0) return std::move(pairs);
  if (!b.is_plain()) pairs.vectors.array().colwise() *= b.diagonal.template cast<Scalar>();
  divide_columns(pairs.vectors, column_exponents(pairs.vectors, &pairs.values));
  return std::move(pairs);
}

// Eigenpairs of A with noise of `level` times its norm, after balancing. The noise splits a Jordan
// block, whose vectors would be equal. More is added if the homotopy fails.
template <class Scalar>
std::optional<Eigenpairs<Scalar>> solve_with_noise(const Matrix<Scalar>& a, double level,
                                                   Context& context) {
  constexpr int kAttempts = 3;
  const Index n = a.rows();
  Balanced<Scalar> b = balance(scale_only(a), block_triangular_form(a));
  const double norm = b.matrix.norm();
  for (int attempt = 0; attempt < kAttempts; ++attempt, level *= 0x1p6) {
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i)
        b.matrix(i, j) += level * norm / static_cast<double>(n) * context.noise(j, attempt * n + i);
    }
    if (auto solution = solve_general(b.matrix, true, context)) {
      solution->balanced.diagonal *= b.diagonal;
      solution->pairs.exponent += b.exponent;
      return unbalanced(std::move(*solution));
    }
  }
  return std::nullopt;
}

// New values, and their vectors as combinations of the decoupled columns.
template <class Scalar>
struct Regrouping {
  struct Mix {
    Range columns;
    Matrix<Scalar> z;
  };
  Indices order;  // the columns are first put in this order, so that each group is a range
  Vector<Complex> values;
  std::vector<Mix> mixes;
};

enum class Treatment : char {
  kKeep,     // the values and the columns stay
  kFlatten,  // all get the mean value, and their columns are taken for eigenvectors
  kSolve,    // or flatten, if the block is no larger than its errors or than `negligible`
};

template <class Scalar>
class Regrouper {
 public:
  // For a Hermitian problem, gram(columns) is V^H B V on those decoupled columns.
  using Gram = std::function<Matrix<Scalar>(const Indices&)>;

  Regrouper(const Decoupling& d, const Vector<Complex>& layout, Gram gram, Context& context)
      : d_(d), layout_(layout), gram_(std::move(gram)), context_(context) {}

  // treat(k) says what becomes of group k. negligible(|centre|) is a size of a block.
  template <class Treat, class Negligible>
  Regrouping<Scalar> run(const Treat& treat, const Negligible& negligible) && {
    result_.values.resize(layout_.size());
    result_.order.reserve(layout_.size());
    for (Index k = 0; k < length(d_.groups); ++k) {
      const Indices& group = d_.groups[k];
      if (follows_pair<Scalar>(layout_[group[0]])) continue;  // it mirrors an earlier group
      const bool off_axis =
          std::ranges::all_of(group, [&](Index j) { return leads_pair<Scalar>(layout_[j]); });
      const Index first = length(result_.order);
      for (const Index j : group) {
        result_.order.push_back(j);
        if (off_axis) result_.order.push_back(j + 1);
      }
      const Range range{first, length(result_.order)};
      for (Index i = first; i < range.end; ++i) result_.values[i] = layout_[result_.order[i]];
      if (group.size() == 1) {
        const Centre centre = d_.centres[group[0]];
        set(first, centre.high + (centre.low + d_.blocks.centre(group[0], group[0])), off_axis);
      } else if (const Treatment treatment = treat(k); treatment != Treatment::kKeep) {
        solve(group, range, off_axis, treatment == Treatment::kFlatten, negligible);
      }
    }
    return std::move(result_);
  }

 private:
  // Sets a real value, a value of a complex problem, or both values of a pair.
  void set(Index i, Complex value, bool pair) {
    if (pair) {
      result_.values[i] = {value.real(), std::max(std::abs(value.imag()), 0x1p-950)};
      result_.values[i + 1] = std::conj(result_.values[i]);
    } else {
      result_.values[i] = kIsReal<Scalar> || gram_ ? value.real() : value;
    }
  }

  template <class Negligible>
  void solve(const Indices& group, Range range, bool off_axis, bool flatten,
             const Negligible& negligible) {
    const Index k = length(group);
    Matrix<Complex> block = d_.blocks.centre(group, group);
    const Bounds error = d_.blocks.radius(group, group);
    const Centre origin{d_.centres[group[0]].high};
    for (Index j = 0; j < k; ++j) block(j, j) += d_.centres[group[j]] - origin;
    const Complex mean = block.trace() / static_cast<double>(k);
    Complex centre = origin.high + mean;
    if (!off_axis && (kIsReal<Scalar> || gram_)) centre.imag(0);
    Matrix<Complex> about_mean = block;
    about_mean.diagonal().array() -= mean;
    for (Index j = 0; j < k; ++j) {
      block(j, j) = d_.blocks.centre(group[j], group[j]) + (d_.centres[group[j]] - Centre{centre});
    }
    const double size = moduli(about_mean).maxCoeff();
    flatten = flatten || size <= std::max(4 * error.maxCoeff(), negligible(std::abs(centre)));
    std::optional<Eigenpairs<Scalar>> pairs;
    if (gram_) {
      pairs = solve_orthonormal(stored(block, group), gram_(group), flatten);
    } else if (!flatten) {
      // Entries below their errors would lead the balancing astray. The trace is to stay.
      for (Index j = 0; j < k; ++j) {
        for (Index i = 0; i < k; ++i)
          block(i, j) += i == j ? 0 : error(i, j) * context_.noise(j, i);
      }
      pairs = off_axis ? in_pairs(solve_with_noise(block, kNoise, context_))
                       : solve_with_noise(stored(block, group), kNoise, context_);
    }
    if (!pairs && !flatten) return;
    for (Index i = 0; i < range.size(); ++i) {
      const Complex offset = pairs ? pairs->values[i] : 0;
      const bool pair = off_axis || leads_pair<Scalar>(offset);
      set(range.begin + i, centre + offset, pair);
      i += pair;
    }
    if (pairs) result_.mixes.push_back({range, std::move(pairs->vectors)});
  }

  // The block of a group that is its own mirror image, in the stored coordinates.
  [[nodiscard]] Matrix<Scalar> stored(const Matrix<Complex>& block, const Indices& group) const {
    const Vector<Complex> layout = layout_(group);
    Matrix<Scalar> result(block.rows(), block.cols());
    for (const Index j : representatives<Scalar>(layout, layout.size())) {
      Vector<Complex> column = block.col(j);
      store_coordinates(result, j, layout, column);
    }
    return result;
  }

  // (x + i y) Z and its conjugate, as combinations of the stored x and y.
  static std::optional<Eigenpairs<Scalar>> in_pairs(
      const std::optional<Eigenpairs<Complex>>& found) {
    if (!found) return std::nullopt;
    const Index k = found->values.size();
    Eigenpairs<Scalar> pairs{Vector<Complex>::Zero(2 * k), 0, Matrix<Scalar>(2 * k, 2 * k)};
    for (Index j = 0; j < k; ++j) {
      pairs.values[2 * j] = found->values[j];
      for (Index i = 0; i < k; ++i) {
        const Complex z = found->vectors(i, j);
        pairs.vectors(2 * i, 2 * j) = pairs.vectors(2 * i + 1, 2 * j + 1) = z.real();
        pairs.vectors(2 * i, 2 * j + 1) = z.imag();
        pairs.vectors(2 * i + 1, 2 * j) = -z.imag();
      }
    }
    return pairs;
  }

  // With C^H G C = I the block becomes C^H G M C, which is Hermitian but for its errors.
  std::optional<Eigenpairs<Scalar>> solve_orthonormal(const Matrix<Scalar>& block,
                                                      const Matrix<Scalar>& gram, bool flatten) {
    Team& team = context_.team;
    const Matrix<Scalar> c = inverse_cholesky(gram, team);
    if (!c.allFinite()) return std::nullopt;
    if (flatten) return Eigenpairs<Scalar>{Vector<Complex>::Zero(c.rows()), 0, c};
    const Matrix<Scalar> m = product<Scalar>(
        c, product<Scalar>(gram, product<Scalar>(block, c, team), team), team, Op::kAdjoint);
    auto pairs = unbalanced(solve_hermitian<Scalar>((m + m.adjoint()) / 2, true, context_));
    pairs.vectors = product<Scalar>(c, pairs.vectors, team);
    return pairs;
  }

  static constexpr double kNoise = 0x1p-47;

  const Decoupling& d_;
  const Vector<Complex>& layout_;
  Gram gram_;
  Context& context_;
  Regrouping<Scalar> result_;
};

}  // namespace homotopy_eig
