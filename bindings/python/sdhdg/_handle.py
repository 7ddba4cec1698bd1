"""What solvers, accelerators and transfers share: a C handle, and statuses as exceptions."""

import ctypes
import re
import threading
import weakref
from collections.abc import Callable
from typing import NoReturn, TypeVar

from ._calls import Call, ProgressFunction, Sampler, warn
from ._errors import BY_STATUS, BusyError, InternalError, StateError
from ._tables import CALLS, CONSTANTS

AnyHandle = TypeVar("AnyHandle", bound="Handle")


def _python_name(match: re.Match[str]) -> str:
    if match[0] in CALLS:
        return re.sub(r"^sdhdg_(accelerator_|transfer_)?(get_)?", "", match[0])
    return CONSTANTS.get(match[0], match[0])


class Handle:
    def __init__(
        self,
        destroy: Callable[[object], int],
        last_error: Callable[[object], bytes],
    ) -> None:
        self._pointer = ctypes.c_void_p()
        self._last_error = last_error
        self._samplers: dict[int, Sampler] = {}
        self._progress: ProgressFunction | None = None
        # Other threads wait their turn. A callback gets through, and the library refuses it.
        self._lock = threading.RLock()
        self._destroy = destroy
        # At exit, a daemon thread may still be inside a call.
        weakref.finalize(self, destroy, ctypes.byref(self._pointer)).atexit = False

    def close(self) -> None:
        """Frees the memory now, and not when the object is collected."""
        with self._lock:
            if self._destroy(ctypes.byref(self._pointer)):
                raise BusyError("a callback cannot close its own solver")
            self._samplers.clear()

    def __enter__(self: AnyHandle) -> AnyHandle:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            f"{type(self).__name__} objects cannot be copied or pickled; build another one. "
            "A solver's state can pass in a snapshot."
        )

    def _in_python_terms(self, message: str) -> str:
        message = re.sub(r"^sdhdg_\w+: ", "", message)
        return re.sub(r"\b(sdhdg|SDHDG)_\w+", _python_name, message)

    def _call(
        self,
        function: Callable[..., int],
        *arguments: object,
        on_success: Callable[[], None] | None = None,
    ) -> None:
        """Calls the library on this handle. `on_success` runs before an interrupt or a warning
        can be raised, so that what Python keeps of the handle's state stays true."""
        with self._lock:
            if not self._pointer:
                raise StateError(f"the {type(self).__name__.lower()} is closed")
            call = Call(self._samplers, self._progress)
            status = call.run(function, self._pointer, *arguments)
            if status == 0 and on_success is not None:
                on_success()
            message = self._last_error(self._pointer) if status else b""
        try:
            if call.exception is not None:
                raise call.exception
        finally:
            call.exception = None  # Its traceback holds this frame, and so the solver.
        for warning in call.warnings:
            warn(self._in_python_terms(warning))
        self._check(status, message)

    def _check(self, status: int, message: bytes) -> None:
        if status:
            kind = BY_STATUS.get(status, InternalError)
            raise kind(self._in_python_terms(message.decode(errors="replace")))

    def _read(self, function: Callable[..., int], *arguments: object) -> float:
        """Calls a function whose last parameter receives a double."""
        value = ctypes.c_double()
        self._call(function, *arguments, ctypes.byref(value))
        return value.value

    def _read_count(self, function: Callable[..., int], *arguments: object) -> int:
        """Calls a function whose last parameter receives an index."""
        count = ctypes.c_int64()
        self._call(function, *arguments, ctypes.byref(count))
        return count.value
