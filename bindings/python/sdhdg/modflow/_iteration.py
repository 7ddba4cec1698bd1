"""One time step: MODFLOW's outer iteration, with the lakes inside it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arguments import Floats
from ._errors import ConvergenceError
from ._ghb import Entries, entries
from ._lake import Clock
from ._search import Search
from ._simulation import Simulation
from ._water import Response, Water

_ROUND_OFF = 8 * np.finfo(float).eps
_DRY_NOISE = 1e-10
"""In metres of head. A dry lake has no flow to measure a mismatch by."""
_FREE_SHORE_ITERATIONS = 30
"""After these, recharge stays where it is: switching it at the shore could go on for ever."""


class Outcome(NamedTuple):
    iterations: int
    responses: list[Response]


class Iteration:
    """The unknowns of each lake are its stage, and then the water's head on each connection."""

    def __init__(
        self, simulation: Simulation, waters: Sequence[Water], tolerance: float, most: int
    ) -> None:
        self._simulation, self._waters = simulation, waters
        self._tolerance, self._most = tolerance, most
        self._sizes = [1 + len(water.connections.nodes) for water in waters]
        self._least = np.repeat([water.lowest for water in waters], self._sizes)

    def converge(self, clock: Clock) -> Outcome:
        simulation, waters = self._simulation, self._waters
        guess = np.repeat([water.begin_step(clock) for water in waters], self._sizes)
        search = Search(len(guess), len(waters))
        for count in range(1, self._most + 1):
            guesses = np.split(guess, np.cumsum(self._sizes)[:-1])
            given = [self._offer(w, own, count) for w, own in zip(waters, guesses, strict=True)]
            has_converged = simulation.iterate()
            responses, mismatches = [], []
            for water, own, ghb in zip(waters, guesses, given, strict=True):
                booked = ghb.seepage(simulation.heads) * (simulation.states[ghb.nodes] > 0)
                responses.append(water.respond(own[0], own[1:], booked))
                mismatches.append(_mismatch(water, responses[-1], booked))
            if has_converged and max(mismatches) <= self._tolerance:
                pairs = zip(waters, responses, strict=True)
                if not any([water.follow(response.stage) for water, response in pairs]):
                    return Outcome(count, responses)
                search = Search(len(guess), len(waters))
                continue
            image = np.concatenate([[r.stage, *r.heads] for r in responses])
            guess = np.maximum(search.next_guess(guess, image), self._least)
        raise self._failure(clock, has_converged, responses, mismatches)

    def _failure(
        self,
        clock: Clock,
        has_converged: bool,
        responses: list[Response],
        mismatches: Sequence[float],
    ) -> ConvergenceError:
        worst = int(np.argmax(mismatches))
        water, response = self._waters[worst], responses[worst]
        cause = (
            f"MODFLOW and {water.name} still differ by {mismatches[worst]:.1e} of the flow, at the "
            f"stage {response.stage:g}. Check that a balance exists, or raise max_iterations or "
            "tolerance"
        )
        if water.balance.is_dry(response.stage) and response.budget["inflow"] < 0:
            cause = f"{water.name} runs dry, since more is withdrawn than reaches it"
        elif not has_converged:
            change, cell = self._simulation.largest_change()
            cause = (
                f"MODFLOW's own criteria are not met, and its last change of head was {change:.3g} "
                f"in the cell {cell}. Check that the aquifer can supply its wells, and the "
                "settings of IMS, or raise max_iterations"
            )
        return ConvergenceError(f"{clock} did not converge in {self._most} iterations: {cause}")

    def _offer(self, water: Water, guess: Floats, count: int) -> Entries:
        simulation, connections = self._simulation, water.connections
        state = simulation.heads, simulation.states, simulation.is_newton
        ghb = entries(water.basin, connections, guess[1:], *state)
        simulation.set_ghb(water.name, ghb)
        if count <= _FREE_SHORE_ITERATIONS:
            simulation.cover(water.basin, guess[0])
        return ghb


def _mismatch(water: Water, response: Response, booked: Floats) -> float:
    """What the two sides disagree on, and what the lake's budget lacks, over the flows."""
    terms = np.array(list(response.budget.values()))
    slope = water.connections.conductances.sum()
    storage = water.basin.areas.sum() / water.balance.duration
    noise = _ROUND_OFF * max(abs(response.stage), abs(water.basin.bottom))
    if water.balance.is_dry(response.stage):
        noise += _DRY_NOISE / water.basin.aquifer.metres
    tiny = np.finfo(float).tiny
    exchange = np.abs(response.seepage - booked).sum() - noise * slope
    balance = abs(terms.sum()) - noise * (slope + storage)
    return max(exchange / (np.abs(booked).sum() + tiny), balance / (np.abs(terms).sum() + tiny), 0)
