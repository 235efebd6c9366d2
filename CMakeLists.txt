cmake_minimum_required(VERSION 3.22...4.0)
project(homotopy_eig VERSION 0.3.0 LANGUAGES CXX)
# There are no C++ modules here, and the search for them needs a tool that Clang may come without.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  set(building_wheel ON)
else()
  set(building_wheel OFF)
endif()
option(HOMOTOPY_EIG_PYTHON "Build the Python extension modules" ${building_wheel})
option(HOMOTOPY_EIG_TESTS "Build the C++ tests (needs doctest, BLAS and LAPACK)" OFF)
option(HOMOTOPY_EIG_BENCH "Build the C++ benchmark (needs Google Benchmark, BLAS and LAPACK)" OFF)

# That includes clang-cl, which ignores -ffp-contract=off with only a warning.
if(MSVC)
  message(FATAL_ERROR "homotopy_eig needs the vector extensions and the options of GCC or Clang. "
    "On Windows, use Clang for MinGW-w64.")
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Eigen3 CONFIG REQUIRED PATH_SUFFIXES cmeel.prefix/share/eigen3/cmake)
find_package(Threads REQUIRED)

add_library(homotopy_eig INTERFACE)
add_library(homotopy_eig::homotopy_eig ALIAS homotopy_eig)
target_include_directories(homotopy_eig INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
target_compile_features(homotopy_eig INTERFACE cxx_std_20)
target_link_libraries(homotopy_eig INTERFACE Eigen3::Eigen Threads::Threads)
# Error-free transformations need each operation rounded as written. The other flags only drop checks
# for errno and NaN.
target_compile_options(homotopy_eig INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-math-errno>"
  $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fcx-fortran-rules>)
# Otherwise Eigen approximates square roots with AVX-512.
target_compile_definitions(homotopy_eig INTERFACE EIGEN_FAST_MATH=0)

if(HOMOTOPY_EIG_PYTHON)
  add_subdirectory(cpp/bindings)
else()
  include(cmake/install.cmake)
endif()
if(HOMOTOPY_EIG_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
if(HOMOTOPY_EIG_BENCH)
  add_subdirectory(bench)
endif()
