// Stacks, the lanes, and the proof in doubles.
#include "homotopy_eig/solve_stack.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, double)
HOMOTOPY_EIG_SOLVERS(extern template, Complex)
HOMOTOPY_EIG_ROUNDS(extern template, double)
HOMOTOPY_EIG_ROUNDS(extern template, Complex)
HOMOTOPY_EIG_STACKS(template, double)
HOMOTOPY_EIG_STACKS(template, Complex)

}  // namespace homotopy_eig
