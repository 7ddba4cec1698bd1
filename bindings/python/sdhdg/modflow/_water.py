"""The library's side of the coupling: the flow in one lake.

Everything is in the model's own units, with heads as pressures. So the water weighs 1, its
viscosity is the kinematic one over g, and a resistance is a time.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from .._arguments import Floats
from .._constants import Quantity
from .._errors import Error
from .._solver import Solver
from ._aquifer import GRAVITY
from ._balance import Balance
from ._basin import Basin, Connections
from ._errors import ModelError
from ._lake import Clock, Lake, counted, finite, scheduled
from ._mesh import BED, SURFACE, LakeMesh, inlet_tag

_MOST_LAYERS = 100
_REMESH_RATIO = 1.05
_LEAST_MESH_DEPTH = 0.01
"""In metres, for a lake that has dried up."""
_RESERVED_OPTIONS = {
    "time_scheme": "MODFLOW steps by backward Euler",
    "convection": "its water has no inertia",
    "turbulence": "its water has no inertia; give it an eddy viscosity",
}


class Response(NamedTuple):
    """What the lake makes of a guess. `seepage` is its own flow into each connection."""

    stage: float
    heads: Floats
    seepage: Floats
    budget: Mapping[str, float]


class Water:
    """`stage` is that at the end of the last step.

    It can sink to `lowest`, where the last seepage stops. A bank may reach below the deepest bed.
    """

    def __init__(self, lake: Lake, basin: Basin, connections: Connections) -> None:
        self.name, self.basin, self.connections = basin.name, basin, connections
        self.lowest = min(basin.bottom, float(connections.bottoms.min()))
        self._is_fixed = bool(lake.fixed)
        aquifer, of = basin.aquifer, f"of {self.name}"
        periods = aquifer.period_count
        if not self._is_fixed:
            finite(lake.stage, f"the stage {of}, which is not fixed,")
        self._stages = scheduled(lake.stage, f"the stage {of}", periods, at_first=None)
        self._rain = scheduled(lake.rain, f"the rain {of}", periods, least=0)
        self._evaporation = scheduled(lake.evaporation, f"the evaporation {of}", periods, least=0)
        self._inflow = scheduled(lake.inflow, f"the inflow {of}", periods)
        self._inlets = {
            basin.position(column): scheduled(rate, f"the inlet {column} {of}", periods)
            for column, rate in lake.inlets.items()
        }
        self._layer_count = counted(lake.layers, f"the layers {of}", _MOST_LAYERS)
        viscosity = finite(lake.viscosity, f"the viscosity {of}", 1e-9)
        self._viscosity = viscosity / GRAVITY / aquifer.metres / aquifer.seconds
        self.stage = self._given_stage(0, 0.0)
        for key in lake.options.keys() & _RESERVED_OPTIONS.keys():
            raise ModelError(f"{self.name} cannot take the option {key}: {_RESERVED_OPTIONS[key]}")
        with self._naming_the_lake():
            self.solver = Solver(**lake.options)
            self._build(self._depth_at(self.stage))

    @contextmanager
    def _naming_the_lake(self) -> Iterator[None]:
        try:
            yield
        except ModelError:
            raise
        except Error as error:
            raise type(error)(f"in {self.name}: {error}") from None

    def _given_stage(self, period: int, time: float) -> float:
        stage = self._stages(period, time)
        if stage < self.basin.bottom:
            place = "on top of the model" if self.basin.is_on_top else "in its cells"
            raise ModelError(
                f"the stage of {self.name} is {stage:g}, and its lowest bed {place} is at "
                f"{self.basin.bottom:g}; a stage is an elevation, and no lower than that"
            )
        return stage

    def _depth_at(self, stage: float) -> float:
        return max(stage - self.basin.bottom, _LEAST_MESH_DEPTH / self.basin.aquifer.metres)

    def _build(self, depth: float) -> None:
        solver, connections = self.solver, self.connections
        self._mesh = mesh = LakeMesh(
            solver, self.basin, connections, depth, self._layer_count, list(self._inlets)
        )
        self._conductances = mesh.sum_on_facets(connections.conductances)
        # The friction of Beavers and Joseph, mu / sqrt(K), with K the mobility times mu.
        along = np.tile([1.0, 0, 0], (len(connections.nodes), 1))
        mobilities = self.basin.aquifer.conductivity(connections.nodes, along)
        self._frictions = self._mean_on_facets(np.sqrt(self._viscosity / mobilities))
        solver.set(Quantity.VISCOSITY, self._viscosity)
        solver.set(Quantity.BC_FREE_SURFACE, 1.0, on=SURFACE)

    def _mean_on_facets(self, values: Floats) -> Floats:
        return self._mesh.sum_on_facets(self.connections.conductances * values) / self._conductances

    def begin_step(self, clock: Clock) -> float:
        """Returns a first guess of the stage."""
        when = clock.period, clock.time
        self._inlet_rates = [rate(*when) for rate in self._inlets.values()]
        self._held = self._given_stage(*when) if self._is_fixed else None
        self.balance = Balance(
            self.basin,
            self.lowest,
            self.stage,
            np.inf if clock.is_steady else clock.duration,
            self._rain(*when),
            self._evaporation(*when),
            self._inflow(*when) + sum(self._inlet_rates),
        )
        self._set_step_data(clock.time)
        return self.stage if self._held is None else self._held

    def _set_step_data(self, time: float) -> None:
        solver = self.solver
        solver.time = time
        for number, rate in enumerate(self._inlet_rates):
            areas, _, normals = solver.face_geometry()
            faces = solver.facet_faces(inlet_tag(number))
            velocities = -rate / areas[faces].sum() * normals[faces]
            solver.set_array(Quantity.BC_VELOCITY, velocities, on=inlet_tag(number))

    def follow(self, stage: float) -> bool:
        """Meshes the lake anew if its depth has changed much, and says whether it did."""
        depth, time = self._depth_at(stage), self.solver.time
        if 1 / _REMESH_RATIO <= depth / self._mesh.depth <= _REMESH_RATIO:
            return False
        with self._naming_the_lake():
            self._build(depth)
        self._set_step_data(time)
        return True

    def respond(self, guess: float, heads: Floats, seepage: Floats) -> Response:
        """Solves the lake, given that `seepage` enters the aquifer from water at these heads.

        Each facet gets the pressure that would draw that flow through its resistance. Where the
        bed is wet on both sides, that is the aquifer's head.
        """
        solver, mesh, conductance = self.solver, self._mesh, self._conductances.sum()
        stage = self._held
        if stage is None:
            stage = self.balance.level(guess, seepage.sum(), conductance)
        wet_area = self.balance.wet_area(stage)
        # The solve is steady, and all that comes through the surface or from storage is an inflow.
        # So the shore may move, and a new length of step needs no new factors.
        net_loss = seepage.sum() + conductance * (stage - guess)
        solver.set(Quantity.LAKE_INFLOW, net_loss - sum(self._inlet_rates), on=SURFACE)

        drawn = mesh.sum_on_facets(seepage)
        guessed = self._mean_on_facets(heads)
        pressures = guessed - drawn / self._conductances
        law = np.stack([pressures, mesh.areas / self._conductances, self._frictions], axis=1)
        solver.set_array(Quantity.BC_POROUS, law, on=BED)
        with self._naming_the_lake():
            solver.solve()
        rises = (solver.facet_flux(BED) - drawn) / self._conductances
        found = mesh.mean_on_connections(guessed + rises)
        own = seepage + self.connections.conductances * (found - heads)

        surface = solver.lake_stage(SURFACE)
        if self._held is None:
            terms = self.balance.terms(surface, wet_area, own)
            return Response(surface, found, own, terms | {"supply": 0.0})
        terms = self.balance.terms(stage, wet_area, own)
        return Response(
            stage, found + (stage - surface), own, terms | {"supply": -sum(terms.values())}
        )
