// The roots of a polynomial, for the module.
#pragma once

#include "bindings.hpp"

namespace homotopy_eig::bindings {

void define_roots(py::module_& module);

}  // namespace homotopy_eig::bindings
