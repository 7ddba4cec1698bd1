sdhdg_add_pytest(python . -m "not public_data")
sdhdg_add_pytest(python.reek test_xtgeo.py -m public_data)

if(SDHDG_MPI AND NOT SDHDG_SANITIZE)
  add_test(NAME python.mpi
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 ${MPIEXEC_PREFLAGS}
            ${SDHDG_TEST_PYTHON} -B -m mpi4py ${CMAKE_CURRENT_SOURCE_DIR}/two_ranks.py)
  set(environment ${sdhdg_mpi_environment}
    PYTHONPATH=${PROJECT_SOURCE_DIR}/bindings/python SDHDG_LIBRARY=$<TARGET_FILE:sdhdg_mpi>)
  set_tests_properties(python.mpi PROPERTIES
    LABELS "mpi;python" PROCESSORS 2 TIMEOUT 300 ENVIRONMENT "${environment}")
endif()
