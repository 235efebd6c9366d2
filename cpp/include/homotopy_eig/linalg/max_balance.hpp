// The diagonal similarity after which the largest entries that cross any cut, one each way, are
// equally large (Schneider and Schneider). It does not depend on the scaling that it starts from.
//
// All sizes are levels: logarithms to the base 2, with -inf for 0.
#pragma once

#include <tuple>
#include <utility>

#include "homotopy_eig/linalg/block_triangular.hpp"
#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {

using Levels = Eigen::ArrayXXd;

inline Levels levels_of(const Eigen::ArrayXXd& sizes) {
  return sizes.unaryExpr([](double x) { return x > 0 ? std::log2(x) : -kInfinity; });
}

namespace detail {

// For each node a list of others, in one array.
class Neighbours {
 public:
  explicit Neighbours(Index n) : items_(n, n), counts_(n) {}

  void add(Index node, Index other) { items_(counts_[node]++, node) = static_cast<int>(other); }
  [[nodiscard]] std::span<const int> of(Index node) const {
    return {&items_(0, node), static_cast<std::size_t>(counts_[node])};
  }

 private:
  Eigen::MatrixXi items_;
  Indices counts_;
};

// Parametric longest paths (Young, Tarjan and Orlin), for an irreducible matrix.
//
// As the level t falls, a forest of entries at that level keeps all others below it:
// w(u, v) + p[u] - p[v] <= t, with p = length - t depth. An entry that reaches t replaces the one
// above v, or closes a cycle, whose nodes become one.
class MaxBalancer {
 public:
  explicit MaxBalancer(Levels w)
      : n_(w.rows()), w_(std::move(w)), nodes_(n_), sources_(n_), targets_(n_), live_(n_) {
    w_.matrix().diagonal().setConstant(-kInfinity);
    due_ = w_.colwise().maxCoeff();
    for (Index v = 0; v < n_; ++v) {
      for (Index u = 0; u < n_; ++u) {
        if (w_(u, v) > -kInfinity) link(u, v);
      }
    }
    for (Indices* work : {&inside_, &path_, &merged_}) work->reserve(n_);
  }

  Reals run(Team& team) && {
    while (live_ > 1) {
      const Index v = std::find(due_.begin(), due_.end(), due_.maxCoeff()) - due_.begin();
      Index u = v;
      double t = -kInfinity;
      for (const Index source : sources_.of(v)) {
        if (const double when = time(source, v); when > t) std::tie(u, t) = std::pair(source, when);
      }
      if (t < due_[v]) {
        due_[v] = t;
        continue;
      }
      path_.clear();
      Index above = u;
      for (; nodes_[above].depth > nodes_[v].depth; above = nodes_[above].parent)
        path_.push_back(above);
      if (above == v) {
        team.check_interrupt();
        for (auto x = path_.rbegin(); x != path_.rend(); ++x) merge(*x, v, t);
      } else {
        shift(v, nodes_[u].depth + 1 - nodes_[v].depth, t);
        hang(v, u);
      }
    }
    Reals d = Reals::Zero(n_);  // -p
    for (auto x = merged_.rbegin(); x != merged_.rend(); ++x)
      d[*x] = d[nodes_[*x].parent] - nodes_[*x].length;
    return d;
  }

 private:
  static constexpr Index kNone = -1;

  struct Node {
    double length = 0;  // once it is merged, p less that of its parent
    double depth = 0;
    Index parent = kNone;
    Index first_child = kNone;
    Index next_sibling = kNone;
    bool is_live = true;
    bool is_inside = false;
  };

  void link(Index u, Index v) {
    sources_.add(v, u);
    targets_.add(u, v);
  }

  // When the entry reaches the level.
  [[nodiscard]] double time(Index u, Index v) const {
    const Node& from = nodes_[u];
    const Node& to = nodes_[v];
    const double rate = from.depth + 1 - to.depth;
    return rate > 0 && from.is_live && to.is_live ? (from.length + w_(u, v) - to.length) / rate
                                                  : -kInfinity;
  }

  void detach(Index v) {
    if (nodes_[v].parent == kNone) return;
    Index* place = &nodes_[nodes_[v].parent].first_child;
    while (*place != v) place = &nodes_[*place].next_sibling;
    *place = nodes_[v].next_sibling;
  }

  void hang(Index v, Index u) {
    detach(v);
    nodes_[v].parent = u;
    nodes_[v].next_sibling = std::exchange(nodes_[u].first_child, v);
  }

  // Changes the depth of the tree under v, and not its p. The entries that cross to the shallower
  // side then come sooner. They are looked for from the side with fewer nodes.
  void shift(Index v, double change, double t) {
    inside_.assign(1, v);
    for (std::size_t k = 0; k < inside_.size(); ++k) {
      Node& node = nodes_[inside_[k]];
      node.depth += change;
      node.length += change * t;
      node.is_inside = true;
      for (Index x = node.first_child; x != kNone; x = nodes_[x].next_sibling) inside_.push_back(x);
    }
    const auto cross = [&](Index x) {
      const bool leaves = nodes_[x].is_inside == (change > 0);
      for (const Index y : (leaves ? targets_ : sources_).of(x)) {
        if (nodes_[y].is_inside == nodes_[x].is_inside) continue;
        const Index column = leaves ? y : x;
        due_[column] = std::max(due_[column], time(leaves ? x : y, column));
      }
    };
    if (2 * length(inside_) <= live_) {
      std::ranges::for_each(inside_, cross);
    } else {
      for (Index x = 0; x < n_; ++x) {
        if (nodes_[x].is_live && !nodes_[x].is_inside) cross(x);
      }
    }
    for (const Index x : inside_) nodes_[x].is_inside = false;
  }

  // x, a child of v, becomes part of it.
  void merge(Index x, Index v, double t) {
    shift(x, -1, t);
    Node& node = nodes_[x];
    node.length -= nodes_[v].length;
    node.is_live = false;
    const auto raise = [&](Index i, Index j, double level) {
      if (i == j || !nodes_[i].is_live || !nodes_[j].is_live) return;
      if (w_(i, j) == -kInfinity) link(i, j);
      w_(i, j) = std::max(w_(i, j), level);
    };
    for (const Index y : targets_.of(x)) raise(v, y, w_(x, y) + node.length);
    for (const Index y : sources_.of(x)) raise(y, v, w_(y, x) - node.length);
    due_[v] = std::max(due_[v], std::exchange(due_[x], -kInfinity));
    detach(x);
    while (node.first_child != kNone) hang(node.first_child, v);
    merged_.push_back(x);
    --live_;
  }

  Index n_;
  Levels w_;
  Reals due_;  // no entry of the column reaches t above this
  std::vector<Node> nodes_;
  Neighbours sources_;  // the rows of each column's entries
  Neighbours targets_;
  Index live_;
  Indices inside_;
  Indices path_;
  Indices merged_;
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
