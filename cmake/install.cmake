# Installs the headers, and the files through which find_package(homotopy_eig) finds them.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_folder ${CMAKE_INSTALL_DATADIR}/cmake/homotopy_eig)
set(version_file ${PROJECT_BINARY_DIR}/homotopy_eigConfigVersion.cmake)
write_basic_package_version_file(${version_file} COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/cpp/include/ TYPE INCLUDE)
install(TARGETS homotopy_eig EXPORT homotopy_eigTargets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT homotopy_eigTargets NAMESPACE homotopy_eig:: DESTINATION ${config_folder})
install(FILES ${CMAKE_CURRENT_LIST_DIR}/homotopy_eigConfig.cmake ${version_file}
  DESTINATION ${config_folder})
