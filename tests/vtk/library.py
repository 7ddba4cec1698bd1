"""The C API through ctypes: as much as the tests of the VTK files need."""

import ctypes
import os
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
HEADER = (ROOT / "include/sdhdg.h").read_text()
sdhdg = SimpleNamespace(
    **{name: int(value) for name, value in re.findall(r"SDHDG_(\w+) = (-?\d+)", HEADER)}
)
Index = ctypes.c_int64
library = ctypes.CDLL(os.environ["SDHDG_LIBRARY"])
library.sdhdg_last_error.restype = ctypes.c_char_p


def to_c(argument):
    if isinstance(argument, np.ndarray):
        assert argument.flags.c_contiguous
        return argument.ctypes
    if isinstance(argument, str | Path):
        return os.fsencode(argument)
    return ctypes.c_double(argument) if isinstance(argument, float) else argument


class Solver:
    """solver.name(...) calls sdhdg_name(handle, ...), and raises if that fails."""

    def __init__(self):
        self.handle = ctypes.c_void_p()
        assert library.sdhdg_create(ctypes.byref(self.handle)) == sdhdg.OK

    def __getattr__(self, name):
        def call(*arguments):
            if getattr(library, f"sdhdg_{name}")(self.handle, *map(to_c, arguments)) != sdhdg.OK:
                raise RuntimeError(library.sdhdg_last_error(self.handle))

        return call

    def close(self):
        library.sdhdg_destroy(ctypes.byref(self.handle))

    def set(self, quantity, tag, *values):
        self.set_constant(quantity, tag, len(values), np.array(values, dtype=float))

    def fields(self, points):
        """Velocity and pressure at points [n][dim]."""
        points = np.ascontiguousarray(points)
        velocity, pressure = np.empty(points.shape), np.empty(len(points))
        self.evaluate(sdhdg.ALL, Index(len(points)), points, velocity, pressure)
        return velocity, pressure

    def on_facets(self, name, tag, *region, components=1):
        count = Index()
        self.get_facet_count(tag, ctypes.byref(count))
        values = np.empty((count.value, components))
        getattr(self, f"get_facet_{name}")(tag, *region, count, values)
        return values
