# The communicator on MPICH, whose handles are plain integers. Debian has no MUMPS for MPICH, so
# this is no whole library. pkg-config finds MPICH even where Open MPI is the default.

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SDHDG_MPICH QUIET IMPORTED_TARGET mpich)
endif()
add_test(NAME mpich COMMAND test_mpich)
if(NOT SDHDG_MPICH_FOUND)
  set_tests_properties(mpich PROPERTIES DISABLED ON)
  return()
endif()

set(core ${PROJECT_SOURCE_DIR}/src/core)
add_executable(test_mpich communicator.cpp ${core}/communicator.cpp ${core}/error.cpp)
target_include_directories(test_mpich PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test_mpich PRIVATE SDHDG_MPI MPICH_SKIP_MPICXX)
target_compile_options(test_mpich PRIVATE -O1)
target_link_libraries(test_mpich PRIVATE sdhdg_test_support PkgConfig::SDHDG_MPICH)
# One process, with no network.
set_tests_properties(mpich PROPERTIES
  LABELS mpi TIMEOUT 60 ENVIRONMENT "UCX_TLS=self;ASAN_OPTIONS=detect_leaks=0")
