! One solver on two ranks.
program mpi_solver
  use mpi
  use test_support
  implicit none
  integer :: rank, error

  call mpi_init(error)
  call mpi_comm_rank(MPI_COMM_WORLD, rank, error)
  call ok(sdhdg_create(solver))
  call ok(sdhdg_set_communicator(solver, MPI_COMM_WORLD))
  call test_own_cells()
  call test_wrong_shape_on_one_rank()
  call test_partitioned_grid()
  call pass()
  call mpi_finalize(error)

contains

  ! Rank 0 has the sand and rank 1 the water, as one rectangle each.
  subroutine test_own_cells()
    integer :: numbers(4), square(4, 1), found(4), end_edge(2, 1)
    integer(sdhdg_index) :: long_found(4)
    real(dp) :: corners(2, 4)

    numbers = 10*([1, 2, 3, 4] + 2*rank)
    corners(1, :) = [0, 2, 0, 2]
    corners(2, :) = [-1, -1, 0, 0] + rank
    square(:, 1) = numbers([1, 2, 4, 3])
    end_edge(:, 1) = numbers([1, 2] + 2*rank)
    call ok(sdhdg_set_distributed_mesh(solver, int(numbers, sdhdg_index), corners, &
                                       int(square, sdhdg_index)))
    call ok(sdhdg_get_vertex_numbers(solver, long_found))
    call ok(sdhdg_set_distributed_mesh(solver, numbers, corners, square, [sand - rank]))
    call ok(sdhdg_get_vertex_numbers(solver, found))
    call expect(all(found == numbers .and. long_found == numbers), 'the vertex numbers')
    call ok(sdhdg_tag_facets(solver, end_edge, [SDHDG_SIDE_Y_MIN + rank]))
    call set_pond_data()
    call ok(sdhdg_solve(solver))
    call expect_near(total_flux(SDHDG_SIDE_Y_MIN), 4.0_dp, 'the seepage')
  end subroutine

  subroutine test_wrong_shape_on_one_rank()
    integer :: edges(3, 0), tags(0), status

    status = sdhdg_tag_facets(solver, edges(:2 + rank, :), tags)
    call expect(status == SDHDG_ERROR_ARGUMENT, 'the same refusal on both ranks')
  end subroutine

  subroutine test_partitioned_grid()
    integer :: count
    integer, allocatable :: numbers(:)
    integer(sdhdg_index), allocatable :: long_numbers(:)

    call set_pond()
    call ok(sdhdg_get_mesh_size(solver, cell_count=count))
    allocate (numbers(count), long_numbers(count))
    call ok(sdhdg_get_cell_numbers(solver, numbers))
    call ok(sdhdg_get_cell_numbers(solver, long_numbers))
    call expect(all(numbers == long_numbers), 'the same cells in both kinds')
    call expect(sum_on_all_ranks(2**numbers) == 2 + 4 + 8 + 16, 'each cell once')

    deallocate (numbers, long_numbers)
    call ok(sdhdg_get_facet_count(solver, SDHDG_SIDE_X_MIN, count))
    allocate (numbers(count), long_numbers(count))
    call ok(sdhdg_get_facet_numbers(solver, SDHDG_SIDE_X_MIN, numbers))
    call ok(sdhdg_get_facet_numbers(solver, SDHDG_SIDE_X_MIN, long_numbers))
    call expect(all(numbers == long_numbers), 'the same facets in both kinds')
    call expect(sum_on_all_ranks(2**numbers) == 2 + 4, 'each facet of the first side once')
  end subroutine

  integer function sum_on_all_ranks(values) result(total)
    integer, intent(in) :: values(:)

    call mpi_allreduce(sum(values), total, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD, error)
  end function

end program
