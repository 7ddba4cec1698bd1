! A well that pumps beside a stream, in SI units. This program is a small finite-volume groundwater
! code that owns the aquifer, in plan view. The library solves the stream, in a section along it.
!
!   aquifer:  S dh/dt - div(T grad h) = recharge - pumping + leakage,  with closed edges
!   stream:   -div(2 mu_t eps(u) - p I) = 0,  div u = 0
!   bed:      -n.sigma n = rho g h + R u.n,  with friction (SDHDG_BC_POROUS)
!
! Pressures are rho g times the head over the stream's outlet, so gravity drops out. The stream has
! a constant eddy viscosity, and follows the aquifer with no delay. Each step is taken twice: by one
! linear solve with the stream's response in the aquifer's matrix, and by an accelerated iteration
! with only the bed's conductance there, as in a code whose matrix cannot take a dense block.
!
!   cmake -S . -B build && cmake --build build
!   build/examples/groundwater_f
module aquifer
  use example_tools, only: dp
  implicit none

  ! Square cells, x fastest. The stream runs over one row, and the well is two rows away.
  integer, parameter :: nx = 25, ny = 21, cells = nx*ny
  integer, parameter :: first_bed = 10*nx + 1, last_bed = 11*nx, well = 12*nx + 13
  real(dp), parameter :: spacing = 40 ! m
  real(dp), parameter :: transmissivity = 5e-3_dp ! m2/s
  real(dp), parameter :: storativity = 0.15_dp
  real(dp), parameter :: recharge = 5e-9_dp*spacing**2 ! m3/s on each cell

contains

  ! The net flow into each cell from its neighbours.
  function lateral_inflow(head) result(inflow)
    real(dp), intent(in) :: head(nx, ny)
    real(dp) :: inflow(cells), east(0:nx, ny), north(nx, 0:ny)

    east = 0
    north = 0
    east(1:nx - 1, :) = transmissivity*(head(:nx - 1, :) - head(2:, :))
    north(:, 1:ny - 1) = transmissivity*(head(:, :ny - 1) - head(:, 2:))
    inflow = reshape(east(:nx - 1, :) - east(1:, :) + north(:, :ny - 1) - north(:, 1:), [cells])
  end function

  ! The Cholesky factor of d(net outflow)/d(head), with entry (c + k, c) in band(k, c). The dense
  ! block d(leakage)/d(head) joins the cells of one row, so it fits in the band.
  function factored_matrix(capacity, leakage_slope) result(band)
    real(dp), intent(in) :: capacity, leakage_slope(nx, nx)
    real(dp), allocatable :: band(:, :)
    integer :: c, k

    allocate (band(0:nx, cells), source=0.0_dp)
    band(0, :) = capacity
    do c = 1, cells
      if (mod(c, nx) /= 0) call connect(c, 1)
      if (c + nx <= cells) call connect(c, nx)
    end do
    do k = 1, nx
      c = first_bed + k - 1
      band(:nx - k, c) = band(:nx - k, c) - leakage_slope(k:, k)
    end do
    do c = 1, cells
      band(:, c) = band(:, c)/sqrt(band(0, c))
      do k = 1, min(nx, cells - c)
        band(:nx - k, c + k) = band(:nx - k, c + k) - band(k, c)*band(k:, c)
      end do
    end do

  contains

    subroutine connect(cell, offset)
      integer, intent(in) :: cell, offset

      band(0, [cell, cell + offset]) = band(0, [cell, cell + offset]) + transmissivity
      band(offset, cell) = -transmissivity
    end subroutine

  end function

  ! The change of head that takes up a surplus of water in each cell.
  function head_change(band, surplus) result(change)
    real(dp), intent(in) :: band(0:, :), surplus(cells)
    real(dp) :: change(cells)
    integer :: c, k

    change = surplus
    do c = 1, cells
      k = min(nx, cells - c)
      change(c) = change(c)/band(0, c)
      change(c + 1:c + k) = change(c + 1:c + k) - band(1:k, c)*change(c)
    end do
    do c = cells, 1, -1
      k = min(nx, cells - c)
      change(c) = (change(c) - dot_product(band(1:k, c), change(c + 1:c + k)))/band(0, c)
    end do
  end function

end module

module stream
  use aquifer, only: nx, spacing
  use example_tools
  use sdhdg
  implicit none
  private
  public :: open_stream, leakage, leakage_slope, bed_conductance, stream_loss

  integer, parameter :: inlet = SDHDG_SIDE_X_MIN, outlet = SDHDG_SIDE_X_MAX
  integer, parameter :: stream_bed = SDHDG_SIDE_Y_MIN, surface = SDHDG_SIDE_Y_MAX
  real(dp), parameter :: width = 4, depth = 0.5_dp ! m
  real(dp), parameter :: discharge = 0.05_dp ! m3/s
  real(dp), parameter :: eddy_viscosity = 10 ! Pa s
  real(dp), parameter :: weight = 9810 ! Pa/m: rho g
  real(dp), parameter :: resistance = weight*0.5_dp/2e-5_dp ! Pa s/m: 0.5 m of silt at 2e-5 m/s
  real(dp), parameter :: friction = 1e3_dp ! Pa s/m
  real(dp), parameter :: bed_conductance = width*spacing*weight/resistance ! m2/s for each cell

contains

  ! One face of the bed lies on each cell of the aquifer's row. In 2D, fluxes are per unit width.
  subroutine open_stream(solver)
    type(sdhdg_solver), intent(out) :: solver
    integer :: i

    call check(solver, sdhdg_create(solver))
    call check(solver, sdhdg_set_grid(solver, [(i*spacing, i=0, nx)], [(i*depth/4, i=0, 4)]))
    call check(solver, sdhdg_set_region(solver, 0, SDHDG_STOKES))
    call check(solver, sdhdg_set_constant(solver, SDHDG_VISCOSITY, SDHDG_ALL, eddy_viscosity))
    call check(solver, sdhdg_set_constant(solver, SDHDG_BC_STOKES_FLOW_RATE, inlet, &
                                          -discharge/width))
    call check(solver, sdhdg_set_constant(solver, SDHDG_BC_OUTLET_PRESSURE, outlet, 0.0_dp))
    call check(solver, sdhdg_set_constant(solver, SDHDG_BC_SLIP, surface, 0.0_dp))
    call check(solver, sdhdg_set_constant(solver, SDHDG_BC_POROUS, stream_bed, &
                                          [0.0_dp, resistance, friction]))
    call check(solver, sdhdg_solve(solver))
  end subroutine

  ! The flow from the stream into each cell under it, for these heads in those cells.
  function leakage(solver, head) result(flow)
    type(sdhdg_solver), intent(in) :: solver
    real(dp), intent(in) :: head(nx)
    real(dp) :: flow(nx)

    call check(solver, sdhdg_exchange(solver, stream_bed, weight*head, flow))
    flow = width*flow
  end function

  ! d(leakage)/d(head). The library keeps it too, and an exchange is then one product with it.
  function leakage_slope(solver) result(slope)
    type(sdhdg_solver), intent(in) :: solver
    real(dp) :: slope(nx, nx)

    call check(solver, sdhdg_get_response(solver, stream_bed, slope))
    slope = width*weight*slope
  end function

  ! The discharge at the inlet less that at the outlet, after the last exchange.
  real(dp) function stream_loss(solver) result(loss)
    type(sdhdg_solver), intent(in) :: solver
    real(dp) :: outflow

    call check(solver, sdhdg_get_total_flux(solver, outlet, outflow))
    loss = discharge - width*outflow
  end function

end module

program groundwater
  use aquifer
  use example_tools
  use sdhdg
  use stream
  implicit none

  integer, parameter :: steps = 60, max_iterations = 30
  real(dp), parameter :: day = 86400, step_size = 2*day ! s
  real(dp), parameter :: pumping = 0.015_dp ! m3/s
  real(dp), parameter :: capacity = storativity*spacing**2/step_size ! m2/s

  type(sdhdg_solver) :: solver
  type(sdhdg_accelerator) :: accelerator
  real(dp), allocatable :: coupled_matrix(:, :), local_matrix(:, :)
  real(dp) :: head(cells), natural_head(cells), iterated_head(cells), local_slope(nx, nx)
  real(dp) :: natural_loss, loss, lost_volume, difference
  integer :: i, step, iterations

  call open_stream(solver)
  if (sdhdg_accelerator_create(accelerator, SDHDG_ANDERSON, nx, 1.0_dp, max_iterations) &
      /= SDHDG_OK) error stop 'The accelerator could not be made.'

  ! Before pumping, the aquifer is steady and the stream drains its recharge.
  head = 0
  call advance(factored_matrix(0.0_dp, leakage_slope(solver)), 0.0_dp, head, natural_loss)
  natural_head = head
  iterated_head = head

  coupled_matrix = factored_matrix(capacity, leakage_slope(solver))
  local_slope = 0
  do i = 1, nx
    local_slope(i, i) = -bed_conductance
  end do
  local_matrix = factored_matrix(capacity, local_slope)

  print '(a5, 4a14)', 'day', 'drawdown', 'stream loss', 'depletion', 'iterations'
  print '(5x, 3a14)', 'm', 'l/s', '% of pumping'
  lost_volume = 0
  difference = 0
  do step = 1, steps
    call advance(coupled_matrix, pumping, head, loss)
    call advance_by_iteration(iterated_head, iterations)
    lost_volume = lost_volume + step_size*loss
    difference = max(difference, maxval(abs(iterated_head - head)))
    if (step > 4 .and. mod(step, 5) /= 0) cycle
    print '(i5, 2f14.3, f14.1, i14)', nint(step*step_size/day), natural_head(well) - head(well), &
      1000*loss, 100*(loss - natural_loss)/pumping, iterations
  end do

  call report()
  if (sdhdg_accelerator_destroy(accelerator) /= SDHDG_OK) error stop
  call check(solver, sdhdg_destroy(solver))
  deallocate (coupled_matrix, local_matrix)

contains

  ! The net flow into each cell.
  function surplus(heads, rate, from_stream) result(flow)
    real(dp), intent(in) :: heads(cells), rate, from_stream(nx)
    real(dp) :: flow(cells)

    flow = lateral_inflow(heads) + recharge
    flow(well) = flow(well) - rate
    flow(first_bed:last_bed) = flow(first_bed:last_bed) + from_stream
  end function

  ! One Newton step, which is exact since both sides are linear.
  subroutine advance(matrix, rate, heads, lost)
    real(dp), intent(in) :: matrix(:, :), rate
    real(dp), intent(inout) :: heads(cells)
    real(dp), intent(out) :: lost
    real(dp) :: flow(nx)

    flow = leakage(solver, heads(first_bed:last_bed))
    heads = heads + head_change(matrix, surplus(heads, rate, flow))
    flow = leakage(solver, heads(first_bed:last_bed)) ! brings the stream up to date
    lost = stream_loss(solver)
  end subroutine

  ! Iterates on the heads under the stream. The aquifer takes the stream's stage as fixed, so that
  ! it sees the leakage at the guess plus the conductance times (guess - head).
  subroutine advance_by_iteration(heads, count)
    real(dp), intent(inout) :: heads(cells)
    integer, intent(out) :: count
    real(dp) :: guess(nx), flow(nx), next(cells), residual

    guess = heads(first_bed:last_bed)
    if (sdhdg_accelerator_restart(accelerator, keep_history=.true.) /= SDHDG_OK) error stop
    do count = 1, max_iterations
      flow = leakage(solver, guess) + bed_conductance*(guess - heads(first_bed:last_bed))
      next = heads + head_change(local_matrix, surplus(heads, pumping, flow))
      if (sdhdg_accelerator_update(accelerator, guess, next(first_bed:last_bed), residual) &
          /= SDHDG_OK) error stop 'The iterates are not finite.'
      if (residual < 1e-10_dp) exit
    end do
    if (count > max_iterations) error stop 'The iteration does not converge.'
    heads = next
  end subroutine

  ! The stream's loss is measured at its ends, so the budget covers the stream and the aquifer.
  subroutine report()
    real(dp) :: pumped, recharged, released, imbalance, factorizations

    pumped = pumping*steps*step_size
    recharged = recharge*cells*steps*step_size
    released = storativity*spacing**2*sum(natural_head - head)
    imbalance = recharged + released + lost_volume - pumped
    call check(solver, sdhdg_get_statistic(solver, 'factorizations', factorizations))
    print '(/, a)', 'Water budget, m3'
    print '(a, t20, f13.3)', 'pumped', pumped, 'from recharge', recharged, &
      'from storage', released, 'from the stream', lost_volume
    print '(a, t20, es13.1)', 'imbalance', imbalance
    print '(/, a, es8.1, a)', 'The two schemes differ by at most', difference, ' m of head.'
    print '(a, i0, a)', 'Factorizations of the stream: ', nint(factorizations), '.'
    if (.not. abs(imbalance) <= 1e-10_dp*pumped) error stop 'The water budget does not close.'
    if (.not. difference <= 1e-8_dp) error stop 'The two schemes disagree.'
  end subroutine

end program
