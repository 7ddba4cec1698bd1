! The three kinds of handle, and what the module keeps beside each C handle.
module sdhdg_handles
  use, intrinsic :: iso_c_binding
  use sdhdg_callbacks
  use sdhdg_constants
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_solver, sdhdg_accelerator, sdhdg_transfer
  public :: any_handle, handle_state, state_of, c_handle, attach, detach
  public :: message_length, copy_message, find_record

  type :: handle_state
    type(c_ptr) :: handle = c_null_ptr
    ! The last failure, if it was the module that found it; blank if it was the library.
    character(len=256) :: message = ''
    type(callback_record) :: log, progress
    ! Records of data callbacks live as long as the handle, so the library holds no stale one.
    type(callback_record), pointer :: records => null()
  end type

  ! A copy of a handle refers to the same object, as a copy of a pointer does.
  type :: any_handle
    private
    type(handle_state), pointer :: state => null()
  end type

  type, extends(any_handle) :: sdhdg_solver
  end type

  type, extends(any_handle) :: sdhdg_accelerator
  end type

  type, extends(any_handle) :: sdhdg_transfer
  end type

contains

  recursive function state_of(handle) result(state)
    class(any_handle), intent(in) :: handle
    type(handle_state), pointer :: state

    state => handle%state
  end function

  pure recursive type(c_ptr) function c_handle(handle) result(address)
    class(any_handle), intent(in) :: handle

    address = c_null_ptr
    if (associated(handle%state)) address = handle%state%handle
  end function

  ! Gives a new C handle to `handle`. On failure the caller destroys the C handle.
  recursive integer(c_int) function attach(handle, address) result(status)
    class(any_handle), intent(inout) :: handle
    type(c_ptr), intent(in) :: address
    type(handle_state), pointer :: state
    integer :: failed

    status = SDHDG_ERROR_MEMORY
    allocate (state, stat=failed)
    if (failed /= 0) return
    state%handle = address
    handle%state => state
    status = SDHDG_OK
  end function

  ! Frees what the module keeps, once the C handle is gone.
  recursive subroutine detach(handle)
    class(any_handle), intent(inout) :: handle
    type(callback_record), pointer :: record

    if (.not. associated(handle%state)) return
    do while (associated(handle%state%records))
      record => handle%state%records
      handle%state%records => record%next
      deallocate (record)
    end do
    deallocate (handle%state)
  end subroutine

  pure recursive logical function has_own_message(handle) result(has)
    class(any_handle), intent(in) :: handle

    has = associated(handle%state)
    if (has) has = handle%state%message /= ''
  end function

  pure recursive integer function message_length(handle, c_message) result(length)
    class(any_handle), intent(in) :: handle
    type(c_ptr), intent(in) :: c_message

    length = int(c_length(c_message))
    if (has_own_message(handle)) length = len_trim(handle%state%message)
  end function

  recursive subroutine copy_message(handle, c_message, message)
    class(any_handle), intent(in) :: handle
    type(c_ptr), intent(in) :: c_message
    character(len=*), intent(out) :: message

    if (has_own_message(handle)) then
      message = handle%state%message
    else
      message = from_c(c_message)
    end if
  end subroutine

  ! The record for a setting, made on first use. Null with no handle or no memory.
  recursive function find_record(handle, quantity, tag) result(record)
    class(any_handle), intent(in) :: handle
    integer(c_int), intent(in) :: quantity, tag
    type(callback_record), pointer :: record
    type(handle_state), pointer :: state
    integer :: failed

    record => null()
    state => handle%state
    if (.not. associated(state)) return
    record => state%records
    do while (associated(record))
      if (record%quantity == quantity .and. record%tag == tag) return
      record => record%next
    end do
    allocate (record, stat=failed)
    if (failed /= 0) return
    record%quantity = quantity
    record%tag = tag
    record%next => state%records
    state%records => record
  end function

end module
