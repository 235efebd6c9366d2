// What the stages of one solve share.
#pragma once

#include <numbers>

#include "homotopy_eig/linalg/team.hpp"
#include "homotopy_eig/result.hpp"

namespace homotopy_eig {

struct Context {
  Team& team;
  std::uint64_t seed = 0;
  std::atomic<std::int64_t> steps = 0;  // Newton corrections of single paths
  Stop stop = Stop::kInput;             // why a result that is short of its goal is so

  // A number in [-1, 1) that depends on the seed and the two indices alone, and not on which thread
  // asks first. The mixing function is SplitMix64's.
  [[nodiscard]] double noise(Index stream, Index position) const {
    std::uint64_t x = seed + 0x9E3779B97F4A7C15U * (1 + static_cast<std::uint64_t>(position) +
                                                    (static_cast<std::uint64_t>(stream) << 32U));
    x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9U;
    x = (x ^ (x >> 27U)) * 0x94D049BB133111EBU;
    return static_cast<double>(static_cast<std::int64_t>(x ^ (x >> 31U))) * 0x1p-63;
  }
};

}  // namespace homotopy_eig
