! Wrong shapes, dead handles and values that are not finite, in a host that traps.
program refusals
  use, intrinsic :: ieee_arithmetic
  use test_support
  implicit none
  integer, parameter :: argument = SDHDG_ERROR_ARGUMENT
  logical :: halting(3)

  call test_no_handle_and_no_mesh()
  call solve_new_pond()
  call test_input_shapes()
  call test_output_shapes()
  call test_value(ieee_value(1.0_dp, ieee_quiet_nan))
  call test_value(ieee_value(1.0_dp, ieee_positive_inf))
  call test_value(transfer(int(z'7FF4000000000000', sdhdg_index), 1.0_dp)) ! a signalling NaN
  call ok(sdhdg_solve(solver))
  call expect_near(total_flux(bed), 4.0_dp, 'the seepage after all refusals')
  call ieee_get_halting_mode(ieee_usual, halting)
  call expect(all(halting), 'traps that are still on')
  call pass()

contains

  subroutine test_no_handle_and_no_mesh()
    real(dp) :: coordinates(2, 1)

    call expect(sdhdg_solve(solver) == argument, 'a solver that was never created')
    call ok(sdhdg_create(solver))
    call expect(len(sdhdg_last_error(solver)) == 0, 'no message at first')
    call refused(sdhdg_get_vertices(solver, coordinates), SDHDG_ERROR_STATE, 'sdhdg_get_vertices: ')
    call ok(sdhdg_destroy(solver))
    call expect(sdhdg_get_vertices(solver, coordinates) == argument, 'a destroyed solver')
    call expect(sdhdg_set_log_callback(solver) == argument, 'a destroyed solver')
  end subroutine

  subroutine test_input_shapes()
    real(dp), parameter :: corners(2, 4) = reshape([0, 0, 1, 0, 0, 1, 1, 1], [2, 4])
    integer, parameter :: cells(3, 2) = reshape([1, 2, 3, 2, 4, 3], [3, 2])

    call refused(sdhdg_set_mesh(solver, transpose(corners), cells), argument, &
                 'sdhdg_set_mesh: the first extent of coordinates is 4')
    call refused(sdhdg_set_mesh(solver, corners, transpose(cells)), argument, &
                 'the first extent of cells is 2; it must be 3')
    call refused(sdhdg_set_mixed_mesh(solver, corners, cells, [1]), argument, &
                 'the last extent of cell_tags is 1; it must be 2, as for cells')
    call refused(sdhdg_set_mesh(solver, corners, cells - 1), SDHDG_ERROR_MESH, 'index_base')
    call refused(sdhdg_set_grid(solver, pond_x, pond_y, reshape([1, 1, 1, 1], [4, 1])), argument, &
                 'cell_tags')
    call refused(sdhdg_tag_facets(solver, cells, [1, 1]), argument, 'extent of facets')
    call refused(sdhdg_set_array(solver, SDHDG_MOBILITY, sand, pond_x), argument, '3')
    call refused(sdhdg_set_well(solver, 1, reshape(pond_x, [3, 1])), argument, 'extent of points')
    call refused(sdhdg_set_probes(solver, 1, SDHDG_ALL, reshape(pond_x, [3, 1])), argument, &
                 'extent of points')
  end subroutine

  subroutine test_output_shapes()
    real(dp) :: points(2, 2), table(3, 4), gradient(2, 3, 2)
    integer :: cells(3)

    points = 0.5_dp
    table = 7
    gradient = 7
    cells = 7
    call refused(sdhdg_evaluate(solver, SDHDG_ALL, points, table(:, :2)), argument, 'velocity is 3')
    call refused(sdhdg_evaluate(solver, SDHDG_ALL, points, pressure=table(1, :)), argument, &
                 'pressure is 4; it must be 2, as for points')
    call refused(sdhdg_evaluate_gradient(solver, SDHDG_ALL, points, gradient), argument, 'gradient')
    call refused(sdhdg_locate(solver, SDHDG_ALL, points, cells), argument, 'cells is 3')
    call refused(sdhdg_get_cell_means(solver, table), argument, 'velocity is 3')
    call refused(sdhdg_get_response(solver, bed, table(:, :2)), argument, 'matrix is 3')
    call refused(sdhdg_get_facet_flux(solver, bed, table(:, 1)), argument, 'count is 3')
    call refused(sdhdg_get_force(solver, bed, table(:, 1)), argument, 'components')
    call expect(all(table == 7) .and. all(gradient == 7) .and. all(cells == 7), 'untouched outputs')
  end subroutine

  subroutine test_value(bad)
    real(dp), intent(in) :: bad
    real(dp) :: pressure(1)

    call refused(sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, bad), SDHDG_ERROR_DATA, &
                 'finite')
    call refused(sdhdg_set_array(solver, SDHDG_SOURCE, sand, [0.0_dp, bad]), SDHDG_ERROR_DATA, &
                 'finite')
    call refused(sdhdg_set_option(solver, 'penalty', bad), argument, 'penalty')
    call expect(sdhdg_set_grid(solver, [0.0_dp, bad], pond_y) /= SDHDG_OK, 'a bad coordinate')
    call expect(sdhdg_begin_step(solver, bad) /= SDHDG_OK, 'a bad step')
    call expect(sdhdg_evaluate(solver, SDHDG_ALL, reshape([bad, bad], [2, 1]), &
                               pressure=pressure) /= SDHDG_OK, 'a bad point')
  end subroutine

end program
