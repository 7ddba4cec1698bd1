! The response, the accelerator and the transfer.
program coupling
  use test_support
  implicit none

  call solve_new_pond()
  call test_response()
  call test_accelerator()
  call test_transfer()
  call pass()

contains

  ! Each unit of pressure under the whole pond takes 0.5 from the flux of each facet.
  subroutine test_response()
    real(dp) :: matrix(2, 2), flux(2), bytes

    call ok(sdhdg_estimate_memory(solver, bytes))
    call expect(bytes > 8*statistic('unknowns'), 'memory for more than one vector')
    call ok(sdhdg_get_response(solver, SDHDG_SIDE_Y_MIN))
    call ok(sdhdg_get_response(solver, SDHDG_SIDE_Y_MIN, matrix))
    call expect_near(sum(matrix, 2), [-0.5_dp, -0.5_dp], 'the row sums of the response')
    call ok(sdhdg_apply_response(solver, SDHDG_SIDE_Y_MIN, [1.0_dp, 0.0_dp], flux))
    call expect_near(flux, matrix(:, 1), 'a column of the response')
    call ok(sdhdg_exchange(solver, SDHDG_SIDE_Y_MIN, [1.0_dp, 1.0_dp], flux))
    call expect_near(flux, [1.5_dp, 1.5_dp], 'the exchanged fluxes')
  end subroutine

  subroutine test_accelerator()
    type(sdhdg_accelerator) :: accelerator
    real(dp) :: x(2), residual
    integer :: i, status

    status = sdhdg_accelerator_create(accelerator, 99, 2_sdhdg_index, 0.5_dp, 5)
    call expect(status == SDHDG_ERROR_ARGUMENT, 'an unknown method')
    call expect(index(sdhdg_accelerator_last_error(accelerator), 'method') > 0, 'its message')
    call ok(sdhdg_accelerator_create(accelerator, SDHDG_ANDERSON, 2, 0.5_dp, 5))
    x = 0
    do i = 1, 4
      call ok(sdhdg_accelerator_update(accelerator, x, [3 - 2*x(1), 8 - 3*x(2)], residual))
    end do
    call expect_near([x, residual], [1.0_dp, 2.0_dp, 0.0_dp], 'the fixed point')

    call ok(sdhdg_accelerator_restart(accelerator, keep_history=.false.))
    x = 0
    call ok(sdhdg_accelerator_update(accelerator, x, [3.0_dp, 8.0_dp]))
    call expect_near(x, [1.5_dp, 4.0_dp], 'a first update again')
    status = sdhdg_accelerator_update(accelerator, x, pond_x)
    call expect(status == SDHDG_ERROR_ARGUMENT, 'an image of another size')
    call expect(index(sdhdg_accelerator_last_error(accelerator), 'image is 3') > 0, 'its message')
    call ok(sdhdg_accelerator_destroy(accelerator))
  end subroutine

  ! The host has one face, on 0.5 < x < 2.5.
  subroutine test_transfer()
    real(dp), parameter :: ends(2, 2) = reshape([0.5_dp, 0.0_dp, 2.5_dp, 0.0_dp], [2, 2])
    integer, parameter :: face(2, 1) = reshape([1, 2], [2, 1])
    type(sdhdg_transfer) :: transfer
    real(dp) :: ours(2), theirs(1)

    call refused(sdhdg_transfer_create(transfer, solver, bed, ends(1:1, :), face), &
                 SDHDG_ERROR_ARGUMENT, 'coordinates')
    call ok(sdhdg_transfer_create(transfer, solver, bed, ends, face))
    call ok(sdhdg_transfer_flux(transfer, SDHDG_FROM_HOST, [3.0_dp], ours))
    call expect_near(ours, [1.0_dp, 2.0_dp], 'the shared flux')
    call ok(sdhdg_transfer_pressure(transfer, SDHDG_TO_HOST, [3.0_dp, 6.0_dp], theirs))
    call expect_near(theirs, [5.0_dp], 'the mean pressure')
    call ok(sdhdg_transfer_destroy(transfer))

    call ok(sdhdg_transfer_create(transfer, solver, bed, ends, int(face, sdhdg_index)))
    call ok(sdhdg_transfer_get_uncovered(transfer, SDHDG_FROM_HOST, ours))
    call expect_near(ours, [0.5_dp, 0.0_dp], 'the uncovered lengths')
    call expect(sdhdg_transfer_flux(transfer, SDHDG_TO_HOST, theirs, ours) /= SDHDG_OK, 'sizes')
    call expect(index(sdhdg_transfer_last_error(transfer), 'count') > 0, 'their message')
    call ok(sdhdg_transfer_destroy(transfer))
  end subroutine

end program
