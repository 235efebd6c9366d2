// The first rung of a Hermitian or definite problem.
#include "homotopy_eig/driver/hermitian_proof.hpp"

#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, double)
HOMOTOPY_EIG_SOLVERS(extern template, Complex)
HOMOTOPY_EIG_PROOFS(extern template, double)
HOMOTOPY_EIG_PROOFS(extern template, Complex)
HOMOTOPY_EIG_HERMITIAN(template, double)
HOMOTOPY_EIG_HERMITIAN(template, Complex)

}  // namespace homotopy_eig
