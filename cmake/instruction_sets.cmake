# Sets `instruction_sets` to the builds of the core that are wanted, and `flags_<set>` for each.
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512dq -mavx512vl -mavx512bw -mprefer-vector-width=512)

set(possible_sets baseline)
set(processor ${CMAKE_SYSTEM_PROCESSOR})
if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
endif()
if(processor MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  # On Windows GCC keeps wide vectors at misaligned places on the stack, and crashes on them.
  if(NOT ((WIN32 OR CYGWIN) AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"))
    list(PREPEND possible_sets avx512 avx2)
  endif()
endif()

set(default_sets widest)
if(CMAKE_CROSSCOMPILING OR DEFINED ENV{CIBUILDWHEEL} OR DEFINED ENV{CONDA_BUILD})
  set(default_sets all)
endif()
set(HOMOTOPY_EIG_INSTRUCTION_SETS ${default_sets} CACHE STRING
  "widest or runnable (on this machine), all, or a list of baseline, avx2 and avx512")

set(instruction_sets ${HOMOTOPY_EIG_INSTRUCTION_SETS})
if(instruction_sets STREQUAL "all")
  set(instruction_sets ${possible_sets})
elseif(instruction_sets MATCHES "^(widest|runnable)$")
  try_run(probe_status probe_compiled ${CMAKE_CURRENT_BINARY_DIR}/probe
    ${CMAKE_CURRENT_LIST_DIR}/print_instruction_sets.cpp
    RUN_OUTPUT_VARIABLE runnable_sets)
  set(instruction_sets ${possible_sets})
  # Where the probe cannot run, every set is built, and the choice is left to the time of loading.
  if(probe_compiled AND probe_status EQUAL 0)
    string(REPLACE " " "|" runnable_sets "${runnable_sets}")
    list(FILTER instruction_sets INCLUDE REGEX "^(${runnable_sets})$")
    if(HOMOTOPY_EIG_INSTRUCTION_SETS STREQUAL "widest")
      list(GET instruction_sets 0 instruction_sets)
    endif()
  endif()
endif()

foreach(set IN LISTS instruction_sets)
  if(NOT set IN_LIST possible_sets)
    message(FATAL_ERROR "HOMOTOPY_EIG_INSTRUCTION_SETS names '${set}', but here it takes widest, "
      "runnable, all, or a list from: ${possible_sets}")
  endif()
endforeach()
message(STATUS "Instruction sets of the core: ${instruction_sets}")
