// Proves that M = diag(d) + E is similar to a block diagonal matrix, with one block a group:
//   M (I + X) = (I + X) (diag(d) + H),   H = blocks of (E + E X),
//   X_jk = (E + E X - X H)_jk / (d_k - d_j)  between groups, and 0 within.
// The second line maps a box about an approximate X into itself. See docs/rounds.md, "Decoupling".
#pragma once

#include "homotopy_eig/certificate/partition.hpp"

namespace homotopy_eig {

// In the complex coordinates of the eigenvectors.
struct Decoupling {
  std::vector<Indices> groups;  // all of them, in the order of their first members
  std::vector<Centre> centres;  // d
  Ball<Complex> steps;          // X
  Ball<Complex> blocks;         // H; its entries between groups mean nothing
  Bounds over_gaps;             // at least 1 / |d_k - d_j|, and 0 within groups
  Vector<double> scaling;       // a positive y with |X| y <= contraction y
  double contraction = 0;       // below 1, so I + X is invertible
};

namespace detail {

// X times the diagonal blocks of H.
template <class Scalar>
Matrix<Scalar> times_blocks(const Matrix<Scalar>& x, const Matrix<Scalar>& h,
                            const std::vector<Indices>& groups, Team& team) {
  Matrix<Scalar> result(x.rows(), x.cols());
  for (const Indices& group : groups) {
    if (const Index k = group[0]; group.size() == 1) {
      result.col(k) = x.col(k) * h(k, k);
    } else {
      result(Eigen::indexing::all, group) = product<Scalar>(
          Matrix<Scalar>(x(Eigen::indexing::all, group)), Matrix<Scalar>(h(group, group)), team);
    }
  }
  return result;
}

// Gives a matrix in complex coordinates the exact symmetry of one that is real in the stored ones.
template <class Scalar>
void mirror(Matrix<Complex>& x, const Vector<Complex>& layout) {
  for (Index k = 0; kIsReal<Scalar> && k < x.cols(); ++k) {
    if (leads_pair<Scalar>(layout[k])) continue;
    const Index source = partner_column<Scalar>(k, layout[k]);
    for (Index j = 0; j < x.rows(); ++j) {
      const Index partner = partner_column<Scalar>(j, layout[j]);
      if (source == k && partner == j) {
        x(j, k).imag(0);
      } else if (source != k || partner < j) {
        x(j, k) = std::conj(x(partner, source));
      }
    }
  }
}

template <class Scalar>
class Decoupler {
 public:
  Decoupler(const Ball<Scalar>& coupling, const Vector<Complex>& values, LongWork& work)
      : n_(values.size()), layout_(values), work_(work), e_(n_, n_), gaps_(n_, n_) {
    Vector<Complex> column(n_);
    for (Index k = 0; k < n_; ++k) {
      if (follows_pair<Scalar>(values[k])) continue;
      load_coordinates(coupling.centre, k, values, column);
      e_.col(k) = column;
    }
    mirror<Scalar>(e_, values);
    error_ = complex_bounds<Scalar>(coupling.radius, values) + kUnitRoundoff * moduli(e_);
    for (Index k = 0; k < n_; ++k) {
      d_.centres.push_back(sum_as_centre(values[k], std::exchange(e_(k, k), 0)));
    }
    size_ = moduli(e_) + error_;
    for (Index k = 0; k < n_; ++k) {
      for (Index j = 0; j < n_; ++j) gaps_(j, k) = largest_part(d_.centres[k] - d_.centres[j]);
      gaps_(k, k) = kInfinity;
    }
  }

  // Tries ever coarser groups. One group of all values passes.
  Decoupling run() && {
    constexpr double kFirstWidening = 3;
    d_.scaling = disc_scaling(size_, gaps_);
    const Reals radii = (size_ * d_.scaling).array() / d_.scaling.array();
    Index count = n_ + 1;
    for (double widening = kFirstWidening;; widening *= std::min(widening, 0x1p20)) {
      const Indices labels = link_discs<Scalar>(d_.centres, gaps_, radii, widening, layout_);
      if (std::exchange(count, std::ranges::max(labels) + 1) == count) continue;
      d_.groups.assign(count, {});
      for (Index j = 0; j < n_; ++j) d_.groups[labels[j]].push_back(j);
      if (count == 1) {
        d_.over_gaps = Bounds::Zero(n_, n_);
        d_.steps = {Matrix<Complex>::Zero(n_, n_), d_.over_gaps};
        d_.blocks = {std::move(e_), error_.unaryExpr(&up)};
        d_.contraction = 0;
        return std::move(d_);
      }
      if (enclose(approximate(labels))) return std::move(d_);
    }
  }

 private:
  // Iterates in doubles. Returns how far one more step would move X.
  Bounds approximate(const Indices& labels) {
    constexpr int kMostSteps = 8;
    constexpr double kConverged = 0x1p-36;
    Matrix<Complex> over(n_, n_);
    for (Index k = 0; k < n_; ++k) {
      over(k, k) = 0;
      for (Index j = 0; j < k; ++j) {
        over(j, k) = labels[j] == labels[k] ? 0 : safe_reciprocal(d_.centres[k] - d_.centres[j]);
        over(k, j) = -over(j, k);
      }
    }
    d_.over_gaps = moduli(over);
    Matrix<Complex>& x = d_.steps.centre;
    Matrix<Complex>& t = d_.blocks.centre;
    x = e_.cwiseProduct(over);
    double first = 0;
    for (int step = 1;; ++step) {
      mirror<Scalar>(x, layout_);
      if (step == 1) first = largest_row(moduli(x));
      t = e_ + product<Complex>(e_, x, work_.team);
      mirror<Scalar>(t, layout_);
      work_.flops += product_flops<Complex>(n_, n_, n_);
      Matrix<Complex> next = (t - times_blocks(x, t, d_.groups, work_.team)).cwiseProduct(over);
      Bounds change = moduli<Complex>(next - x);
      if (step == kMostSteps || !(largest_row(change) > kConverged * first)) return change;
      x = std::move(next);
    }
  }

  // The infinity norm in the scaling.
  [[nodiscard]] double largest_row(const Bounds& x) const {
    const Reals sums = (x * d_.scaling).array() + 0x1p-1000;
    return up((sums / d_.scaling.array()).template maxCoeff<Eigen::PropagateNaN>());
  }

  bool enclose(const Bounds& change) {
    constexpr int kMostInflations = 6;
    constexpr double kInflation = 1.5;
    Team& team = work_.team;
    // Two products, and the quotient by a difference that is itself rounded.
    const double gamma = 2 * product_error(n_ + 8);
    const Bounds x = moduli(d_.steps.centre);
    const Bounds h = moduli(d_.blocks.centre);
    // At least |E + E X - T| at the approximate X, for the computed T.
    Bounds at_centre = error_ + gamma * size_;
    at_centre += product<double>(at_centre, x, team);
    at_centre.array() += 0x1p-1000;
    Bounds& t_error = d_.blocks.radius = at_centre;
    Bounds box = Bounds::Zero(n_, n_);
    for (int step = 0; step <= kMostInflations; ++step) {
      Bounds sum = t_error + times_blocks<double>(x, t_error + gamma * h, d_.groups, team);
      if (step > 0) sum += times_blocks<double>(box, h + t_error, d_.groups, team);
      d_.steps.radius = (change + sum.cwiseProduct(d_.over_gaps)).unaryExpr(&up);
      if (step > 0 && (d_.steps.radius.array() <= box.array()).all()) {
        t_error = t_error.unaryExpr(&up);
        d_.contraction = largest_row(x + d_.steps.radius);
        return d_.contraction < 1;
      }
      box = kInflation * d_.steps.radius;
      t_error = at_centre + product<double>(size_, box, team);
      work_.flops += product_flops<double>(n_, n_, n_);
    }
    return false;
  }

  Index n_;
  const Vector<Complex>& layout_;
  LongWork& work_;
  Matrix<Complex> e_;  // without its diagonal, which is in the centres
  Bounds error_;
  Bounds size_;  // at least |M - diag(d)|
  Bounds gaps_;
  Decoupling d_;
};

}  // namespace detail

template <class Scalar>
Decoupling decouple(const Ball<Scalar>& coupling, const Vector<Complex>& values, LongWork& work) {
  return detail::Decoupler<Scalar>(coupling, values, work).run();
}

// Gershgorin's discs of a block diag(d) + H, in a scaling near its Perron vector.
struct GroupDiscs {
  std::vector<Centre> centres;
  Reals radii;
  Vector<double> scaling;

  // At least the distance from z to every eigenvalue of the group.
  [[nodiscard]] double reach(Complex z) const {
    double farthest = 0;
    for (Index j = 0; j < radii.size(); ++j) {
      const double rounding = 2 * kUnitRoundoff * abs1(centres[j].low);
      farthest = std::max(farthest, std::abs(Centre{z} - centres[j]) + rounding + radii[j]);
    }
    return up(farthest);
  }
};

inline GroupDiscs group_discs(const Decoupling& d, const Indices& group) {
  constexpr int kPowerSteps = 6;
  const Index k = length(group);
  GroupDiscs discs{{}, Reals(k), Vector<double>::Ones(k)};
  Bounds size(k, k);
  for (Index j = 0; j < k; ++j) {
    const Index own = group[j];
    for (Index i = 0; i < k; ++i) {
      size(i, j) = abs1(d.blocks.centre(group[i], own)) + d.blocks.radius(group[i], own);
    }
    const Complex low = d.centres[own].low + d.blocks.centre(own, own);
    discs.centres.push_back(sum_as_centre(d.centres[own].high, low));
    size(j, j) = d.blocks.radius(own, own) + kUnitRoundoff * abs1(low);
  }
  discs.radii.setConstant(k == 1 ? up(size(0, 0)) : kInfinity);
  Vector<double> y = d.scaling(group);
  for (int step = 0; k > 1 && step < kPowerSteps; ++step) {
    y = (y / y.maxCoeff()).cwiseMax(0x1p-300);
    const Reals radii = (((size * y).array() + 0x1p-1000) / y.array()).unaryExpr(&up);
    if (radii.maxCoeff() < discs.radii.maxCoeff()) {
      discs.radii = radii;
      discs.scaling = y;
    }
    y.array() *= (radii / radii.maxCoeff()).sqrt();  // damped, or a cycle would swing for ever
  }
  return discs;
}

}  // namespace homotopy_eig
