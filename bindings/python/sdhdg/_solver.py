"""The solver, which joins the groups of calls."""

import ctypes
import os
from typing import Any, TypeAlias

import numpy as np

from ._arguments import integer, text
from ._calls import LOG, PROGRESS
from ._data import Data
from ._errors import ArgumentError
from ._foreign_meshes import ForeignMeshes
from ._library import library
from ._solving import Solving
from ._steps import Steps
from ._views import Views
from ._wells_and_lakes import WellsAndLakes

Option: TypeAlias = str | float | os.PathLike[str]


def _option_text(value: Option) -> str:
    if isinstance(value, bool | np.bool_):
        return "on" if value else "off"
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


class Solver(ForeignMeshes, Data, WellsAndLakes, Solving, Steps, Views):
    """One problem: its mesh, data, factors and solution.

    Keywords are options, such as `order=3`. A tag is a number or a name, and indices start at 0.
    Results are new arrays. A call that raises an `Error` leaves the solver as it was.
    """

    def __init__(self, **options: Option) -> None:
        super().__init__()
        self._check(library.sdhdg_create(ctypes.byref(self._pointer)), b"out of memory")
        self._call(library.sdhdg_set_log_callback, LOG, None)
        self._call(library.sdhdg_set_progress_callback, PROGRESS, None)
        self._options: dict[str, Option] = {}
        self.set_options(**options)

    def __repr__(self) -> str:
        if not self._pointer:
            return "<sdhdg.Solver, closed>"
        mesh = f"{self.cell_count} cells in {self.dim}D" if self._sizes else "with no mesh"
        return f"<sdhdg.Solver, {mesh}>"

    def _scratch(self) -> "Solver":
        solver = Solver(**self._options)
        solver._call(library.sdhdg_set_log_callback, None, None)
        return solver

    def set_option(self, key: str, value: Option) -> None:
        """Sets an option. True and False stand for "on" and "off"."""
        if key == "index_base":
            raise ArgumentError("index_base cannot be set: in Python, indices start at 0")
        self._call(library.sdhdg_set_option, text(key, "the key"), text(_option_text(value), key))
        self._options[key] = value

    def set_options(self, **options: Option) -> None:
        """Sets options, in the order given."""
        for key, value in options.items():
            self.set_option(key, value)

    def statistic(self, key: str) -> float:
        """Reads a figure, such as "unknowns" or "mass_balance"."""
        return self._read(library.sdhdg_get_statistic, text(key, "the key"))

    def set_communicator(self, communicator: Any) -> None:
        """Spreads the solver over a communicator of mpi4py, before the mesh is set. It needs
        the package built with SDHDG_MPI=ON, or SDHDG_LIBRARY to name libsdhdg_mpi."""
        handle = communicator.py2f() if hasattr(communicator, "py2f") else communicator
        self._call(library.sdhdg_set_communicator, integer(handle, "the communicator"))
        self._is_distributed = True
