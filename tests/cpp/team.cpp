#include "homotopy_eig/linalg/team.hpp"

#include <doctest/doctest.h>

#include <algorithm>

using homotopy_eig::Index;
using homotopy_eig::Team;

constexpr double kMuchWork = 1e9;

TEST_CASE("a team runs each task once, nested ones too") {
  Team team(3);
  std::vector<int> runs(1000);
  for (int round = 0; round < 20; ++round) {
    team.for_each(100, kMuchWork, [&](Index i) {
      team.for_each(10, kMuchWork, [&](Index j) { ++runs[10 * i + j]; });
    });
  }
  CHECK(std::ranges::count(runs, 20) == 1000);
}

TEST_CASE("a task's exception reaches the caller, and the team works on") {
  Team team(3);
  const auto fail_once = [](Index i) {
    if (i == 57) throw std::range_error("task");
  };
  CHECK_THROWS_AS(team.for_each(100, kMuchWork, fail_once), std::range_error);
  std::atomic<Index> sum = 0;
  team.for_each(100, kMuchWork, [&](Index i) { sum += i; });
  CHECK(sum == 4950);
}

TEST_CASE("the poll stops the work") {
  Team team(2, [] { throw std::domain_error("interrupt"); });
  const auto wait = [](Index) { std::this_thread::sleep_for(std::chrono::milliseconds(5)); };
  CHECK_THROWS_AS(team.for_each(2000, kMuchWork, wait), std::domain_error);
}
