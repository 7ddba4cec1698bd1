"""What can go wrong in a coupled run."""

from typing import TYPE_CHECKING

from .._errors import Error

if TYPE_CHECKING:
    from ._results import Result


class ModelError(Error, ValueError):
    """The model or a lake is not one that can be coupled."""


class ModflowError(Error, RuntimeError):
    """MODFLOW could not be loaded, or it stopped. The message ends with what it printed."""


class ConvergenceError(Error, ArithmeticError):
    """A time step did not converge."""

    result: "Result | None" = None
    """The steps before it, if there were any."""

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # A solver cannot be pickled, and a pool of processes must still get the message.
        return type(self), self.args
