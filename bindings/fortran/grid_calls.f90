! Setting the grids of reservoir and groundwater codes.
module sdhdg_grid_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_set_polyhedral_mesh, sdhdg_set_corner_point_grid, sdhdg_set_layered_grid

  interface sdhdg_set_polyhedral_mesh
    module procedure set_polyhedral_mesh_64, set_polyhedral_mesh_32
  end interface

  interface sdhdg_set_corner_point_grid
    module procedure set_corner_point_grid_shaped, set_corner_point_grid_flat
  end interface

  interface sdhdg_set_layered_grid
    module procedure set_layered_grid_64, set_layered_grid_32
  end interface

  interface
    integer(c_int) function c_set_polyhedral_mesh(solver, vertex_count, coordinates, face_count, &
        face_sizes, entry_count, face_vertices, face_cells, face_tags, cell_count, cell_tags) &
        bind(c, name='sdhdg_set_polyhedral_mesh')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: vertex_count
      real(c_double), intent(in) :: coordinates(*)
      integer(sdhdg_index), value :: face_count
      integer(c_int), intent(in) :: face_sizes(*)
      integer(sdhdg_index), value :: entry_count
      integer(sdhdg_index), intent(in) :: face_vertices(*), face_cells(*)
      type(c_ptr), value :: face_tags
      integer(sdhdg_index), value :: cell_count
      type(c_ptr), value :: cell_tags
    end function

    integer(c_int) function c_set_corner_point_grid(solver, nx, ny, nz, coord, zcorn, cell_tags) &
        bind(c, name='sdhdg_set_corner_point_grid')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: nx, ny, nz
      real(c_double), intent(in) :: coord(*), zcorn(*)
      type(c_ptr), value :: cell_tags
    end function

    integer(c_int) function c_set_layered_grid(solver, vertex_count, coordinates, column_count, &
        width, columns, layer_count, top, bottoms, cell_tags) bind(c, name='sdhdg_set_layered_grid')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: vertex_count
      real(c_double), intent(in) :: coordinates(*)
      integer(sdhdg_index), value :: column_count
      integer(c_int), value :: width
      integer(sdhdg_index), intent(in) :: columns(*)
      integer(sdhdg_index), value :: layer_count
      real(c_double), intent(in) :: top(*), bottoms(*)
      type(c_ptr), value :: cell_tags
    end function
  end interface

contains

  !> `cell_tags` gives the number of cells.
  recursive integer(c_int) function set_polyhedral_mesh_64(solver, coordinates, face_sizes, &
      face_vertices, face_cells, cell_tags, face_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :) ! (3, vertex_count)
    integer(c_int), intent(in), contiguous :: face_sizes(:) ! (face_count)
    integer(sdhdg_index), intent(in), contiguous :: face_vertices(:) ! (entry_count)
    integer(sdhdg_index), intent(in), contiguous :: face_cells(:, :) ! (2, face_count)
    integer(c_int), intent(in), contiguous, target :: cell_tags(:) ! (cell_count)
    integer(c_int), intent(in), contiguous, optional, target :: face_tags(:) ! (face_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_set_polyhedral_mesh')
    call check_rows(frame, 'coordinates', size(coordinates, 1), 3)
    call check_rows(frame, 'face_cells', size(face_cells, 1), 2)
    call check_columns(frame, 'face_sizes', size(face_sizes, 1, sdhdg_index))
    call check_columns(frame, 'face_cells', size(face_cells, 2, sdhdg_index))
    if (present(face_tags)) then
      call check_columns(frame, 'face_tags', size(face_tags, 1, sdhdg_index))
    end if
    status = c_set_polyhedral_mesh(frame%handle, size(coordinates, 2, sdhdg_index), coordinates, &
        column_count(frame), face_sizes, size(face_vertices, 1, sdhdg_index), face_vertices, &
        face_cells, tags_at(face_tags), size(cell_tags, 1, sdhdg_index), tags_at(cell_tags))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function set_polyhedral_mesh_32(solver, coordinates, face_sizes, &
      face_vertices, face_cells, cell_tags, face_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :)
    integer(c_int), intent(in), contiguous :: face_sizes(:)
    integer(c_int32_t), intent(in) :: face_vertices(:), face_cells(:, :)
    integer(c_int), intent(in), contiguous :: cell_tags(:)
    integer(c_int), intent(in), contiguous, optional :: face_tags(:)
    integer(sdhdg_index), allocatable :: wide_vertices(:), wide_cells(:, :)

    call widen(face_vertices, wide_vertices)
    call widen(face_cells, wide_cells)
    status = set_polyhedral_mesh_64(solver, coordinates, face_sizes, wide_vertices, wide_cells, &
        cell_tags, face_tags)
    call after_copy(solver, 'sdhdg_set_polyhedral_mesh', size(wide_vertices) == &
        size(face_vertices) .and. size(wide_cells) == size(face_cells), status)
  end function

  recursive integer(c_int) function set_corner_point_grid_shaped(solver, coord, zcorn, cell_tags) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coord(:, :, :) ! (6, nx + 1, ny + 1)
    real(c_double), intent(in), contiguous :: zcorn(:, :, :) ! (2*nx, 2*ny, 2*nz)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:, :, :) ! (nx, ny, nz)
    type(call_frame) :: frame
    integer(sdhdg_index) :: n(3)
    type(c_ptr) :: tags

    frame = open_frame(solver, 'sdhdg_set_corner_point_grid')
    n = shape(zcorn, sdhdg_index)/2
    if (any(shape(zcorn, sdhdg_index) /= 2*n) .or. size(coord, 1) /= 6 .or. &
        size(coord, 2, sdhdg_index) /= n(1) + 1 .or. size(coord, 3, sdhdg_index) /= n(2) + 1) then
      call refuse(frame, SDHDG_ERROR_ARGUMENT, &
          'coord must have the shape (6, nx + 1, ny + 1), and zcorn (2*nx, 2*ny, 2*nz)')
    end if
    tags = c_null_ptr
    if (present(cell_tags)) then
      if (any(shape(cell_tags, sdhdg_index) /= n)) then
        call refuse(frame, SDHDG_ERROR_ARGUMENT, 'cell_tags must have half the extents of zcorn')
      else if (all(n > 0)) then
        tags = c_loc(cell_tags)
      end if
    end if
    status = c_set_corner_point_grid(frame%handle, checked(frame, n(1)), n(2), n(3), coord, zcorn, &
        tags)
    status = finish(frame, status)
  end function

  !> The arrays may also be flat, as in a file.
  recursive integer(c_int) function set_corner_point_grid_flat(solver, nx, ny, nz, coord, zcorn, &
      cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: nx, ny, nz
    real(c_double), intent(in), contiguous :: coord(:) ! (6*(nx + 1)*(ny + 1))
    real(c_double), intent(in), contiguous :: zcorn(:) ! (8*nx*ny*nz)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:) ! (nx*ny*nz)
    type(call_frame) :: frame
    integer(sdhdg_index) :: n(3)
    real(c_double) :: extents(3) ! their product cannot overflow

    frame = open_frame(solver, 'sdhdg_set_corner_point_grid')
    n = int([nx, ny, nz], sdhdg_index)
    extents = real(n, c_double)
    call check_size(frame, 'coord must have 6*(nx + 1)*(ny + 1) entries', &
        size(coord, 1, sdhdg_index), 6*product(extents(:2) + 1))
    call check_size(frame, 'zcorn must have 8*nx*ny*nz entries', size(zcorn, 1, sdhdg_index), &
        8*product(extents))
    if (present(cell_tags)) then
      call check_size(frame, 'cell_tags must have nx*ny*nz entries', &
          size(cell_tags, 1, sdhdg_index), product(extents))
    end if
    status = c_set_corner_point_grid(frame%handle, checked(frame, n(1)), n(2), n(3), coord, zcorn, &
        tags_at(cell_tags))
    status = finish(frame, status)
  end function

  recursive subroutine check_size(frame, rule, found, expected)
    type(call_frame), intent(inout) :: frame
    character(len=*), intent(in) :: rule
    integer(sdhdg_index), intent(in) :: found
    real(c_double), intent(in) :: expected

    if (abs(real(found, c_double) - expected) >= 1) call refuse(frame, SDHDG_ERROR_ARGUMENT, rule)
  end subroutine

  recursive integer(c_int) function set_layered_grid_64(solver, coordinates, columns, top, &
      bottoms, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :) ! (2, vertex_count)
    integer(sdhdg_index), intent(in), contiguous :: columns(:, :) ! (width, column_count)
    real(c_double), intent(in), contiguous :: top(:) ! (column_count)
    real(c_double), intent(in), contiguous :: bottoms(:, :) ! (column_count, layer_count)
    integer(c_int), intent(in), contiguous, optional, target :: cell_tags(:, :) ! as bottoms
    type(call_frame) :: frame
    type(c_ptr) :: tags

    frame = open_frame(solver, 'sdhdg_set_layered_grid')
    call check_rows(frame, 'coordinates', size(coordinates, 1), 2)
    call check_columns(frame, 'columns', size(columns, 2, sdhdg_index))
    call check_values(frame, 'top', top)
    call check_rows(frame, 'bottoms', size(bottoms, 1), size(top))
    tags = c_null_ptr
    if (present(cell_tags)) then
      if (any(shape(cell_tags) /= shape(bottoms))) then
        call refuse(frame, SDHDG_ERROR_ARGUMENT, 'cell_tags must have the shape of bottoms')
      else if (size(cell_tags, kind=sdhdg_index) > 0) then
        tags = c_loc(cell_tags)
      end if
    end if
    status = c_set_layered_grid(frame%handle, size(coordinates, 2, sdhdg_index), coordinates, &
        column_count(frame), size(columns, 1, c_int), columns, size(bottoms, 2, sdhdg_index), top, &
        bottoms, tags)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function set_layered_grid_32(solver, coordinates, columns, top, &
      bottoms, cell_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in), contiguous :: coordinates(:, :)
    integer(c_int32_t), intent(in) :: columns(:, :)
    real(c_double), intent(in), contiguous :: top(:), bottoms(:, :)
    integer(c_int), intent(in), contiguous, optional :: cell_tags(:, :)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(columns, wide)
    status = set_layered_grid_64(solver, coordinates, wide, top, bottoms, cell_tags)
    call after_copy(solver, 'sdhdg_set_layered_grid', size(wide, 1) == size(columns, 1), status)
  end function

end module
