# The library must not harm its host. Each file is a suite with a process of its own, since they
# look at what the whole process shares.

sdhdg_add_doctest_program(host sdhdg ${CMAKE_DL_LIBS})

find_package(OpenMP REQUIRED COMPONENTS CXX)
target_link_libraries(test_host PRIVATE ${OpenMP_CXX_LIBRARIES})
set_source_files_properties(openmp.cpp PROPERTIES
  COMPILE_FLAGS ${OpenMP_CXX_FLAGS} SKIP_PRECOMPILE_HEADERS ON)
# signals.cpp replaces srand() for METIS, and small_machine.cpp sysconf().
set_target_properties(test_host PROPERTIES ENABLE_EXPORTS ON)

set(suites callbacks environment low_rank memory openmp random_calls signals threads)
if(NOT SDHDG_SANITIZE)
  # The sanitizers reserve terabytes of address space.
  list(APPEND suites address_space small_machine)
endif()

# doctest's summary of some passed assertions must be all that reaches stdout and stderr.
set(summary "^=+\n.doctest. test cases:[^\n]*\n.doctest. assertions: +[1-9][^\n]*\n")
function(add_host_test name suite)
  add_test(NAME host.${name} COMMAND test_host --no-intro --no-colors --source-file=*/${suite}.cpp)
  set_tests_properties(host.${name} PROPERTIES
    TIMEOUT 300 PASS_REGULAR_EXPRESSION "${summary}.doctest. Status: SUCCESS!\n$")
endfunction()

foreach(suite IN LISTS suites)
  add_host_test(${suite} ${suite})
endforeach()

# Debian keeps the OpenBLAS that runs on OpenMP in a folder of its own, beside the default one.
find_file(SDHDG_OPENMP_BLAS libopenblas.so.0 NO_DEFAULT_PATH
  PATHS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)
add_host_test(openmp_blas openmp)
if(SDHDG_OPENMP_BLAS AND SDHDG_HAVE_OPENBLAS)
  get_filename_component(folder ${SDHDG_OPENMP_BLAS} DIRECTORY)
  set_tests_properties(host.openmp_blas PROPERTIES
    ENVIRONMENT "LD_LIBRARY_PATH=${folder};SDHDG_EXPECT_OPENMP_BLAS=1;OMP_WAIT_POLICY=passive")
else()
  set_tests_properties(host.openmp_blas PROPERTIES DISABLED ON)
endif()

# The library's objects on a shared MUMPS, whose calls of METIS and SCOTCH cannot be taken over.
string(REGEX REPLACE "\\.a$" ".so" shared_double ${MUMPS_sequential_dmumps_LIBRARY})
string(REGEX REPLACE "\\.a$" ".so" shared_single ${MUMPS_sequential_smumps_LIBRARY})
if(EXISTS ${shared_double} AND EXISTS ${shared_single})
  add_executable(test_shared_mumps
    low_rank.cpp $<TARGET_OBJECTS:sdhdg_objects> $<TARGET_OBJECTS:sdhdg_variant>)
  target_link_libraries(test_shared_mumps PRIVATE
    sdhdg_test_support ${shared_double} ${shared_single} sdhdg_settings)
  target_link_options(test_shared_mumps PRIVATE
    $<TARGET_PROPERTY:sdhdg_internal,INTERFACE_LINK_OPTIONS>)
  add_test(NAME host.shared_mumps COMMAND test_shared_mumps)
endif()

# Blocks in malloc's thread cache count as in use, and how many lie there varies from run to run.
set_tests_properties(host.memory PROPERTIES ENVIRONMENT GLIBC_TUNABLES=glibc.malloc.tcache_count=0)

if(NOT SDHDG_SANITIZE)
  # In a process's first moments, a thread of OpenBLAS may still start up and take the buffer that
  # was reserved for the solve.
  set_tests_properties(host.address_space PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endif()
