# Defines the target homotopy_eig::homotopy_eig. The program chooses and links its own LAPACK.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 CONFIG)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/homotopy_eigTargets.cmake)
