"""A running MODFLOW simulation, in FloPy's numbering."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arguments import Floats, Indices
from ._aquifer import Aquifer
from ._basin import Basin, Connections
from ._errors import ConvergenceError, ModelError
from ._ghb import Entries, first_wet
from ._lake import Clock
from ._process import Process
from ._workspace import solution_of

_UNDER_A_LAKE = 10000
"""The IBOUND with which MODFLOW keeps recharge and evapotranspiration off a cell."""
_INNER_CLOSURE = 1e-12
"""In metres. The exchange cannot settle more finely than the heads do."""


class Simulation:
    """`heads` and `states`, which are IBOUND, are the latest of all nodes."""

    def __init__(self, process: Process, model: Any, aquifer: Aquifer, idomain: Indices) -> None:
        self._process, self._name, self._aquifer = process, model.name, aquifer
        self._solution = solution_of(model)[0]
        self._has_time_series = any(
            package.package_type in ("ts", "tas")
            for name in model.simulation.model_names
            for package in model.simulation.get_model(name).packagelist
        )
        self._idomain, self._nodes = idomain, np.flatnonzero(idomain > 0)
        self.heads: Floats = np.full(idomain.size, np.nan)
        self.states: Indices = np.zeros(idomain.size, np.int64)

        process.call("initialize")
        self._solution_count = process.call("get_subcomponent_count")
        self.is_newton = bool(process.read(f"{self._name}/INEWTON")[0])
        closure = f"SLN_{self._solution}/IMSLINEAR/DVCLOSE"
        process.write(closure, min(process.read(closure)[0], _INNER_CLOSURE / aquifer.metres))

    def steps(self) -> Iterator[Clock]:
        """Each is ready to be iterated, and must be ended with `end_step`."""
        process = self._process
        while process.has_steps_left():
            process.call("prepare_time_step", 0.0)
            if self._has_time_series and not process.call("advance_time_series"):
                raise ModelError(
                    "this build of libmf6 cannot advance time series in a coupled run; give "
                    "their values by stress period"
                )
            period, step, time, duration = (
                process.read(f"TDIS/{name}")[0].item() for name in ["KPER", "KSTP", "TOTIM", "DELT"]
            )
            is_steady = bool(process.read(f"{self._name}/ISS")[0])
            clock = Clock(period - 1, step - 1, time, duration, is_steady)
            for solution in range(1, self._solution):
                self._solve_alone(solution, clock)
            process.call("prepare_solve", self._solution)
            self._read_state()
            yield clock

    def _solve_alone(self, solution: int, clock: Clock) -> None:
        process, count = self._process, 1
        process.call("prepare_solve", solution)
        while not process.call("solve", solution):
            if count >= process.read(f"SLN_{solution}/MXITER")[0]:
                raise ConvergenceError(f"MODFLOW's solution {solution} did not converge in {clock}")
            count += 1
        process.call("finalize_solve", solution)

    def _read_state(self) -> None:
        # The wells of MAW follow the cells in these arrays.
        for name, values in [("X", self.heads), ("IBOUND", self.states)]:
            values[self._nodes] = self._process.read(f"{self._name}/{name}")[: len(self._nodes)]

    def set_ghb(self, package: str, entries: Entries) -> None:
        nodes = np.searchsorted(self._nodes, entries.nodes) + 1
        for name, values in zip(["NODELIST", "COND", "BHEAD"], [nodes, *entries[1:]], strict=True):
            self._process.write(f"{self._name}/{package}/{name}", values)

    def rest_ghb(self, package: str, connections: Connections) -> None:
        """At the start of a step, MODFLOW refuses a boundary head below its cell."""
        self.set_ghb(
            package, Entries(connections.nodes, connections.conductances, connections.tops)
        )

    def cover(self, basin: Basin, stage: float) -> None:
        """Says which of the cells under a lake's floor have water over them."""
        ground = basin.ground(self._idomain)
        is_covered = stage > self._aquifer.tops.ravel()[ground]
        nodes = first_wet(self._aquifer, ground, self.states)
        is_free = self.states[nodes] > 0
        states = np.where(is_covered[is_free], _UNDER_A_LAKE, 1)
        where = np.searchsorted(self._nodes, nodes[is_free])
        self._process.write(f"{self._name}/IBOUND", states, where)

    def iterate(self) -> bool:
        """One outer iteration. Says whether it met MODFLOW's own criteria."""
        self._earlier_heads = self.heads.copy()
        has_converged = self._process.call("solve", self._solution)
        self._read_state()
        return bool(has_converged)

    def largest_change(self) -> tuple[float, tuple[int, ...]]:
        """Of a head in the last iteration, and its cell."""
        changes = np.where(self.states > 0, self.heads - self._earlier_heads, 0)
        node = np.argmax(np.abs(changes))
        return float(changes[node]), self._aquifer.cell_id(node)

    def end_step(self, clock: Clock) -> None:
        self._process.call("finalize_solve", self._solution)
        for solution in range(self._solution + 1, self._solution_count + 1):
            self._solve_alone(solution, clock)
        self._process.call("finalize_time_step")

    def booked(self, package: str) -> Floats:
        """The flows into the aquifer in a package's budget, at the end of a step."""
        return np.asarray(self._process.read(f"{self._name}/{package}/SIMVALS"), np.float64)

    def grid_heads(self) -> Floats:
        return np.where(self.states != 0, self.heads, np.nan).reshape(self._aquifer.shape)
