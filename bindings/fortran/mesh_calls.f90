! Setting a mesh.
module sdhdg_mesh_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_set_mesh, sdhdg_set_mixed_mesh, sdhdg_set_grid, sdhdg_read_gmsh

  interface sdhdg_set_mesh
    module procedure set_mesh_64, set_mesh_32
  end interface

  interface sdhdg_set_mixed_mesh
    module procedure set_mixed_mesh_64, set_mixed_mesh_32
  end interface

  interface sdhdg_set_grid
    module procedure set_grid_flat, set_grid_2d, set_grid_3d
  end interface

  interface
    integer(c_int) function c_set_mesh(solver, dim, vertex_count, coordinates, cell_count, cells, &
        cell_tags) bind(c, name='sdhdg_set_mesh')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: dim
      integer(sdhdg_index), value :: vertex_count
      real(c_double), intent(in) :: coordinates(*)
      integer(sdhdg_index), value :: cell_count
      integer(sdhdg_index), intent(in) :: cells(*)
      type(c_ptr), value :: cell_tags
    end function

    integer(c_int) function c_set_mixed_mesh(solver, dim, vertex_count, coordinates, cell_count, &
        width, cells, cell_tags) bind(c, name='sdhdg_set_mixed_mesh')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: dim
      integer(sdhdg_index), value :: vertex_count
      real(c_double), intent(in) :: coordinates(*)
      integer(sdhdg_index), value :: cell_count
      integer(c_int), value :: width
      integer(sdhdg_index), intent(in) :: cells(*)
      type(c_ptr), value :: cell_tags
    end function

    integer(c_int) function c_set_grid(solver, x_count, x, y_count, y, z_count, z, cell_count, &
        cell_tags) bind(c, name='sdhdg_set_grid')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: x_count
      real(c_double), intent(in) :: x(*)
      integer(sdhdg_index), value :: y_count
      real(c_double), intent(in) :: y(*)
      integer(sdhdg_index), value :: z_count
      type(c_ptr), value :: z
      integer(sdhdg_index), value :: cell_count
      type(c_ptr), value :: cell_tags
    end function

    integer(c_int) function c_read_gmsh(solver, path) bind(c, name='sdhdg_read_gmsh')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface

contains

  recursive integer(c_int) function set_mesh_64(solver, coordinates, cells, cell_tags) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :) ! (dim, vertex_count)
    integer(sdhdg_index), intent(in), contiguous :: cells(:, :) ! (dim + 1, cell_count)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:) ! (cell_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_set_mesh')
    call check_coordinates(frame, coordinates)
    call check_rows(frame, 'cells', size(cells, 1), frame%dim + 1)
    call check_columns(frame, 'cells', size(cells, 2, sdhdg_index))
    if (present(cell_tags)) then
      call check_columns(frame, 'cell_tags', size(cell_tags, 1, sdhdg_index))
    end if
    status = c_set_mesh(frame%handle, frame%dim, size(coordinates, 2, sdhdg_index), coordinates, &
        column_count(frame), cells, tags_at(cell_tags))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function set_mesh_32(solver, coordinates, cells, cell_tags) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :)
    integer(c_int32_t), intent(in) :: cells(:, :)
    integer(c_int), intent(in), contiguous, optional :: cell_tags(:)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(cells, wide)
    status = set_mesh_64(solver, coordinates, wide, cell_tags)
    call after_copy(solver, 'sdhdg_set_mesh', size(wide, 1) == size(cells, 1), status)
  end function

  recursive integer(c_int) function set_mixed_mesh_64(solver, coordinates, cells, cell_tags) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :) ! (dim, vertex_count)
    integer(sdhdg_index), intent(in), contiguous :: cells(:, :) ! (width, cell_count)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:) ! (cell_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_set_mixed_mesh')
    call check_coordinates(frame, coordinates)
    call check_columns(frame, 'cells', size(cells, 2, sdhdg_index))
    if (present(cell_tags)) then
      call check_columns(frame, 'cell_tags', size(cell_tags, 1, sdhdg_index))
    end if
    status = c_set_mixed_mesh(frame%handle, frame%dim, size(coordinates, 2, sdhdg_index), &
        coordinates, column_count(frame), size(cells, 1, c_int), cells, tags_at(cell_tags))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function set_mixed_mesh_32(solver, coordinates, cells, cell_tags) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :)
    integer(c_int32_t), intent(in) :: cells(:, :)
    integer(c_int), intent(in), contiguous, optional :: cell_tags(:)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(cells, wide)
    status = set_mixed_mesh_64(solver, coordinates, wide, cell_tags)
    call after_copy(solver, 'sdhdg_set_mixed_mesh', size(wide, 1) == size(cells, 1), status)
  end function

  !> Without `z` the grid is 2D.
  recursive integer(c_int) function set_grid_flat(solver, x, y, z, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: x(:), y(:)
    real(c_double), intent(in), contiguous, optional, target :: z(:)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:) ! (cell_count)
    integer(sdhdg_index) :: planes(3), cell_count

    planes = [size(x, 1, sdhdg_index), size(y, 1, sdhdg_index), 0_sdhdg_index]
    if (present(z)) planes(3) = size(z, 1, sdhdg_index)
    cell_count = product(max(planes - 1, 1_sdhdg_index))
    if (present(cell_tags)) cell_count = size(cell_tags, 1, sdhdg_index)
    status = c_set_grid(c_handle(solver), planes(1), x, planes(2), y, planes(3), values_at(z), &
        cell_count, tags_at(cell_tags))
    status = noted(solver, status)
  end function

  recursive integer(c_int) function set_grid_2d(solver, x, y, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: x(:), y(:)
    integer(c_int), intent(in), contiguous :: cell_tags(:, :) ! (size(x) - 1, size(y) - 1)
    real(c_double) :: no_z(0)

    status = set_shaped_grid(solver, x, y, no_z, shape(cell_tags, sdhdg_index), cell_tags)
  end function

  recursive integer(c_int) function set_grid_3d(solver, x, y, z, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: x(:), y(:), z(:)
    integer(c_int), intent(in), contiguous :: cell_tags(:, :, :) ! one less than x, y and z

    status = set_shaped_grid(solver, x, y, z, shape(cell_tags, sdhdg_index), cell_tags)
  end function

  recursive integer(c_int) function set_shaped_grid(solver, x, y, z, extents, cell_tags) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous, target :: x(:), y(:), z(:)
    integer(sdhdg_index), intent(in) :: extents(:)
    integer(c_int), intent(in), target :: cell_tags(product(extents))
    type(call_frame) :: frame
    integer(sdhdg_index) :: planes(3)

    frame = open_frame(solver, 'sdhdg_set_grid')
    planes = [size(x, 1, sdhdg_index), size(y, 1, sdhdg_index), size(z, 1, sdhdg_index)]
    if (any(extents /= planes(:size(extents)) - 1)) then
      call refuse(frame, SDHDG_ERROR_ARGUMENT, &
          'each extent of cell_tags must be one less than the size of x, y or z')
    end if
    status = c_set_grid(frame%handle, checked(frame, planes(1)), x, planes(2), y, planes(3), &
        values_at(z), product(extents), tags_at(cell_tags))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_read_gmsh(solver, path) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: path

    status = noted(solver, c_read_gmsh(c_handle(solver), to_c(path)))
  end function

end module
