! The constants of sdhdg.h, which explains each.
module sdhdg_constants
  use, intrinsic :: iso_c_binding, only: c_int, c_int64_t
  implicit none
  private :: c_int, c_int64_t

  integer, parameter :: sdhdg_index = c_int64_t

  integer(c_int), parameter :: SDHDG_VERSION_MAJOR = 1
  integer(c_int), parameter :: SDHDG_VERSION_MINOR = 1
  integer(c_int), parameter :: SDHDG_VERSION_PATCH = 0

  ! Statuses.
  integer(c_int), parameter :: SDHDG_OK = 0
  integer(c_int), parameter :: SDHDG_ERROR_ARGUMENT = 1
  integer(c_int), parameter :: SDHDG_ERROR_STATE = 2
  integer(c_int), parameter :: SDHDG_ERROR_MESH = 3
  integer(c_int), parameter :: SDHDG_ERROR_DATA = 4
  integer(c_int), parameter :: SDHDG_ERROR_CALLBACK = 5
  integer(c_int), parameter :: SDHDG_ERROR_ILL_POSED = 6
  integer(c_int), parameter :: SDHDG_ERROR_ACCURACY = 7
  integer(c_int), parameter :: SDHDG_ERROR_MEMORY = 8
  integer(c_int), parameter :: SDHDG_ERROR_FILE = 9
  integer(c_int), parameter :: SDHDG_ERROR_FORMAT = 10
  integer(c_int), parameter :: SDHDG_ERROR_OUTSIDE = 11
  integer(c_int), parameter :: SDHDG_ERROR_LIMIT = 12
  integer(c_int), parameter :: SDHDG_ERROR_CANCELLED = 13
  integer(c_int), parameter :: SDHDG_ERROR_UNSUPPORTED = 14
  integer(c_int), parameter :: SDHDG_ERROR_BUSY = 15
  integer(c_int), parameter :: SDHDG_ERROR_INTERNAL = 16

  ! Special tags and indices.
  integer(c_int), parameter :: SDHDG_ALL = -1
  integer(c_int), parameter :: SDHDG_NONE = -1

  ! Regions.
  integer(c_int), parameter :: SDHDG_STOKES = 1
  integer(c_int), parameter :: SDHDG_DARCY = 2

  ! Quantities on cells.
  integer(c_int), parameter :: SDHDG_VISCOSITY = 1
  integer(c_int), parameter :: SDHDG_PERMEABILITY = 2
  integer(c_int), parameter :: SDHDG_MOBILITY = 3
  integer(c_int), parameter :: SDHDG_BODY_FORCE = 4
  integer(c_int), parameter :: SDHDG_SOURCE = 5
  integer(c_int), parameter :: SDHDG_DENSITY = 6
  integer(c_int), parameter :: SDHDG_STORAGE = 7
  integer(c_int), parameter :: SDHDG_INITIAL_VELOCITY = 8
  integer(c_int), parameter :: SDHDG_INITIAL_PRESSURE = 9
  integer(c_int), parameter :: SDHDG_BRINKMAN_DRAG = 10
  integer(c_int), parameter :: SDHDG_FORCHHEIMER = 11
  integer(c_int), parameter :: SDHDG_MIXING_LENGTH = 12
  integer(c_int), parameter :: SDHDG_CANOPY_DRAG = 13

  ! Quantities on the interface.
  integer(c_int), parameter :: SDHDG_SLIP_COEFFICIENT = 20
  integer(c_int), parameter :: SDHDG_SLIP_FRICTION = 21
  integer(c_int), parameter :: SDHDG_INTERFACE_RESISTANCE = 22
  integer(c_int), parameter :: SDHDG_FLUX_JUMP = 23
  integer(c_int), parameter :: SDHDG_NORMAL_STRESS_JUMP = 24
  integer(c_int), parameter :: SDHDG_TANGENTIAL_STRESS_JUMP = 25
  integer(c_int), parameter :: SDHDG_ROUGHNESS = 26

  ! Boundary conditions.
  integer(c_int), parameter :: SDHDG_BC_VELOCITY = 40
  integer(c_int), parameter :: SDHDG_BC_TRACTION = 41
  integer(c_int), parameter :: SDHDG_BC_SLIP = 42
  integer(c_int), parameter :: SDHDG_BC_OUTLET_PRESSURE = 43
  integer(c_int), parameter :: SDHDG_BC_POROUS = 44
  integer(c_int), parameter :: SDHDG_BC_STOKES_FLOW_RATE = 45
  integer(c_int), parameter :: SDHDG_BC_FREE_SURFACE = 46
  integer(c_int), parameter :: SDHDG_BC_FLUX = 60
  integer(c_int), parameter :: SDHDG_BC_PRESSURE = 61
  integer(c_int), parameter :: SDHDG_BC_LEAKY = 62
  integer(c_int), parameter :: SDHDG_BC_DARCY_FLOW_RATE = 63
  integer(c_int), parameter :: SDHDG_PRESSURE_DROP = 70

  ! Quantities on a lake's free surface.
  integer(c_int), parameter :: SDHDG_RAIN = 47
  integer(c_int), parameter :: SDHDG_EVAPORATION = 48
  integer(c_int), parameter :: SDHDG_LAKE_INFLOW = 49
  integer(c_int), parameter :: SDHDG_INITIAL_STAGE = 50

  ! Fields of the solution.
  integer(c_int), parameter :: SDHDG_FIELD_VELOCITY = 1
  integer(c_int), parameter :: SDHDG_FIELD_PRESSURE = 2

  ! Facet tags that sdhdg_set_grid gives to the sides of the grid.
  integer(c_int), parameter :: SDHDG_SIDE_X_MIN = 1
  integer(c_int), parameter :: SDHDG_SIDE_X_MAX = 2
  integer(c_int), parameter :: SDHDG_SIDE_Y_MIN = 3
  integer(c_int), parameter :: SDHDG_SIDE_Y_MAX = 4
  integer(c_int), parameter :: SDHDG_SIDE_Z_MIN = 5
  integer(c_int), parameter :: SDHDG_SIDE_Z_MAX = 6
  integer(c_int), parameter :: SDHDG_SIDE_INACTIVE = 7

  ! Terms of a water budget.
  integer(c_int), parameter :: SDHDG_BUDGET_BOUNDARY_IN = 1
  integer(c_int), parameter :: SDHDG_BUDGET_BOUNDARY_OUT = 2
  integer(c_int), parameter :: SDHDG_BUDGET_EXCHANGE_IN = 3
  integer(c_int), parameter :: SDHDG_BUDGET_EXCHANGE_OUT = 4
  integer(c_int), parameter :: SDHDG_BUDGET_SOURCES = 5
  integer(c_int), parameter :: SDHDG_BUDGET_WELLS = 6
  integer(c_int), parameter :: SDHDG_BUDGET_STORAGE = 7
  integer(c_int), parameter :: SDHDG_BUDGET_IMBALANCE = 8
  integer(c_int), parameter :: SDHDG_BUDGET_RAIN = 20
  integer(c_int), parameter :: SDHDG_BUDGET_EVAPORATION = 21
  integer(c_int), parameter :: SDHDG_BUDGET_LAKE_INFLOW = 22
  integer(c_int), parameter :: SDHDG_BUDGET_LAKE_STORAGE = 23

  ! Levels of log messages.
  integer(c_int), parameter :: SDHDG_LOG_WARNING = 1
  integer(c_int), parameter :: SDHDG_LOG_INFO = 2

  ! Methods of an accelerator.
  integer(c_int), parameter :: SDHDG_RELAXATION = 1
  integer(c_int), parameter :: SDHDG_AITKEN = 2
  integer(c_int), parameter :: SDHDG_ANDERSON = 3

  ! Directions of a transfer.
  integer(c_int), parameter :: SDHDG_TO_HOST = 1
  integer(c_int), parameter :: SDHDG_FROM_HOST = 2

end module
