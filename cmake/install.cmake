include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/stepstore)

if(STEPSTORE_SHELL)
  install(TARGETS stepstore_shell)
  install(FILES docs/stepstore.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(DIRECTORY api/include/stepstore TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC FILES_MATCHING PATTERN *.md)
install(DIRECTORY examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)

# Each library has an export of its own, since only the static one needs its dependencies to be found.
install(TARGETS stepstore_shared EXPORT stepstore-shared INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS stepstore EXPORT stepstore-static INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT stepstore-shared NAMESPACE stepstore:: DESTINATION ${package_directory})
install(EXPORT stepstore-static NAMESPACE stepstore:: DESTINATION ${package_directory})
write_basic_package_version_file(stepstore-config-version.cmake COMPATIBILITY SameMajorVersion)
configure_file(cmake/stepstore-config.cmake.in stepstore-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/stepstore-config.cmake cmake/dependencies.cmake
              ${PROJECT_BINARY_DIR}/stepstore-config-version.cmake
        DESTINATION ${package_directory})

# Paths are relative to the file itself, so that an installed tree can be moved.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/stepstore.pc.in stepstore.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/stepstore.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
