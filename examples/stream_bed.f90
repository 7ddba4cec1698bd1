! The paper's stream over a heterogeneous bed (section 6.2), on the unit square, porous below
! y = 1/2. Water enters on the left with u = (y (3/2 - y)/5, 0), slides along the top, and leaves
! freely on the right or through the bottom, where p = -0.05. It writes stream_bed_f.vtu.
!
!   build/examples/stream_bed_f tests/data
module stream_data
  use example_tools
  use sdhdg
  implicit none

contains

  integer function inflow(context, points, entity, time, values) result(status)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: points(:, :), time
    integer(sdhdg_index), intent(in) :: entity(:)
    real(dp), intent(out) :: values(:, :)

    values(1, :) = points(2, :)*(1.5_dp - points(2, :))/5
    values(2, :) = 0
    status = 0
  end function

  integer function mobility(context, points, entity, time, values) result(status)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: points(:, :), time
    integer(sdhdg_index), intent(in) :: entity(:)
    real(dp), intent(out) :: values(:, :)

    associate (x => points(1, :), y => points(2, :))
      values(1, :) = 800 + 350*(sin(10*pi*x)*cos(20*pi*y**2) + cos(6.4_dp*pi*x)**2*sin(9.2_dp*pi*y))
    end associate
    status = 0
  end function

  ! gamma = alpha / sqrt(kappa), with the paper's alpha = 0.5.
  integer function friction(context, points, entity, time, values) result(status)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: points(:, :), time
    integer(sdhdg_index), intent(in) :: entity(:)
    real(dp), intent(out) :: values(:, :)

    status = mobility(context, points, entity, time, values)
    values = 0.5_dp/sqrt(values)
  end function

end module

program stream_bed
  use stream_data
  implicit none
  type(sdhdg_solver) :: solver

  call check(solver, sdhdg_create(solver))
  call check(solver, sdhdg_set_option(solver, 'order', 3))
  call check(solver, sdhdg_set_progress_callback(solver, show_progress))
  call read_square(solver, 5856)

  call check(solver, sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, 0.1_dp))
  call check(solver, sdhdg_set_callback(solver, SDHDG_MOBILITY, SDHDG_ALL, 1, mobility))
  call check(solver, sdhdg_set_callback(solver, SDHDG_SLIP_FRICTION, bed, 1, friction))
  call check(solver, sdhdg_set_callback(solver, SDHDG_BC_VELOCITY, stokes_left, 2, inflow))
  call check(solver, sdhdg_set_constant(solver, SDHDG_BC_TRACTION, stokes_right, [0.0_dp, 0.0_dp]))
  call check(solver, sdhdg_set_constant(solver, SDHDG_BC_SLIP, stokes_top, 0.0_dp))
  call check(solver, sdhdg_set_constant(solver, SDHDG_BC_PRESSURE, darcy_bottom, -0.05_dp))
  call check(solver, sdhdg_solve(solver))

  call print_flux('out on the left:', stokes_left)
  call print_flux('out on the right:', stokes_right)
  call print_flux('into the bed:', bed)
  call print_flux('net outflow:', SDHDG_ALL)
  call check(solver, sdhdg_write_vtu(solver, 'stream_bed_f.vtu'))
  print '(a)', 'Wrote stream_bed_f.vtu'
  call check(solver, sdhdg_destroy(solver))

contains

  subroutine print_flux(label, tag)
    character(len=*), intent(in) :: label
    integer, intent(in) :: tag
    real(dp) :: flux

    call check(solver, sdhdg_get_total_flux(solver, tag, flux))
    print '(a, t18, es11.3)', label, flux
  end subroutine

end program
