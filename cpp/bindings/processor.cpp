// A module for any processor, which says which of the others may be loaded.
#include <Python.h>

namespace {

// The widest first.
const char* instruction_sets() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
    return avx512 ? "avx512 avx2 baseline" : "avx2 baseline";
  }
#endif
  return "baseline";
}

}  // namespace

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
  if (module != nullptr &&
      PyModule_AddStringConstant(module, "INSTRUCTION_SETS", instruction_sets()) < 0) {
    Py_CLEAR(module);
  }
  return module;
}
