find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# One module for each instruction set: Eigen code for several in one binary would break the
# one-definition rule.
set(instruction_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND instruction_sets avx2 avx512)
endif()
set(HOMOTOPY_EIG_INSTRUCTION_SETS "${instruction_sets}" CACHE STRING "The modules to build")
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512dq -mavx512vl -mavx512bw -mprefer-vector-width=512)

Python_add_library(_processor MODULE WITH_SOABI processor.cpp)
install(TARGETS _processor DESTINATION homotopy_eig/_backends)

foreach(set IN LISTS HOMOTOPY_EIG_INSTRUCTION_SETS)
  pybind11_add_module(_core_${set} NO_EXTRAS module.cpp)
  target_link_libraries(_core_${set} PRIVATE homotopy_eig)
  target_compile_definitions(_core_${set} PRIVATE HOMOTOPY_EIG_MODULE=_core_${set})
  target_compile_options(_core_${set} PRIVATE ${flags_${set}})
  install(TARGETS _core_${set} DESTINATION homotopy_eig/_backends)
endforeach()

# The paper's algorithms work on small matrices, where wider instructions gain little.
pybind11_add_module(_reference NO_EXTRAS reference.cpp)
target_link_libraries(_reference PRIVATE homotopy_eig)
install(TARGETS _reference DESTINATION homotopy_eig/_paper)
