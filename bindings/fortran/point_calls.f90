! Results at points.
module sdhdg_point_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_evaluate, sdhdg_evaluate_gradient, sdhdg_locate, sdhdg_set_probes
  public :: sdhdg_get_probes

  interface sdhdg_locate
    module procedure locate_64, locate_32
  end interface

  interface
    integer(c_int) function c_evaluate(solver, region, count, points, velocity, pressure) &
        bind(c, name='sdhdg_evaluate')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: region
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: points(*)
      type(c_ptr), value :: velocity, pressure
    end function

    integer(c_int) function c_evaluate_gradient(solver, region, count, points, gradient) &
        bind(c, name='sdhdg_evaluate_gradient')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: region
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: points(*)
      real(c_double), intent(inout) :: gradient(*)
    end function

    integer(c_int) function c_locate(solver, region, count, points, cells) &
        bind(c, name='sdhdg_locate')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: region
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: points(*)
      integer(sdhdg_index), intent(inout) :: cells(*)
    end function

    integer(c_int) function c_set_probes(solver, probe_set, region, count, points) &
        bind(c, name='sdhdg_set_probes')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: probe_set, region
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: points(*)
    end function

    integer(c_int) function c_get_probes(solver, probe_set, count, velocity, pressure) &
        bind(c, name='sdhdg_get_probes')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: probe_set
      integer(sdhdg_index), value :: count
      type(c_ptr), value :: velocity, pressure
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_evaluate(solver, region, points, velocity, pressure) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region
    real(c_double), intent(in), contiguous :: points(:, :) ! (dim, count)
    real(c_double), intent(inout), contiguous, optional, target :: velocity(:, :) ! (dim, count)
    real(c_double), intent(inout), contiguous, optional, target :: pressure(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_evaluate')
    call check_vectors(frame, 'points', points)
    call check_vectors(frame, 'velocity', velocity)
    call check_values(frame, 'pressure', pressure)
    status = c_evaluate(frame%handle, region, column_count(frame), points, vectors_at(velocity), &
        values_at(pressure))
    status = finish(frame, status)
  end function

  !> gradient(i, j, n) is du_i/dx_j.
  recursive integer(c_int) function sdhdg_evaluate_gradient(solver, region, points, gradient) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region
    real(c_double), intent(in), contiguous :: points(:, :) ! (dim, count)
    real(c_double), intent(inout), contiguous :: gradient(:, :, :) ! (dim, dim, count)
    type(call_frame) :: frame
    real(c_double) :: rows(3, 3)
    integer(sdhdg_index) :: n

    frame = open_frame(solver, 'sdhdg_evaluate_gradient')
    call check_vectors(frame, 'points', points)
    if (size(gradient, 1) /= frame%dim .or. size(gradient, 2) /= frame%dim) then
      call refuse(frame, SDHDG_ERROR_ARGUMENT, 'the first two extents of gradient must be dim')
    end if
    call check_columns(frame, 'gradient', size(gradient, 3, sdhdg_index))
    status = c_evaluate_gradient(frame%handle, region, column_count(frame), points, gradient)
    status = finish(frame, status)
    if (status /= SDHDG_OK) return
    do n = 1, frame%columns
      rows(:frame%dim, :frame%dim) = gradient(:, :, n)
      gradient(:, :, n) = transpose(rows(:frame%dim, :frame%dim))
    end do
  end function

  recursive integer(c_int) function locate_64(solver, region, points, cells) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region
    real(c_double), intent(in), contiguous :: points(:, :) ! (dim, count)
    integer(sdhdg_index), intent(inout), contiguous :: cells(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_locate')
    call check_vectors(frame, 'points', points)
    call check_columns(frame, 'cells', size(cells, 1, sdhdg_index))
    status = c_locate(frame%handle, region, column_count(frame), points, cells)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function locate_32(solver, region, points, cells) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region
    real(c_double), intent(in), contiguous :: points(:, :)
    integer(c_int32_t), intent(inout) :: cells(:)
    integer(sdhdg_index), allocatable :: wide(:)

    call allocate_like(cells, wide)
    status = locate_64(solver, region, points, wide)
    call narrow(solver, 'sdhdg_locate', wide, cells, status)
  end function

  recursive integer(c_int) function sdhdg_set_probes(solver, probe_set, region, points) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: probe_set, region
    real(c_double), intent(in), contiguous :: points(:, :) ! (dim, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_set_probes')
    call check_vectors(frame, 'points', points)
    status = c_set_probes(frame%handle, probe_set, region, column_count(frame), points)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_probes(solver, probe_set, velocity, pressure) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: probe_set
    real(c_double), intent(inout), contiguous, optional, target :: velocity(:, :) ! (dim, count)
    real(c_double), intent(inout), contiguous, optional, target :: pressure(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_probes')
    call check_vectors(frame, 'velocity', velocity)
    call check_values(frame, 'pressure', pressure)
    status = c_get_probes(frame%handle, probe_set, column_count(frame), vectors_at(velocity), &
        values_at(pressure))
    status = finish(frame, status)
  end function

end module
