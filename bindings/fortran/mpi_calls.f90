! Solvers on several MPI ranks.
module sdhdg_mpi_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_set_communicator, sdhdg_set_distributed_mesh, sdhdg_get_vertex_numbers
  public :: sdhdg_get_cell_numbers, sdhdg_get_facet_numbers

  interface sdhdg_set_distributed_mesh
    module procedure set_distributed_mesh_64, set_distributed_mesh_32
  end interface

  interface sdhdg_get_vertex_numbers
    module procedure get_vertex_numbers_64, get_vertex_numbers_32
  end interface

  interface sdhdg_get_cell_numbers
    module procedure get_cell_numbers_64, get_cell_numbers_32
  end interface

  interface sdhdg_get_facet_numbers
    module procedure get_facet_numbers_64, get_facet_numbers_32
  end interface

  interface
    integer(c_int) function c_set_communicator(solver, communicator) &
        bind(c, name='sdhdg_set_communicator')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: communicator
    end function

    integer(c_int) function c_set_distributed_mesh(solver, dim, vertex_count, vertex_numbers, &
        coordinates, cell_count, width, cells, cell_tags) bind(c, name='sdhdg_set_distributed_mesh')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: dim
      integer(sdhdg_index), value :: vertex_count
      integer(sdhdg_index), intent(in) :: vertex_numbers(*)
      real(c_double), intent(in) :: coordinates(*)
      integer(sdhdg_index), value :: cell_count
      integer(c_int), value :: width
      integer(sdhdg_index), intent(in) :: cells(*)
      type(c_ptr), value :: cell_tags
    end function

    integer(c_int) function c_get_vertex_numbers(solver, count, numbers) &
        bind(c, name='sdhdg_get_vertex_numbers')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: numbers(*)
    end function

    integer(c_int) function c_get_cell_numbers(solver, count, numbers) &
        bind(c, name='sdhdg_get_cell_numbers')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: numbers(*)
    end function

    integer(c_int) function c_get_facet_numbers(solver, facet_tag, count, numbers) &
        bind(c, name='sdhdg_get_facet_numbers')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: numbers(*)
    end function
  end interface

contains

  !> Pass the integer handle of `use mpi`, or `communicator%mpi_val` with `use mpi_f08`.
  recursive integer(c_int) function sdhdg_set_communicator(solver, communicator) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: communicator

    status = noted(solver, c_set_communicator(c_handle(solver), communicator))
  end function

  recursive integer(c_int) function set_distributed_mesh_64(solver, vertex_numbers, coordinates, &
      cells, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(in), contiguous :: vertex_numbers(:) ! (vertex_count)
    real(c_double), intent(in), contiguous :: coordinates(:, :) ! (dim, vertex_count)
    integer(sdhdg_index), intent(in), contiguous :: cells(:, :) ! (width, cell_count)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:) ! (cell_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_set_distributed_mesh')
    call check_coordinates(frame, coordinates)
    if (size(vertex_numbers) /= size(coordinates, 2)) then
      call refuse(frame, SDHDG_ERROR_ARGUMENT, &
          'vertex_numbers must have one entry for each column of coordinates')
    end if
    call check_columns(frame, 'cells', size(cells, 2, sdhdg_index))
    if (present(cell_tags)) then
      call check_columns(frame, 'cell_tags', size(cell_tags, 1, sdhdg_index))
    end if
    status = c_set_distributed_mesh(frame%handle, frame%dim, size(coordinates, 2, sdhdg_index), &
        vertex_numbers, coordinates, column_count(frame), size(cells, 1, c_int), cells, &
        tags_at(cell_tags))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function set_distributed_mesh_32(solver, vertex_numbers, coordinates, &
      cells, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: vertex_numbers(:)
    real(c_double), intent(in), contiguous :: coordinates(:, :)
    integer(c_int32_t), intent(in) :: cells(:, :)
    integer(c_int), intent(in), contiguous, optional :: cell_tags(:)
    integer(sdhdg_index), allocatable :: wide_numbers(:), wide_cells(:, :)

    call widen(vertex_numbers, wide_numbers)
    call widen(cells, wide_cells)
    status = set_distributed_mesh_64(solver, wide_numbers, coordinates, wide_cells, cell_tags)
    call after_copy(solver, 'sdhdg_set_distributed_mesh', &
        size(wide_numbers) == size(vertex_numbers) .and. size(wide_cells) == size(cells), status)
  end function

  recursive integer(c_int) function get_vertex_numbers_64(solver, numbers) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(inout), contiguous :: numbers(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_vertex_numbers')
    call check_columns(frame, 'numbers', size(numbers, 1, sdhdg_index))
    status = c_get_vertex_numbers(frame%handle, column_count(frame), numbers)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_vertex_numbers_32(solver, numbers) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(inout) :: numbers(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call allocate_like(numbers, wide)
    status = get_vertex_numbers_64(solver, wide)
    call narrow(solver, 'sdhdg_get_vertex_numbers', wide, numbers, status)
  end function

  recursive integer(c_int) function get_cell_numbers_64(solver, numbers) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(inout), contiguous :: numbers(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_cell_numbers')
    call check_columns(frame, 'numbers', size(numbers, 1, sdhdg_index))
    status = c_get_cell_numbers(frame%handle, column_count(frame), numbers)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_cell_numbers_32(solver, numbers) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(inout) :: numbers(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call allocate_like(numbers, wide)
    status = get_cell_numbers_64(solver, wide)
    call narrow(solver, 'sdhdg_get_cell_numbers', wide, numbers, status)
  end function

  recursive integer(c_int) function get_facet_numbers_64(solver, facet_tag, numbers) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    integer(sdhdg_index), intent(inout), contiguous :: numbers(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_facet_numbers')
    call check_columns(frame, 'numbers', size(numbers, 1, sdhdg_index))
    status = c_get_facet_numbers(frame%handle, facet_tag, column_count(frame), numbers)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_facet_numbers_32(solver, facet_tag, numbers) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    integer(c_int32_t), intent(inout) :: numbers(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call allocate_like(numbers, wide)
    status = get_facet_numbers_64(solver, facet_tag, wide)
    call narrow(solver, 'sdhdg_get_facet_numbers', wide, numbers, status)
  end function

end module
