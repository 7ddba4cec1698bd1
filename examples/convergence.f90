! The paper's convergence study (section 6.1), at order 3 on the unit square, porous below y = 1/2.
! With E = exp(y/2), c = E cos(pi x) and s = E sin(pi x), the exact solution is
!
!   Stokes:  u = (-s/(2 pi^2), c/pi),  p = (mu - 2/kappa) c/pi
!   Darcy:   u = (-2 s, c/pi),         p = -2 c/(kappa pi)
!
! with the friction gamma = mu (1 + 4 pi^2)/2. Each error is printed beside the paper's for a mesh
! of like size, and the program fails if one is over 1.5 times as large.
!
!   build/examples/convergence_f tests/data
module manufactured
  use example_tools
  use sdhdg
  implicit none

  ! Every field is a multiple of c, or has the components (a s, b c). One callback serves them all.
  type :: wave
    real(dp), allocatable :: factors(:)
  end type

contains

  integer function wave_values(context, points, entity, time, values) result(status)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: points(:, :), time
    integer(sdhdg_index), intent(in) :: entity(:)
    real(dp), intent(out) :: values(:, :)
    integer :: last

    status = 1
    select type (context)
    type is (wave)
      last = size(values, 1)
      associate (x => points(1, :), y => points(2, :))
        values(last, :) = context%factors(last)*exp(y/2)*cos(pi*x)
        if (last == 2) values(1, :) = context%factors(1)*exp(y/2)*sin(pi*x)
      end associate
      status = 0
    end select
  end function

end module

program convergence
  use manufactured
  implicit none
  integer, parameter :: cells(4) = [170, 624, 2430, 9550]
  real(dp), parameter :: mus(4) = [1d0, 1d-6, 1d0, 1d-6], kappas(4) = [1d0, 1d0, 1d3, 1d3]
  ! Table 1 of the paper, as (field, mesh, case): u and p in Stokes, then u and p in Darcy.
  real(dp), parameter :: paper(4, 4, 4) = reshape([ &
    1.7d-6, 2.9d-4, 3.1d-6, 3.5d-5, 8.4d-8, 3.6d-5, 2.0d-7, 4.7d-6, &
    4.4d-9, 4.5d-6, 1.2d-8, 5.8d-7, 2.3d-10, 5.6d-7, 7.5d-10, 7.3d-8, &
    9.0d-6, 5.1d-5, 3.0d-6, 3.5d-5, 1.2d-7, 6.1d-6, 2.0d-7, 4.7d-6, &
    4.5d-9, 7.4d-7, 1.2d-8, 5.8d-7, 2.3d-10, 9.0d-8, 7.5d-10, 7.3d-8, &
    1.7d-6, 2.9d-4, 3.1d-6, 3.5d-8, 8.4d-8, 3.6d-5, 2.0d-7, 4.7d-9, &
    4.4d-9, 4.5d-6, 1.2d-8, 5.8d-10, 2.3d-10, 5.6d-7, 7.5d-10, 7.3d-11, &
    1.6d-6, 5.1d-8, 3.1d-6, 3.5d-8, 8.3d-8, 6.1d-9, 2.0d-7, 4.7d-9, &
    4.4d-9, 7.4d-10, 1.2d-8, 5.8d-10, 2.3d-10, 9.0d-11, 7.5d-10, 7.3d-11], [4, 4, 4])
  type(sdhdg_solver) :: solver
  type(wave), target :: exact(4), force, source
  real(dp) :: errors(4, 4, 4), defects(4, 4)
  integer :: mesh, pair

  call check(solver, sdhdg_create(solver))
  call check(solver, sdhdg_set_option(solver, 'order', 3))
  call check(solver, sdhdg_set_progress_callback(solver, show_progress))
  do mesh = 1, size(cells)
    call read_square(solver, cells(mesh))
    do pair = 1, size(mus)
      call set_problem(mus(pair), kappas(pair))
      call check(solver, sdhdg_solve(solver))
      call measure(errors(:, mesh, pair), defects(mesh, pair))
    end do
  end do
  call check(solver, sdhdg_destroy(solver))
  call print_table()
  if (.not. all(errors <= 1.5_dp*paper)) error stop 'an error is over 1.5 times that of the paper'

contains

  subroutine set_problem(mu, kappa)
    real(dp), intent(in) :: mu, kappa
    real(dp) :: u(2), p

    u = [-1/(2*pi**2), 1/pi]
    p = (mu - 2/kappa)/pi
    exact(1)%factors = u
    exact(2)%factors = [p]
    exact(3)%factors = [-2.0_dp, 1/pi]
    exact(4)%factors = [-2/(kappa*pi)]
    force%factors = mu*(pi**2 - 0.25_dp)*u + p*[-pi, 0.5_dp]
    source%factors = [1/(2*pi) - 2*pi]

    call check(solver, sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, mu))
    call check(solver, sdhdg_set_constant(solver, SDHDG_MOBILITY, SDHDG_ALL, kappa))
    call check(solver, sdhdg_set_constant(solver, SDHDG_SLIP_FRICTION, bed, mu*(1 + 4*pi**2)/2))
    call set_wave(SDHDG_BODY_FORCE, stokes_cells, force)
    call set_wave(SDHDG_SOURCE, darcy_cells, source)
    call set_wave(SDHDG_BC_VELOCITY, SDHDG_ALL, exact(1))
    ! No water crosses the sides of the bed, which is the default.
    call set_wave(SDHDG_BC_PRESSURE, darcy_bottom, exact(4))
  end subroutine

  subroutine set_wave(quantity, tag, field)
    integer, intent(in) :: quantity, tag
    type(wave), target :: field

    call check(solver, sdhdg_set_callback(solver, quantity, tag, size(field%factors), &
                                          wave_values, field))
  end subroutine

  subroutine measure(error, defect)
    real(dp), intent(inout) :: error(4), defect
    integer, parameter :: u = SDHDG_FIELD_VELOCITY, p = SDHDG_FIELD_PRESSURE
    integer, parameter :: fields(4) = [u, p, u, p]
    integer, parameter :: regions(4) = [SDHDG_STOKES, SDHDG_STOKES, SDHDG_DARCY, SDHDG_DARCY]
    integer :: i

    do i = 1, 4
      call check(solver, sdhdg_get_l2_error(solver, fields(i), regions(i), error(i), &
                                            wave_values, exact(i)))
    end do
    call check(solver, sdhdg_get_divergence_defect(solver, SDHDG_ALL, defect))
  end subroutine

  subroutine print_table()
    integer :: i

    print '(a)', "L2 errors, with the paper's in brackets"
    do pair = 1, size(mus)
      print '(/, a, es7.1, a, es7.1)', 'mu = ', mus(pair), ', kappa = ', kappas(pair)
      print '(a, 4a19, a12)', 'cells', 'Stokes u', 'Stokes p', 'Darcy u', 'Darcy p', 'div u - q'
      do mesh = 1, size(cells)
        print '(i5, 4(es9.1, " (", es7.1, ")"), es12.1)', cells(mesh), &
          (errors(i, mesh, pair), paper(i, mesh, pair), i=1, 4), defects(mesh, pair)
      end do
    end do
  end subroutine

end program
