"""What a coupled run gives back."""

from pathlib import Path
from typing import Any

import numpy as np

from .._arguments import Floats
from .._solver import Solver
from ._basin import Connections
from ._water import Response, Water


class LakeResult:
    """The first axis of each array runs over the time steps."""

    solver: Solver
    """Holds the flow in the lake at the last step. Its pressures are heads."""
    connections: Connections

    def __init__(self, water: Water) -> None:
        self.solver, self.connections, self._basin = water.solver, water.connections, water.basin
        self._responses: list[Response] = []
        self._booked: list[Floats] = []

    def _record(self, response: Response, booked: Floats) -> None:
        self._responses.append(response._replace(heads=np.empty(0)))
        self._booked.append(booked)

    @property
    def stage(self) -> Floats:
        return np.array([response.stage for response in self._responses])

    @property
    def volume(self) -> Floats:
        return np.array([self._basin.volume(stage) for stage in self.stage])

    @property
    def budget(self) -> dict[str, Floats]:
        """Rates that are positive into the lake and add up to zero: rain, evaporation, inflow,
        from_aquifer, to_aquifer, storage and supply."""
        budgets = [response.budget for response in self._responses]
        return {term: np.array([budget[term] for budget in budgets]) for term in budgets[0]}

    @property
    def seepage(self) -> Floats:
        """The rate into the aquifer through each connection, as the lake has it."""
        return np.array([response.seepage for response in self._responses])

    @property
    def modflow_seepage(self) -> Floats:
        """The same, as MODFLOW has it in its budget."""
        return np.array(self._booked)


class Result:
    """The time steps so far."""

    lakes: dict[str, LakeResult]
    heads: Floats
    """At the last step, in the grid's shape, with NaN in inactive, dry and lake cells."""
    model: Any
    """The FloPy model that ran. Its `output` reads MODFLOW's files, once the run has ended."""
    workspace: Path

    def __init__(self, waters: list[Water], workspace: Path) -> None:
        self.lakes = {water.name: LakeResult(water) for water in waters}
        self.workspace = workspace
        self._times: list[float] = []
        self._iterations: list[int] = []

    @property
    def times(self) -> Floats:
        """At the end of each step."""
        return np.array(self._times)

    @property
    def iterations(self) -> list[int]:
        """MODFLOW's outer iterations in each step."""
        return list(self._iterations)

    @property
    def lake(self) -> LakeResult:
        """The only lake."""
        if len(self.lakes) > 1:
            raise AttributeError(f"there are several lakes; choose from lakes: {list(self.lakes)}")
        return next(iter(self.lakes.values()))
