// The steps of `track` on NumPy stacks.
#include "track.hpp"

namespace homotopy_eig::bindings {

void define_track(pybind11::module_& module) { module.def_submodule("track"); }

}  // namespace homotopy_eig::bindings
