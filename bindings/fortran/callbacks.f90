! The host's callbacks as ordinary procedures, and the C functions that forward to them.
module sdhdg_callbacks
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_callback, sdhdg_log_callback, sdhdg_progress_callback
  public :: callback_record, set_context
  public :: forward_callback, forward_log_callback, forward_progress_callback

  abstract interface
    integer function sdhdg_callback(context, points, entity, time, values)
      import :: c_double, sdhdg_index
      class(*), intent(inout) :: context
      real(c_double), intent(in) :: points(:, :) ! (dim, n)
      integer(sdhdg_index), intent(in) :: entity(:) ! (n)
      real(c_double), intent(in) :: time
      real(c_double), intent(out) :: values(:, :) ! (components, n)
    end function

    subroutine sdhdg_log_callback(context, level, message)
      class(*), intent(inout) :: context
      integer, intent(in) :: level
      character(len=*), intent(in) :: message
    end subroutine

    integer function sdhdg_progress_callback(context, stage, fraction)
      import :: c_double
      class(*), intent(inout) :: context
      character(len=*), intent(in) :: stage
      real(c_double), intent(in) :: fraction
    end function
  end interface

  ! What the C library's `user` points to.
  type :: callback_record
    procedure(sdhdg_callback), pointer, nopass :: values => null()
    procedure(sdhdg_log_callback), pointer, nopass :: log => null()
    procedure(sdhdg_progress_callback), pointer, nopass :: progress => null()
    class(*), pointer :: context => null()
    integer :: no_context = 0
    integer(c_int) :: quantity = 0, tag = 0, components = 0, dim = 0
    type(callback_record), pointer :: next => null()
  end type

contains

  recursive subroutine set_context(record, context)
    type(callback_record), intent(inout), target :: record
    class(*), optional, target :: context

    if (present(context)) then
      record%context => context
    else
      record%context => record%no_context
    end if
  end subroutine

  recursive integer(c_int) function forward_callback(user, n, points, entity, time, values) &
    result(status) bind(c, name='')
    type(c_ptr), value :: user
    integer(sdhdg_index), value :: n
    real(c_double), intent(in) :: points(*)
    integer(sdhdg_index), intent(in) :: entity(*)
    real(c_double), value :: time
    real(c_double), intent(inout) :: values(*)
    type(callback_record), pointer :: record

    call c_f_pointer(user, record)
    status = call_with_shapes(record, n, points, entity, time, values)
  end function

  recursive integer(c_int) function call_with_shapes(record, n, points, entity, time, values) &
    result(status)
    type(callback_record), intent(in) :: record
    integer(sdhdg_index), intent(in) :: n, entity(n)
    real(c_double), intent(in) :: points(record%dim, n), time
    real(c_double), intent(inout) :: values(record%components, n)

    status = int(record%values(record%context, points, entity, time, values), c_int)
  end function

  recursive subroutine forward_log_callback(user, level, message) bind(c, name='')
    type(c_ptr), value :: user
    integer(c_int), value :: level
    type(c_ptr), value :: message
    type(callback_record), pointer :: record

    call c_f_pointer(user, record)
    call record%log(record%context, int(level), from_c(message))
  end subroutine

  recursive integer(c_int) function forward_progress_callback(user, stage, fraction) &
    result(status) bind(c, name='')
    type(c_ptr), value :: user
    type(c_ptr), value :: stage
    real(c_double), value :: fraction
    type(callback_record), pointer :: record

    call c_f_pointer(user, record)
    status = int(record%progress(record%context, from_c(stage), fraction), c_int)
  end function

end module
