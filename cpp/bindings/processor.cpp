// A module for any processor, which says which of the others may be loaded.
#include <Python.h>

#include "instruction_sets.hpp"

PyMODINIT_FUNC PyInit__processor() {  // NOLINT(bugprone-reserved-identifier): Python fixes the name
  static PyModuleDef definition{PyModuleDef_HEAD_INIT,
                                "_processor",
                                nullptr,
                                -1,
                                nullptr,
                                nullptr,
                                nullptr,
                                nullptr,
                                nullptr};
  PyObject* module = PyModule_Create(&definition);
  if (module == nullptr) return nullptr;
#if defined(Py_GIL_DISABLED)
  PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
  const char* sets = homotopy_eig::bindings::instruction_sets();
  if (PyModule_AddStringConstant(module, "INSTRUCTION_SETS", sets) < 0) Py_CLEAR(module);
  return module;
}
