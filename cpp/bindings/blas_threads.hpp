// Tells the core's threads how to keep the BLAS of this process from starting more.
#pragma once

#include <pybind11/pybind11.h>

#include <cstdint>

#include "homotopy_eig/linalg/team.hpp"

namespace homotopy_eig::bindings {

inline void connect_blas_threads() {
  const auto blas = pybind11::module_::import("homotopy_eig._system.blas");
  for (const pybind11::handle address : blas.attr("per_thread_setters")()) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): ctypes gives an address as a number
    blas_thread_setters.push_back(reinterpret_cast<void (*)(int)>(address.cast<std::uintptr_t>()));
  }
}

}  // namespace homotopy_eig::bindings
