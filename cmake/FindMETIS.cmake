# Finds METIS 5 and defines METIS::METIS. METIS_ROOT is a hint, and so is GKLIB_ROOT for METIS 5.2,
# which needs the library GKlib.

include(CheckFunctionExists)
include(CMakePushCheckState)
include(FindPackageHandleStandardArgs)

find_path(METIS_INCLUDE_DIR metis.h PATH_SUFFIXES metis)
find_library(METIS_LIBRARY metis)
mark_as_advanced(METIS_INCLUDE_DIR METIS_LIBRARY)

# Sets METIS_LINKS. It is tried anew each time, since the user may have mended what was missing.
function(_metis_try_link)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_LIBRARIES ${METIS_LIBRARY} ${ARGN})
  check_function_exists(METIS_NodeND _metis_links)
  cmake_pop_check_state()
  set(METIS_LINKS "${_metis_links}" PARENT_SCOPE)
  unset(_metis_links CACHE)
endfunction()

set(_metis_needs m)
set(_metis_remedy "Install libmetis-dev, or set METIS_ROOT.")
if(METIS_LIBRARY)
  _metis_try_link(${_metis_needs})
endif()
if(METIS_LIBRARY AND NOT METIS_LINKS)
  get_filename_component(_metis_directory ${METIS_LIBRARY} DIRECTORY)
  find_library(METIS_GKLIB_LIBRARY NAMES GKlib gklib NAMES_PER_DIR
    HINTS ${GKLIB_ROOT} ENV GKLIB_ROOT ${_metis_directory}
    PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE})
  mark_as_advanced(METIS_GKLIB_LIBRARY)
  set(_metis_remedy "${METIS_LIBRARY} does not link. METIS 5.2 needs GKlib: set GKLIB_ROOT.")
  if(METIS_GKLIB_LIBRARY MATCHES "\\.a$" AND NOT METIS_LIBRARY MATCHES "\\.a$")
    # Inside our library it would be hidden from METIS.
    set(_metis_remedy "A shared METIS needs a shared GKlib, and ${METIS_GKLIB_LIBRARY} is static.")
    unset(METIS_GKLIB_LIBRARY CACHE)
  elseif(METIS_GKLIB_LIBRARY)
    list(PREPEND _metis_needs ${METIS_GKLIB_LIBRARY})
    _metis_try_link(${_metis_needs})
  endif()
endif()

find_package_handle_standard_args(METIS
  REQUIRED_VARS METIS_LIBRARY METIS_INCLUDE_DIR METIS_LINKS
  REASON_FAILURE_MESSAGE "${_metis_remedy}")

if(METIS_FOUND AND NOT TARGET METIS::METIS)
  add_library(METIS::METIS UNKNOWN IMPORTED)
  set_target_properties(METIS::METIS PROPERTIES
    IMPORTED_LOCATION ${METIS_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${METIS_INCLUDE_DIR}
    INTERFACE_LINK_LIBRARIES "${_metis_needs}")
endif()
