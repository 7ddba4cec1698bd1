! Strings to and from C. No result has a deferred length, which gfortran would keep in a static
! variable that threads share.
module sdhdg_strings
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: c_length, from_c, to_c

  interface
    pure integer(c_size_t) function c_length(string) bind(c, name='strlen')
      import
      type(c_ptr), value :: string
    end function
  end interface

contains

  recursive function from_c(string) result(text)
    type(c_ptr), intent(in) :: string
    character(len=c_length(string)) :: text
    character(kind=c_char), pointer :: characters(:)
    integer :: i

    call c_f_pointer(string, characters, [len(text)])
    do i = 1, len(text)
      text(i:i) = characters(i)
    end do
  end function

  recursive function to_c(text) result(string)
    character(len=*), intent(in) :: text
    character(kind=c_char, len=len_trim(text) + 1) :: string

    string = text
    string(len(string):) = c_null_char
  end function

end module
