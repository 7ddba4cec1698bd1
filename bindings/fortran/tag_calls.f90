! Tags and regions.
module sdhdg_tag_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_find_cell_tag, sdhdg_find_facet_tag, sdhdg_tag_facets, sdhdg_tag_mixed_facets
  public :: sdhdg_tag_between, sdhdg_set_region, sdhdg_get_facet_count, sdhdg_get_facet_faces
  public :: sdhdg_set_periodic

  interface sdhdg_tag_facets
    module procedure tag_facets_64, tag_facets_32
  end interface

  interface sdhdg_tag_mixed_facets
    module procedure tag_mixed_facets_64, tag_mixed_facets_32
  end interface

  interface sdhdg_get_facet_count
    module procedure get_facet_count_64, get_facet_count_32
  end interface

  interface sdhdg_get_facet_faces
    module procedure get_facet_faces_64, get_facet_faces_32
  end interface

  interface
    integer(c_int) function c_find_cell_tag(solver, name, tag) bind(c, name='sdhdg_find_cell_tag')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), intent(inout) :: tag
    end function

    integer(c_int) function c_find_facet_tag(solver, name, tag) bind(c, name='sdhdg_find_facet_tag')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), intent(inout) :: tag
    end function

    integer(c_int) function c_tag_facets(solver, facet_count, facets, facet_tags) &
        bind(c, name='sdhdg_tag_facets')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: facet_count
      integer(sdhdg_index), intent(in) :: facets(*)
      integer(c_int), intent(in) :: facet_tags(*)
    end function

    integer(c_int) function c_tag_mixed_facets(solver, facet_count, width, facets, facet_tags) &
        bind(c, name='sdhdg_tag_mixed_facets')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: facet_count
      integer(c_int), value :: width
      integer(sdhdg_index), intent(in) :: facets(*)
      integer(c_int), intent(in) :: facet_tags(*)
    end function

    integer(c_int) function c_tag_between(solver, first_cell_tag, second_cell_tag, facet_tag) &
        bind(c, name='sdhdg_tag_between')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: first_cell_tag, second_cell_tag, facet_tag
    end function

    integer(c_int) function c_set_periodic(solver, first_facet_tag, second_facet_tag) &
        bind(c, name='sdhdg_set_periodic')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: first_facet_tag, second_facet_tag
    end function

    integer(c_int) function c_set_region(solver, cell_tag, region) bind(c, name='sdhdg_set_region')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: cell_tag, region
    end function

    integer(c_int) function c_get_facet_count(solver, facet_tag, count) &
        bind(c, name='sdhdg_get_facet_count')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), intent(inout) :: count
    end function

    integer(c_int) function c_get_facet_faces(solver, facet_tag, count, faces) &
        bind(c, name='sdhdg_get_facet_faces')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      integer(sdhdg_index), intent(inout) :: faces(*)
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_find_cell_tag(solver, name, tag) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: name
    integer(c_int), intent(inout) :: tag

    status = noted(solver, c_find_cell_tag(c_handle(solver), to_c(name), tag))
  end function

  recursive integer(c_int) function sdhdg_find_facet_tag(solver, name, tag) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: name
    integer(c_int), intent(inout) :: tag

    status = noted(solver, c_find_facet_tag(c_handle(solver), to_c(name), tag))
  end function

  recursive integer(c_int) function tag_facets_64(solver, facets, facet_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(in), contiguous :: facets(:, :) ! (dim, facet_count)
    integer(c_int), intent(in), contiguous :: facet_tags(:) ! (facet_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_tag_facets')
    call find_dim(frame)
    call check_rows(frame, 'facets', size(facets, 1), int(frame%dim))
    call check_columns(frame, 'facets', size(facets, 2, sdhdg_index))
    call check_columns(frame, 'facet_tags', size(facet_tags, 1, sdhdg_index))
    status = c_tag_facets(frame%handle, column_count(frame), facets, facet_tags)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function tag_facets_32(solver, facets, facet_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: facets(:, :)
    integer(c_int), intent(in), contiguous :: facet_tags(:)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(facets, wide)
    status = tag_facets_64(solver, wide, facet_tags)
    call after_copy(solver, 'sdhdg_tag_facets', size(wide, 1) == size(facets, 1), status)
  end function

  recursive integer(c_int) function tag_mixed_facets_64(solver, facets, facet_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(in), contiguous :: facets(:, :) ! (width, facet_count)
    integer(c_int), intent(in), contiguous :: facet_tags(:) ! (facet_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_tag_mixed_facets')
    call check_columns(frame, 'facets', size(facets, 2, sdhdg_index))
    call check_columns(frame, 'facet_tags', size(facet_tags, 1, sdhdg_index))
    status = c_tag_mixed_facets(frame%handle, column_count(frame), size(facets, 1, c_int), facets, &
        facet_tags)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function tag_mixed_facets_32(solver, facets, facet_tags) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: facets(:, :)
    integer(c_int), intent(in), contiguous :: facet_tags(:)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(facets, wide)
    status = tag_mixed_facets_64(solver, wide, facet_tags)
    call after_copy(solver, 'sdhdg_tag_mixed_facets', size(wide, 1) == size(facets, 1), status)
  end function

  recursive integer(c_int) function sdhdg_tag_between(solver, first_cell_tag, second_cell_tag, &
      facet_tag) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: first_cell_tag, second_cell_tag, facet_tag

    status = noted(solver, c_tag_between(c_handle(solver), first_cell_tag, second_cell_tag, &
        facet_tag))
  end function

  recursive integer(c_int) function sdhdg_set_periodic(solver, first_facet_tag, second_facet_tag) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: first_facet_tag, second_facet_tag

    status = noted(solver, c_set_periodic(c_handle(solver), first_facet_tag, second_facet_tag))
  end function

  recursive integer(c_int) function sdhdg_set_region(solver, cell_tag, region) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: cell_tag, region

    status = noted(solver, c_set_region(c_handle(solver), cell_tag, region))
  end function

  recursive integer(c_int) function get_facet_count_64(solver, facet_tag, count) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    integer(sdhdg_index), intent(inout) :: count

    status = noted(solver, c_get_facet_count(c_handle(solver), facet_tag, count))
  end function

  recursive integer(c_int) function get_facet_count_32(solver, facet_tag, count) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    integer(c_int32_t), intent(inout) :: count
    integer(sdhdg_index) :: wide

    status = get_facet_count_64(solver, facet_tag, wide)
    call narrow(solver, 'sdhdg_get_facet_count', wide, count, status)
  end function

  recursive integer(c_int) function get_facet_faces_64(solver, facet_tag, faces) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    integer(sdhdg_index), intent(inout), contiguous :: faces(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_facet_faces')
    call check_columns(frame, 'faces', size(faces, 1, sdhdg_index))
    status = c_get_facet_faces(frame%handle, facet_tag, column_count(frame), faces)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_facet_faces_32(solver, facet_tag, faces) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    integer(c_int32_t), intent(inout) :: faces(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call allocate_like(faces, wide)
    status = get_facet_faces_64(solver, facet_tag, wide)
    call narrow(solver, 'sdhdg_get_facet_faces', wide, faces, status)
  end function

end module
