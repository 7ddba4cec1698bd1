! What the Fortran examples share: checking statuses, the test meshes, and a progress line.
module example_tools
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use sdhdg
  implicit none
  private
  public :: dp, pi, check, read_square, show_progress

  real(dp), parameter :: pi = acos(-1.0_dp)

  ! The tags of the square meshes.
  integer, parameter, public :: stokes_cells = 1, darcy_cells = 2
  integer, parameter, public :: bed = 10, stokes_left = 11, stokes_right = 12, stokes_top = 13
  integer, parameter, public :: darcy_bottom = 23

contains

  subroutine check(solver, status)
    type(sdhdg_solver), intent(in) :: solver
    integer, intent(in) :: status

    if (status == SDHDG_OK) return
    write (error_unit, '(a)') sdhdg_last_error(solver)
    error stop
  end subroutine

  ! Reads the unit square with this many cells, from the folder that the first argument names.
  subroutine read_square(solver, cells)
    type(sdhdg_solver), intent(in) :: solver
    integer, intent(in) :: cells
    character(len=4096) :: folder, path

    folder = 'tests/data'
    if (command_argument_count() > 0) call get_command_argument(1, folder)
    write (path, '(2a, i0, a)') trim(folder), '/square_', cells, '.msh'
    call check(solver, sdhdg_read_gmsh(solver, path))
    call check(solver, sdhdg_set_region(solver, stokes_cells, SDHDG_STOKES))
    call check(solver, sdhdg_set_region(solver, darcy_cells, SDHDG_DARCY))
  end subroutine

  ! A progress callback that rewrites one line. Returning nonzero would cancel the solve.
  integer function show_progress(context, stage, fraction) result(cancel)
    class(*), intent(inout) :: context
    character(len=*), intent(in) :: stage
    real(dp), intent(in) :: fraction
    character(len=40) :: line

    line = ''
    if (fraction < 1) write (line, '(i3, 2a)') nint(100*fraction), '% ', stage(:min(len(stage), 35))
    write (error_unit, '(2a)', advance='no') line, achar(13)
    flush (error_unit)
    cancel = 0
  end function

end module
