! A channel cut into a heterogeneous aquifer, in 3D and SI units, on any number of MPI ranks.
!
!   channel:  -div(2 mu_t eps(u) - p I) = rho g,  div u = 0
!   aquifer:  mu u / K + grad p = rho g,          div u = well,  K(x, y, z) from 1e-11 to 1e-9 m2
!
! The valley is 40 m long, 12 m wide and 5 m deep. The channel takes the middle third of its top
! metre, with a given discharge, a constant eddy viscosity and a level surface with no friction.
! Groundwater leaves through a well and through the valley's lower end, towards a lower head.
! Each rank makes a slab of hexahedra, and never sees the others. SIZE, by default 2, gives
! 24 SIZE**3 cells in all. The printed results do not depend on the number of ranks.
!
!   cmake -S . -B build -DSDHDG_MPI=ON && cmake --build build
!   mpiexec -n 2 build/examples/mpi_channel_f [SIZE]
!   paraview mpi_channel.pvtu
module valley
  use example_tools, only: dp, check
  use sdhdg
  implicit none
  private
  public :: set_slab, set_data

  integer, parameter, public :: water = 1, gravel = 2 ! cell tags
  integer, parameter, public :: inlet = 1, outlet = 2, surface = 3, lower_end = 4 ! facet tags
  real(dp), parameter, public :: weight = 9810 ! Pa/m: rho g
  real(dp), parameter, public :: discharge = 0.2_dp, pumping = 2e-3_dp ! m3/s

  real(dp), parameter :: length = 40, width = 12, channel_depth = 1, gravel_depth = 4 ! m
  real(dp), parameter :: viscosity = 1e-3_dp, eddy_viscosity = 10 ! Pa s
  real(dp), target :: outlet_head = 0, lower_end_head = -0.2_dp ! m over the channel's surface
  real(dp), parameter :: end_resistance = viscosity*10/1e-10_dp ! Pa s/m: 10 m more of gravel

contains

  ! Gives the solver this rank's share of the 4n x 3n x 2n cells: those from plane `first` to
  ! plane `last` in x. With more ranks than layers of cells, some ranks have none.
  subroutine set_slab(solver, n, rank, ranks)
    type(sdhdg_solver), intent(in) :: solver
    integer, intent(in) :: n, rank, ranks
    integer(sdhdg_index), allocatable :: numbers(:), cells(:, :)
    integer, allocatable :: tags(:)
    real(dp), allocatable :: points(:, :)
    integer :: first, last, i, j, k

    first = 4*n*rank/ranks
    last = 4*n*(rank + 1)/ranks
    allocate (numbers, source=[(((vertex(i, j, k), k=0, 2*n), j=0, 3*n), i=first, last)])
    points = reshape([(((position(i, j, k), k=0, 2*n), j=0, 3*n), i=first, last)], &
                     [3, size(numbers)])
    tags = [(((merge(water, gravel, in_channel(j, k)), k=1, 2*n), j=1, 3*n), i=first + 1, last)]
    cells = reshape([(((level_face(i, j, k - 1), level_face(i, j, k), k=1, 2*n), j=1, 3*n), &
                      i=first + 1, last)], [8, size(tags)])
    call check(solver, sdhdg_set_distributed_mesh(solver, numbers, points, cells, tags))
    call check(solver, sdhdg_set_region(solver, water, SDHDG_STOKES))
    call check(solver, sdhdg_set_region(solver, gravel, SDHDG_DARCY))

    call tag_faces(surface, [((level_face(i, j, 2*n), j=n + 1, 2*n), i=first + 1, last)])
    call tag_faces(inlet, end_faces(0, water))
    call tag_faces(outlet, end_faces(4*n, water))
    call tag_faces(lower_end, end_faces(4*n, gravel))

  contains

    ! The number that all ranks give to a grid point.
    integer(sdhdg_index) function vertex(i, j, k)
      integer, intent(in) :: i, j, k

      vertex = 1 + k + (2*n + 1)*(j + (3*n + 1)*int(i, sdhdg_index))
    end function

    function position(i, j, k) result(point)
      integer, intent(in) :: i, j, k
      real(dp) :: point(3)

      point = [length*i/(4*n), width*j/(3*n), &
               (k - n)*merge(channel_depth, gravel_depth, k > n)/n - channel_depth]
    end function

    logical function in_channel(j, k)
      integer, intent(in) :: j, k

      in_channel = j > n .and. j <= 2*n .and. k > n
    end function

    ! The top of cell (i, j, k).
    function level_face(i, j, k) result(face)
      integer, intent(in) :: i, j, k
      integer(sdhdg_index) :: face(4)

      face = [vertex(i - 1, j - 1, k), vertex(i, j - 1, k), vertex(i, j, k), vertex(i - 1, j, k)]
    end function

    ! This rank's faces of the cells with a tag, on plane i at an end of the valley.
    function end_faces(i, tag) result(faces)
      integer, intent(in) :: i, tag
      integer(sdhdg_index), allocatable :: faces(:)
      integer :: j, k

      allocate (faces(0))
      if (first == last .or. all(i /= [first, last])) return
      do j = 1, 3*n
        do k = 1, 2*n
          if (in_channel(j, k) .neqv. tag == water) cycle
          faces = [faces, vertex(i, j - 1, k - 1), vertex(i, j, k - 1), vertex(i, j, k), &
                   vertex(i, j - 1, k)]
        end do
      end do
    end function

    ! Every rank makes this call, even with no faces to tag.
    subroutine tag_faces(tag, corners)
      integer, intent(in) :: tag
      integer(sdhdg_index), intent(in) :: corners(:)

      call check(solver, sdhdg_tag_mixed_facets(solver, reshape(corners, [4, size(corners)/4]), &
                                                spread(tag, 1, size(corners)/4)))
    end subroutine

  end subroutine

  subroutine set_data(solver)
    type(sdhdg_solver), intent(in) :: solver
    real(dp), parameter :: screen(3, 2) = reshape([21.3_dp, 1.7_dp, -4.5_dp, &
                                                   21.3_dp, 1.7_dp, -1.5_dp], [3, 2])

    call check(solver, sdhdg_set_constant(solver, SDHDG_BODY_FORCE, SDHDG_ALL, &
                                          [0.0_dp, 0.0_dp, -weight]))
    call check(solver, sdhdg_set_constant(solver, SDHDG_VISCOSITY, water, eddy_viscosity))
    call check(solver, sdhdg_set_constant(solver, SDHDG_VISCOSITY, gravel, viscosity))
    call set_permeability(solver)
    call check(solver, sdhdg_set_constant(solver, SDHDG_BC_STOKES_FLOW_RATE, inlet, -discharge))
    call check(solver, sdhdg_set_constant(solver, SDHDG_BC_SLIP, surface, 0.0_dp))
    call check(solver, sdhdg_set_callback(solver, SDHDG_BC_OUTLET_PRESSURE, outlet, 1, &
                                          hydrostatic, outlet_head))
    call check(solver, sdhdg_set_callback(solver, SDHDG_BC_LEAKY, lower_end, 2, &
                                          hydrostatic, lower_end_head))
    call check(solver, sdhdg_set_well(solver, 1, screen))
    call check(solver, sdhdg_set_well_rate(solver, 1, -pumping))
  end subroutine

  ! One value for each of this rank's cells: lenses of sand and gravel.
  subroutine set_permeability(solver)
    type(sdhdg_solver), intent(in) :: solver
    real(dp), allocatable :: centroids(:, :), exponents(:)
    integer :: count

    call check(solver, sdhdg_get_mesh_size(solver, cell_count=count))
    allocate (centroids(3, count), exponents(count))
    call check(solver, sdhdg_get_cells(solver, centroids=centroids))
    associate (x => centroids(1, :), y => centroids(2, :), z => centroids(3, :))
      exponents = -10 + (sin(0.3_dp*x + 0.5_dp*z)*cos(0.4_dp*y) + sin(0.17_dp*x - 0.3_dp*y + z))/2
    end associate
    call check(solver, sdhdg_set_array(solver, SDHDG_PERMEABILITY, SDHDG_ALL, 10**exponents))
  end subroutine

  ! The pressure of water at rest, whose head is the context, and for a leaky end its resistance.
  integer function hydrostatic(context, points, entity, time, values) result(status)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: points(:, :), time
    integer(sdhdg_index), intent(in) :: entity(:)
    real(dp), intent(out) :: values(:, :)

    status = 1
    select type (head => context)
    type is (real(dp))
      values(1, :) = weight*(head - points(3, :))
      values(2:, :) = end_resistance
      status = 0
    end select
  end function

end module

program mpi_channel
  use example_tools, only: dp, check, show_progress
  use mpi
  use sdhdg
  use valley
  implicit none
  type(sdhdg_solver) :: solver
  integer :: rank, ranks, n, error
  logical :: closes

  call mpi_init(error)
  call mpi_comm_rank(MPI_COMM_WORLD, rank, error)
  call mpi_comm_size(MPI_COMM_WORLD, ranks, error)
  n = size_argument()

  call check(solver, sdhdg_create(solver))
  call check(solver, sdhdg_set_communicator(solver, MPI_COMM_WORLD))
  if (rank == 0) call check(solver, sdhdg_set_progress_callback(solver, show_progress))
  call set_slab(solver, n, rank, ranks)
  call set_data(solver)
  call check(solver, sdhdg_solve(solver))

  call report(closes)
  call check(solver, sdhdg_write_vtu(solver, 'mpi_channel.pvtu'))
  if (rank == 0) print '(a)', 'Wrote mpi_channel.pvtu.'
  call check(solver, sdhdg_destroy(solver))
  call mpi_finalize(error)
  if (.not. closes) error stop 'The water budget does not close.'

contains

  integer function size_argument() result(value)
    character(len=32) :: argument
    integer :: status

    argument = '2'
    if (command_argument_count() > 0) call get_command_argument(1, argument)
    read (argument, '(i32)', iostat=status) value
    if (status /= 0) value = 0
    if (value < 1 .or. value > 100) error stop 'SIZE must be a whole number from 1 to 100.'
  end function

  ! Totals are collective, and the same on all ranks.
  real(dp) function outflow(tag)
    integer, intent(in) :: tag

    call check(solver, sdhdg_get_total_flux(solver, tag, outflow))
  end function

  real(dp) function aquifer_budget(term) result(rate)
    integer, intent(in) :: term

    call check(solver, sdhdg_get_budget(solver, SDHDG_DARCY, SDHDG_ALL, term, rate))
  end function

  ! Results on cells are the rank's own, so the host reduces them.
  real(dp) function lowest_head() result(lowest)
    real(dp), allocatable :: centroids(:, :), pressure(:)
    integer :: count

    call check(solver, sdhdg_get_mesh_size(solver, cell_count=count))
    allocate (centroids(3, count), pressure(count))
    call check(solver, sdhdg_get_cells(solver, centroids=centroids))
    call check(solver, sdhdg_get_cell_means(solver, pressure=pressure))
    call mpi_allreduce(minval(pressure/weight + centroids(3, :)), lowest, 1, &
                       MPI_DOUBLE_PRECISION, MPI_MIN, MPI_COMM_WORLD, error)
  end function

  subroutine report(is_closed)
    logical, intent(out) :: is_closed
    real(dp) :: downstream, underflow, seepage, lowest, unknowns

    downstream = outflow(outlet)
    underflow = outflow(lower_end)
    seepage = aquifer_budget(SDHDG_BUDGET_EXCHANGE_IN)
    seepage = seepage - aquifer_budget(SDHDG_BUDGET_EXCHANGE_OUT)
    lowest = lowest_head()
    call check(solver, sdhdg_get_statistic(solver, 'unknowns', unknowns))
    is_closed = abs(discharge - seepage - downstream) <= 1e-10_dp*discharge .and. &
                abs(seepage - pumping - underflow) <= 1e-10_dp*seepage
    if (rank /= 0) return
    print '(i0, a, i0, a)', 24*n**3, ' hexahedra, ', nint(unknowns), ' unknowns'
    print '(a, t34, f11.5, a)', 'Into the channel', 1000*discharge, ' l/s', &
      'Out of the channel', 1000*downstream, ' l/s', &
      'From the channel to the aquifer', 1000*seepage, ' l/s', &
      'Out through the well', 1000*pumping, ' l/s', &
      'Out through the lower end', 1000*underflow, ' l/s', &
      'Lowest head of a cell', lowest, ' m'
    if (is_closed) print '(a)', 'The budgets of the channel and the aquifer close to 1e-10.'
  end subroutine

end program
