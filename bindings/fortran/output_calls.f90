! Norms and files.
module sdhdg_output_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_callbacks
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_get_l2_error, sdhdg_get_divergence_defect, sdhdg_get_normal_jump
  public :: sdhdg_write_vtu, sdhdg_write_interface_vtu, sdhdg_write_series

  interface
    integer(c_int) function c_get_l2_error(solver, field, region, exact, user, error) &
        bind(c, name='sdhdg_get_l2_error')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: field, region
      type(c_funptr), value :: exact
      type(c_ptr), value :: user
      real(c_double), intent(inout) :: error
    end function

    integer(c_int) function c_get_divergence_defect(solver, region, norm) &
        bind(c, name='sdhdg_get_divergence_defect')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: region
      real(c_double), intent(inout) :: norm
    end function

    integer(c_int) function c_get_normal_jump(solver, region, norm) &
        bind(c, name='sdhdg_get_normal_jump')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: region
      real(c_double), intent(inout) :: norm
    end function

    integer(c_int) function c_write_vtu(solver, path) bind(c, name='sdhdg_write_vtu')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_write_interface_vtu(solver, path) &
        bind(c, name='sdhdg_write_interface_vtu')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_write_series(solver, path) bind(c, name='sdhdg_write_series')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_get_l2_error(solver, field, region, error, exact, &
      context) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: field, region
    real(c_double), intent(inout) :: error
    procedure(sdhdg_callback), optional :: exact
    class(*), optional, target :: context
    type(call_frame) :: frame
    type(callback_record), target :: record
    type(c_funptr) :: forward

    frame = open_frame(solver, 'sdhdg_get_l2_error')
    forward = c_null_funptr
    if (present(exact)) call find_dim(frame)
    if (present(exact) .and. frame%status == SDHDG_OK) then
      forward = c_funloc(forward_callback)
      record%values => exact
      record%dim = frame%dim
      record%components = merge(frame%dim, 1_c_int, field == SDHDG_FIELD_VELOCITY)
      call set_context(record, context)
    end if
    status = c_get_l2_error(frame%handle, field, region, forward, c_loc(record), error)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_divergence_defect(solver, region, norm) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region
    real(c_double), intent(inout) :: norm

    status = noted(solver, c_get_divergence_defect(c_handle(solver), region, norm))
  end function

  recursive integer(c_int) function sdhdg_get_normal_jump(solver, region, norm) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region
    real(c_double), intent(inout) :: norm

    status = noted(solver, c_get_normal_jump(c_handle(solver), region, norm))
  end function

  recursive integer(c_int) function sdhdg_write_vtu(solver, path) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: path

    status = noted(solver, c_write_vtu(c_handle(solver), to_c(path)))
  end function

  recursive integer(c_int) function sdhdg_write_interface_vtu(solver, path) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: path

    status = noted(solver, c_write_interface_vtu(c_handle(solver), to_c(path)))
  end function

  recursive integer(c_int) function sdhdg_write_series(solver, path) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: path

    status = noted(solver, c_write_series(c_handle(solver), to_c(path)))
  end function

end module
