! A host with real MPI on two ranks, each with its own solver from the sequential library.
program host_with_mpi
  use mpi
  use test_support
  implicit none
  integer :: rank, ranks, error
  real(dp) :: seepage(1), total(1)

  call mpi_init(error)
  call mpi_comm_rank(MPI_COMM_WORLD, rank, error)
  call ok(sdhdg_create(solver))
  call refused(sdhdg_set_communicator(solver, MPI_COMM_WORLD), SDHDG_ERROR_UNSUPPORTED, 'MPI')
  call set_pond()
  call ok(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, real(rank, dp)))
  call ok(sdhdg_solve(solver))
  seepage = total_flux(bed)
  call expect_near(seepage(1), 4.0_dp - rank, 'the seepage on this rank')

  call mpi_comm_size(MPI_COMM_WORLD, ranks, error)
  call mpi_allreduce(seepage, total, 1, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD, error)
  call expect(ranks == 2, 'two ranks')
  call expect_near(total(1), 7.0_dp, 'the seepage on both ranks')
  call mpi_finalize(error)
  call pass()
end program
