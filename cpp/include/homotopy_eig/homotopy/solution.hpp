// What a solver hands to the proof.
#pragma once

#include "homotopy_eig/linalg/balance.hpp"
#include "homotopy_eig/linalg/eigenpairs.hpp"

namespace homotopy_eig {

// Eigenpairs of a balanced form of the matrix.
template <class Scalar>
struct Solution {
  Balanced<Scalar> balanced;
  Eigenpairs<Scalar> pairs;
};

}  // namespace homotopy_eig
