"""Coupled Stokes and Darcy flow. `Solver` is where to begin."""

from . import _library
from ._constants import (
    ALL,
    NONE,
    BudgetTerm,
    Direction,
    Field,
    Method,
    Quantity,
    Region,
    Side,
    Status,
)
from ._coupling import Accelerator, Transfer
from ._errors import (
    AccuracyError,
    ArgumentError,
    BusyError,
    CallbackError,
    CancelledError,
    DataError,
    Error,
    FileError,
    FormatError,
    IllPosedError,
    InternalError,
    LimitError,
    MeshError,
    OutOfMemoryError,
    OutsideError,
    SolverWarning,
    StateError,
    UnsupportedError,
)
from ._geometry import Cells, FaceGeometry, FaceNumbers, Faces
from ._results import CellSources, Fields, Probes
from ._solver import Solver
from ._views import Samples

__version__ = ".".join(map(str, _library.version))

__all__ = [
    "ALL",
    "Accelerator",
    "AccuracyError",
    "ArgumentError",
    "BudgetTerm",
    "BusyError",
    "CallbackError",
    "CancelledError",
    "CellSources",
    "Cells",
    "DataError",
    "Direction",
    "Error",
    "FaceGeometry",
    "FaceNumbers",
    "Faces",
    "Field",
    "Fields",
    "FileError",
    "FormatError",
    "IllPosedError",
    "InternalError",
    "LimitError",
    "MeshError",
    "Method",
    "NONE",
    "OutOfMemoryError",
    "OutsideError",
    "Probes",
    "Quantity",
    "Region",
    "Samples",
    "Side",
    "Solver",
    "SolverWarning",
    "StateError",
    "Status",
    "Transfer",
    "UnsupportedError",
]

# Tracebacks then show the names that users type.
for _kind in (Error, SolverWarning, *Error.__subclasses__()):
    _kind.__module__ = __name__
