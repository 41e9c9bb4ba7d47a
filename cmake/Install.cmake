include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Abel)
install(TARGETS abel abel_static EXPORT AbelTargets)
install(DIRECTORY include/abel TYPE INCLUDE)
install(EXPORT AbelTargets NAMESPACE Abel:: DESTINATION ${package_folder})
if(TARGET abel_mpi)
  install(TARGETS abel_mpi EXPORT AbelMpiTargets)
  install(EXPORT AbelMpiTargets NAMESPACE Abel:: DESTINATION ${package_folder})
endif()

write_basic_package_version_file(AbelConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/AbelConfig.cmake cmake/AbelDependencies.cmake
              ${Abel_BINARY_DIR}/AbelConfigVersion.cmake DESTINATION ${package_folder})

# Paths are relative to the file itself, so that `cmake --install --prefix` can put it anywhere.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN ABEL_PKG_CONFIG_MODULES " " required_modules)
configure_file(cmake/abel.pc.in abel.pc @ONLY)
install(FILES ${Abel_BINARY_DIR}/abel.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)
