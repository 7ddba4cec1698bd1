! Assertions, and a problem whose solution is known.
module test_support
  use, intrinsic :: iso_c_binding, only: dp => c_double
  use sdhdg
  implicit none

  ! The solver under test, whose message a failed assertion shows.
  type(sdhdg_solver) :: solver

  ! The pond: water on 0 < y < 1 over sand on -1 < y < 0, 2 wide, between walls of free slip. With
  ! pressure 4 on top and 0 below, u = (0, -2) everywhere, and p = 4 (1 + min(y, 0)).
  integer, parameter :: water = 1, sand = 2, bed = 10
  real(dp), parameter :: pond_x(3) = [0, 1, 2], pond_y(3) = [-1, 0, 1]

  interface expect_near
    module procedure expect_near_value, expect_near_values, expect_near_vectors
  end interface

contains

  subroutine expect(condition, what)
    logical, intent(in) :: condition
    character(len=*), intent(in) :: what

    if (condition) return
    print '(4a)', 'failed: ', what, '; the last error is: ', sdhdg_last_error(solver)
    error stop
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status

    call expect(status == SDHDG_OK, 'a call')
  end subroutine

  subroutine refused(status, expected, words)
    integer, intent(in) :: status, expected
    character(len=*), intent(in) :: words

    call expect(status == expected, 'the status of a refusal with "'//words//'"')
    call expect(index(sdhdg_last_error(solver), words) > 0, 'a message with "'//words//'"')
  end subroutine

  subroutine expect_near_values(values, expected, what)
    real(dp), intent(in) :: values(:), expected(:)
    character(len=*), intent(in) :: what

    call expect(size(values) == size(expected), 'the size of '//what)
    if (all(abs(values - expected) < 1e-10_dp)) return
    print *, values, ' should be ', expected
    call expect(.false., what)
  end subroutine

  subroutine expect_near_value(value, expected, what)
    real(dp), intent(in) :: value, expected
    character(len=*), intent(in) :: what

    call expect_near_values([value], [expected], what)
  end subroutine

  subroutine expect_near_vectors(vectors, expected, what)
    real(dp), intent(in) :: vectors(:, :), expected(:)
    character(len=*), intent(in) :: what

    call expect_near_values(reshape(vectors, [size(vectors)]), expected, what)
  end subroutine

  real(dp) function total_flux(tag) result(flux)
    integer, intent(in) :: tag

    call ok(sdhdg_get_total_flux(solver, tag, flux))
  end function

  real(dp) function statistic(key) result(value)
    character(len=*), intent(in) :: key

    call ok(sdhdg_get_statistic(solver, key, value))
  end function

  subroutine set_pond_data()
    call ok(sdhdg_set_region(solver, water, SDHDG_STOKES))
    call ok(sdhdg_set_region(solver, sand, SDHDG_DARCY))
    call ok(sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1.0_dp))
    call ok(sdhdg_set_constant(solver, SDHDG_MOBILITY, SDHDG_ALL, 0.5_dp))
    call ok(sdhdg_set_constant(solver, SDHDG_BC_SLIP, SDHDG_ALL, 0.0_dp))
    call ok(sdhdg_set_constant(solver, SDHDG_BC_OUTLET_PRESSURE, SDHDG_SIDE_Y_MAX, 4.0_dp))
    call ok(sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, SDHDG_SIDE_Y_MIN, 0.0_dp))
  end subroutine

  subroutine set_pond()
    call ok(sdhdg_set_grid(solver, pond_x, pond_y, cell_tags=[sand, sand, water, water]))
    call ok(sdhdg_tag_between(solver, water, sand, bed))
    call set_pond_data()
  end subroutine

  subroutine solve_new_pond()
    call ok(sdhdg_destroy(solver))
    call ok(sdhdg_create(solver))
    call set_pond()
    call ok(sdhdg_solve(solver))
  end subroutine

  subroutine pass()
    call ok(sdhdg_destroy(solver))
    print '(a)', 'passed'
  end subroutine

end module
