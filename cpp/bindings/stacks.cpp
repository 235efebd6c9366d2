// Stacks and the lanes.
#include "homotopy_eig/driver/stack.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_PROOFS(extern template, double)
HOMOTOPY_EIG_PROOFS(extern template, Complex)
HOMOTOPY_EIG_LADDER(extern template, double)
HOMOTOPY_EIG_LADDER(extern template, Complex)
HOMOTOPY_EIG_DEFINITE(extern template, double)
HOMOTOPY_EIG_DEFINITE(extern template, Complex)
HOMOTOPY_EIG_STACKS(template, double)
HOMOTOPY_EIG_STACKS(template, Complex)

}  // namespace homotopy_eig
