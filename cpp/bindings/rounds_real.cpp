// The general way of a real problem.
#include "homotopy_eig/solve_problem.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, double)
HOMOTOPY_EIG_SOLVERS(extern template, Complex)
HOMOTOPY_EIG_ROUNDS(template, double)

}  // namespace homotopy_eig
