# Hosts outside the checkout. An ordinary host cannot load a sanitized library.
if(SDHDG_SANITIZE OR NOT SDHDG_INSTALL)
  return()
endif()

set(installing_nothing fetch_content mumps_root metis_with_gklib)
set(routes cmake pkg_config deb tarball ${installing_nothing})
if(SDHDG_MPI)
  list(APPEND routes beside_mpi)
endif()

foreach(route IN LISTS routes)
  add_test(NAME package.${route}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check ${route} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(package.${route} PROPERTIES LABELS package ENVIRONMENT
    "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER};FC=${CMAKE_Fortran_COMPILER}")
  if(NOT route IN_LIST installing_nothing)
    # Installing writes a manifest into the build directory.
    set_tests_properties(package.${route} PROPERTIES RESOURCE_LOCK install)
  endif()
endforeach()
# With this build's compilers, launcher and flags, pip's builds find their objects in ccache.
set(python_environment CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER} FC=${CMAKE_Fortran_COMPILER}
  CMAKE_ARGS=-DSDHDG_WERROR=${SDHDG_WERROR})
foreach(route wheel git_url)
  add_test(NAME package.python_${route} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_python ${route}
    ${PROJECT_SOURCE_DIR} "${CMAKE_CXX_COMPILER_LAUNCHER}")
  set_tests_properties(package.python_${route} PROPERTIES
    LABELS "package;python" COST 400 ENVIRONMENT "${python_environment}")
endforeach()

# The longest test starts first.
set_tests_properties(package.fetch_content PROPERTIES COST 1000)
