// The cheapest perfect matching of rows with columns, by shortest augmenting paths.
#pragma once

#include <optional>

#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig {

// The row of each column, or nothing if every matching takes an infinite cost. No cost is negative.
template <class Cost>
std::optional<Indices> cheapest_matching(Index n, const Cost& cost, Team& team) {
  constexpr Index kNone = -1;
  Indices row_of(n + 1, kNone);  // column n is where each search starts
  Indices before(n + 1);
  Indices unmatched;
  for (Index i = 0; i < n; ++i) {
    if (cost(i, i) == 0) {
      row_of[i] = i;
    } else {
      unmatched.push_back(i);
    }
  }
  std::vector<double> row_price(n), column_price(n + 1), distance(n + 1);
  std::vector<char> reached(n + 1);
  for (const Index start : unmatched) {
    team.check_interrupt();
    std::ranges::fill(distance, kInfinity);
    std::ranges::fill(reached, 0);
    Index column = n;
    for (row_of[n] = start; row_of[column] != kNone;) {
      reached[column] = 1;
      const Index row = row_of[column];
      Index next = kNone;
      for (Index j = 0; j < n; ++j) {
        if (reached[j] != 0) continue;
        const double reduced = cost(row, j) - row_price[row] - column_price[j];
        if (reduced < distance[j]) before[j] = column;
        distance[j] = std::min(distance[j], reduced);
        const bool better = next == kNone || distance[j] < distance[next];
        if (better || (distance[j] == distance[next] && row_of[j] == kNone)) next = j;
      }
      const double step = distance[next];
      if (step == kInfinity) return std::nullopt;
      for (Index j = 0; j <= n; ++j) {
        if (reached[j] == 0) {
          distance[j] -= step;
        } else {
          row_price[row_of[j]] += step;
          column_price[j] -= step;
        }
      }
      column = next;
    }
    for (; column != n; column = before[column]) row_of[column] = row_of[before[column]];
  }
  row_of.pop_back();
  return row_of;
}

}  // namespace homotopy_eig
