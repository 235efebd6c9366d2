// Products of long matrices. Products of slices are exact (Ozaki), so the only error is that of
// leaving out those below a given unit. See docs/rounds.md, "Long numbers".
#pragma once

#include "homotopy_eig/linalg/eigenpairs.hpp"
#include "homotopy_eig/linalg/long_matrix.hpp"
#include "homotopy_eig/linalg/product.hpp"

namespace homotopy_eig {

// The threads of long products, and the operations that they have spent.
struct LongWork {
  Team& team;
  double flops = 0;
};

namespace detail {

// At least what the products of slices at 2^unit and below add to an entry. A level has at most
// `terms` products of two digits, of 2^(2 width - 1) each, and the levels fall by 2^-width.
inline double dropped_levels(Index terms, int width, int unit) {
  return scaled(0.6 * static_cast<double>(terms), 2 * width + unit);
}

}  // namespace detail

// op(X) Y, without the products of slices that are below 2^least.
template <class Scalar>
Long<Scalar> long_product(const Long<Scalar>& x, Op op, const Long<Scalar>& y, int least,
                          LongWork& work) {
  constexpr Index kRoom = 2;  // three digits hold a sum below 2^53
  const int width = x.width();
  const Index rows = op == Op::kPlain ? x.rows() : x.cols();
  const Index all = x.count() + y.count() - 1;
  const int top = x.unit(0) + y.unit(0);
  const Index levels = std::clamp<Index>(ceil_div(top + 2 * width - least, width), 1, all);
  Long<Scalar> z(rows, y.cols(), width, top + kRoom * width,
                 top - static_cast<int>(levels - 1) * width);
  for (Index s = 0; s < std::min(x.count(), levels); ++s) {
    if (s > 0 && s % kExactProducts == 0) z.carry();
    const Index count = std::min(y.count(), levels - s);
    auto sums = z.slices(kRoom + s, count);
    const double flops = product_flops<Scalar>(rows, y.rows(), sums.cols());
    work.flops += flops;
    work.team.for_ranges(sums.cols(), flops, [&](Range range) {
      gemm<Scalar>(sums.middleCols(range.begin, range.size()), 1, op, x.slices(s), Op::kPlain,
                   y.slices(0, count).middleCols(range.begin, range.size()), 1);
    });
  }
  z.carry();
  z.trim();
  const auto depth = static_cast<double>(y.rows());
  if (y.error > 0) z.error += depth * y.error * (x.size() + x.error);
  if (x.error > 0) z.error += depth * x.error * y.size();
  if (levels < all) {
    z.error += detail::dropped_levels(y.rows() * std::min(x.count(), y.count()), width,
                                      top - static_cast<int>(levels) * width);
  }
  return z;
}

// X - U diag(values), where U holds vectors as `Eigenpairs` does, down to about 2^least.
template <class Scalar>
Long<Scalar> long_residual(const Long<Scalar>& x, const Long<Scalar>& u,
                           const Vector<Complex>& values, int least) {
  const int width = x.width();
  const int grid = x.unit(0) - u.unit(0);
  const Long<Complex> w(Matrix<Complex>(values), width, least - exponent_above(u.size()), &grid);
  const int top = u.unit(0) + w.unit(0);
  const Index all = u.count() + w.count() - 1;
  const Index levels = std::clamp<Index>(ceil_div(top + 2 * width - least, width), 1, all);
  Long<Scalar> r(x.rows(), x.cols(), width, std::max(top + 2 * width, x.unit(0) + width),
                 std::min(top - static_cast<int>(levels - 1) * width, x.unit(x.count() - 1)));
  r.slices((r.unit(0) - x.unit(0)) / width, x.count()) = x.slices(0, x.count());
  const Index offset = (r.unit(0) - top) / width;
  for (Index t = 0; t < std::min(w.count(), levels); ++t) {
    if (t > 0 && t % kExactProducts == 0) r.carry();
    for (Index j = 0; j < x.cols(); ++j) {
      const Complex digit = w.slices(t)(j, 0);
      for (Index s = 0; digit != 0.0 && s < std::min(u.count(), levels - t); ++s) {
        r.slices(offset + s + t).col(j) -= times_value(u.slices(s), j, values[j], digit);
      }
    }
  }
  r.carry();
  r.trim();
  // An entry of a stored pair is a sum of two products.
  r.error = x.error + 2 * (u.error * (w.size() + w.error) + u.size() * w.error);
  if (levels < all) {
    r.error += detail::dropped_levels(std::min(u.count(), w.count()), width,
                                      top - static_cast<int>(levels) * width);
  }
  return r;
}

}  // namespace homotopy_eig
