"""The exception of each status, and the library's warnings."""

from ._constants import Status


class Error(Exception):
    """A call that failed. It left its solver as it was."""

    status: Status = Status.INTERNAL


class ArgumentError(Error, ValueError):
    """A wrong length or shape, or an unknown key, name or tag."""

    status = Status.ARGUMENT


class StateError(Error, RuntimeError):
    """The call needs another one first."""

    status = Status.STATE


class MeshError(Error, ValueError):
    """The mesh is not valid."""

    status = Status.MESH


class DataError(Error, ValueError):
    """A value is missing, not finite or out of its range."""

    status = Status.DATA


class CallbackError(Error, RuntimeError):
    """A callback failed on another rank. On its own rank, its own exception is raised."""

    status = Status.CALLBACK


class IllPosedError(Error, ValueError):
    """The problem has no solution, or more than one."""

    status = Status.ILL_POSED


class AccuracyError(Error, ArithmeticError):
    """The solve did not pass its own checks."""

    status = Status.ACCURACY


class OutOfMemoryError(Error, MemoryError):
    """Out of memory, or over the option `memory_limit`."""

    status = Status.MEMORY


class FileError(Error, OSError):
    """A file could not be opened, read or written."""

    status = Status.FILE


class FormatError(Error, ValueError):
    """A file or snapshot is damaged or does not fit."""

    status = Status.FORMAT


class OutsideError(Error, ValueError):
    """A point lies outside the mesh or the region."""

    status = Status.OUTSIDE


class LimitError(Error, ValueError):
    """The input is past a documented limit of size."""

    status = Status.LIMIT


class CancelledError(Error):
    """A progress function raised it to cancel the call, here or on another rank."""

    status = Status.CANCELLED


class UnsupportedError(Error, NotImplementedError):
    """This build or mode cannot do that."""

    status = Status.UNSUPPORTED


class BusyError(Error, RuntimeError):
    """The solver is inside another call, as in a callback."""

    status = Status.BUSY


class InternalError(Error, RuntimeError):
    """A fault in the library."""

    status = Status.INTERNAL


class SolverWarning(UserWarning):
    """Something in the model that you may not have meant."""


BY_STATUS: dict[int, type[Error]] = {kind.status: kind for kind in Error.__subclasses__()}
