! A turbulent river 1 m deep, against the logarithmic law, and Forchheimer's column.
program flow
  use test_support
  implicit none
  integer :: i
  real(dp), parameter :: slope = 1e-4_dp, roughness = 0.01_dp
  real(dp) :: discharge

  call ok(sdhdg_create(solver))
  call ok(sdhdg_set_option(solver, "turbulence", "mixing_length"))
  call ok(sdhdg_set_grid(solver, [0.0_dp, 10.0_dp, 20.0_dp], [(i / 8.0_dp, i = 0, 8)]))
  call ok(sdhdg_set_region(solver, 0, SDHDG_STOKES))
  call ok(sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1e-3_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_DENSITY, SDHDG_ALL, 1000.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_ROUGHNESS, SDHDG_SIDE_Y_MIN, roughness))
  call ok(sdhdg_set_constant(solver, SDHDG_BC_SLIP, SDHDG_SIDE_Y_MAX, 0.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MIN, 20 * 9810 * slope))
  call ok(sdhdg_set_constant(solver, SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_X_MAX, 0.0_dp))
  call ok(sdhdg_solve(solver))
  discharge = sqrt(9.81_dp * slope) / 0.41_dp * (log(30 / roughness) - 1)
  call expect(abs(total_flux(SDHDG_SIDE_X_MAX) / discharge - 1) < 0.05_dp, "the river's discharge")
  call expect(statistic("newton_steps") > 1, "the steps of Newton's method")

  call ok(sdhdg_set_grid(solver, [0.0_dp, 1.0_dp], [0.0_dp, 1.0_dp]))
  call ok(sdhdg_set_region(solver, 0, SDHDG_DARCY))
  call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, SDHDG_ALL, 1.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_FORCHHEIMER, SDHDG_ALL, 2.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, 21.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0.0_dp))
  call ok(sdhdg_solve(solver))
  call expect(abs(total_flux(SDHDG_SIDE_X_MAX) - 3) < 1e-9_dp, "Forchheimer's column")
  call pass()
end program
