# Each folder <topic> of C++ files is one doctest program, test_<topic>, and one CTest test.
# A folder with a CMakeLists.txt of its own registers its tests itself.

# The tests' own code takes longer to compile than to run. Under the sanitizers, -Og saves a third.
set(test_optimization -O1)
if(SDHDG_SANITIZE)
  set(test_optimization -Og)
endif()

function(sdhdg_add_doctest_program topic library)
  file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${topic}/*.cpp)
  if(sources)
    add_executable(test_${topic} ${sources})
    target_compile_options(test_${topic} PRIVATE ${test_optimization})
    target_precompile_headers(test_${topic} REUSE_FROM sdhdg_test_support)
    target_link_libraries(test_${topic} PRIVATE sdhdg_test_support ${library} ${ARGN})
  endif()
endfunction()

# Tests of other people's files. Each is a doctest suite of this name, <topic>.<subject>, that
# skips itself where a file is absent. As a CTest test of its own, it is then reported as skipped.
set(public_suites
  grids.reek
  mesh.public_meshes
  sites.spe10)

# What `scripts/test --quick` builds and runs.
set(quick_topics coupling grids iterative loops mesh results scheme sites unit)
add_custom_target(quick_tests)

function(sdhdg_add_doctest_tests topic)
  list(JOIN public_suites "," excluded)
  add_test(NAME ${topic} COMMAND test_${topic} --test-suite-exclude=${excluded})
  list(FILTER public_suites INCLUDE REGEX "^${topic}\\.")
  foreach(suite IN LISTS public_suites)
    add_test(NAME ${suite} COMMAND test_${topic} --no-colors --test-suite=${suite})
    set_tests_properties(${suite} PROPERTIES SKIP_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
  if(topic MATCHES "^(loops|scheme|sites)$")
    # The longest start first, so that no core waits for them at the end.
    set_tests_properties(${topic} PROPERTIES COST 500)
  endif()
  if(topic IN_LIST quick_topics)
    add_dependencies(quick_tests test_${topic})
    set_tests_properties(${topic} ${public_suites} PROPERTIES LABELS quick)
  endif()
endfunction()

file(GLOB topics CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM topics CMakeLists.txt data fuzz mpi support)

if(SDHDG_SEQUENTIAL)
  foreach(topic IN LISTS topics)
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${topic}/CMakeLists.txt)
      add_subdirectory(${topic})
    else()
      sdhdg_add_doctest_program(${topic} sdhdg)
      if(TARGET test_${topic})
        sdhdg_add_doctest_tests(${topic})
      endif()
    endif()
  endforeach()
endif()

if(SDHDG_MPI)
  sdhdg_add_doctest_program(mpi sdhdg_mpi MPI::MPI_CXX)
  if(TARGET test_mpi)
    foreach(ranks RANGE 1 4)
      sdhdg_add_mpi_test(mpi.ranks_${ranks} ${ranks} test_mpi)
    endforeach()
  endif()
endif()

# What does not depend on the scheme runs again with the robust one.
function(sdhdg_add_robust_test topic)
  add_test(NAME ${topic}.robust COMMAND test_${topic} ${ARGN})
  set_tests_properties(${topic}.robust PROPERTIES ENVIRONMENT SDHDG_TEST_SCHEME=robust)
endfunction()
if(SDHDG_SEQUENTIAL)
  sdhdg_add_robust_test(scheme --source-file-exclude=*reference.cpp,*choice.cpp
    "--test-case-exclude=the penalty options*")
  sdhdg_add_robust_test(loops --source-file-exclude=*partitioned.cpp
    "--test-case-exclude=snapshots of format*")
  sdhdg_add_robust_test(sites --source-file=*conditions.cpp,*pieces.cpp)
  sdhdg_add_robust_test(results --source-file-exclude=*files.cpp)

  add_test(NAME sites.iterative COMMAND test_sites --test-suite-exclude=sites.spe10)
  set_tests_properties(sites.iterative PROPERTIES ENVIRONMENT SDHDG_TEST_SOLVER=iterative COST 500)
  add_test(NAME sites.constant_flux COMMAND test_sites --source-file=*random_sites.cpp)
  set_tests_properties(sites.constant_flux PROPERTIES ENVIRONMENT SDHDG_TEST_FACE_FLUX=constant)
endif()
