"""Time steps and snapshots."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import numpy as np

from ._arguments import PathLike, number, path_bytes
from ._geometry import Geometry
from ._library import library


class Steps(Geometry):
    @property
    def time(self) -> float:
        """The time that a solve is for: the end of the open step, or else the clock."""
        return self._read(library.sdhdg_get_time)

    @time.setter
    def time(self, time: float) -> None:
        self._call(library.sdhdg_set_time, number(time, "time"))

    def step(self, size: float) -> AbstractContextManager[None]:
        """Opens a step for a `with` block, in which to set data and solve as often as you like.

        The end of the block accepts it, and an exception rejects it. To try again with another
        size, call `reject_step` inside the block.
        """
        # At once, so that a forgotten `with` cannot turn the solves into steady ones.
        self.begin_step(size)
        return self._closing_step()

    @contextmanager
    def _closing_step(self) -> Iterator[None]:
        try:
            yield
            if self._has_open_step:
                self.accept_step()
        finally:
            if self._has_open_step and self._pointer:
                self.reject_step()

    def _mark_open(self) -> None:
        self._has_open_step = True

    def _mark_closed(self) -> None:
        self._has_open_step = False

    def begin_step(self, size: float) -> None:
        """Opens a step. It starts from the initial values, or else from the present solution."""
        self._call(library.sdhdg_begin_step, number(size, "size"), on_success=self._mark_open)

    def accept_step(self) -> None:
        """Makes the step's last solution the state, and advances the clock."""
        self._call(library.sdhdg_accept_step, on_success=self._mark_closed)

    def reject_step(self) -> None:
        """Returns to the solution that the step began with. Data stay as last set."""
        self._call(library.sdhdg_reject_step, on_success=self._mark_closed)

    def save_snapshot(self) -> bytes:
        """The clock, the solution and the time history, without the mesh and the data."""
        buffer = np.empty(self._read_count(library.sdhdg_get_snapshot_size), np.uint8)
        self._call(library.sdhdg_save_snapshot, len(buffer), buffer)
        return buffer.tobytes()

    def load_snapshot(self, snapshot: bytes | bytearray | memoryview) -> None:
        """Restores a snapshot on the same mesh, regions and order."""
        buffer = np.frombuffer(snapshot, np.uint8)
        self._call(library.sdhdg_load_snapshot, len(buffer), buffer)

    def write_snapshot(self, path: PathLike) -> None:
        """As `save_snapshot`, to a file that appears whole or not at all."""
        self._call(library.sdhdg_write_snapshot, path_bytes(path))

    def read_snapshot(self, path: PathLike) -> None:
        """As `load_snapshot`, from a file."""
        self._call(library.sdhdg_read_snapshot, path_bytes(path))
