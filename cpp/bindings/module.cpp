// The extension module, which is built once for each instruction set.
#include "bindings.hpp"

namespace bindings = homotopy_eig::bindings;

PYBIND11_MODULE(HOMOTOPY_EIG_MODULE, module) {
  bindings::bind_blas(module);
  bindings::bind_solver<double>(module);
  bindings::bind_solver<std::complex<double>>(module);
}
