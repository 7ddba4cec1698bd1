"""What can go wrong in a coupled run."""

from .._errors import Error


class ModelError(Error, ValueError):
    """The model or a lake is not one that can be coupled."""


class ModflowError(Error, RuntimeError):
    """MODFLOW could not be loaded, or it stopped. The message ends with what it printed."""


class ConvergenceError(Error, ArithmeticError):
    """A time step did not converge."""
