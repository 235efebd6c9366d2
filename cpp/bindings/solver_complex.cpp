#include "solver.hpp"

template void homotopy_eig::bindings::bind_solver<homotopy_eig::Complex>(pybind11::module_&);
