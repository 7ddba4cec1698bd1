"""Lakes that sdhdg solves, inside a MODFLOW 6 model that FloPy built. `run` is where to begin."""

from ._basin import Connections
from ._errors import ConvergenceError, ModelError, ModflowError
from ._lake import Lake, Schedule
from ._results import LakeResult, Result
from ._run import connections, run

__all__ = [
    "Connections",
    "ConvergenceError",
    "Lake",
    "LakeResult",
    "ModelError",
    "ModflowError",
    "Result",
    "Schedule",
    "connections",
    "run",
]

# Tracebacks then show the names that users type.
for _kind in (ConvergenceError, ModelError, ModflowError):
    _kind.__module__ = __name__
