# <name>.c becomes the program <name>, and <name>.f90 becomes <name>_f. Those named mpi_* link the
# MPI library. Each is also a test, and the sequential ones get the folder of meshes as an argument.

file(GLOB common_c CONFIGURE_DEPENDS common/*.c)
if(common_c)
  add_library(sdhdg_examples_c STATIC ${common_c})
  target_include_directories(sdhdg_examples_c PUBLIC . ${PROJECT_SOURCE_DIR}/include)
endif()

file(GLOB common_fortran CONFIGURE_DEPENDS common/*.f90)
if(common_fortran)
  add_library(sdhdg_examples_fortran STATIC ${common_fortran})
  target_link_libraries(sdhdg_examples_fortran PRIVATE sdhdg_fortran_modules)
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c *.f90)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(variant sdhdg)
  if(name MATCHES "^mpi_")
    set(variant sdhdg_mpi)
  endif()
  if(NOT variant IN_LIST sdhdg_variants)
    continue()
  endif()

  if(source MATCHES "\\.c$")
    set(language C)
    set(libraries $<TARGET_NAME_IF_EXISTS:sdhdg_examples_c> ${variant}::sdhdg m)
  else()
    set(language Fortran)
    set(libraries $<TARGET_NAME_IF_EXISTS:sdhdg_examples_fortran> ${variant}::fortran)
    string(APPEND name _f)
  endif()
  if(variant STREQUAL "sdhdg_mpi")
    find_package(MPI REQUIRED QUIET COMPONENTS ${language})
    list(APPEND libraries MPI::MPI_${language})
  endif()
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${libraries})

  if(SDHDG_TESTS AND variant STREQUAL "sdhdg_mpi")
    sdhdg_add_mpi_test(example.${name} 2 ${name})
  elseif(SDHDG_TESTS)
    add_test(NAME example.${name} COMMAND ${name} ${PROJECT_SOURCE_DIR}/tests/data)
    set_tests_properties(example.${name} PROPERTIES LABELS example)
  endif()
endforeach()

if(SDHDG_TESTS AND SDHDG_SEQUENTIAL)
  # The flux into the bed is that of an independent code, 5.62406e-2.
  set_tests_properties(example.stream_bed_f PROPERTIES
    PASS_REGULAR_EXPRESSION "into the bed: +5\\.624E-02\n.*Wrote stream_bed_f.vtu\n$")
  set_tests_properties(example.first_solve example.first_solve_f PROPERTIES
    PASS_REGULAR_EXPRESSION "^seepage: 2\\.000E-06 m2/s\n$")
endif()

if(SDHDG_TESTS AND SDHDG_MPI)
  # Size 1 has four layers of cells, so one of five ranks has none.
  add_test(NAME example.mpi_channel_f.ranks
    COMMAND sh -ec [[one=$("$0" "$1" 1 "$2" 1); five=$("$0" "$1" 5 "$2" 1); test "$one" = "$five"]]
            ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} $<TARGET_FILE:mpi_channel_f>)
  set_tests_properties(example.mpi_channel_f.ranks PROPERTIES
    LABELS mpi PROCESSORS 5 TIMEOUT 300 ENVIRONMENT "${sdhdg_mpi_environment}")
endif()
