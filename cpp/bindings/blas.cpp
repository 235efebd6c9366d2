// Takes the BLAS and LAPACK routines from SciPy's capsules.
#include "homotopy_eig/linalg/blas.hpp"

#include "bindings.hpp"

namespace homotopy_eig::bindings {

void bind_blas(py::module_& module) {
  module.def("connect_blas", [](bool is_complex, const py::capsule& gemm, const py::capsule& trsm,
                                const py::capsule& getrf, bool wide_integers) {
    const auto address = [](const py::capsule& routine) {
      return reinterpret_cast<BlasRoutines::Address>(routine.get_pointer());
    };
    (is_complex ? blas<Complex> : blas<double>) = {address(gemm), address(trsm), address(getrf),
                                                   wide_integers};
  });
}

}  // namespace homotopy_eig::bindings
