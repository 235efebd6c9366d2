#include "solver.hpp"

template void homotopy_eig::bindings::bind_solver<double>(pybind11::module_&);
