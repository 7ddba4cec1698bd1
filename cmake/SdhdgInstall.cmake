# Installs each library with its CMake package and pkg-config files, all relocatable.

include(CMakePackageConfigHelpers)

install(FILES include/sdhdg.h TYPE INCLUDE)
install(FILES docs/licences.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sdhdg)
install(DIRECTORY docs/licences DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/sdhdg)

foreach(directory LIBDIR INCLUDEDIR DATADIR)
  file(RELATIVE_PATH pc_${directory}
    ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_${directory}})
  string(REGEX REPLACE "/$" "" pc_${directory} ${pc_${directory}})
endforeach()

foreach(variant IN LISTS sdhdg_variants)
  set(package ${CMAKE_INSTALL_LIBDIR}/cmake/${variant})
  set(staged ${PROJECT_BINARY_DIR}/package/${variant})

  install(TARGETS ${variant} ${variant}_fortran EXPORT ${variant})
  install(EXPORT ${variant}
    NAMESPACE ${variant}:: FILE ${variant}Targets.cmake DESTINATION ${package})
  configure_package_config_file(cmake/Config.cmake.in ${staged}Config.cmake
    INSTALL_DESTINATION ${package} PATH_VARS CMAKE_INSTALL_DATADIR)
  write_basic_package_version_file(${staged}ConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  install(FILES ${staged}Config.cmake ${staged}ConfigVersion.cmake DESTINATION ${package})

  configure_file(cmake/c.pc.in ${staged}.pc @ONLY)
  configure_file(cmake/fortran.pc.in ${staged}_fortran.pc @ONLY)
  install(FILES ${staged}.pc ${staged}_fortran.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_VENDOR "The sdhdg project")
  set(CPACK_PACKAGE_CONTACT "The sdhdg project")
  set(CPACK_PACKAGE_DESCRIPTION "The shared library, its C header and its Fortran module.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES
    /\\.git/ /\\.venv/ _cache/ /__pycache__/ ${PROJECT_SOURCE_DIR}/build)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  if(NOT SDHDG_SEQUENTIAL)
    # Both packages hold the same header and module files.
    set(CPACK_PACKAGE_NAME sdhdg-mpi)
    set(CPACK_DEBIAN_PACKAGE_REPLACES sdhdg)
  elseif(NOT SDHDG_MPI)
    set(CPACK_DEBIAN_PACKAGE_REPLACES sdhdg-mpi)
  endif()
  include(CPack)
endif()
