! A pond 2 m wide seeps through 1 m of sand, under an excess pressure of 1 kPa.
program first_solve
  use sdhdg
  implicit none
  type(sdhdg_solver) :: solver
  double precision :: seepage

  call check(sdhdg_create(solver))
  ! Two cells of sand below two of water.
  call check(sdhdg_set_grid(solver, [0d0, 1d0, 2d0], [-1d0, 0d0, 1d0], cell_tags=[2, 2, 1, 1]))
  call check(sdhdg_set_region(solver, 1, SDHDG_STOKES))
  call check(sdhdg_set_region(solver, 2, SDHDG_DARCY))
  call check(sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1d-3))
  call check(sdhdg_set_constant(solver, SDHDG_PERMEABILITY, SDHDG_ALL, 1d-12))
  call check(sdhdg_set_constant(solver, SDHDG_BC_SLIP, SDHDG_ALL, 0d0))
  call check(sdhdg_set_constant(solver, SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_Y_MAX, 1000d0))
  call check(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, 0d0))
  call check(sdhdg_solve(solver))
  call check(sdhdg_get_total_flux(solver, SDHDG_SIDE_Y_MIN, seepage))
  print '(a, es9.3, a)', 'seepage: ', seepage, ' m2/s'
  call check(sdhdg_destroy(solver))

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == SDHDG_OK) return
    print '(a)', sdhdg_last_error(solver)
    error stop
  end subroutine
end program
