// What the extension modules share.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "homotopy_eig/linalg/as_written.hpp"

namespace homotopy_eig::bindings {

namespace py = pybind11;

// For Team, while the GIL is released: throws KeyboardInterrupt after Ctrl-C.
inline void poll_signals() {
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace homotopy_eig::bindings
