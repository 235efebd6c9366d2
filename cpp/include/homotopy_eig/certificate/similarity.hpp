// Proves that V is invertible, and encloses E in the exact similarity V^-1 B V = diag(w) + E:
//   |E_jk| <= y_j h_k   and   |E_jk - E~_jk| <= y_j g_k,
// where E~ = Y R~ for an approximate inverse Y, and y_j bounds the norm of row j of Y. For a
// pencil (B, C) the matrix is C^-1 B, and Y inverts U = C V.
#pragma once

#include <optional>

#include "homotopy_eig/certificate/frame.hpp"
#include "homotopy_eig/certificate/residual.hpp"
#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/inverse.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Similarity {
  Matrix<Scalar> coupling;  // E~
  Reals y, g, h;
  Reals p;               // y h
  Reals length;          // at least the norm of each column of D V
  Reals dual_length;     // at least the norm of each row of (D V)^-1
  Reals residual;        // at least the norm of each column of R
  double defect = 0;     // at least the Frobenius norm of I - Y V
  Matrix<Scalar> block;  // N, which diag(w) has beside it in the last columns; often empty
};

namespace detail {

// Turns sums of squares along stored rows of Y, or of Y V, into bounds on the complex rows' norms.
// The rows of a pair are (a - ib) / 2 and (a + ib) / 2.
template <class Scalar>
Reals row_norms(const Vector<Scalar>& sums_of_parts, const Vector<Complex>& values) {
  Reals sums = sums_of_parts.unaryExpr([](Scalar x) { return std::real(x) + std::imag(x); });
  add_within_pairs<Scalar>(values, sums);
  for (Index j = 0; j < sums.size(); ++j) {
    sums[j] = root_above(in_pair<Scalar>(values[j]) ? sums[j] / 4 : sums[j]);
  }
  return sums;
}

// At least the norms of the rows of Y D^-1.
template <class Scalar>
Reals scaled_row_norms(const Matrix<Scalar>& y, const Reals& d, const Vector<Complex>& values) {
  Vector<Scalar> sums = Vector<Scalar>::Zero(y.rows());
  for (Index k = 0; k < y.cols(); ++k) parts(sums) += (parts(y.col(k)) * (1 / d[k])).square();
  return row_norms<Scalar>(sums, values);
}

// At least the norms of the rows of I - Y V as computed.
template <class Scalar>
Reals defect_row_norms(const Matrix<Scalar>& y, const Matrix<Scalar>& v,
                       const Vector<Complex>& values, Team& team) {
  const Index n = y.rows();
  Matrix<Scalar> defect(n, n);
  for_strips<Scalar>(values, product_flops<Scalar>(n, n, n), team, [&](Range strip) {
    fast_multiply<Scalar>(defect.middleCols(strip.begin, strip.size()), y,
                          v.middleCols(strip.begin, strip.size()), team);
  });
  defect.diagonal().array() -= 1;
  Vector<Scalar> sums = Vector<Scalar>::Zero(n);
  for (Index k = 0; k < n; ++k) {
    // The columns a + ib and a - ib of a pair hold twice the squares of the stored a and b.
    parts(sums) += parts(defect.col(k)).square() * (in_pair<Scalar>(values[k]) ? 2.0 : 1.0);
  }
  return row_norms<Scalar>(sums, values);
}

// Overwrites R~ by E~ and sets h.
template <class Scalar>
void couple(Similarity<Scalar>& s, const Matrix<Scalar>& y, const Vector<Complex>& values,
            bool single, Team& team) {
  const Index n = y.rows();
  const Reals over_y2 = s.y.square().inverse();
  for_strips<Scalar>(values, product_flops<Scalar>(n, n, n), team, [&](Range strip) {
    multiply_in_place<Scalar>(y, s.coupling.middleCols(strip.begin, strip.size()), single, team);
    Vector<Complex> column(n);
    for (Index k = strip.begin; k < strip.end; ++k) {
      if (follows_pair<Scalar>(values[k])) {
        s.h[k] = s.h[k - 1];
        continue;
      }
      load_coordinates(s.coupling, k, values, column);
      s.h[k] = up(root_above((column.array().abs2() * over_y2).maxCoeff()) + s.g[k]);
    }
  });
}

// Takes Q N out of the residual, for the last columns Q of U, and returns N.
template <class Scalar>
Matrix<Scalar> take_block(Residual<Scalar>& residual, const ConstView<Scalar>& q,
                          const Matrix<Scalar>& y, Team& team) {
  const Index count = q.cols();
  auto r = residual.centre.rightCols(count);
  Matrix<Scalar> block = product<Scalar>(y.bottomRows(count), r, team);
  r -= product<Scalar>(q, block, team);
  const double q_norm = root_above(q.squaredNorm());
  const bool is_image = residual.image_error.size() > 0;
  const double q_error = is_image ? root_above(residual.image_error.tail(count).square().sum()) : 0;
  for (Index k = 0, j = y.rows() - count; k < count; ++k, ++j) {
    residual.norm[j] = root_above(parts(r.col(k)).square().sum());
    const double size = root_above(block.col(k).squaredNorm());
    const double rounding = product_error(count) * (q_norm * size + residual.norm[j]);
    residual.error[j] = up(residual.error[j] + rounding + q_error * size) + kUnderflowFloor;
  }
  return block;
}

}  // namespace detail

// Nothing if V cannot be proved invertible. `y` may be any matrix, and an empty one is computed.
// The last `block` columns have one value, and span an invariant subspace.
template <class Scalar>
std::optional<Similarity<Scalar>> enclose_similarity(const Frame<Scalar>& b,
                                                     const Eigenpairs<Scalar>& pairs,
                                                     Matrix<Scalar>& y, Team& team,
                                                     Index block = 0) {
  constexpr double kLargest = 0x1p120;  // of a square; nothing overflows, and kUnderflowFloor holds
  const Index n = b.a.values.rows();
  const Operand<Scalar>* c = b.denominator;
  const double gamma = fast_product_error(n);
  const Vector<Complex>& values = pairs.values;
  if (!detail::rounds_as_written() || !has_exact_pairs<Scalar>(values)) return std::nullopt;
  const Reals length2 = squared_norms(pairs.vectors, values);
  if (!(length2.sum() + values.squaredNorm() < kLargest)) return std::nullopt;
  Residual<Scalar> residual;
  if (c != nullptr) residual = enclose_residual(b.a, c, pairs, team);
  const Matrix<Scalar>& u = c != nullptr ? residual.images : pairs.vectors;
  if (y.size() == 0) y = approximate_inverse(u, team);

  Similarity<Scalar> s;
  s.y = detail::scaled_row_norms(y, Reals::Ones(n), values);
  const double y_norm = root_above(s.y.square().sum());
  const double unseen = c != nullptr ? gamma * root_above(squared_norms(u, values).sum()) +
                                           root_above(residual.image_error.square().sum())
                                     : gamma * root_above(length2.sum());
  if (!(square(y_norm) < kLargest && unseen * y_norm < 0.5)) return std::nullopt;
  // Row j of I - Y U has a norm of at most tau y_j.
  const double tau = up((detail::defect_row_norms(y, u, values, team) / s.y).maxCoeff() + unseen);
  s.defect = up(tau * y_norm);
  if (!(s.defect < 0.5)) return std::nullopt;
  if (c == nullptr) residual = enclose_residual(b.a, c, pairs, team);
  if (block > 0) s.block = detail::take_block<Scalar>(residual, u.rightCols(block), y, team);
  // E - Y R = (I - Y U) E, and a column of E is at most |Y| / (1 - defect) times that of R.
  const double eta = up(s.defect / (1 - s.defect));
  s.residual = (residual.norm + residual.error).unaryExpr(&up);
  s.g = eta * s.residual + residual.error;
  // Single precision, where it adds less to every bound than is there already.
  const bool single =
      suits_single(s.y) && (fast_product_error(n, true) * residual.norm <= 0.8 * s.g).all();
  s.g = (s.g + fast_product_error(n, single) * residual.norm).unaryExpr(&up);
  s.coupling = std::move(residual.centre);
  s.h.resize(n);
  detail::couple(s, y, values, single, team);
  s.p = (s.y * s.h).unaryExpr(&up);

  // V^-1 D^-1 = Y D^-1 + (I - Y V) V^-1 D^-1. It serves the condition, which a pencil has not.
  const Reals rows = b.is_plain() ? s.y : detail::scaled_row_norms(y, b.diagonal, values);
  const double inverse_norm = root_above(rows.square().sum()) / (1 - s.defect);
  s.dual_length = (rows + tau * inverse_norm * s.y).unaryExpr(&up);
  s.length = b.is_plain()
                 ? length2
                 : squared_norms<Scalar>(b.diagonal.matrix().asDiagonal() * pairs.vectors, values);
  s.length = s.length.unaryExpr(&root_above);
  return s;
}

}  // namespace homotopy_eig
