find_package(benchmark CONFIG REQUIRED)
find_package(LAPACK REQUIRED)

add_executable(stages stages.cpp)
target_link_libraries(stages PRIVATE homotopy_eig benchmark::benchmark_main LAPACK::LAPACK)
# The benchmark runs where it is built, as the module that Python chooses does.
target_compile_options(stages PRIVATE -march=native)
