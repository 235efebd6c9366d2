// The proof in doubles.
#include "homotopy_eig/certificate/enclose.hpp"
#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_PROOFS(template, double)
HOMOTOPY_EIG_PROOFS(template, Complex)

}  // namespace homotopy_eig
