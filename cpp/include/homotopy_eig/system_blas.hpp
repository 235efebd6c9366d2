// Connects the library to the BLAS and LAPACK that the program links, with 32-bit integers.
// Define HOMOTOPY_EIG_BLAS_PREFIX as a string if their names have one, as "scipy_" in scipy_dgemm_.
#pragma once

#include "homotopy_eig/linalg/blas.hpp"

#ifndef HOMOTOPY_EIG_BLAS_PREFIX
#define HOMOTOPY_EIG_BLAS_PREFIX ""
#endif

// Only the addresses are taken. The labels keep these apart from other headers' declarations.
#define HOMOTOPY_EIG_QUOTE_EXPANDED(text) #text
#define HOMOTOPY_EIG_QUOTE(text) HOMOTOPY_EIG_QUOTE_EXPANDED(text)
#define HOMOTOPY_EIG_FORTRAN(name) \
  void name() __asm__(HOMOTOPY_EIG_QUOTE(__USER_LABEL_PREFIX__) HOMOTOPY_EIG_BLAS_PREFIX #name "_")

namespace homotopy_eig::detail::fortran {

HOMOTOPY_EIG_FORTRAN(sgemm);
HOMOTOPY_EIG_FORTRAN(dgemm);
HOMOTOPY_EIG_FORTRAN(dtrsm);
HOMOTOPY_EIG_FORTRAN(dgetrf);
HOMOTOPY_EIG_FORTRAN(zgemm);
HOMOTOPY_EIG_FORTRAN(ztrsm);
HOMOTOPY_EIG_FORTRAN(zgetrf);

inline const bool kConnected = []() noexcept {
  blas<float> = {&sgemm};
  blas<double> = {&dgemm, &dtrsm, &dgetrf};
  blas<Complex> = {&zgemm, &ztrsm, &zgetrf};
  return true;
}();

}  // namespace homotopy_eig::detail::fortran

#undef HOMOTOPY_EIG_FORTRAN
#undef HOMOTOPY_EIG_QUOTE
#undef HOMOTOPY_EIG_QUOTE_EXPANDED
