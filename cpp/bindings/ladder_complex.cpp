// The ladder of a complex problem.
#include "homotopy_eig/driver/ladder.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, Complex)
HOMOTOPY_EIG_PROOFS(extern template, Complex)
HOMOTOPY_EIG_ROUNDS(extern template, Complex)
HOMOTOPY_EIG_HERMITIAN(extern template, Complex)
HOMOTOPY_EIG_LADDER(template, Complex)

}  // namespace homotopy_eig
