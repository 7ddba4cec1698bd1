! Data in every shape, and every result, on the pond.
program results
  use test_support
  implicit none
  real(dp), parameter :: points(2, 2) = reshape([0.3_dp, -0.25_dp, 1.6_dp, 0.5_dp], [2, 2])
  real(dp), parameter :: down(2) = [0, -2]

  call solve_new_pond()
  call test_points()
  call test_cells_and_faces()
  call test_facets()
  call test_norms()
  call test_files()
  call test_data_shapes()
  call test_well()
  call pass()

contains

  subroutine test_points()
    real(dp) :: velocity(2, 2), pressure(2), table(3, 2)
    integer :: cells(2)
    integer(sdhdg_index) :: long_cells(2)

    call ok(sdhdg_evaluate(solver, SDHDG_ALL, points, velocity))
    call expect_near(velocity, [down, down], 'the velocity')
    table = 7
    call ok(sdhdg_evaluate(solver, SDHDG_ALL, points, pressure=table(2, :)))
    call expect_near(table, real([7, 3, 7, 7, 4, 7], dp), 'the pressure in a strided section')
    call ok(sdhdg_evaluate(solver, SDHDG_ALL, points(:, 1:0), pressure=pressure(1:0)))
    call ok(sdhdg_locate(solver, SDHDG_ALL, points, cells))
    call ok(sdhdg_locate(solver, SDHDG_DARCY, points, long_cells))
    call expect(all(cells == [1, 4] .and. long_cells == [1, SDHDG_NONE]), 'the located cells')
    call ok(sdhdg_set_probes(solver, 5, SDHDG_ALL, points))
    call ok(sdhdg_get_probes(solver, 5, table(1:2, :), pressure))
    call expect_near(table(1:2, :), [down, down], 'the velocity at the probes')
    call expect_near(pressure, [3.0_dp, 4.0_dp], 'the pressure at the probes')
  end subroutine

  subroutine test_cells_and_faces()
    real(dp) :: velocity(2, 4), pressure(4), flux(12), areas(12), normals(2, 12), rate

    call ok(sdhdg_get_cell_means(solver, velocity, pressure))
    call expect_near(velocity, [down, down, down, down], 'the mean velocities')
    call expect_near(pressure, real([2, 2, 4, 4], dp), 'the mean pressures')
    call ok(sdhdg_get_face_geometry(solver, areas, normals=normals))
    call ok(sdhdg_get_face_flux(solver, flux))
    call expect_near(flux, areas*matmul(down, normals), 'the face fluxes')
    call ok(sdhdg_get_listed_flux(solver, reshape([1, 2], [2, 1]), flux(1:1)))
    call ok(sdhdg_get_listed_flux(solver, reshape([2_sdhdg_index, 1_sdhdg_index], [2, 1]), &
                                  flux(2:2)))
    call expect_near(flux(1:2), [2.0_dp, -2.0_dp], 'the listed fluxes')
    call ok(sdhdg_get_budget(solver, SDHDG_DARCY, SDHDG_ALL, SDHDG_BUDGET_EXCHANGE_IN, rate))
    call expect_near(rate, 4.0_dp, 'the inflow to the sand')
  end subroutine

  subroutine test_facets()
    real(dp) :: values(2), vectors(2, 2), force(2)

    call ok(sdhdg_get_facet_flux(solver, bed, values))
    call expect_near(values, [2.0_dp, 2.0_dp], 'the fluxes through the bed')
    call ok(sdhdg_get_facet_pressure(solver, bed, SDHDG_DARCY, values))
    call expect_near(values, [4.0_dp, 4.0_dp], 'the pressures in the bed')
    call ok(sdhdg_get_facet_traction(solver, bed, vectors))
    call expect_near(vectors, real([0, 4, 0, 4], dp), 'the tractions')
    call ok(sdhdg_get_facet_slip(solver, SDHDG_SIDE_X_MIN, vectors))
    call expect_near(vectors, [down, down], 'the slip along a wall')
    call ok(sdhdg_get_force(solver, bed, force))
    call expect_near(force, [0.0_dp, -8.0_dp], 'the force on the bed')
  end subroutine

  subroutine test_norms()
    real(dp) :: norms(3)

    norms = 1
    call ok(sdhdg_get_l2_error(solver, SDHDG_FIELD_VELOCITY, SDHDG_ALL, norms(1)))
    call ok(sdhdg_get_divergence_defect(solver, SDHDG_ALL, norms(2)))
    call ok(sdhdg_get_normal_jump(solver, SDHDG_ALL, norms(3)))
    call expect_near(norms, [4.0_dp, 0.0_dp, 0.0_dp], 'the norms')
  end subroutine

  subroutine expect_vtk_file(path)
    character(len=*), intent(in) :: path
    character(len=100) :: lines(2)
    integer :: unit

    open (newunit=unit, file=path, status='old')
    read (unit, '(a)') lines
    close (unit, status='delete')
    call expect(any(index(lines, '<VTKFile') > 0), 'a VTK file in '//path)
  end subroutine

  subroutine test_files()
    call ok(sdhdg_write_vtu(solver, 'pond.vtu  '))
    call expect_vtk_file('pond.vtu')
    call ok(sdhdg_write_interface_vtu(solver, 'bed.vtu'))
    call expect_vtk_file('bed.vtu')
    call ok(sdhdg_write_series(solver, 'series.pvd'))
    call expect_vtk_file('series.pvd')
  end subroutine

  subroutine expect_seepage(expected, what)
    real(dp), intent(in) :: expected
    character(len=*), intent(in) :: what

    call ok(sdhdg_solve(solver))
    call expect_near(total_flux(bed), expected, what)
  end subroutine

  ! The seepage is 8 times the vertical mobility.
  subroutine test_data_shapes()
    real(dp), parameter :: tensor(2, 2) = reshape([9, 0, 0, 1], [2, 2])
    real(dp), parameter :: diagonals(2, 2) = reshape([9, 3, 7, 3], [2, 2])

    call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, sand, tensor))
    call expect_seepage(8.0_dp, 'a constant tensor')
    call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, sand, [9.0_dp, 2.0_dp]))
    call expect_seepage(16.0_dp, 'a constant diagonal')
    call ok(sdhdg_set_array(solver, SDHDG_MOBILITY, sand, diagonals))
    call expect_seepage(24.0_dp, 'an array of diagonals')
    call ok(sdhdg_set_array(solver, SDHDG_MOBILITY, sand, spread(4*tensor, 3, 2)))
    call expect_seepage(32.0_dp, 'an array of tensors')
    call ok(sdhdg_set_array(solver, SDHDG_MOBILITY, sand, [5.0_dp, 5.0_dp]))
    call expect_seepage(40.0_dp, 'an array of scalars')
    call ok(sdhdg_unset(solver, SDHDG_MOBILITY, sand))
    call expect_seepage(4.0_dp, 'the first mobility again')
  end subroutine

  subroutine test_well()
    real(dp) :: rate, injection(4), storage(4)

    call ok(sdhdg_set_well(solver, 3, points(:, 1:1)))
    call ok(sdhdg_set_well_rate(solver, 3, -1.5_dp))
    call ok(sdhdg_solve(solver))
    call ok(sdhdg_get_well_rate(solver, 3, rate))
    call expect_near([rate, total_flux(SDHDG_ALL)], [-1.5_dp, -1.5_dp], 'the rate of the well')
    storage = 1
    call ok(sdhdg_get_cell_sources(solver, injection, storage))
    call expect_near(injection, [-1.5_dp, 0.0_dp, 0.0_dp, 0.0_dp], 'the injection')
    call expect_near(maxval(abs(storage)), 0.0_dp, 'the storage')
  end subroutine

end program
