"""The constants of the C API."""

# Written by scripts/api/update.py from include/sdhdg.h.

from enum import IntEnum
from typing import Final

ALL: Final = -1
NONE: Final = -1


class Status(IntEnum):
    """Statuses. The handle stays usable after each of them."""

    OK = 0
    """Success."""
    ARGUMENT = 1
    """A null pointer, a wrong length, or an unknown key or tag."""
    STATE = 2
    """The call needs another one first."""
    MESH = 3
    """The mesh is not valid."""
    DATA = 4
    """A value is missing, not finite or out of its range."""
    CALLBACK = 5
    """A data callback returned nonzero."""
    ILL_POSED = 6
    """The problem has no solution, or more than one."""
    ACCURACY = 7
    """The solve did not pass its own checks."""
    MEMORY = 8
    """Out of memory, or over the option `memory_limit`."""
    FILE = 9
    """A file could not be opened, read or written."""
    FORMAT = 10
    """A file or snapshot is damaged or does not fit."""
    OUTSIDE = 11
    """A point lies outside the mesh or the region."""
    LIMIT = 12
    """The input is past a documented limit of size."""
    CANCELLED = 13
    """The progress callback returned nonzero."""
    UNSUPPORTED = 14
    """This build or mode cannot do that."""
    BUSY = 15
    """The handle is inside another call, as in a callback."""
    INTERNAL = 16
    """A fault in the library."""


class Region(IntEnum):
    """Regions."""

    STOKES = 1
    """Free flow."""
    DARCY = 2
    """Porous flow."""


class Quantity(IntEnum):
    """Data on cells, the interface and boundaries, each with its components."""

    VISCOSITY = 1
    """1: mu. Needed in Stokes cells and with a permeability."""
    PERMEABILITY = 2
    """1, dim or dim*dim: K in Darcy cells, which may be 0."""
    MOBILITY = 3
    """1, dim or dim*dim: kappa itself, in place of K."""
    BODY_FORCE = 4
    """dim: f in both regions, such as rho g. Default 0."""
    SOURCE = 5
    """1: q in Darcy cells; positive injects. Default 0."""
    DENSITY = 6
    """1: rho in Stokes cells, for time steps and fast flow."""
    STORAGE = 7
    """1: S of S dp/dt in Darcy cells. Default 0."""
    INITIAL_VELOCITY = 8
    """dim: u in Stokes cells at the start of the next step."""
    INITIAL_PRESSURE = 9
    """1: p in Darcy cells at the start of the next step."""
    BRINKMAN_DRAG = 10
    """1: D of the drag D u in Stokes cells: mu / K. Default 0."""
    FORCHHEIMER = 11
    """1: F of the drag F abs(u) u in Darcy cells. Default 0."""
    MIXING_LENGTH = 12
    """1: l in Stokes cells, in place of that from the walls."""
    CANOPY_DRAG = 13
    """1: C of the drag C abs(u) u in Stokes cells. Default 0."""
    SLIP_COEFFICIENT = 20
    """1: alpha; gamma = alpha mu / sqrt(K). Default 1."""
    SLIP_FRICTION = 21
    """1: gamma itself, in place of alpha."""
    INTERFACE_RESISTANCE = 22
    """1: R of a pressure drop R u.n. Default 0."""
    FLUX_JUMP = 23
    """1: u_stokes.n - u_darcy.n. Default 0."""
    NORMAL_STRESS_JUMP = 24
    """1: -n.sigma n - p_darcy - R u_stokes.n. Default 0."""
    TANGENTIAL_STRESS_JUMP = 25
    """dim: -(sigma n)_t - gamma u_t. Default 0."""
    ROUGHNESS = 26
    """1: Nikuradse's sand height, on walls too. Default 0."""
    BC_VELOCITY = 40
    """dim: u. A Stokes boundary with no condition has u = 0."""
    BC_TRACTION = 41
    """dim: sigma n."""
    BC_SLIP = 42
    """1: the friction of a wall with u.n = 0; 0 is free slip."""
    BC_OUTLET_PRESSURE = 43
    """1: -n.sigma n, with no tangential velocity."""
    BC_POROUS = 44
    """3: (p, R, gamma); -n.sigma n = p + R u.n, with friction."""
    BC_STOKES_FLOW_RATE = 45
    """1, constant: total outflow of an outlet at one head."""
    BC_FREE_SURFACE = 46
    """1, constant: rho g on a lake, whose stage is found."""
    BC_FLUX = 60
    """1: u.n. A Darcy boundary with no condition has u.n = 0."""
    BC_PRESSURE = 61
    """1: p."""
    BC_LEAKY = 62
    """2: (p0, R); p = p0 + R u.n."""
    BC_DARCY_FLOW_RATE = 63
    """1, constant: total outflow of a boundary at one head."""
    RAIN = 47
    """1: the depth that falls in unit time. Default 0."""
    EVAPORATION = 48
    """1: the depth that is lost in unit time. Default 0."""
    LAKE_INFLOW = 49
    """1, constant: total inflow; negative withdraws. Default 0."""
    INITIAL_STAGE = 50
    """1: the stage at the start of the next step."""
    PRESSURE_DROP = 70
    """1, constant: p on this side less p on its partner. Default 0."""


class Field(IntEnum):
    """Fields of the solution."""

    VELOCITY = 1
    """dim components."""
    PRESSURE = 2
    """One component."""


class Side(IntEnum):
    """Facet tags that the sides of a grid get."""

    X_MIN = 1
    """The side at the first x coordinate."""
    X_MAX = 2
    """The side at the last x coordinate."""
    Y_MIN = 3
    """The side at the first y coordinate."""
    Y_MAX = 4
    """The side at the last y coordinate."""
    Z_MIN = 5
    """The side at the first z coordinate."""
    Z_MAX = 6
    """The side at the last z coordinate."""
    INACTIVE = 7
    """The faces towards inactive cells, or towards none across a fault."""


class BudgetTerm(IntEnum):
    """Terms of a water budget, in volume per time. Inflow + sources + wells = outflow + storage. A
    lake's surface is no boundary here: its rain and inflow join the left side, and its evaporation
    and storage the right."""

    BOUNDARY_IN = 1
    """Sum over the boundary faces that take water in."""
    BOUNDARY_OUT = 2
    """Sum over the boundary faces that let water out."""
    EXCHANGE_IN = 3
    """Inflow from the other cells of the mesh."""
    EXCHANGE_OUT = 4
    """Outflow to the other cells of the mesh."""
    SOURCES = 5
    """Net injection by Quantity.SOURCE, less Quantity.FLUX_JUMP."""
    WELLS = 6
    """Net injection by wells."""
    STORAGE = 7
    """Net rate into storage."""
    IMBALANCE = 8
    """What the other terms leave over: round-off."""
    RAIN = 20
    """Rain on lakes."""
    EVAPORATION = 21
    """Evaporation from lakes."""
    LAKE_INFLOW = 22
    """Net inflow by Quantity.LAKE_INFLOW."""
    LAKE_STORAGE = 23
    """Net rate into the storage of lakes."""


class LogLevel(IntEnum):
    """Levels of log messages."""

    WARNING = 1
    """Something that the host may not have meant."""
    INFO = 2
    """What a call did."""


class Method(IntEnum):
    """Methods of an accelerator."""

    RELAXATION = 1
    """A constant relaxation factor; 1 is the plain iteration."""
    AITKEN = 2
    """Aitken's dynamic relaxation."""
    ANDERSON = 3
    """Anderson acceleration, or interface quasi-Newton (IQN-ILS)."""


class Direction(IntEnum):
    """Directions of a transfer."""

    TO_HOST = 1
    """From the solver's tagged facets to the host's faces."""
    FROM_HOST = 2
    """From the host's faces to the solver's tagged facets."""
