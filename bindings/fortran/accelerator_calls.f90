! Accelerating a coupling iteration.
module sdhdg_accelerator_calls
  use, intrinsic :: iso_c_binding
  use sdhdg_constants
  use sdhdg_frames
  use sdhdg_handles
  implicit none
  private
  public :: sdhdg_accelerator_create, sdhdg_accelerator_destroy, sdhdg_accelerator_last_error
  public :: sdhdg_accelerator_update, sdhdg_accelerator_restart

  interface sdhdg_accelerator_create
    module procedure accelerator_create_64, accelerator_create_32
  end interface

  interface
    integer(c_int) function c_accelerator_create(accelerator, method, size, relaxation, depth) &
        bind(c, name='sdhdg_accelerator_create')
      import
      type(c_ptr), intent(inout) :: accelerator
      integer(c_int), value :: method
      integer(sdhdg_index), value :: size
      real(c_double), value :: relaxation
      integer(c_int), value :: depth
    end function

    integer(c_int) function c_accelerator_destroy(accelerator) &
        bind(c, name='sdhdg_accelerator_destroy')
      import
      type(c_ptr), intent(inout) :: accelerator
    end function

    pure type(c_ptr) function c_accelerator_last_error(accelerator) &
        bind(c, name='sdhdg_accelerator_last_error')
      import
      type(c_ptr), value :: accelerator
    end function

    integer(c_int) function c_accelerator_update(accelerator, size, x, image, residual) &
        bind(c, name='sdhdg_accelerator_update')
      import
      type(c_ptr), value :: accelerator
      integer(sdhdg_index), value :: size
      real(c_double), intent(inout) :: x(*)
      real(c_double), intent(in) :: image(*)
      type(c_ptr), value :: residual
    end function

    integer(c_int) function c_accelerator_restart(accelerator, keep_history) &
        bind(c, name='sdhdg_accelerator_restart')
      import
      type(c_ptr), value :: accelerator
      integer(c_int), value :: keep_history
    end function
  end interface

contains

  recursive integer(c_int) function accelerator_create_64(accelerator, method, size, relaxation, &
      depth) result(status)
    type(sdhdg_accelerator), intent(out) :: accelerator
    integer(c_int), intent(in) :: method
    integer(sdhdg_index), intent(in) :: size
    real(c_double), intent(in) :: relaxation
    integer(c_int), intent(in) :: depth
    type(c_ptr) :: address
    integer(c_int) :: ignored

    address = c_null_ptr
    status = c_accelerator_create(address, method, size, relaxation, depth)
    if (status == SDHDG_OK) status = attach(accelerator, address)
    if (status /= SDHDG_OK) ignored = c_accelerator_destroy(address)
  end function

  recursive integer(c_int) function accelerator_create_32(accelerator, method, size, relaxation, &
      depth) result(status)
    type(sdhdg_accelerator), intent(out) :: accelerator
    integer(c_int), intent(in) :: method, depth
    integer(c_int32_t), intent(in) :: size
    real(c_double), intent(in) :: relaxation

    status = accelerator_create_64(accelerator, method, int(size, sdhdg_index), relaxation, depth)
  end function

  recursive integer(c_int) function sdhdg_accelerator_destroy(accelerator) result(status)
    type(sdhdg_accelerator), intent(inout) :: accelerator
    type(c_ptr) :: address

    address = c_handle(accelerator)
    status = noted(accelerator, c_accelerator_destroy(address))
    if (status == SDHDG_OK) call detach(accelerator)
  end function

  recursive function sdhdg_accelerator_last_error(accelerator) result(message)
    type(sdhdg_accelerator), intent(in) :: accelerator
    character(len=message_length(accelerator, c_accelerator_last_error(c_handle(accelerator)))) &
        :: message

    call copy_message(accelerator, c_accelerator_last_error(c_handle(accelerator)), message)
  end function

  recursive integer(c_int) function sdhdg_accelerator_update(accelerator, x, image, residual) &
      result(status)
    type(sdhdg_accelerator), intent(in) :: accelerator
    real(c_double), intent(inout), contiguous :: x(:) ! (size)
    real(c_double), intent(in), contiguous :: image(:) ! (size)
    real(c_double), intent(inout), optional, target :: residual
    type(call_frame) :: frame
    type(c_ptr) :: residual_at

    frame = open_frame(accelerator, 'sdhdg_accelerator_update')
    call check_values(frame, 'x', x)
    call check_values(frame, 'image', image)
    residual_at = c_null_ptr
    if (present(residual)) residual_at = c_loc(residual)
    status = c_accelerator_update(frame%handle, column_count(frame), x, image, residual_at)
    status = finish(frame, status)
  end function

  recursive integer(c_int) function sdhdg_accelerator_restart(accelerator, keep_history) &
      result(status)
    type(sdhdg_accelerator), intent(in) :: accelerator
    logical, intent(in) :: keep_history

    status = c_accelerator_restart(c_handle(accelerator), merge(1_c_int, 0_c_int, keep_history))
    status = noted(accelerator, status)
  end function

end module
