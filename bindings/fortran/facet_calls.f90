! Results on tagged facets.
module sdhdg_facet_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  implicit none
  private
  public :: sdhdg_get_total_flux, sdhdg_get_facet_flux, sdhdg_get_facet_pressure
  public :: sdhdg_get_facet_traction, sdhdg_get_facet_slip, sdhdg_get_force

  interface
    integer(c_int) function c_get_total_flux(solver, facet_tag, flux) &
        bind(c, name='sdhdg_get_total_flux')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      real(c_double), intent(inout) :: flux
    end function

    integer(c_int) function c_get_facet_flux(solver, facet_tag, count, flux) &
        bind(c, name='sdhdg_get_facet_flux')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: flux(*)
    end function

    integer(c_int) function c_get_facet_pressure(solver, facet_tag, region, count, pressure) &
        bind(c, name='sdhdg_get_facet_pressure')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag, region
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: pressure(*)
    end function

    integer(c_int) function c_get_facet_traction(solver, facet_tag, count, traction) &
        bind(c, name='sdhdg_get_facet_traction')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: traction(*)
    end function

    integer(c_int) function c_get_facet_slip(solver, facet_tag, count, velocity) &
        bind(c, name='sdhdg_get_facet_slip')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: velocity(*)
    end function

    integer(c_int) function c_get_force(solver, facet_tag, components, force) &
        bind(c, name='sdhdg_get_force')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag, components
      real(c_double), intent(inout) :: force(*)
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_get_total_flux(solver, facet_tag, flux) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout) :: flux

    status = noted(solver, c_get_total_flux(c_handle(solver), facet_tag, flux))
  end function

  recursive integer(c_int) function sdhdg_get_facet_flux(solver, facet_tag, flux) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout), contiguous :: flux(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_facet_flux')
    call check_values(frame, 'flux', flux)
    status = c_get_facet_flux(frame%handle, facet_tag, column_count(frame), flux)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_facet_pressure(solver, facet_tag, region, pressure) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag, region
    real(c_double), intent(inout), contiguous :: pressure(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_facet_pressure')
    call check_values(frame, 'pressure', pressure)
    status = c_get_facet_pressure(frame%handle, facet_tag, region, column_count(frame), pressure)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_facet_traction(solver, facet_tag, traction) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout), contiguous :: traction(:, :) ! (dim, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_facet_traction')
    call check_vectors(frame, 'traction', traction)
    status = c_get_facet_traction(frame%handle, facet_tag, column_count(frame), traction)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_facet_slip(solver, facet_tag, velocity) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout), contiguous :: velocity(:, :) ! (dim, count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_facet_slip')
    call check_vectors(frame, 'velocity', velocity)
    status = c_get_facet_slip(frame%handle, facet_tag, column_count(frame), velocity)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_force(solver, facet_tag, force) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout), contiguous :: force(:) ! (components)

    status = noted(solver, c_get_force(c_handle(solver), facet_tag, size(force, 1, c_int), force))
  end function

end module
