// The diagonal similarity after which the largest entries that cross any cut, one each way, are
// equally large (Schneider and Schneider). It does not depend on the scaling that it starts from.
//
// All sizes are levels: logarithms to the base 2, with -inf for 0.
#pragma once

#include "homotopy_eig/linalg/block_triangular.hpp"
#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {

using Levels = Eigen::ArrayXXd;

inline Levels levels_of(const Eigen::ArrayXXd& sizes) {
  return sizes.unaryExpr([](double x) { return x > 0 ? std::log2(x) : -kInfinity; });
}

namespace detail {

// Parametric longest paths (Young, Tarjan and Orlin), for an irreducible matrix.
//
// As the level t falls, a forest of entries at that level keeps all others below it:
// w(u, v) + p[u] - p[v] <= t, with p = length - t depth. An entry that reaches t replaces the one
// above v, or closes a cycle, whose nodes become one.
class MaxBalancer {
 public:
  explicit MaxBalancer(Levels w)
      : w_(std::move(w)),
        length_(Reals::Zero(w_.rows())),
        depth_(length_),
        offset_(length_),
        below_(Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic>::Identity(w_.rows(), w_.rows())),
        live_(w_.rows()) {
    std::iota(live_.begin(), live_.end(), 0);
    owner_ = live_;
    w_.matrix().diagonal().setConstant(-kInfinity);
    due_ = w_.colwise().maxCoeff();
  }

  Reals run(Team& team) && {
    while (live_.size() > 1) {
      const Index v = std::ranges::max(live_, {}, [&](Index j) { return due_[j]; });
      const auto [u, t] = first_entry(live_, v);
      if (t < due_[v]) {
        due_[v] = t;
      } else if (below_(v, u)) {
        team.check_interrupt();
        contract(u, v, t);
      } else {
        shift(v, depth_[u] + 1 - depth_[v], t);
        for (const Index j : inside_) {
          for (const Index i : outside_) below_(i, j) = below_(i, u);
        }
      }
    }
    return -offset_;
  }

 private:
  // The row whose entry in column v reaches the level first, and when.
  [[nodiscard]] std::pair<Index, double> first_entry(const Indices& rows, Index v) const {
    std::pair<Index, double> first{v, -kInfinity};
    for (const Index u : rows) {
      const double rate = depth_[u] + 1 - depth_[v];
      if (w_(u, v) == -kInfinity || rate <= 0) continue;
      const double time = (length_[u] + w_(u, v) - length_[v]) / rate;
      if (time > first.second) first = {u, time};
    }
    return first;
  }

  // Changes the depth of the tree under v, and not its p. That tree is left in `inside_`.
  void shift(Index v, double change, double t) {
    inside_.clear();
    outside_.clear();
    for (const Index j : live_) (below_(v, j) ? inside_ : outside_).push_back(j);
    for (const Index j : inside_) {
      depth_[j] += change;
      length_[j] += change * t;
    }
    for (const Index j : change > 0 ? outside_ : inside_)
      due_[j] = std::max(due_[j], first_entry(change > 0 ? inside_ : outside_, j).second);
  }

  // The path from v down to u becomes the node v.
  void contract(Index u, Index v, double t) {
    path_.clear();
    for (const Index x : live_) {
      if (x != v && below_(v, x) && below_(x, u)) path_.push_back(x);
    }
    std::ranges::sort(path_, {}, [&](Index x) { return depth_[x]; });
    for (const Index x : path_) {
      shift(x, -1, t);
      const double offset = length_[x] - length_[v];
      std::erase(live_, x);
      for (const Index j : live_) w_(v, j) = std::max(w_(v, j), w_(x, j) + offset);
      w_.col(v) = w_.col(v).max(w_.col(x) - offset);
      w_(v, v) = -kInfinity;
      due_[v] = std::max(due_[v], due_[x]);
      for (Index i = 0; i < w_.rows(); ++i) {
        if (owner_[i] != x) continue;
        owner_[i] = v;
        offset_[i] += offset;
      }
    }
  }

  Levels w_;
  Reals length_;
  Reals depth_;
  Reals offset_;  // p = p[owner] + offset
  Reals due_;     // no entry of the column reaches t above this
  // (u, v): v is in the tree under u.
  Eigen::Matrix<bool, Eigen::Dynamic, Eigen::Dynamic> below_;
  Indices live_;
  Indices owner_;
  Indices inside_;
  Indices outside_;
  Indices path_;
};

}  // namespace detail

// log2 D for D^-1 A D, from the levels w of A. Each irreducible block is balanced. Blocks move
// apart only until no entry between them is more than `headroom` above all those within.
inline Reals max_balance(const Levels& w, const BlockTriangularForm& form, double headroom,
                         Team& team) {
  Reals d = Reals::Zero(w.rows());
  const auto highest = [&](Range rows, Range columns) {
    double level = -kInfinity;
    for (const Index j : form.members(columns)) {
      for (const Index i : form.members(rows)) level = std::max(level, w(i, j) + d[j] - d[i]);
    }
    return level;
  };
  double top = -kInfinity;
  for (const Range block : form.blocks) {
    if (block.size() > 1) {
      const Indices own(form.members(block).begin(), form.members(block).end());
      const Reals found = detail::MaxBalancer(w(own, own)).run(team);
      d(own) = found - found.mean();
    }
    top = std::max(top, highest(block, block));
  }
  if (top == -kInfinity) return d;
  for (const Range block : form.blocks) {
    const double excess = std::max(highest({0, block.begin}, block) - top - headroom, 0.0);
    for (const Index j : form.members(block)) d[j] -= excess;
  }
  return d;
}

}  // namespace homotopy_eig
