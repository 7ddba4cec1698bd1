! 64-bit copies of the host's 32-bit index arrays.
!
! With no memory for it, a copy has no rows. The 64-bit call refuses that, on all ranks, and
! `after_copy` or `narrow` then gives the true reason.
module sdhdg_indices
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  implicit none
  private
  public :: widen, allocate_like, after_copy, narrow

  interface widen
    module procedure widen_list, widen_table
  end interface

  interface allocate_like
    module procedure allocate_like_list, allocate_like_table
  end interface

  interface narrow
    module procedure narrow_count, narrow_list, narrow_table
  end interface

contains

  recursive subroutine allocate_like_list(list, wide)
    integer(c_int32_t), intent(in) :: list(:)
    integer(sdhdg_index), allocatable, intent(out) :: wide(:)
    integer :: failed

    allocate (wide(size(list)), stat=failed)
    if (failed /= 0) allocate (wide(0))
  end subroutine

  recursive subroutine allocate_like_table(table, wide)
    integer(c_int32_t), intent(in) :: table(:, :)
    integer(sdhdg_index), allocatable, intent(out) :: wide(:, :)
    integer :: failed

    allocate (wide(size(table, 1), size(table, 2)), stat=failed)
    if (failed /= 0) allocate (wide(0, size(table, 2)))
  end subroutine

  recursive subroutine widen_list(list, wide)
    integer(c_int32_t), intent(in) :: list(:)
    integer(sdhdg_index), allocatable, intent(out) :: wide(:)

    call allocate_like(list, wide)
    if (size(wide) > 0) wide(:) = list
  end subroutine

  recursive subroutine widen_table(table, wide)
    integer(c_int32_t), intent(in) :: table(:, :)
    integer(sdhdg_index), allocatable, intent(out) :: wide(:, :)

    call allocate_like(table, wide)
    if (size(wide, 1) > 0) wide(:, :) = table
  end subroutine

  recursive subroutine overrule(handle, name, new_status, reason, status)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name, reason
    integer(c_int), intent(in) :: new_status
    integer(c_int), intent(out) :: status
    type(call_frame) :: frame

    frame = open_frame(handle, name)
    call refuse(frame, new_status, reason)
    status = finish(frame, SDHDG_OK)
  end subroutine

  recursive subroutine after_copy(handle, name, copied, status)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name
    logical, intent(in) :: copied
    integer(c_int), intent(inout) :: status

    if (copied) return
    call overrule(handle, name, SDHDG_ERROR_MEMORY, &
                  'out of memory for a 64-bit copy; pass 64-bit integers', status)
  end subroutine

  recursive subroutine check_range(handle, name, largest, status)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name
    integer(sdhdg_index), intent(in) :: largest
    integer(c_int), intent(inout) :: status

    if (largest <= huge(0_c_int32_t)) return
    call overrule(handle, name, SDHDG_ERROR_LIMIT, &
                  'a result does not fit in 32 bits; pass 64-bit integers', status)
  end subroutine

  ! Hands a result to the host, if the call succeeded and the result fits.
  recursive subroutine narrow_count(handle, name, wide, count, status)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name
    integer(sdhdg_index), intent(in) :: wide
    integer(c_int32_t), intent(inout), optional :: count
    integer(c_int), intent(inout) :: status

    if (.not. present(count)) return
    if (status == SDHDG_OK) call check_range(handle, name, wide, status)
    if (status == SDHDG_OK) count = int(wide, c_int32_t)
  end subroutine

  recursive subroutine narrow_list(handle, name, wide, list, status)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name
    integer(sdhdg_index), intent(in) :: wide(:)
    integer(c_int32_t), intent(inout) :: list(:)
    integer(c_int), intent(inout) :: status

    call after_copy(handle, name, size(wide) == size(list), status)
    if (status == SDHDG_OK) call check_range(handle, name, maxval(wide), status)
    if (status == SDHDG_OK) list = int(wide, c_int32_t)
  end subroutine

  recursive subroutine narrow_table(handle, name, wide, table, status)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name
    integer(sdhdg_index), intent(in) :: wide(:, :)
    integer(c_int32_t), intent(inout) :: table(:, :)
    integer(c_int), intent(inout) :: status

    call after_copy(handle, name, size(wide, 1) == size(table, 1), status)
    if (status == SDHDG_OK) call check_range(handle, name, maxval(wide), status)
    if (status == SDHDG_OK) table = int(wide, c_int32_t)
  end subroutine

end module
