// The ladder of a real problem.
#include "homotopy_eig/driver/ladder.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, double)
HOMOTOPY_EIG_PROOFS(extern template, double)
HOMOTOPY_EIG_ROUNDS(extern template, double)
HOMOTOPY_EIG_HERMITIAN(extern template, double)
HOMOTOPY_EIG_LADDER(template, double)

}  // namespace homotopy_eig
