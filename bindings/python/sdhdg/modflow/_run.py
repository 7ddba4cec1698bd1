"""A coupled run, from start to end."""

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from .._arguments import PathLike
from .._errors import SolverWarning
from ._basin import Connections
from ._errors import ConvergenceError, ModflowError
from ._iteration import Iteration
from ._lake import Lake, counted, finite
from ._process import Process, find_library
from ._results import Result
from ._simulation import Simulation
from ._site import Site
from ._water import Water
from ._workspace import copy_of, solution_of, write_copy

_MOST_ITERATIONS = 100_000


def connections(model: Any, lakes: Lake | Iterable[Lake]) -> dict[str, Connections]:
    """Where each lake meets the aquifer, by the lake's name. It needs no libmf6."""
    site = Site(model, lakes)
    return {basin.name: own for basin, own in zip(site.basins, site.connections, strict=True)}


def run(
    model: Any,
    lakes: Lake | Iterable[Lake],
    libmf6: PathLike | None = None,
    *,
    workspace: PathLike | None = None,
    tolerance: float = 1e-9,
    max_iterations: int = 300,
    on_step: Callable[[Result], object] | None = None,
) -> Result:
    """Runs a copy of a FloPy groundwater model's simulation, with lakes that sdhdg solves.

    `libmf6` is the path to MODFLOW's library, by default that in SDHDG_LIBMF6. The copy and its
    output go to `workspace`, or to a temporary folder that lasts as long as the result's model. A
    step ends when MODFLOW has converged, and it and each lake agree on the seepage to `tolerance`
    of its size. `on_step` then gets the result so far.
    """
    tolerance = finite(tolerance, "tolerance", 0)
    max_iterations = counted(max_iterations, "max_iterations", _MOST_ITERATIONS)
    site = Site(model, lakes)
    solution_of(model)
    waters = list(map(Water, site.lakes, site.basins, site.connections))
    library = find_library(libmf6)

    name = tempfile.mkdtemp(prefix="sdhdg-modflow-") if workspace is None else workspace
    folder = Path(os.fsdecode(name)).expanduser().resolve()
    result = Result(waters, folder)
    # The result holds the copy, whose output a user may still read after dropping the result.
    copy = copy_of(model.simulation)
    if workspace is None:
        weakref.finalize(copy, shutil.rmtree, folder, ignore_errors=True)
    result.model = coupled = copy.get_model(model.name)
    write_copy(coupled, site, folder, max_iterations)

    with closing(Process(library, folder)) as process:
        simulation = Simulation(process, coupled, site.aquifer, site.idomain)
        iteration = Iteration(simulation, waters, tolerance, max_iterations)
        try:
            _take_steps(site, simulation, iteration, waters, result, on_step)
        except ConvergenceError as error:
            error.result = result if result.iterations else None
            # This completes MODFLOW's listing, and the output of the earlier steps.
            with suppress(ModflowError):
                process.call("finalize")
            raise
        process.call("finalize")
    return result


def _take_steps(
    site: Site,
    simulation: Simulation,
    iteration: Iteration,
    waters: list[Water],
    result: Result,
    on_step: Callable[[Result], object] | None,
) -> None:
    warned: set[tuple[str, str]] = set()

    def warn_once(water: Water, kind: str, text: str) -> None:
        if (water.name, kind) not in warned:
            warned.add((water.name, kind))
            warnings.warn(f"{water.name} {text}", SolverWarning, stacklevel=4)

    rims = [basin.rim(site.idomain) for basin in site.basins]
    for clock in simulation.steps():
        iterations, responses = iteration.converge(clock)
        simulation.end_step(clock)
        for water, response, rim in zip(waters, responses, rims, strict=True):
            water.stage = response.stage
            result.lakes[water.name]._record(response, simulation.booked(water.name))
            simulation.rest_ghb(water.name, water.connections)
            if response.stage > rim:
                text = f"stands at {response.stage:g} in {clock}, above its lowest bank at {rim:g}"
                warn_once(water, "rim", f"{text}; it does not spill, as if it had walls")
            nodes = water.connections.nodes
            for node in nodes[simulation.states[nodes] < 0][:1]:
                text = f"touches the constant-head cell {site.aquifer.cell_id(node)}"
                warn_once(water, "constant", f"{text}, with which MODFLOW exchanges no water")
        result._times.append(clock.time)
        result._iterations.append(iterations)
        result.heads = simulation.grid_heads()
        if on_step is not None:
            on_step(result)
