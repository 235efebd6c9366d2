// Which builds of the core this processor runs. The build asks it too, to choose what to compile.
#pragma once

namespace homotopy_eig::bindings {

// The widest first.
inline const char* instruction_sets() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
    return avx512 ? "avx512 avx2 baseline" : "avx2 baseline";
  }
#endif
  return "baseline";
}

}  // namespace homotopy_eig::bindings
