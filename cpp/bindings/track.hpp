// The functions of track.cpp, which is compiled apart from the solver.
#pragma once

#include <pybind11/pybind11.h>

namespace homotopy_eig::bindings {

void define_track(pybind11::module_& module);

}  // namespace homotopy_eig::bindings
