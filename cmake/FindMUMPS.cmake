# Finds MUMPS in double and single precision.
#
# Components and their targets:
#   sequential  MUMPS::sequential, static if possible, so that its dummy MPI can be hidden
#   parallel    MUMPS::parallel
#
# Hints:
#   MUMPS_ROOT             a prefix with include/ and lib/, or a built source tree
#   MUMPS_EXTRA_LIBRARIES  whatever else a static MUMPS needs, such as ScaLAPACK or OpenMP
#
# The caller enables Fortran, and links BLAS, LAPACK, METIS and MPI.

set(MUMPS_EXTRA_LIBRARIES "" CACHE STRING "Further libraries that MUMPS needs")
find_path(MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps)

if(EXISTS ${MUMPS_INCLUDE_DIR}/dmumps_c.h)
  file(STRINGS ${MUMPS_INCLUDE_DIR}/dmumps_c.h MUMPS_VERSION REGEX "define MUMPS_VERSION \"")
  string(REGEX MATCH "[0-9.]+" MUMPS_VERSION "${MUMPS_VERSION}")
endif()

# Appends to the list `libraries` the first of the names that exists. All names are tried in one
# directory before the next, so that MUMPS_ROOT wins over the system.
macro(_mumps_find variable)
  find_library(${variable} NAMES ${ARGN} NAMES_PER_DIR PATH_SUFFIXES libseq PORD/lib)
  mark_as_advanced(${variable})
  if(${variable})
    list(APPEND libraries ${${variable}})
  endif()
endmacro()

function(_mumps_find_component component)
  set(libraries "")
  set(required dmumps smumps mumps_common)
  if(component STREQUAL "sequential")
    list(APPEND required mpiseq)
  endif()
  foreach(part IN LISTS required ITEMS pord)
    set(names ${part})
    if(component STREQUAL "sequential")
      set(names lib${part}_seq.a ${part}_seq lib${part}.a ${part})
    endif()
    _mumps_find(MUMPS_${component}_${part}_LIBRARY ${names})
    if(part IN_LIST required AND NOT MUMPS_${component}_${part}_LIBRARY)
      return()
    endif()
  endforeach()

  # An archive does not record that it was built with SCOTCH, as Debian's is.
  if(MUMPS_${component}_mumps_common_LIBRARY MATCHES "\\.a$")
    foreach(part esmumps scotch scotcherr)
      _mumps_find(MUMPS_${part}_LIBRARY ${part})
    endforeach()
  endif()

  set(MUMPS_${component}_FOUND TRUE PARENT_SCOPE)
  if(MUMPS_INCLUDE_DIR AND NOT TARGET MUMPS::${component})
    add_library(MUMPS::${component} INTERFACE IMPORTED)
    target_include_directories(MUMPS::${component} INTERFACE ${MUMPS_INCLUDE_DIR})
    set(runtime ${CMAKE_Fortran_IMPLICIT_LINK_LIBRARIES})
    set(runtime_directories ${CMAKE_Fortran_IMPLICIT_LINK_DIRECTORIES})
    list(REMOVE_ITEM runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
    list(REMOVE_ITEM runtime_directories ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    target_link_directories(MUMPS::${component} INTERFACE ${runtime_directories})
    target_link_libraries(MUMPS::${component} INTERFACE
      ${libraries} ${MUMPS_EXTRA_LIBRARIES} ${runtime})
  endif()
endfunction()

foreach(component IN LISTS MUMPS_FIND_COMPONENTS)
  _mumps_find_component(${component})
endforeach()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(MUMPS
  REQUIRED_VARS MUMPS_INCLUDE_DIR
  VERSION_VAR MUMPS_VERSION
  HANDLE_COMPONENTS
  REASON_FAILURE_MESSAGE
    "Install libmumps-seq-dev (sequential) or libmumps-dev (parallel), or set MUMPS_ROOT.")
