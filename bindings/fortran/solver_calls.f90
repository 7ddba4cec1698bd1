! Solvers: their life, options and reports, and solving.
module sdhdg_solver_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_callbacks
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_get_version, sdhdg_create, sdhdg_destroy, sdhdg_last_error, sdhdg_set_option
  public :: sdhdg_get_statistic, sdhdg_set_log_callback, sdhdg_set_progress_callback, sdhdg_solve
  public :: sdhdg_estimate_memory

  interface sdhdg_set_option
    module procedure set_option_text, set_option_integer, set_option_real
  end interface

  interface
    integer(c_int) function c_get_version(major, minor, patch) bind(c, name='sdhdg_get_version')
      import
      type(c_ptr), value :: major, minor, patch
    end function

    integer(c_int) function c_create(solver) bind(c, name='sdhdg_create')
      import
      type(c_ptr), intent(inout) :: solver
    end function

    integer(c_int) function c_destroy(solver) bind(c, name='sdhdg_destroy')
      import
      type(c_ptr), intent(inout) :: solver
    end function

    integer(c_int) function c_set_option(solver, key, value) bind(c, name='sdhdg_set_option')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*), value(*)
    end function

    integer(c_int) function c_get_statistic(solver, key, value) bind(c, name='sdhdg_get_statistic')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: value
    end function

    integer(c_int) function c_set_log_callback(solver, callback, user) &
        bind(c, name='sdhdg_set_log_callback')
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
    end function

    integer(c_int) function c_set_progress_callback(solver, callback, user) &
        bind(c, name='sdhdg_set_progress_callback')
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
    end function

    integer(c_int) function c_solve(solver) bind(c, name='sdhdg_solve')
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_estimate_memory(solver, bytes) bind(c, name='sdhdg_estimate_memory')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: bytes
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_get_version(major, minor, patch) result(status)
    integer(c_int), intent(out), optional :: major, minor, patch
    integer(c_int), target :: version(3)

    status = c_get_version(c_loc(version(1)), c_loc(version(2)), c_loc(version(3)))
    if (present(major)) major = version(1)
    if (present(minor)) minor = version(2)
    if (present(patch)) patch = version(3)
  end function

  !> The option `index_base` starts at 1.
  recursive integer(c_int) function sdhdg_create(solver) result(status)
    type(sdhdg_solver), intent(out) :: solver
    type(c_ptr) :: address
    integer(c_int) :: ignored

    address = c_null_ptr
    status = c_create(address)
    if (status == SDHDG_OK) status = c_set_option(address, to_c('index_base'), to_c('1'))
    if (status == SDHDG_OK) status = attach(solver, address)
    if (status /= SDHDG_OK) ignored = c_destroy(address)
  end function

  recursive integer(c_int) function sdhdg_destroy(solver) result(status)
    type(sdhdg_solver), intent(inout) :: solver
    type(c_ptr) :: address

    address = c_handle(solver)
    status = noted(solver, c_destroy(address))
    if (status == SDHDG_OK) call detach(solver)
  end function

  recursive function sdhdg_last_error(solver) result(message)
    type(sdhdg_solver), intent(in) :: solver
    character(len=message_length(solver, c_last_error(c_handle(solver)))) :: message

    call copy_message(solver, c_last_error(c_handle(solver)), message)
  end function

  recursive integer(c_int) function set_option_text(solver, key, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: key, value

    status = noted(solver, c_set_option(c_handle(solver), to_c(key), to_c(value)))
  end function

  recursive integer(c_int) function set_option_integer(solver, key, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: key
    integer, intent(in) :: value
    character(len=32) :: text

    write (text, '(i0)') value
    status = set_option_text(solver, key, text)
  end function

  recursive integer(c_int) function set_option_real(solver, key, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: key
    real(c_double), intent(in) :: value
    character(len=32) :: text

    ! Writing a signalling NaN would set off the host's traps.
    text = 'not a finite number'
    if (ibits(transfer(value, 0_c_int64_t), 52, 11) /= 2047) write (text, '(es32.16e3)') value
    status = set_option_text(solver, key, adjustl(text))
  end function

  recursive integer(c_int) function sdhdg_get_statistic(solver, key, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: key
    real(c_double), intent(inout) :: value

    status = noted(solver, c_get_statistic(c_handle(solver), to_c(key), value))
  end function

  recursive integer(c_int) function sdhdg_set_log_callback(solver, callback, context) result(status)
    type(sdhdg_solver), intent(in) :: solver
    procedure(sdhdg_log_callback), optional :: callback
    class(*), optional, target :: context
    type(handle_state), pointer :: state

    state => state_of(solver)
    if (.not. present(callback) .or. .not. associated(state)) then
      status = noted(solver, c_set_log_callback(c_handle(solver), c_null_funptr, c_null_ptr))
      return
    end if
    status = c_set_log_callback(state%handle, c_funloc(forward_log_callback), c_loc(state%log))
    status = noted(solver, status)
    if (status /= SDHDG_OK) return
    state%log%log => callback
    call set_context(state%log, context)
  end function

  recursive integer(c_int) function sdhdg_set_progress_callback(solver, callback, context) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    procedure(sdhdg_progress_callback), optional :: callback
    class(*), optional, target :: context
    type(handle_state), pointer :: state

    state => state_of(solver)
    if (.not. present(callback) .or. .not. associated(state)) then
      status = noted(solver, c_set_progress_callback(c_handle(solver), c_null_funptr, c_null_ptr))
      return
    end if
    status = c_set_progress_callback(state%handle, c_funloc(forward_progress_callback), &
        c_loc(state%progress))
    status = noted(solver, status)
    if (status /= SDHDG_OK) return
    state%progress%progress => callback
    call set_context(state%progress, context)
  end function

  recursive integer(c_int) function sdhdg_solve(solver) result(status)
    type(sdhdg_solver), intent(in) :: solver

    status = noted(solver, c_solve(c_handle(solver)))
  end function

  recursive integer(c_int) function sdhdg_estimate_memory(solver, bytes) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout) :: bytes

    status = noted(solver, c_estimate_memory(c_handle(solver), bytes))
  end function

end module
