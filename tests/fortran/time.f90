! Time steps and snapshots, on a closed box of sand whose pressure rises as q t / S = 3 t.
program time_steps
  use, intrinsic :: iso_c_binding, only: c_int8_t
  use test_support
  implicit none

  call ok(sdhdg_create(solver))
  call ok(sdhdg_set_grid(solver, pond_x, pond_y))
  call ok(sdhdg_set_region(solver, 0, SDHDG_DARCY))
  call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, SDHDG_ALL, 1.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_STORAGE, SDHDG_ALL, 2.0_dp))
  call ok(sdhdg_set_constant(solver, SDHDG_SOURCE, SDHDG_ALL, 6.0_dp))
  call test_steps()
  call test_snapshots()
  call pass()

contains

  subroutine try_step(step_size)
    real(dp), intent(in) :: step_size

    call ok(sdhdg_begin_step(solver, step_size))
    call ok(sdhdg_solve(solver))
  end subroutine

  subroutine expect_time(expected, what)
    real(dp), intent(in) :: expected
    character(len=*), intent(in) :: what
    real(dp) :: time, pressure(4)

    call ok(sdhdg_get_time(solver, time))
    call ok(sdhdg_get_cell_means(solver, pressure=pressure))
    call expect_near([time, pressure], expected*[1, 3, 3, 3, 3], what)
  end subroutine

  subroutine test_steps()
    call try_step(0.5_dp)
    call ok(sdhdg_accept_step(solver))
    call try_step(2.0_dp)
    call expect_time(2.5_dp, 'an open step')
    call ok(sdhdg_reject_step(solver))
    call expect_time(0.5_dp, 'a rejected step')
  end subroutine

  subroutine test_snapshots()
    integer(c_int8_t), allocatable :: buffer(:)
    integer(sdhdg_index) :: long_bytes
    integer :: bytes

    call ok(sdhdg_get_snapshot_size(solver, bytes))
    call ok(sdhdg_get_snapshot_size(solver, long_bytes))
    call expect(bytes == long_bytes, 'the same size in both kinds')
    allocate (buffer(bytes))
    call ok(sdhdg_save_snapshot(solver, buffer))
    call try_step(1.0_dp)
    call ok(sdhdg_accept_step(solver))
    call ok(sdhdg_write_snapshot(solver, 'box.snapshot'))
    call ok(sdhdg_load_snapshot(solver, buffer))
    call expect_time(0.5_dp, 'a snapshot in memory')
    call ok(sdhdg_read_snapshot(solver, 'box.snapshot'))
    call expect_time(1.5_dp, 'a snapshot in a file')
  end subroutine

end program
