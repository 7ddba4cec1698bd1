! The response of an interface to the pressure of the host.
module sdhdg_response_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_tag_calls, only: sdhdg_get_facet_count
  implicit none
  private
  public :: sdhdg_get_response, sdhdg_apply_response, sdhdg_exchange

  interface
    integer(c_int) function c_get_response(solver, facet_tag, count, matrix) &
        bind(c, name='sdhdg_get_response')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      type(c_ptr), value :: matrix
    end function

    integer(c_int) function c_apply_response(solver, facet_tag, count, pressure_change, &
        flux_change) bind(c, name='sdhdg_apply_response')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: pressure_change(*)
      real(c_double), intent(inout) :: flux_change(*)
    end function

    integer(c_int) function c_exchange(solver, facet_tag, count, pressure, flux) &
        bind(c, name='sdhdg_exchange')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: pressure(*)
      real(c_double), intent(inout) :: flux(*)
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_get_response(solver, facet_tag, matrix) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout), contiguous, optional, target :: matrix(:, :) ! (count, count)
    type(call_frame) :: frame
    integer(sdhdg_index) :: count

    frame = open_frame(solver, 'sdhdg_get_response')
    if (present(matrix)) then
      count = size(matrix, 2, sdhdg_index)
      call check_rows(frame, 'matrix', size(matrix, 1), size(matrix, 2))
    else if (sdhdg_get_facet_count(solver, facet_tag, count) /= SDHDG_OK) then
      count = 0
    end if
    status = c_get_response(frame%handle, facet_tag, checked(frame, count), vectors_at(matrix))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_apply_response(solver, facet_tag, pressure_change, &
      flux_change) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(in), contiguous :: pressure_change(:) ! (count)
    real(c_double), intent(inout), contiguous :: flux_change(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_apply_response')
    call check_values(frame, 'pressure_change', pressure_change)
    call check_values(frame, 'flux_change', flux_change)
    status = c_apply_response(frame%handle, facet_tag, column_count(frame), pressure_change, &
        flux_change)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_exchange(solver, facet_tag, pressure, flux) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(in), contiguous :: pressure(:) ! (count)
    real(c_double), intent(inout), contiguous :: flux(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_exchange')
    call check_values(frame, 'pressure', pressure)
    call check_values(frame, 'flux', flux)
    status = c_exchange(frame%handle, facet_tag, column_count(frame), pressure, flux)
    status = finish(frame, status)
  end function

end module
