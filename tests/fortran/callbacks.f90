module test_procedures
  use test_support
  implicit none

  type :: shear_flow
    real(dp) :: rate
    integer(sdhdg_index) :: first_entity = huge(1), last_entity = 0
  end type

  type :: reports
    integer :: count = 0
    integer :: answer = 0
    character(len=200) :: text = ''
    integer :: nested(3) = SDHDG_OK
  end type

contains

  ! u = (rate y, 0). Without a shear_flow it fails.
  integer function shear(context, points, entity, time, values) result(status)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: points(:, :)
    integer(sdhdg_index), intent(in) :: entity(:)
    real(dp), intent(in) :: time
    real(dp), intent(out) :: values(:, :)

    call expect(all([shape(points), shape(values)] == [2, size(entity), 2, size(entity)]), 'shapes')
    status = 1
    values = 0
    select type (context)
    type is (shear_flow)
      values(1, :) = (context%rate + time)*points(2, :)
      context%first_entity = min(context%first_entity, minval(entity))
      context%last_entity = max(context%last_entity, maxval(entity))
      status = 0
    end select
  end function

  subroutine note_log(context, level, message)
    class(*), intent(inout) :: context
    integer, intent(in) :: level
    character(len=*), intent(in) :: message

    call expect(level == SDHDG_LOG_INFO .or. level == SDHDG_LOG_WARNING, 'the level')
    select type (context)
    type is (reports)
      context%count = context%count + 1
      context%text = message
    end select
  end subroutine

  recursive integer function note_progress(context, stage, fraction) result(answer)
    class(*), intent(inout) :: context
    character(len=*), intent(in) :: stage
    real(dp), intent(in) :: fraction

    call expect(fraction >= 0 .and. fraction <= 1, 'the fraction')
    answer = 0
    select type (context)
    type is (reports)
      context%count = context%count + 1
      context%text = stage
      context%nested(1) = sdhdg_solve(solver)
      context%nested(2) = sdhdg_set_progress_callback(solver, note_progress)
      context%nested(3) = sdhdg_destroy(solver)
      answer = context%answer
    end select
  end function

end module

! Callbacks with their contexts.
program callbacks
  use test_procedures
  implicit none

  call ok(sdhdg_create(solver))
  call test_data_callback()
  call test_reports()
  call pass()

contains

  subroutine test_data_callback()
    type(shear_flow), target :: slow, fast, exact
    real(dp) :: gradient(2, 2, 1), error

    slow = shear_flow(1)
    fast = shear_flow(3)
    exact = shear_flow(3)
    call ok(sdhdg_set_grid(solver, pond_x, pond_y))
    call ok(sdhdg_set_region(solver, 0, SDHDG_STOKES))
    call ok(sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 1.0_dp))
    call ok(sdhdg_set_callback(solver, SDHDG_BC_VELOCITY, SDHDG_ALL, 2, shear))
    call refused(sdhdg_solve(solver), SDHDG_ERROR_CALLBACK, 'callback')
    call ok(sdhdg_set_callback(solver, SDHDG_BC_VELOCITY, SDHDG_ALL, 2, shear, fast))
    call refused(sdhdg_set_callback(solver, SDHDG_BC_VELOCITY, SDHDG_ALL, 5, shear, slow), &
                 SDHDG_ERROR_ARGUMENT, 'components')
    call ok(sdhdg_set_time(solver, 2.0_dp))
    call ok(sdhdg_solve(solver))
    call expect(fast%first_entity == 1 .and. fast%last_entity == 8, 'facets numbered from 1')

    call ok(sdhdg_evaluate_gradient(solver, SDHDG_ALL, reshape([0.3_dp, 0.4_dp], [2, 1]), gradient))
    call expect_near(gradient(1, :, 1), [0.0_dp, 5.0_dp], 'the gradient of u_1')
    call expect_near(gradient(2, :, 1), [0.0_dp, 0.0_dp], 'the gradient of u_2')
    call ok(sdhdg_get_l2_error(solver, SDHDG_FIELD_VELOCITY, SDHDG_ALL, error, shear, exact))
    call expect_near(error, 0.0_dp, 'the error')
    call expect(exact%first_entity == 1 .and. exact%last_entity == 4, 'cells numbered from 1')
  end subroutine

  subroutine test_reports()
    type(reports), target :: log, progress

    call set_pond()
    call ok(sdhdg_set_log_callback(solver, note_log, log))
    call ok(sdhdg_set_progress_callback(solver, note_progress, progress))
    progress%answer = 1
    call refused(sdhdg_solve(solver), SDHDG_ERROR_CANCELLED, 'cancelled')
    call expect(index(sdhdg_last_error(solver), "'"//trim(progress%text)//"'") > 0, 'the stage')
    call expect(all(progress%nested == SDHDG_ERROR_BUSY), 'calls from a callback refused')
    progress%answer = 0
    call ok(sdhdg_solve(solver))
    call expect(progress%count > 2 .and. log%count > 0 .and. log%text /= '', 'reports')

    log = reports()
    progress = reports()
    call ok(sdhdg_set_log_callback(solver))
    call ok(sdhdg_set_progress_callback(solver))
    call set_pond()
    call ok(sdhdg_solve(solver))
    call expect(progress%count == 0 .and. log%count == 0, 'no reports after their end')
  end subroutine

end program
