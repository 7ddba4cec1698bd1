! Results on cells and faces, and budgets.
module sdhdg_cell_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  use sdhdg_indices
  implicit none
  private
  public :: sdhdg_get_cell_means, sdhdg_get_cell_sources, sdhdg_get_face_flux
  public :: sdhdg_get_listed_flux, sdhdg_get_budget, sdhdg_get_well_rate, sdhdg_get_lake_stage

  interface sdhdg_get_listed_flux
    module procedure get_listed_flux_64, get_listed_flux_32
  end interface

  interface
    integer(c_int) function c_get_cell_means(solver, count, velocity, pressure) &
        bind(c, name='sdhdg_get_cell_means')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      type(c_ptr), value :: velocity, pressure
    end function

    integer(c_int) function c_get_cell_sources(solver, count, injection, storage) &
        bind(c, name='sdhdg_get_cell_sources')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      type(c_ptr), value :: injection, storage
    end function

    integer(c_int) function c_get_face_flux(solver, count, flux) bind(c, name='sdhdg_get_face_flux')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      real(c_double), intent(inout) :: flux(*)
    end function

    integer(c_int) function c_get_listed_flux(solver, count, width, faces, flux) &
        bind(c, name='sdhdg_get_listed_flux')
      import
      type(c_ptr), value :: solver
      integer(sdhdg_index), value :: count
      integer(c_int), value :: width
      integer(sdhdg_index), intent(in) :: faces(*)
      real(c_double), intent(inout) :: flux(*)
    end function

    integer(c_int) function c_get_budget(solver, region, cell_tag, term, rate) &
        bind(c, name='sdhdg_get_budget')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: region, cell_tag, term
      real(c_double), intent(inout) :: rate
    end function

    integer(c_int) function c_get_well_rate(solver, well, rate) bind(c, name='sdhdg_get_well_rate')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: well
      real(c_double), intent(inout) :: rate
    end function

    integer(c_int) function c_get_lake_stage(solver, facet_tag, stage) &
        bind(c, name='sdhdg_get_lake_stage')
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: facet_tag
      real(c_double), intent(inout) :: stage
    end function
  end interface

contains

  recursive integer(c_int) function sdhdg_get_cell_means(solver, velocity, pressure) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout), contiguous, optional, target :: velocity(:, :) ! (dim, count)
    real(c_double), intent(inout), contiguous, optional, target :: pressure(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_cell_means')
    call check_vectors(frame, 'velocity', velocity)
    call check_values(frame, 'pressure', pressure)
    status = c_get_cell_means(frame%handle, column_count(frame), vectors_at(velocity), &
        values_at(pressure))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_cell_sources(solver, injection, storage) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout), contiguous, optional, target :: injection(:) ! (count)
    real(c_double), intent(inout), contiguous, optional, target :: storage(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_cell_sources')
    call check_values(frame, 'injection', injection)
    call check_values(frame, 'storage', storage)
    status = c_get_cell_sources(frame%handle, column_count(frame), values_at(injection), &
        values_at(storage))
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_get_face_flux(solver, flux) result(status)
    type(sdhdg_solver), intent(in) :: solver
    real(c_double), intent(inout), contiguous :: flux(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_face_flux')
    call check_values(frame, 'flux', flux)
    status = c_get_face_flux(frame%handle, column_count(frame), flux)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_listed_flux_64(solver, faces, flux) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(sdhdg_index), intent(in), contiguous :: faces(:, :) ! (width, count)
    real(c_double), intent(inout), contiguous :: flux(:) ! (count)
    type(call_frame) :: frame

    frame = open_frame(solver, 'sdhdg_get_listed_flux')
    call check_columns(frame, 'faces', size(faces, 2, sdhdg_index))
    call check_values(frame, 'flux', flux)
    status = c_get_listed_flux(frame%handle, column_count(frame), size(faces, 1, c_int), faces, &
        flux)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function get_listed_flux_32(solver, faces, flux) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: faces(:, :)
    real(c_double), intent(inout), contiguous :: flux(:)
    integer(sdhdg_index), allocatable :: wide(:, :)

    call widen(faces, wide)
    status = get_listed_flux_64(solver, wide, flux)
    call after_copy(solver, 'sdhdg_get_listed_flux', size(wide, 1) == size(faces, 1), status)
  end function

  recursive integer(c_int) function sdhdg_get_budget(solver, region, cell_tag, term, rate) &
      result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: region, cell_tag, term
    real(c_double), intent(inout) :: rate

    status = noted(solver, c_get_budget(c_handle(solver), region, cell_tag, term, rate))
  end function

  recursive integer(c_int) function sdhdg_get_well_rate(solver, well, rate) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: well
    real(c_double), intent(inout) :: rate

    status = noted(solver, c_get_well_rate(c_handle(solver), well, rate))
  end function

  recursive integer(c_int) function sdhdg_get_lake_stage(solver, facet_tag, stage) result(status)
    type(sdhdg_solver), intent(in) :: solver
    integer(c_int), intent(in) :: facet_tag
    real(c_double), intent(inout) :: stage

    status = noted(solver, c_get_lake_stage(c_handle(solver), facet_tag, stage))
  end function

end module
