cmake_minimum_required(VERSION 3.21...3.31)

file(STRINGS include/sdhdg.h version_lines REGEX "^#define SDHDG_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version_lines}")
list(JOIN version "." version)
project(sdhdg
  VERSION ${version}
  DESCRIPTION "Coupled Stokes and Darcy flow by the EDG-HDG finite element method"
  LANGUAGES C CXX Fortran)

include(CMakeDependentOption)
option(SDHDG_MPI "Build libsdhdg_mpi, on distributed MUMPS" OFF)
cmake_dependent_option(SDHDG_SEQUENTIAL "With SDHDG_MPI, build libsdhdg too" OFF SDHDG_MPI ON)
option(SDHDG_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(SDHDG_TESTS "Build the tests and the examples (needs doctest)" OFF)
option(SDHDG_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
option(SDHDG_WERROR "Treat compiler warnings as errors" OFF)
set(SDHDG_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()

list(PREPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(SdhdgFlags)
include(SdhdgLibrary)

if(SDHDG_TESTS)
  enable_testing()
  include(SdhdgTesting)
endif()
if(SDHDG_EXAMPLES OR SDHDG_TESTS)
  add_subdirectory(examples)
endif()
if(SDHDG_TESTS OR SDHDG_BENCHMARKS)
  add_subdirectory(tests/support)
endif()
if(SDHDG_TESTS)
  add_subdirectory(tests)
endif()
if(SDHDG_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
