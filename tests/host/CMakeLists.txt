# The library must not harm its host. Each file is a suite with a process of its own, since they
# look at what the whole process shares.

sdhdg_add_doctest_program(host sdhdg ${CMAKE_DL_LIBS})

set(suites callbacks environment memory random_calls threads)
if(NOT SDHDG_SANITIZE)
  # The sanitizers reserve terabytes of address space.
  list(APPEND suites address_space)
endif()

# doctest's summary of some passed assertions must be all that reaches stdout and stderr.
set(summary "^=+\n.doctest. test cases:[^\n]*\n.doctest. assertions: +[1-9][^\n]*\n")
foreach(suite IN LISTS suites)
  add_test(NAME host.${suite} COMMAND test_host --no-intro --no-colors --source-file=*/${suite}.cpp)
  set_tests_properties(host.${suite} PROPERTIES
    TIMEOUT 300 PASS_REGULAR_EXPRESSION "${summary}.doctest. Status: SUCCESS!\n$")
endforeach()

# Blocks in malloc's thread cache count as in use, and how many lie there varies from run to run.
set_tests_properties(host.memory PROPERTIES ENVIRONMENT GLIBC_TUNABLES=glibc.malloc.tcache_count=0)

if(NOT SDHDG_SANITIZE)
  # In a process's first moments, a thread of OpenBLAS may still start up and take the buffer that
  # was reserved for the solve.
  set_tests_properties(host.address_space PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endif()
