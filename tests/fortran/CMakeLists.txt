# Each program is a host that traps floating-point faults and checks its arrays.

add_compile_options(
  "$<$<Fortran_COMPILER_ID:GNU>:-ffpe-trap=invalid,zero,overflow;-fcheck=all,no-array-temps;-O0>")

add_library(sdhdg_fortran_test_support STATIC support.f90)
target_link_libraries(sdhdg_fortran_test_support PRIVATE sdhdg_fortran_modules)

foreach(name callbacks coupling flow grids meshes refusals results time wells)
  add_executable(test_fortran_${name} ${name}.f90)
  target_link_libraries(test_fortran_${name} PRIVATE sdhdg_fortran_test_support sdhdg::fortran)
  add_test(NAME fortran.${name} COMMAND test_fortran_${name} ${PROJECT_SOURCE_DIR}/tests/data)
endforeach()

find_package(MPI REQUIRED COMPONENTS Fortran)
set(mpi_programs mpi_host)
if(SDHDG_MPI)
  list(APPEND mpi_programs mpi_solver)
endif()
foreach(name IN LISTS mpi_programs)
  add_executable(test_fortran_${name} ${name}.f90)
  # The library comes before MPI, where a dummy MPI that it exported would win.
  target_link_libraries(test_fortran_${name} PRIVATE
    sdhdg_fortran_test_support
    $<IF:$<STREQUAL:${name},mpi_host>,sdhdg::fortran,sdhdg_mpi::fortran>
    MPI::MPI_Fortran)
  sdhdg_add_mpi_test(fortran.${name} 2 test_fortran_${name})
endforeach()

# Each reaches its end, and its last word is all that reaches stdout and stderr.
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES PASS_REGULAR_EXPRESSION "^(passed\n)+$")
