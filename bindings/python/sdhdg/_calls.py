"""One call into the library: its callbacks, its signals, and what it raises and warns of.

An exception cannot pass through C. So each callback keeps it in the running `Call`, tells the
library to stop, and the call raises it once the library has returned.
"""

import logging
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FrameType
from typing import Any, TypeAlias

from ._constants import LogLevel
from ._errors import SolverWarning
from ._library import callback_type

# Takes the arguments of sdhdg_callback that follow `user`.
Sampler: TypeAlias = Callable[[int, Any, Any, float, Any], None]
ProgressFunction: TypeAlias = Callable[[str, float], object]

_SIGNALS = (
    signal.SIGINT,
    signal.SIGTERM,
    signal.SIGALRM,
    signal.SIGHUP,
    signal.SIGUSR1,
    signal.SIGUSR2,
)
_PACKAGE = str(Path(__file__).parent)
_LOG = logging.getLogger("sdhdg")


class _Running(threading.local):
    """Callbacks run on the calling thread, and may themselves call other solvers."""

    def __init__(self) -> None:
        self.calls: list[Call] = []


_running = _Running()


class Call:
    def __init__(self, samplers: Mapping[int, Sampler], progress: ProgressFunction | None) -> None:
        self.samplers = samplers
        self.progress = progress
        self.warnings: list[str] = []
        self.exception: BaseException | None = None
        self._in_python = False
        self._handlers: dict[int, Callable[[int, FrameType | None], object]] = {}

    def run(self, function: Callable[..., int], *arguments: object) -> int:
        _running.calls.append(self)
        try:
            self._hold_signals()
            return function(*arguments)
        finally:
            _running.calls.pop()
            self._release_signals()

    def guard(self, function: Callable[..., object], *arguments: object) -> int:
        """Runs Python code for the library, and returns nonzero if the call must end."""
        if self.exception is None:
            try:
                try:
                    self._in_python = True
                    function(*arguments)
                finally:
                    self._in_python = False
            except BaseException as exception:
                self.exception = exception
        return self.exception is not None

    def _hold_signals(self) -> None:
        # Python runs a pending handler as soon as a callback is entered, before any `try`, and
        # ctypes would then drop the KeyboardInterrupt.
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    self._handlers[number] = handler
                    signal.signal(number, self._on_signal)

    def _release_signals(self) -> None:
        for number, handler in self._handlers.items():
            # A handler or a callback may have installed another one.
            if signal.getsignal(number) == self._on_signal:
                signal.signal(number, handler)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as exception:
            if self._in_python or self not in _running.calls:
                raise
            self.exception = exception


def warn(message: str) -> None:
    """Attributes the warning to the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SolverWarning, stacklevel=level)


def _on_sample(key: int, *arguments: Any) -> int:
    call = _running.calls[-1]
    return call.guard(lambda: call.samplers[key](*arguments))


def _on_log(_: None, level: int, line: bytes) -> None:
    call, message = _running.calls[-1], line.decode(errors="replace")
    if level == LogLevel.WARNING:
        call.warnings.append(message)
    else:
        call.guard(_LOG.info, "%s", message)


def _on_progress(_: None, stage: bytes, fraction: float) -> int:
    call = _running.calls[-1]
    if call.progress is None:
        return call.exception is not None
    return call.guard(call.progress, stage.decode(), fraction)


SAMPLE = callback_type("sdhdg_callback")(_on_sample)
LOG = callback_type("sdhdg_log_callback")(_on_log)
PROGRESS = callback_type("sdhdg_progress_callback")(_on_progress)
