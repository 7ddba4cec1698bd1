! Transfers between faces that do not match.
module sdhdg_transfer_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_transfer_create, sdhdg_transfer_destroy, sdhdg_transfer_last_error
  public :: sdhdg_transfer_flux, sdhdg_transfer_pressure, sdhdg_transfer_get_uncovered

  interface sdhdg_transfer_create
    module procedure transfer_create_64, transfer_create_32
  end interface

  interface
    integer(c_int) function c_transfer_create(transfer, solver, facet_tag, vertex_count, &
        coordinates, face_count, width, faces) bind(c, name='sdhdg_transfer_create')
      import
      type(c_ptr), intent(inout) :: transfer
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: vertex_count
      real(c_double), intent(in) :: coordinates(*)
      integer(sdhdg_index), value :: face_count
      integer(c_int), value :: width
      integer(sdhdg_index), intent(in) :: faces(*)
    end function

    integer(c_int) function c_transfer_destroy(transfer) bind(c, name='sdhdg_transfer_destroy')
      import
      type(c_ptr), intent(inout) :: transfer
    end function

    pure type(c_ptr) function c_transfer_last_error(transfer) &
        bind(c, name='sdhdg_transfer_last_error')
      import
      type(c_ptr), value :: transfer
    end function

    integer(c_int) function c_transfer_flux(transfer, direction, from_count, from, to_count, to) &
        bind(c, name='sdhdg_transfer_flux')
      import
      type(c_ptr), value :: transfer
      integer(c_int), value :: direction
      integer(sdhdg_index), value :: from_count
      real(c_double), intent(in) :: from(*)
      integer(sdhdg_index), value :: to_count
      real(c_double), intent(inout) :: to(*)
    end function

    integer(c_int) function c_transfer_pressure(transfer, direction, from_count, from, to_count, &
        to) bind(c, name='sdhdg_transfer_pressure')
      import
      type(c_ptr), value :: transfer
      integer(c_int), value :: direction
      integer(sdhdg_index), value :: from_count
      real(c_double), intent(in) :: from(*)
      integer(sdhdg_index), value :: to_count
      real(c_double), intent(inout) :: to(*)
    end function

    integer(c_int) function c_transfer_get_uncovered(transfer, direction, count, areas) &
        bind(c, name='sdhdg_transfer_get_uncovered')
      import
      type(c_ptr), value :: transfer
      integer(c_int), value :: direction
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: areas(*)
    end function
  end interface

contains

  recursive integer(c_int) function transfer_create_64(transfer, solver, facet_tag, coordinates, &
      faces) result(status)
    type(sdhdg_transfer), intent(out) :: transfer
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(in), contiguous :: coordinates(:, :) ! (dim, vertex_count)
    integer(sdhdg_index), intent(in), contiguous :: faces(:, :) ! (width, face_count)
    type(call_frame) :: frame
    type(c_ptr) :: address
    integer(c_int) :: ignored

    frame = open_frame(solver, 'sdhdg_transfer_create')
    call check_vectors(frame, 'coordinates', coordinates)
    address = c_null_ptr
    status = c_transfer_create(address, frame%handle, facet_tag, column_count(frame), coordinates, &
        size(faces, 2, sdhdg_index), size(faces, 1, c_int), faces)
    if (status == SDHDG_OK) then
      status = attach(transfer, address)
      if (status /= SDHDG_OK) call refuse(frame, status, 'out of memory')
    end if
    if (status /= SDHDG_OK) ignored = c_transfer_destroy(address)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function transfer_create_32(transfer, solver, facet_tag, coordinates, &
      faces) result(status)
    type(sdhdg_transfer), intent(out) :: transfer
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(in), contiguous :: coordinates(:, :)
    integer(c_int32_t), intent(in) :: faces(:, :)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(faces, wide)
    status = transfer_create_64(transfer, solver, facet_tag, coordinates, wide)
    call after_copy(solver, 'sdhdg_transfer_create', size(wide, 1) == size(faces, 1), status)
  end function

  recursive integer(c_int) function sdhdg_transfer_destroy(transfer) result(status)
    type(sdhdg_transfer), intent(inout) :: transfer
    type(c_ptr) :: address

    address = c_handle(transfer)
    status = noted(transfer, c_transfer_destroy(address))
    if (status == SDHDG_OK) call detach(transfer)
  end function

  recursive function sdhdg_transfer_last_error(transfer) result(message)
    type(sdhdg_transfer), intent(in) :: transfer
    character(len=message_length(transfer, c_transfer_last_error(c_handle(transfer)))) :: message

    call copy_message(transfer, c_transfer_last_error(c_handle(transfer)), message)
  end function

  recursive integer(c_int) function sdhdg_transfer_flux(transfer, direction, from, to) &
      result(status)
    type(sdhdg_transfer), intent(in) :: transfer
    integer(c_int), intent(in) :: direction
    real(c_double), intent(in), contiguous :: from(:) ! (from_count)
    real(c_double), intent(inout), contiguous :: to(:) ! (to_count)

    status = noted(transfer, c_transfer_flux(c_handle(transfer), direction, &
        size(from, 1, sdhdg_index), from, size(to, 1, sdhdg_index), to))
  end function

  recursive integer(c_int) function sdhdg_transfer_pressure(transfer, direction, from, to) &
      result(status)
    type(sdhdg_transfer), intent(in) :: transfer
    integer(c_int), intent(in) :: direction
    real(c_double), intent(in), contiguous :: from(:) ! (from_count)
    real(c_double), intent(inout), contiguous :: to(:) ! (to_count)

    status = noted(transfer, c_transfer_pressure(c_handle(transfer), direction, &
        size(from, 1, sdhdg_index), from, size(to, 1, sdhdg_index), to))
  end function

  recursive integer(c_int) function sdhdg_transfer_get_uncovered(transfer, direction, areas) &
      result(status)
    type(sdhdg_transfer), intent(in) :: transfer
    integer(c_int), intent(in) :: direction
    real(c_double), intent(inout), contiguous :: areas(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(transfer, 'sdhdg_transfer_get_uncovered')
    call check_values(frame, 'areas', areas)
    status = c_transfer_get_uncovered(frame%handle, direction, column_count(frame), areas)
    status = finish(frame, status)
  end function

end module
