// The extension module, which is built once for each instruction set.
#include "blas_threads.hpp"
#include "quick.hpp"
#include "roots.hpp"
#include "track.hpp"

namespace homotopy_eig::bindings {
namespace {

// Takes the BLAS and LAPACK routines from SciPy's capsules.
void connect_blas(const py::dict& products, const py::dict& factorisations, bool wide_integers) {
  const auto address = [](const py::capsule& routine) {
    return reinterpret_cast<BlasRoutines::Address>(routine.get_pointer());
  };
  const auto routines = [&](const std::string& letter) -> BlasRoutines {
    return {address(products[py::str(letter + "gemm")]),
            address(products[py::str(letter + "trsm")]),
            address(factorisations[py::str(letter + "getrf")]), wide_integers};
  };
  blas<float> = routines("s");
  blas<double> = routines("d");
  blas<Complex> = routines("z");
}

}  // namespace

PYBIND11_MODULE(HOMOTOPY_EIG_MODULE, module, py::mod_gil_not_used()) {
  require_arithmetic_as_written();
  define_track(module);
  define_roots(module);
  connect_blas_threads();
  module.def("connect_blas", &connect_blas);
  module.def("connect_types", &connect_types);
  module.def("solve", &solve);
  module.def("solve_quickly", &solve_quickly);
  module.attr("SERIAL_ORDER") = kSerialOrder;
}

}  // namespace homotopy_eig::bindings
