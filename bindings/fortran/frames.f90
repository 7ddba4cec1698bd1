! The frame of every call: it checks the shapes of the arrays, and keeps the first failure.
!
! After a failed check the C call is still made, with a count of -1, which it refuses. On MPI the
! other ranks thus learn of the failure, and none waits for ever.
module sdhdg_frames
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_handles
  use sdhdg_strings
  implicit none
  private
  public :: call_frame, open_frame, finish, noted, refuse, checked, column_count
  public :: find_dim, check_coordinates, check_rows, check_columns, check_values, check_vectors
  public :: values_at, vectors_at, tags_at
  public :: c_get_mesh_size, c_last_error

  type :: call_frame
    character(len=32) :: name = ''
    type(c_ptr) :: handle = c_null_ptr
    type(handle_state), pointer :: state => null()
    integer(c_int) :: status = SDHDG_OK
    integer(c_int) :: dim = 0
    ! The last extent that the call's arrays share, and the first array that had it.
    integer(sdhdg_index) :: columns = 0
    character(len=32) :: first_array = ''
    character(len=200) :: reason = ''
  end type

  interface
    integer(c_int) function c_get_mesh_size(solver, dim, vertex_count, cell_count, face_count) &
        bind(c, name='sdhdg_get_mesh_size')
      import
      type(c_ptr), value :: solver, dim, vertex_count, cell_count, face_count
    end function

    pure type(c_ptr) function c_last_error(solver) bind(c, name='sdhdg_last_error')
      import
      type(c_ptr), value :: solver
    end function
  end interface

contains

  recursive type(call_frame) function open_frame(handle, name) result(frame)
    class(any_handle), intent(in) :: handle
    character(len=*), intent(in) :: name

    frame%name = name
    frame%handle = c_handle(handle)
    frame%state => state_of(handle)
  end function

  ! The status of the whole call, given that of the C call.
  recursive integer(c_int) function finish(frame, c_status) result(status)
    type(call_frame), intent(in) :: frame
    integer(c_int), intent(in) :: c_status

    status = frame%status
    if (status == SDHDG_OK) status = c_status
    if (status == SDHDG_OK .or. .not. associated(frame%state)) return
    frame%state%message = ''
    if (frame%status /= SDHDG_OK) frame%state%message = trim(frame%name)//': '//frame%reason
  end function

  ! The status of a call that needs no check.
  recursive integer(c_int) function noted(handle, c_status) result(status)
    class(any_handle), intent(in) :: handle
    integer(c_int), intent(in) :: c_status

    status = c_status
    if (status /= SDHDG_OK) status = finish(open_frame(handle, ''), c_status)
  end function

  recursive subroutine refuse(frame, status, reason)
    type(call_frame), intent(inout) :: frame
    integer(c_int), intent(in) :: status
    character(len=*), intent(in) :: reason

    if (frame%status /= SDHDG_OK) return
    frame%status = status
    frame%reason = reason
  end subroutine

  ! `count`, or -1 after a failed check.
  recursive integer(sdhdg_index) function checked(frame, count) result(passed)
    type(call_frame), intent(in) :: frame
    integer(sdhdg_index), intent(in) :: count

    passed = merge(count, -1_sdhdg_index, frame%status == SDHDG_OK)
  end function

  recursive integer(sdhdg_index) function column_count(frame) result(count)
    type(call_frame), intent(in) :: frame

    count = checked(frame, frame%columns)
  end function

  ! Asks a solver for the dimension of its mesh.
  recursive subroutine find_dim(frame)
    type(call_frame), intent(inout) :: frame
    integer(c_int), target :: dim
    integer(c_int) :: status

    if (frame%dim /= 0 .or. frame%status /= SDHDG_OK) return
    status = c_get_mesh_size(frame%handle, c_loc(dim), c_null_ptr, c_null_ptr, c_null_ptr)
    if (status == SDHDG_OK) then
      frame%dim = dim
    else
      call refuse_as_library(frame, status, from_c(c_last_error(frame%handle)))
    end if
  end subroutine

  ! Takes over the reason of a failure in another call, whose name begins the message.
  recursive subroutine refuse_as_library(frame, status, message)
    type(call_frame), intent(inout) :: frame
    integer(c_int), intent(in) :: status
    character(len=*), intent(in) :: message

    call refuse(frame, status, adjustl(message(index(message, ':') + 1:)))
  end subroutine

  ! Takes the dimension from the coordinates of a new mesh.
  recursive subroutine check_coordinates(frame, coordinates)
    type(call_frame), intent(inout) :: frame
    real(c_double), intent(in) :: coordinates(:, :)
    character(len=len(frame%reason)) :: reason

    frame%dim = size(coordinates, 1, c_int)
    if (frame%dim == 2 .or. frame%dim == 3) return
    write (reason, '(a, i0, a)') 'the first extent of coordinates is ', frame%dim, &
      '; it must be 2 or 3, with one column for each vertex'
    call refuse(frame, SDHDG_ERROR_ARGUMENT, reason)
  end subroutine

  recursive subroutine check_rows(frame, name, rows, expected)
    type(call_frame), intent(inout) :: frame
    character(len=*), intent(in) :: name
    integer, intent(in) :: rows, expected
    character(len=len(frame%reason)) :: reason

    if (rows == expected) return
    write (reason, '(3a, i0, a, i0)') 'the first extent of ', name, ' is ', rows, &
      '; it must be ', expected
    call refuse(frame, SDHDG_ERROR_ARGUMENT, reason)
  end subroutine

  ! Checks that an array's last extent is that of the arrays checked before it.
  recursive subroutine check_columns(frame, name, columns)
    type(call_frame), intent(inout) :: frame
    character(len=*), intent(in) :: name
    integer(sdhdg_index), intent(in) :: columns
    character(len=len(frame%reason)) :: reason

    if (frame%first_array == '') then
      frame%first_array = name
      frame%columns = columns
    else if (columns /= frame%columns) then
      write (reason, '(3a, i0, a, i0, 2a)') 'the last extent of ', name, ' is ', columns, &
        '; it must be ', frame%columns, ', as for ', trim(frame%first_array)
      call refuse(frame, SDHDG_ERROR_ARGUMENT, reason)
    end if
  end subroutine

  ! Checks an array (count).
  recursive subroutine check_values(frame, name, values)
    type(call_frame), intent(inout) :: frame
    character(len=*), intent(in) :: name
    real(c_double), intent(in), optional :: values(:)

    if (present(values)) call check_columns(frame, name, size(values, 1, sdhdg_index))
  end subroutine

  ! Checks an array (dim, count).
  recursive subroutine check_vectors(frame, name, vectors)
    type(call_frame), intent(inout) :: frame
    character(len=*), intent(in) :: name
    real(c_double), intent(in), optional :: vectors(:, :)

    if (.not. present(vectors)) return
    call find_dim(frame)
    call check_rows(frame, name, size(vectors, 1), int(frame%dim))
    call check_columns(frame, name, size(vectors, 2, sdhdg_index))
  end subroutine

  ! The address of a contiguous array, or null if it is absent or empty.
  recursive type(c_ptr) function values_at(values) result(address)
    real(c_double), optional, target :: values(:)

    address = c_null_ptr
    if (.not. present(values)) return
    if (size(values, kind=sdhdg_index) > 0) address = c_loc(values(1))
  end function

  recursive type(c_ptr) function vectors_at(vectors) result(address)
    real(c_double), optional, target :: vectors(:, :)

    address = c_null_ptr
    if (.not. present(vectors)) return
    if (size(vectors, kind=sdhdg_index) > 0) address = c_loc(vectors(1, 1))
  end function

  recursive type(c_ptr) function tags_at(tags) result(address)
    integer(c_int), optional, target :: tags(:)

    address = c_null_ptr
    if (.not. present(tags)) return
    if (size(tags, kind=sdhdg_index) > 0) address = c_loc(tags(1))
  end function

end module
