// Hermitian matrices and definite pencils.
#include "homotopy_eig/driver/definite.hpp"

#include "instances.hpp"

namespace homotopy_eig {

HOMOTOPY_EIG_SOLVERS(extern template, double)
HOMOTOPY_EIG_SOLVERS(extern template, Complex)
HOMOTOPY_EIG_PROOFS(extern template, double)
HOMOTOPY_EIG_PROOFS(extern template, Complex)
HOMOTOPY_EIG_LADDER(extern template, double)
HOMOTOPY_EIG_LADDER(extern template, Complex)
HOMOTOPY_EIG_HERMITIAN(extern template, double)
HOMOTOPY_EIG_HERMITIAN(extern template, Complex)
HOMOTOPY_EIG_DEFINITE(template, double)
HOMOTOPY_EIG_DEFINITE(template, Complex)

}  // namespace homotopy_eig
