cmake_minimum_required(VERSION 3.22)
project(example LANGUAGES CXX)

find_package(homotopy_eig 0.1 CONFIG REQUIRED)
find_package(LAPACK REQUIRED)

add_executable(example example.cpp)
target_link_libraries(example PRIVATE homotopy_eig::homotopy_eig LAPACK::LAPACK)
