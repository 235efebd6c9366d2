// The homotopy in doubles.
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(template, double)
HOMOTOPY_EIG_SOLVERS(template, Complex)

}  // namespace homotopy_eig
