! Coefficients, loads, boundary conditions and wells.
module sdhdg_data_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_callbacks
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  implicit none
  private
  public :: sdhdg_set_constant, sdhdg_set_array, sdhdg_set_callback, sdhdg_unset, sdhdg_set_well
  public :: sdhdg_set_well_rate

  interface sdhdg_set_constant
    module procedure set_constant_scalar, set_constant_vector, set_constant_tensor
  end interface

  interface sdhdg_set_array
    module procedure set_array_scalars, set_array_vectors, set_array_tensors
  end interface

  interface
    integer(c_int) function c_set_constant(solver, quantity, tag, components, value) &
        bind(c, name='sdhdg_set_constant')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: quantity, tag, components
      real(c_double), intent(in) :: value(*)
    end function

    integer(c_int) function c_set_array(solver, quantity, tag, components, count, values) &
        bind(c, name='sdhdg_set_array')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: quantity, tag, components
      integer(sdhdg_index), value :: count
      real(c_double), intent(in) :: values(*)
    end function

    integer(c_int) function c_set_callback(solver, quantity, tag, components, callback, user) &
        bind(c, name='sdhdg_set_callback')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: quantity, tag, components
      type(c_funptr), value :: callback
      type(c_ptr), value :: user
    end function

    integer(c_int) function c_unset(solver, quantity, tag) bind(c, name='sdhdg_unset')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: quantity, tag
    end function

    integer(c_int) function c_set_well(solver, well, point_count, points) &
        bind(c, name='sdhdg_set_well')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      integer(sdhdg_index), value :: point_count
      real(c_double), intent(in) :: points(*)
    end function

    integer(c_int) function c_set_well_rate(solver, well, rate) bind(c, name='sdhdg_set_well_rate')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      real(c_double), value :: rate
    end function
  end interface

contains

  recursive integer(c_int) function set_constant_scalar(solver, quantity, tag, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag
    real(c_double), intent(in) :: value

    status = c_set_constant(c_handle(solver), quantity, tag, 1_c_int, [value])
    status = noted(solver, status)
  end function

  recursive integer(c_int) function set_constant_vector(solver, quantity, tag, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag
    real(c_double), intent(in), contiguous :: value(:) ! (components)

    status = c_set_constant(c_handle(solver), quantity, tag, size(value, kind=c_int), value)
    status = noted(solver, status)
  end function

  recursive integer(c_int) function set_constant_tensor(solver, quantity, tag, value) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag
    real(c_double), intent(in), contiguous :: value(:, :) ! (dim, dim)

    status = c_set_constant(c_handle(solver), quantity, tag, size(value, kind=c_int), value)
    status = noted(solver, status)
  end function

  recursive integer(c_int) function set_array_scalars(solver, quantity, tag, values) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag
    real(c_double), intent(in), contiguous :: values(:) ! (count)

    status = c_set_array(c_handle(solver), quantity, tag, 1_c_int, size(values, 1, sdhdg_index), &
        values)
    status = noted(solver, status)
  end function

  recursive integer(c_int) function set_array_vectors(solver, quantity, tag, values) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag
    real(c_double), intent(in), contiguous :: values(:, :) ! (components, count)

    status = c_set_array(c_handle(solver), quantity, tag, size(values, 1, c_int), &
        size(values, 2, sdhdg_index), values)
    status = noted(solver, status)
  end function

  recursive integer(c_int) function set_array_tensors(solver, quantity, tag, values) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag
    real(c_double), intent(in), contiguous :: values(:, :, :) ! (dim, dim, count)

    status = c_set_array(c_handle(solver), quantity, tag, size(values, 1, c_int)*size(values, 2, &
        c_int), size(values, 3, sdhdg_index), values)
    status = noted(solver, status)
  end function

  !> `context` needs the TARGET attribute, and must live as long as the setting.
  recursive integer(c_int) function sdhdg_set_callback(solver, quantity, tag, components, &
      callback, context) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag, components
    procedure(sdhdg_callback) :: callback
    class(*), optional, target :: context
    type(call_frame) :: frame
    type(callback_record), pointer :: record

    frame = open_frame(solver, 'sdhdg_set_callback')
    call find_dim(frame)
    record => find_record(solver, quantity, tag)
    if (.not. associated(record)) call refuse(frame, SDHDG_ERROR_MEMORY, 'out of memory')
    if (frame%status == SDHDG_OK) then
      status = c_set_callback(frame%handle, quantity, tag, components, c_funloc(forward_callback), &
          c_loc(record))
    else
      status = c_set_callback(frame%handle, quantity, tag, -1_c_int, c_null_funptr, c_null_ptr)
    end if
    status = finish(frame, status)
    if (status /= SDHDG_OK) return
    record%values => callback
    record%dim = frame%dim
    record%components = components
    call set_context(record, context)
  end function

  recursive integer(c_int) function sdhdg_unset(solver, quantity, tag) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: quantity, tag

    status = noted(solver, c_unset(c_handle(solver), quantity, tag))
  end function

  recursive integer(c_int) function sdhdg_set_well(solver, well, points) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(in), contiguous :: points(:, :) ! (dim, point_count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_set_well')
    call check_vectors(frame, 'points', points)
    status = c_set_well(frame%handle, well, column_count(frame), points)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_set_well_rate(solver, well, rate) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(in) :: rate

    status = noted(solver, c_set_well_rate(c_handle(solver), well, rate))
  end function

end module
