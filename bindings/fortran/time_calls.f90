! Time steps and snapshots.
module sdhdg_time_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  use sdhdg_strings
  implicit none
  private
  public :: sdhdg_set_time, sdhdg_get_time, sdhdg_begin_step, sdhdg_accept_step, sdhdg_reject_step
  public :: sdhdg_get_snapshot_size, sdhdg_save_snapshot, sdhdg_load_snapshot
  public :: sdhdg_write_snapshot, sdhdg_read_snapshot

  interface sdhdg_get_snapshot_size
    module procedure get_snapshot_size_64, get_snapshot_size_32
  end interface

  interface
    integer(c_int) function c_set_time(solver, time) bind(c, name='sdhdg_set_time')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: time
    end function

    integer(c_int) function c_get_time(solver, time) bind(c, name='sdhdg_get_time')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: time
    end function

    integer(c_int) function c_begin_step(solver, step_size) bind(c, name='sdhdg_begin_step')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: step_size
    end function

    integer(c_int) function c_accept_step(solver) bind(c, name='sdhdg_accept_step')
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_reject_step(solver) bind(c, name='sdhdg_reject_step')
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_get_snapshot_size(solver, bytes) &
        bind(c, name='sdhdg_get_snapshot_size')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), intent(inout) :: bytes
    end function

    integer(c_int) function c_save_snapshot(solver, bytes, buffer) &
        bind(c, name='sdhdg_save_snapshot')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: bytes
      integer(c_int8_t), intent(inout) :: buffer(*)
    end function

    integer(c_int) function c_load_snapshot(solver, bytes, buffer) &
        bind(c, name='sdhdg_load_snapshot')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: bytes
      integer(c_int8_t), intent(in) :: buffer(*)
    end function

    integer(c_int) function c_write_snapshot(solver, path) bind(c, name='sdhdg_write_snapshot')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function

    integer(c_int) function c_read_snapshot(solver, path) bind(c, name='sdhdg_read_snapshot')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_set_time(solver, time) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in) :: time

    status = noted(solver, c_set_time(c_handle(solver), time))
  end function

  recursive integer(c_int) function sdhdg_get_time(solver, time) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout) :: time

    status = noted(solver, c_get_time(c_handle(solver), time))
  end function

  recursive integer(c_int) function sdhdg_begin_step(solver, step_size) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(in) :: step_size

    status = noted(solver, c_begin_step(c_handle(solver), step_size))
  end function

  recursive integer(c_int) function sdhdg_accept_step(solver) result(status)
    type(sdhdg_solver), intent(in) :: solver

    status = noted(solver, c_accept_step(c_handle(solver)))
  end function

  recursive integer(c_int) function sdhdg_reject_step(solver) result(status)
    type(sdhdg_solver), intent(in) :: solver

    status = noted(solver, c_reject_step(c_handle(solver)))
  end function

  recursive integer(c_int) function get_snapshot_size_64(solver, bytes) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(inout) :: bytes

    status = noted(solver, c_get_snapshot_size(c_handle(solver), bytes))
  end function

  recursive integer(c_int) function get_snapshot_size_32(solver, bytes) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(inout) :: bytes
    integer(sdhdg_index) :: wide

    status = get_snapshot_size_64(solver, wide)
    call narrow(solver, 'sdhdg_get_snapshot_size', wide, bytes, status)
  end function

  recursive integer(c_int) function sdhdg_save_snapshot(solver, buffer) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int8_t), intent(inout), contiguous :: buffer(:) ! (bytes)

    status = noted(solver, c_save_snapshot(c_handle(solver), size(buffer, 1, sdhdg_index), buffer))
  end function

  recursive integer(c_int) function sdhdg_load_snapshot(solver, buffer) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int8_t), intent(in), contiguous :: buffer(:) ! (bytes)

    status = noted(solver, c_load_snapshot(c_handle(solver), size(buffer, 1, sdhdg_index), buffer))
  end function

  recursive integer(c_int) function sdhdg_write_snapshot(solver, path) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: path

    status = noted(solver, c_write_snapshot(c_handle(solver), to_c(path)))
  end function

  recursive integer(c_int) function sdhdg_read_snapshot(solver, path) result(status)
    type(sdhdg_solver), intent(in) :: solver
    character(len=*), intent(in) :: path

    status = noted(solver, c_read_snapshot(c_handle(solver), to_c(path)))
  end function

end module
