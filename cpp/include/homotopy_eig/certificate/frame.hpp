// The problem that the proof in doubles is about, where its owner keeps it.
#pragma once

#include "homotopy_eig/problem.hpp"

namespace homotopy_eig {

template <class Scalar>
struct Frame {
  const Operand<Scalar>& a;  // B, whose parts are below 1
  const Reals& diagonal;     // D, which takes its vectors to the caller's
  int exponent = 0;          // its values are 2^-exponent of those to be published
  const Operand<Scalar>* denominator = nullptr;  // C, for a pencil (B, C)

  [[nodiscard]] bool is_plain() const { return (diagonal == 1).all(); }
};

}  // namespace homotopy_eig
