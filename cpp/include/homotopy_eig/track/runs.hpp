// Chains the steps of proved segments into branches.
#pragma once

#include "homotopy_eig/track/walk.hpp"

namespace homotopy_eig::track {

// A turning pair, in the step of a segment from s = `from` to `to`.
struct Meeting {
  Index segment = 0;
  Index first = 0;  // branches
  Index second = 0;
  double from = 0;
  double to = 0;
  double place = 0;  // of the step
};

// A run is a row of proved segments. Its branches are named by their columns at its first sample.
// These have a column for each sample.
struct Runs {
  Eigen::Map<Matrix<std::int64_t>> order;  // the solver's column for each branch
  Eigen::Map<Matrix<Complex>> phases;      // the factors that make its vectors continuous
};

// Fills `runs`, and returns the meetings in the order of the path.
inline std::vector<Meeting> chain(const std::vector<Segment>& segments, Runs& runs) {
  const Index n = runs.order.rows();
  std::vector<Meeting> meetings;
  Indices branch(n);  // of each column
  for (Index k = 0; k <= length(segments); ++k) {
    const bool goes_on = k > 0 && segments[k - 1].is_proved;
    for (Index j = 0; j < n; ++j) {
      runs.order(j, k) = goes_on ? runs.order(j, k - 1) : j;
      runs.phases(j, k) = goes_on ? runs.phases(j, k - 1) : 1;
    }
    if (!goes_on) continue;
    const std::map<double, Step>& steps = segments[k - 1].steps;
    for (auto next = steps.begin(); next != steps.end();) {
      const auto& [from, step] = *next++;
      const double to = next == steps.end() ? 1 : next->first;
      for (Index j = 0; j < n; ++j) {
        const auto column = static_cast<Index>(runs.order(j, k));
        const Complex phase = runs.phases(j, k) * step.phases[column];
        branch[column] = j;
        runs.order(j, k) = step.order[column];
        runs.phases(j, k) = phase / modulus(phase);
      }
      for (const auto& [i, j, place] : step.turning)
        meetings.push_back({k - 1, branch[i], branch[j], from, to, place});
    }
  }
  return meetings;
}

}  // namespace homotopy_eig::track
