! A well with a bore pumps a pond down through its bed, and the rain makes up for part of it.
program wells
  use test_support
  implicit none

  real(dp), parameter :: x(3) = [0.0_dp, 10.0_dp, 20.0_dp], y(3) = [-8.0_dp, -1.0_dp, 0.0_dp]
  real(dp) :: stage, pressure, rate, rates(4)

  call ok(sdhdg_create(solver))
  call ok(sdhdg_set_grid(solver, x, y, cell_tags=reshape([2, 2, 1, 1], [2, 2])))
  call ok(sdhdg_set_region(solver, 1, SDHDG_STOKES))
  call ok(sdhdg_set_region(solver, 2, SDHDG_DARCY))
  call ok(sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1e-3_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_PERMEABILITY, SDHDG_ALL, 1e-11_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_BC_FREE_SURFACE, SDHDG_SIDE_Y_MAX, 9810.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_INITIAL_STAGE, SDHDG_SIDE_Y_MAX, 0.5_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_RAIN, SDHDG_SIDE_Y_MAX, 1e-6_dp))
  call ok(sdhdg_set_well(solver, 7, reshape([13.0_dp, -5.0_dp], [2, 1])))
  call ok(sdhdg_set_well_bore(solver, 7, 0.05_dp, 1.0_dp))
  call ok(sdhdg_set_well_rate(solver, 7, -1e-4_dp))

  call ok(sdhdg_begin_step(solver, 1e4_dp))
  call ok(sdhdg_solve(solver))
  call ok(sdhdg_get_lake_stage(solver, SDHDG_SIDE_Y_MAX, stage))
  call ok(sdhdg_get_well_cell_rates(solver, 7, rates))
  call expect_near([stage, 1e4_dp*rates], [0.46_dp, 0.0_dp, -1.0_dp, 0.0_dp, 0.0_dp], 'a given rate')

  call ok(sdhdg_get_well_pressure(solver, 7, pressure))
  call ok(sdhdg_set_well_pressure(solver, 7, pressure))
  call ok(sdhdg_solve(solver))
  call ok(sdhdg_get_well_rate(solver, 7, rate))
  call expect_near([1e4_dp*rate], [-1.0_dp], 'a given pressure')
  call pass()
end program
