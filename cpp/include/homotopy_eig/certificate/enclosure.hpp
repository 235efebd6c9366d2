// What is proved about each eigenpair (w, v) of B. Vectors are measured after multiplying by D.
#pragma once

#include "homotopy_eig/linalg/types.hpp"

namespace homotopy_eig {

inline constexpr double kKeepsOrthogonal = 1e-8;  // the square of such a step is below rounding

struct PairEnclosure {
  Complex shift = 0;
  double radius = kInfinity;  // the eigenvalue that pairs off with w is this close to w + shift
  double clearance = 0;       // no other eigenvalue is this close to w; 0 if that is not proved
  // v + step is this close to its own vector in a basis of the invariant subspace of its group.
  double vector_error = kInfinity;
  double inverse_norm = kInfinity;  // at least mu / |A|_F
  // These two only decide whether the Newton step is taken.
  double step_terms = kInfinity;     // the sum of the norms of the terms of the step, over |v|
  double step_residual = kInfinity;  // what the error of E~ can add to the residual, over |v|
};

// What a proof with a block leaves for one with longer columns. The names are those of
// `Similarity`.
template <class Scalar>
struct Separation {
  Matrix<Scalar> block;  // N; empty unless the similarity is proved
  Reals y, residual, length;
  double defect = 0;
  Reals distances;  // at most the least singular value of w_j - T, for the values outside
};

template <class Scalar>
struct Enclosure {
  std::vector<PairEnclosure> pairs;
  Matrix<Scalar> steps;  // the Newton corrections of the vectors; empty if nothing was proved
  Separation<Scalar> separation = {};
};

}  // namespace homotopy_eig
