# Finds MUMPS in double and single precision.
#
# Components and their targets:
#   sequential  MUMPS::sequential, static if possible, so that its dummy MPI can be hidden
#   parallel    MUMPS::parallel
#
# Hints:
#   MUMPS_ROOT             a prefix with include/ and lib/, or a built source tree; nowhere
#                          else is then searched
#   MUMPS_EXTRA_LIBRARIES  whatever else a static MUMPS needs, such as ScaLAPACK or OpenMP
#
# The caller enables Fortran, and links BLAS, LAPACK, METIS and MPI.

set(MUMPS_EXTRA_LIBRARIES "" CACHE STRING "Further libraries that MUMPS needs")

# Parts of different builds do not fit together, so none is ever borrowed from the system.
set(_mumps_roots ${MUMPS_ROOT})
if(NOT _mumps_roots)
  string(REPLACE ":" ";" _mumps_roots "$ENV{MUMPS_ROOT}")
endif()
set(_mumps_search "")
set(_mumps_remedy
  "Install libmumps-seq-dev (sequential) or libmumps-dev (parallel), or set MUMPS_ROOT.")
if(_mumps_roots)
  # The package's root is the one place that these leave.
  set(_mumps_search
    NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH NO_SYSTEM_ENVIRONMENT_PATH NO_CMAKE_SYSTEM_PATH)
  set(_mumps_remedy "MUMPS_ROOT is ${_mumps_roots}, which holds no built MUMPS.")
endif()

find_path(MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps ${_mumps_search})

if(EXISTS ${MUMPS_INCLUDE_DIR}/dmumps_c.h)
  file(STRINGS ${MUMPS_INCLUDE_DIR}/dmumps_c.h MUMPS_VERSION REGEX "define MUMPS_VERSION \"")
  string(REGEX MATCH "[0-9.]+" MUMPS_VERSION "${MUMPS_VERSION}")
endif()

# Appends to the list `libraries` the first of the names that exists. All names are tried in one
# directory before the next.
macro(_mumps_find variable)
  find_library(${variable} NAMES ${ARGN} NAMES_PER_DIR)
  mark_as_advanced(${variable})
  if(${variable})
    list(APPEND libraries ${${variable}})
  endif()
endmacro()

# Sets _mumps_remedy if it can say what is missing.
function(_mumps_find_component component)
  set(libraries "")
  set(required dmumps smumps mumps_common)
  if(component STREQUAL "sequential")
    list(APPEND required mpiseq)
  endif()
  set(search ${_mumps_search})
  set(double MUMPS_${component}_dmumps_LIBRARY)
  foreach(part IN LISTS required ITEMS pord)
    set(names ${part})
    if(component STREQUAL "sequential")
      set(names lib${part}_seq.a ${part}_seq lib${part}.a ${part})
    endif()
    _mumps_find(MUMPS_${component}_${part}_LIBRARY ${names} ${search})
    if(NOT ${double})
      return()
    endif()
    get_filename_component(directory ${${double}} DIRECTORY)
    set(search HINTS ${directory} ${directory}/../libseq ${directory}/../PORD/lib NO_DEFAULT_PATH)
    if(part IN_LIST required AND NOT MUMPS_${component}_${part}_LIBRARY)
      set(advice "Build MUMPS again.")
      if(part STREQUAL "smumps")
        set(advice "MUMPS needs single precision too: build it with `make d s`.")
      elseif(part STREQUAL "mpiseq")
        set(advice "If this MUMPS was built with MPI, set SDHDG_MPI=ON.")
      endif()
      set(_mumps_remedy "There is no lib${part} beside ${${double}}. ${advice}" PARENT_SCOPE)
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

if(MUMPS_sequential_FOUND AND MUMPS_parallel_FOUND
   AND MUMPS_sequential_dmumps_LIBRARY STREQUAL MUMPS_parallel_dmumps_LIBRARY)
  set(MUMPS_parallel_FOUND FALSE)
  set(_mumps_remedy "${MUMPS_parallel_dmumps_LIBRARY} cannot be both sequential and parallel.")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(MUMPS
  REQUIRED_VARS MUMPS_INCLUDE_DIR
  VERSION_VAR MUMPS_VERSION
  HANDLE_COMPONENTS
  REASON_FAILURE_MESSAGE "${_mumps_remedy}")
