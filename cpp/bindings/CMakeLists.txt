find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/instruction_sets.cmake)

if(MINGW)
  # A wheel cannot count on the compiler's DLLs. Before 3.12, Python's headers know 64-bit Windows
  # only under Microsoft's compiler.
  add_link_options(-static)
  add_compile_definitions(MS_WIN64=)
endif()

Python_add_library(_processor MODULE WITH_SOABI processor.cpp)
target_compile_features(_processor PRIVATE cxx_std_20)
install(TARGETS _processor DESTINATION homotopy_eig/_backends)

# A template's extern declarations come before its instance, so that a unity build works.
set(core_sources module.cpp track.cpp stacks.cpp roots.cpp definite.cpp ladder_real.cpp
  ladder_complex.cpp hermitian_proof.cpp rounds_real.cpp rounds_complex.cpp proofs.cpp homotopy.cpp
  huge_pages.cpp)

# These spend their time in the BLAS or in Python, and -O3 would only make the build longer.
set(is_optimised "$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:$<TARGET_PROPERTY:ONLY_FOR_TESTS>>>>")
if(NOT CMAKE_UNITY_BUILD)  # which leaves out files that have options of their own
  set_source_files_properties(module.cpp reference.cpp ladder_complex.cpp ladder_real.cpp
    definite.cpp hermitian_proof.cpp rounds_complex.cpp rounds_real.cpp PROPERTIES
    COMPILE_OPTIONS "$<${is_optimised}:-O2;-ftree-vectorize>")
endif()

# One module for each instruction set: Eigen code for several in one binary would break the
# one-definition rule.
foreach(set IN LISTS instruction_sets)
  pybind11_add_module(_core_${set} NO_EXTRAS ${core_sources})
  target_link_libraries(_core_${set} PRIVATE homotopy_eig)
  # MKL's rounding follows the address of a matrix modulo 64.
  target_compile_definitions(_core_${set} PRIVATE
    HOMOTOPY_EIG_MODULE=_core_${set} EIGEN_MAX_ALIGN_BYTES=64)
  target_compile_options(_core_${set} PRIVATE ${flags_${set}})
  target_link_options(_core_${set} PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--wrap=malloc>)
  # This machine would load the widest, so the others serve tests, for which a quick build will do.
  list(FIND instruction_sets ${set} place)
  if(HOMOTOPY_EIG_INSTRUCTION_SETS STREQUAL "runnable" AND place GREATER 0)
    set_target_properties(_core_${set} PROPERTIES ONLY_FOR_TESTS ON)
    target_compile_options(_core_${set} PRIVATE -O1)
  endif()
  install(TARGETS _core_${set} DESTINATION homotopy_eig/_backends)
endforeach()

# The paper's algorithms work on small matrices, where wider instructions gain little.
pybind11_add_module(_reference NO_EXTRAS reference.cpp)
target_link_libraries(_reference PRIVATE homotopy_eig)
install(TARGETS _reference DESTINATION homotopy_eig/_paper)
