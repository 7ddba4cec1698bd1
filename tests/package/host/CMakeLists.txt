# A host's project. The test copies it out of the checkout, with the first-solve examples.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES C Fortran)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(sdhdg GIT_REPOSITORY ${GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(sdhdg)
else()
  find_package(${PACKAGE} 1.0 REQUIRED)
  add_executable(from_source ${${PACKAGE}_FORTRAN_SOURCE} first_solve.f90)
  set_target_properties(from_source PROPERTIES Fortran_MODULE_DIRECTORY own_modules)
  target_link_libraries(from_source PRIVATE ${PACKAGE}::sdhdg)
endif()

add_executable(from_c first_solve.c)
target_link_libraries(from_c PRIVATE ${PACKAGE}::sdhdg)
add_executable(from_fortran first_solve.f90)
target_link_libraries(from_fortran PRIVATE ${PACKAGE}::fortran)
