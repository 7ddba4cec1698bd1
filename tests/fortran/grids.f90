! Polyhedra, a corner-point grid and a layered grid, with 32-bit and 64-bit indices.
program grids
  use test_support
  implicit none
  integer, parameter :: long = sdhdg_index

  call ok(sdhdg_create(solver))
  call test_polyhedra()
  call test_corner_points()
  call test_layers()
  call test_periodic()
  call test_barrier()
  call pass()

contains

  subroutine solve_along_x(drop)
    real(dp), intent(in) :: drop

    call ok(sdhdg_set_region(solver, SDHDG_ALL, SDHDG_DARCY))
    call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, SDHDG_ALL, 1.0_dp))
    call ok(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MIN, drop))
    call ok(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_X_MAX, 0.0_dp))
    call ok(sdhdg_solve(solver))
  end subroutine

  subroutine test_periodic()
    call ok(sdhdg_set_grid(solver, [0.0_dp, 1.0_dp, 2.0_dp], [0.0_dp, 3.0_dp], cell_tags=[2, 2]))
    call ok(sdhdg_set_region(solver, SDHDG_ALL, SDHDG_DARCY))
    call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, SDHDG_ALL, 1.0_dp))
    call ok(sdhdg_set_periodic(solver, SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX))
    call ok(sdhdg_set_constant(solver, SDHDG_PRESSURE_DROP, SDHDG_SIDE_X_MIN, 4.0_dp))
    call ok(sdhdg_solve(solver))
    call expect_near(total_flux(SDHDG_SIDE_X_MAX), 6.0_dp, 'the flux over a period')
  end subroutine

  subroutine test_barrier()
    call ok(sdhdg_set_option(solver, 'darcy_face_flux', 'constant'))
    call ok(sdhdg_set_grid(solver, [0.0_dp, 1.0_dp, 2.0_dp], [0.0_dp, 3.0_dp], cell_tags=[2, 3]))
    call ok(sdhdg_tag_between(solver, 2, 3, 20))
    call ok(sdhdg_set_constant(solver, SDHDG_INTERFACE_RESISTANCE, 20, 4.0_dp))
    call solve_along_x(4.0_dp)
    call expect_near(total_flux(SDHDG_SIDE_X_MAX), 2.0_dp, 'the flux through a barrier')
  end subroutine

  ! A house 2 long, whose gables have the area 5.
  subroutine test_polyhedra()
    real(dp), parameter :: corners(3, 10) = reshape([0, 0, 0, 0, 2, 0, 0, 2, 2, 0, 1, 3, 0, 0, 2, &
        2, 0, 0, 2, 2, 0, 2, 2, 2, 2, 1, 3, 2, 0, 2], [3, 10])
    integer, parameter :: sizes(7) = [5, 5, 4, 4, 4, 4, 4]
    integer, parameter :: rings(30) = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 2, 7, 6, 2, 3, 8, 7, &
        3, 4, 9, 8, 4, 5, 10, 9, 5, 1, 6, 10]
    integer :: cells(2, 7), found_sizes(7), found_rings(30), numbers(7), found_cells(2, 7)
    integer(long) :: long_rings(30), long_numbers(7), long_cells(2, 7)
    real(dp) :: flux(7)

    cells(1, :) = 1
    cells(2, :) = SDHDG_NONE
    cells(:, 1) = [SDHDG_NONE, 1]
    call ok(sdhdg_set_polyhedral_mesh(solver, corners, sizes, rings, cells, [3], &
        [SDHDG_SIDE_X_MIN, SDHDG_SIDE_X_MAX, -1, -1, -1, -1, -1]))
    call solve_along_x(4.0_dp)
    call ok(sdhdg_get_face_flux(solver, flux))
    call expect_near(flux, [10, 10, 0, 0, 0, 0, 0]*1.0_dp, 'the fluxes in the order given')

    call ok(sdhdg_get_face_sizes(solver, found_sizes))
    call ok(sdhdg_get_face_vertices(solver, found_rings))
    call ok(sdhdg_get_face_vertices(solver, long_rings))
    call expect(all(found_sizes == sizes) .and. all(found_rings(:10) == rings(:10)), 'the gables')
    call expect(all(long_rings == found_rings), 'the vertices in 64 bits')
    call ok(sdhdg_get_face_numbers(solver, numbers, found_cells))
    call ok(sdhdg_get_face_numbers(solver, long_numbers, long_cells))
    call expect(numbers(7) == 7 .and. all(found_cells == cells), 'the cells of the faces')
    call expect(all(long_numbers == numbers) .and. all(long_cells == cells), 'them in 64 bits')

    call ok(sdhdg_set_polyhedral_mesh(solver, corners, sizes, long_rings, long_cells, [3]))
    call ok(sdhdg_tag_faces(solver, [1], [SDHDG_SIDE_X_MIN]))
    call ok(sdhdg_tag_faces(solver, [2_long], [SDHDG_SIDE_X_MAX]))
    call solve_along_x(2.0_dp)
    call expect_near(total_flux(SDHDG_SIDE_X_MAX), 5.0_dp, 'the flux through a tagged face')
    call refused(sdhdg_set_polyhedral_mesh(solver, corners, sizes(:6), rings, cells, [3]), &
        SDHDG_ERROR_ARGUMENT, 'face_cells is 7')
  end subroutine

  ! Two columns of two cells in a box 2 x 1 x 3, with a fault between them.
  subroutine test_corner_points()
    real(dp) :: coord(6, 3, 2), zcorn(4, 2, 4)
    integer :: tags(2, 1, 2), i, j, face_count

    do j = 1, 2
      do i = 1, 3
        coord(:, i, j) = [i, j, 0, i, j, 1]
      end do
    end do
    zcorn(:, :, 1) = 0
    zcorn(1:2, :, 2:3) = 1
    zcorn(3:4, :, 2:3) = 2
    zcorn(:, :, 4) = 3
    tags = 5
    call ok(sdhdg_set_corner_point_grid(solver, coord, zcorn, tags))
    call solve_along_x(4.0_dp)
    call expect_near(total_flux(SDHDG_SIDE_X_MAX), 6.0_dp, 'the flux across a fault')
    call ok(sdhdg_set_corner_point_grid(solver, 2, 1, 2, [coord], [zcorn]))
    call ok(sdhdg_get_mesh_size(solver, face_count=face_count))
    call expect(face_count == 21, 'three faces on the fault')

    call refused(sdhdg_set_corner_point_grid(solver, coord(:, :2, :), zcorn), &
        SDHDG_ERROR_ARGUMENT, 'coord must have the shape')
    call refused(sdhdg_set_corner_point_grid(solver, 2, 1, 3, [coord], [zcorn]), &
        SDHDG_ERROR_ARGUMENT, 'zcorn must have')
    zcorn(4, 1, 4) = 1
    call refused(sdhdg_set_corner_point_grid(solver, coord, zcorn), SDHDG_ERROR_MESH, &
        'cell 4 (i = 2, j = 1, k = 2) is inside out')
  end subroutine

  ! Two cells of one layer, 2 thick, that do not overlap at all.
  subroutine test_layers()
    real(dp), parameter :: plan(2, 6) = reshape([0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1], [2, 6])
    integer, parameter :: columns(4, 2) = reshape([1, 2, 5, 4, 2, 3, 6, 5], [4, 2])
    real(dp), parameter :: top(2) = [2, 7], bottoms(2, 1) = reshape([0, 5], [2, 1])

    call ok(sdhdg_set_layered_grid(solver, plan, columns, top, bottoms, reshape([4, 4], [2, 1])))
    call ok(sdhdg_set_layered_grid(solver, plan, int(columns, long), top, bottoms))
    call solve_along_x(3.0_dp)
    call expect_near(total_flux(SDHDG_SIDE_X_MAX), 3.0_dp, 'the flux along an offset layer')
    call refused(sdhdg_set_layered_grid(solver, plan, columns, top, bottoms(:1, :)), &
        SDHDG_ERROR_ARGUMENT, 'bottoms is 1')
  end subroutine

end program
