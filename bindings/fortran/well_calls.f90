! Wells' bores.
module sdhdg_well_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  implicit none
  private
  public :: sdhdg_set_well_bore, sdhdg_set_well_pressure, sdhdg_get_well_pressure
  public :: sdhdg_get_well_cell_rates

  interface
    integer(c_int) function c_set_well_bore(solver, well, radius, skin) &
        bind(c, name='sdhdg_set_well_bore')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      real(c_double), value :: radius, skin
    end function

    integer(c_int) function c_set_well_pressure(solver, well, pressure) &
        bind(c, name='sdhdg_set_well_pressure')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      real(c_double), value :: pressure
    end function

    integer(c_int) function c_get_well_pressure(solver, well, pressure) &
        bind(c, name='sdhdg_get_well_pressure')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      real(c_double), intent(inout) :: pressure
    end function

    integer(c_int) function c_get_well_cell_rates(solver, well, count, rates) &
        bind(c, name='sdhdg_get_well_cell_rates')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: rates(*)
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_set_well_bore(solver, well, radius, skin) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(in) :: radius, skin

    status = noted(solver, c_set_well_bore(c_handle(solver), well, radius, skin))
  end function

  recursive integer(c_int) function sdhdg_set_well_pressure(solver, well, pressure) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(in) :: pressure

    status = noted(solver, c_set_well_pressure(c_handle(solver), well, pressure))
  end function

  recursive integer(c_int) function sdhdg_get_well_pressure(solver, well, pressure) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(inout) :: pressure

    status = noted(solver, c_get_well_pressure(c_handle(solver), well, pressure))
  end function

  recursive integer(c_int) function sdhdg_get_well_cell_rates(solver, well, rates) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(inout), contiguous :: rates(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_well_cell_rates')
    call check_values(frame, 'rates', rates)
    status = c_get_well_cell_rates(frame%handle, well, column_count(frame), rates)
    status = finish(frame, status)
  end function

end module
