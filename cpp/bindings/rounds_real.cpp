// The rounds of a real problem.
#include "homotopy_eig/driver/run_rounds.hpp"
#include "homotopy_eig/refinement/repair.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, double)
HOMOTOPY_EIG_SOLVERS(extern template, Complex)
HOMOTOPY_EIG_ROUNDS(template, double)

}  // namespace homotopy_eig
