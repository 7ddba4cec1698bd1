# The Fortran module: a library for each C library, and one source file for other compilers.

# Each file uses only those before it.
set(sources
  constants.f90
  strings.f90
  callbacks.f90
  handles.f90
  frames.f90
  indices.f90
  solver_calls.f90
  mesh_calls.f90
  grid_calls.f90
  tag_calls.f90
  geometry_calls.f90
  face_calls.f90
  data_calls.f90
  well_calls.f90
  point_calls.f90
  cell_calls.f90
  facet_calls.f90
  output_calls.f90
  time_calls.f90
  response_calls.f90
  accelerator_calls.f90
  transfer_calls.f90
  mpi_calls.f90
  sdhdg.f90)

set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
file(MAKE_DIRECTORY ${modules})
add_library(sdhdg_fortran_objects OBJECT ${sources})
set_target_properties(sdhdg_fortran_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON Fortran_MODULE_DIRECTORY ${modules})
target_include_directories(sdhdg_fortran_objects INTERFACE ${modules})

# The module files without the objects, for static libraries that serve both builds.
add_library(sdhdg_fortran_modules INTERFACE)
target_link_libraries(sdhdg_fortran_modules INTERFACE sdhdg_fortran_objects)

foreach(variant IN LISTS sdhdg_variants)
  add_library(${variant}_fortran SHARED)
  add_library(${variant}::fortran ALIAS ${variant}_fortran)
  set_target_properties(${variant}_fortran PROPERTIES
    EXPORT_NAME fortran
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    INSTALL_RPATH $ORIGIN)
  target_link_libraries(${variant}_fortran PUBLIC
    ${variant} $<BUILD_INTERFACE:sdhdg_fortran_objects>)
  target_include_directories(${variant}_fortran INTERFACE
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/sdhdg>)
endforeach()

if(SDHDG_INSTALL)
  add_custom_command(OUTPUT sdhdg_joined.f90
    COMMAND ${CMAKE_COMMAND} -E cat ${sources} > ${CMAKE_CURRENT_BINARY_DIR}/sdhdg_joined.f90
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    DEPENDS ${sources})
  add_custom_target(sdhdg_fortran_source ALL DEPENDS sdhdg_joined.f90)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sdhdg_joined.f90
    DESTINATION ${CMAKE_INSTALL_DATADIR}/sdhdg RENAME sdhdg.f90)
  install(DIRECTORY ${modules}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/sdhdg
    FILES_MATCHING PATTERN *.mod)
endif()
