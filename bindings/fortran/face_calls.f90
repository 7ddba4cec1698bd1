! Faces of any shape: their vertices, numbers and tags.
module sdhdg_face_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_tag_faces, sdhdg_get_face_sizes, sdhdg_get_face_vertices, sdhdg_get_face_numbers

  interface sdhdg_tag_faces
    module procedure tag_faces_64, tag_faces_32
  end interface

  interface sdhdg_get_face_vertices
    module procedure get_face_vertices_64, get_face_vertices_32
  end interface

  interface sdhdg_get_face_numbers
    module procedure get_face_numbers_64, get_face_numbers_32
  end interface

  interface
    integer(c_int) function c_tag_faces(solver, count, faces, facet_tags) &
        bind(c, name='sdhdg_tag_faces')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(in) :: faces(*)
      integer(c_int), intent(in) :: facet_tags(*)
    end function

    integer(c_int) function c_get_face_sizes(solver, count, sizes) &
        bind(c, name='sdhdg_get_face_sizes')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(c_int), intent(inout) :: sizes(*)
    end function

    integer(c_int) function c_get_face_vertices(solver, count, vertices) &
        bind(c, name='sdhdg_get_face_vertices')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: vertices(*)
    end function

    integer(c_int) function c_get_face_numbers(solver, count, numbers, cells) &
        bind(c, name='sdhdg_get_face_numbers')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: numbers(*), cells(*)
    end function
  end interface

contains

  recursive integer(c_int) function tag_faces_64(solver, faces, facet_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(in), contiguous :: faces(:) ! (count)
    integer(c_int), intent(in), contiguous :: facet_tags(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_tag_faces')
    call check_columns(frame, 'faces', size(faces, 1, sdhdg_index))
    call check_columns(frame, 'facet_tags', size(facet_tags, 1, sdhdg_index))
    status = c_tag_faces(frame%handle, column_count(frame), faces, facet_tags)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function tag_faces_32(solver, faces, facet_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: faces(:)
    integer(c_int), intent(in), contiguous :: facet_tags(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call widen(faces, wide)
    status = tag_faces_64(solver, wide, facet_tags)
    call after_copy(solver, 'sdhdg_tag_faces', size(wide) == size(faces), status)
  end function

  recursive integer(c_int) function sdhdg_get_face_sizes(solver, sizes) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(inout), contiguous :: sizes(:) ! (count)

    status = noted(solver, c_get_face_sizes(c_handle(solver), size(sizes, 1, sdhdg_index), sizes))
  end function

  recursive integer(c_int) function get_face_vertices_64(solver, vertices) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(inout), contiguous :: vertices(:) ! (count)

    status = c_get_face_vertices(c_handle(solver), size(vertices, 1, sdhdg_index), vertices)
    status = noted(solver, status)
  end function

  recursive integer(c_int) function get_face_vertices_32(solver, vertices) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(inout) :: vertices(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call allocate_like(vertices, wide)
    status = get_face_vertices_64(solver, wide)
    call narrow(solver, 'sdhdg_get_face_vertices', wide, vertices, status)
  end function

  recursive integer(c_int) function get_face_numbers_64(solver, numbers, cells) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(inout), contiguous :: numbers(:) ! (count)
    integer(sdhdg_index), intent(inout), contiguous :: cells(:, :) ! (2, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_face_numbers')
    call check_rows(frame, 'cells', size(cells, 1), 2)
    call check_columns(frame, 'numbers', size(numbers, 1, sdhdg_index))
    call check_columns(frame, 'cells', size(cells, 2, sdhdg_index))
    status = c_get_face_numbers(frame%handle, column_count(frame), numbers, cells)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_face_numbers_32(solver, numbers, cells) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(inout) :: numbers(:), cells(:, :)
    integer(sdhdg_index), allocatable :: wide_numbers(:), wide_cells(:, :)

    call allocate_like(numbers, wide_numbers)
    call allocate_like(cells, wide_cells)
    status = get_face_numbers_64(solver, wide_numbers, wide_cells)
    call narrow(solver, 'sdhdg_get_face_numbers', wide_numbers, numbers, status)
    call narrow(solver, 'sdhdg_get_face_numbers', wide_cells, cells, status)
  end function

end module
