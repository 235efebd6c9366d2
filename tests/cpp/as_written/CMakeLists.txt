# The check of the arithmetic must pass the library's own options, and refuse each of these.
set(options_kept "")
set(options_contracted -ffp-contract=fast)
set(options_reassociated -fassociative-math -fno-signed-zeros -fno-trapping-math)
set(options_reciprocal -freciprocal-math)
set(options_finite -ffinite-math-only)

foreach(kind kept contracted reassociated reciprocal finite)
  # Through a target, the options come after those of the library, and so override them.
  add_library(arithmetic_${kind} INTERFACE)
  target_compile_options(arithmetic_${kind} INTERFACE -O2 ${options_${kind}})
  add_executable(probe_${kind} probe.cpp)
  target_link_libraries(probe_${kind} PRIVATE homotopy_eig arithmetic_${kind})
  add_test(NAME arithmetic_${kind} COMMAND probe_${kind})
  set_tests_properties(arithmetic_${kind} PROPERTIES PASS_REGULAR_EXPRESSION "refused: ")
endforeach()
set_tests_properties(arithmetic_kept PROPERTIES PASS_REGULAR_EXPRESSION "accepted")
set_tests_properties(arithmetic_contracted PROPERTIES SKIP_REGULAR_EXPRESSION "with no FMA")
