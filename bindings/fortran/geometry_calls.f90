! Reading the mesh back.
module sdhdg_geometry_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_get_mesh_size, sdhdg_get_vertices, sdhdg_get_cells, sdhdg_get_faces
  public :: sdhdg_get_face_geometry

  interface sdhdg_get_mesh_size
    module procedure get_mesh_size_64, get_mesh_size_32
  end interface

  interface sdhdg_get_faces
    module procedure get_faces_64, get_faces_32
  end interface

  interface
    integer(c_int) function c_get_vertices(solver, count, coordinates) &
        bind(c, name='sdhdg_get_vertices')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: coordinates(*)
    end function

    integer(c_int) function c_get_cells(solver, count, tags, volumes, centroids) &
        bind(c, name='sdhdg_get_cells')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      type(c_ptr), value :: tags, volumes, centroids
    end function

    integer(c_int) function c_get_faces(solver, count, vertices, cells) &
        bind(c, name='sdhdg_get_faces')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: vertices(*), cells(*)
    end function

    integer(c_int) function c_get_face_geometry(solver, count, areas, centroids, normals) &
        bind(c, name='sdhdg_get_face_geometry')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      type(c_ptr), value :: areas, centroids, normals
    end function
  end interface

contains

  recursive integer(c_int) function get_mesh_size_64(solver, dim, vertex_count, cell_count, &
      face_count) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(inout), optional :: dim
    integer(sdhdg_index), intent(inout), target :: vertex_count, cell_count
    integer(sdhdg_index), intent(inout), optional, target :: face_count
    integer(c_int), target :: found_dim
    type(c_ptr) :: face_count_at

    face_count_at = c_null_ptr
    if (present(face_count)) face_count_at = c_loc(face_count)
    status = c_get_mesh_size(c_handle(solver), c_loc(found_dim), c_loc(vertex_count), &
        c_loc(cell_count), face_count_at)
    status = noted(solver, status)
    if (status == SDHDG_OK .and. present(dim)) dim = found_dim
  end function

  recursive integer(c_int) function get_mesh_size_32(solver, dim, vertex_count, cell_count, &
      face_count) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(inout), optional :: dim
    integer(c_int32_t), intent(inout), optional :: vertex_count, cell_count, face_count
    integer(sdhdg_index) :: wide(3)

    status = get_mesh_size_64(solver, dim, wide(1), wide(2), wide(3))
    call narrow(solver, 'sdhdg_get_mesh_size', wide(3), face_count, status)
    call narrow(solver, 'sdhdg_get_mesh_size', wide(2), cell_count, status)
    call narrow(solver, 'sdhdg_get_mesh_size', wide(1), vertex_count, status)
  end function

  recursive integer(c_int) function sdhdg_get_vertices(solver, coordinates) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout), contiguous :: coordinates(:, :) ! (dim, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_vertices')
    call check_vectors(frame, 'coordinates', coordinates)
    status = c_get_vertices(frame%handle, column_count(frame), coordinates)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_cells(solver, tags, volumes, centroids) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(inout), contiguous, optional, target :: tags(:) ! (count)
    real(c_double), intent(inout), contiguous, optional, target :: volumes(:) ! (count)
    real(c_double), intent(inout), contiguous, optional, target :: centroids(:, :) ! (dim, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_cells')
    if (present(tags)) then
      call check_columns(frame, 'tags', size(tags, 1, sdhdg_index))
    end if
    call check_values(frame, 'volumes', volumes)
    call check_vectors(frame, 'centroids', centroids)
    status = c_get_cells(frame%handle, column_count(frame), tags_at(tags), values_at(volumes), &
        vectors_at(centroids))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_faces_64(solver, vertices, cells) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(inout), contiguous :: vertices(:, :) ! (2*dim - 2, count)
    integer(sdhdg_index), intent(inout), contiguous :: cells(:, :) ! (2, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_faces')
    call find_dim(frame)
    call check_rows(frame, 'vertices', size(vertices, 1), 2*frame%dim - 2)
    call check_rows(frame, 'cells', size(cells, 1), 2)
    call check_columns(frame, 'vertices', size(vertices, 2, sdhdg_index))
    call check_columns(frame, 'cells', size(cells, 2, sdhdg_index))
    status = c_get_faces(frame%handle, column_count(frame), vertices, cells)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_faces_32(solver, vertices, cells) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(inout) :: vertices(:, :), cells(:, :)
    integer(sdhdg_index), allocatable :: wide_vertices(:, :)
    integer(sdhdg_index), allocatable :: wide_cells(:, :)

    call allocate_like(vertices, wide_vertices)
    call allocate_like(cells, wide_cells)
    status = get_faces_64(solver, wide_vertices, wide_cells)
    call narrow(solver, 'sdhdg_get_faces', wide_vertices, vertices, status)
    call narrow(solver, 'sdhdg_get_faces', wide_cells, cells, status)
  end function

  recursive integer(c_int) function sdhdg_get_face_geometry(solver, areas, centroids, normals) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout), contiguous, optional, target :: areas(:) ! (count)
    real(c_double), intent(inout), contiguous, optional, target :: centroids(:, :) ! (dim, count)
    real(c_double), intent(inout), contiguous, optional, target :: normals(:, :) ! (dim, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_face_geometry')
    call check_values(frame, 'areas', areas)
    call check_vectors(frame, 'centroids', centroids)
    call check_vectors(frame, 'normals', normals)
    status = c_get_face_geometry(frame%handle, column_count(frame), values_at(areas), &
        vectors_at(centroids), vectors_at(normals))
    status = finish(frame, status)
  end function

end module
