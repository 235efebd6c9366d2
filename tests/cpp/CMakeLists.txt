find_package(doctest CONFIG REQUIRED)
find_package(LAPACK REQUIRED)

set(HOMOTOPY_EIG_SANITIZERS "" CACHE STRING "For -fsanitize: address,undefined or thread")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(cpp_tests ${sources})
target_link_libraries(cpp_tests PRIVATE homotopy_eig doctest::doctest LAPACK::LAPACK)
target_compile_options(cpp_tests PRIVATE -Wall -Wextra)
if(HOMOTOPY_EIG_SANITIZERS)
  target_compile_options(cpp_tests PRIVATE -fsanitize=${HOMOTOPY_EIG_SANITIZERS} -fno-sanitize-recover=all)
  target_link_options(cpp_tests PRIVATE -fsanitize=${HOMOTOPY_EIG_SANITIZERS})
endif()

add_test(NAME cpp_tests COMMAND cpp_tests)
# The library starts its own threads.
set_tests_properties(cpp_tests PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1)

add_subdirectory(as_written)
