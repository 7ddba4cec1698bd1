# Helpers that register tests.

# Open MPI on this machine alone: shared memory and loopback, more ranks than cores, any user.
set(sdhdg_mpi_environment
  OMPI_ALLOW_RUN_AS_ROOT=1
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_plm=isolated
  OMPI_MCA_pml=ob1
  OMPI_MCA_btl=self,vader
  OMPI_MCA_btl_vader_single_copy_mechanism=none
  OMPI_MCA_oob_tcp_if_include=lo
  OPENBLAS_NUM_THREADS=1
  ASAN_OPTIONS=detect_leaks=0)

# sdhdg_add_mpi_test(<name> <ranks> <target> [arguments...])
function(sdhdg_add_mpi_test name ranks target)
  add_test(NAME ${name}
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
            $<TARGET_FILE:${target}> ${ARGN})
  set_tests_properties(${name} PROPERTIES
    LABELS mpi PROCESSORS ${ranks} TIMEOUT 300 ENVIRONMENT "${sdhdg_mpi_environment}")
endfunction()
