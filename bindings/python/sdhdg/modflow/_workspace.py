"""Writing a copy of the simulation, with the lakes in it, to a folder of its own."""

import copy
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._extras import require
from ._aquifer import package_of
from ._basin import Connections
from ._errors import ModelError
from ._packages import make_room
from ._site import Site

_MARKER = ".sdhdg"
_OUTPUT = re.compile(rb"""(?im)(?:\bFILEOUT|^\s*LIST)[ \t]+(?:'([^'\n]+)'|"([^"\n]+)"|(\S+))""")


def solution_of(model: Any) -> tuple[int, Any]:
    """The number, from 1, and the IMS package of the solution that holds the model."""
    names = model.simulation.name_file
    groups = names.solutiongroup.get_active_key_list()
    if len(groups) > 1 or any((names.mxiter.get_data(key) or 1) > 1 for key, *_ in groups):
        raise ModelError("MODFLOW's API takes one solution group, with an MXITER of 1")
    for number, record in enumerate(names.solutiongroup.get_data(0) if groups else [], 1):
        if model.name.lower() in [str(name).lower() for name in tuple(record)[2:]]:
            return number, model.simulation.get_solution_package(record[1])
    raise ModelError(f"no IMS package solves the model {model.name}")


def copy_of(simulation: Any) -> Any:
    """Shares FloPy's definitions of the input, which are constant and took most of the time."""
    owners = [simulation, *map(simulation.get_model, simulation.model_names)]
    definitions = [owner.structure for owner in [*owners, *_packages(simulation)]]
    for package in _packages(simulation):
        for block in package.structure.blocks.values():
            definitions += [block, *block.data_structures.values()]
    return copy.deepcopy(simulation, {id(definition): definition for definition in definitions})


def write_copy(coupled: Any, site: Site, folder: Path, max_iterations: int) -> None:
    """Moves the copy of a model to the folder, and puts the lakes in it."""
    simulation = coupled.simulation
    _claim(folder, Path(simulation.sim_path))
    settings = simulation.simulation_data
    settings.verbosity_level = type(settings.verbosity_level).quiet
    settings.float_precision, settings.float_characters = 16, 24
    settings.set_sci_note_upper_thres(0)
    # This also reads all external files, so no later change can reach one of them.
    simulation.set_sim_path(folder)

    for basin in site.basins:
        make_room(coupled, basin)
    dis = package_of(coupled, "dis", "disv")
    if any(basin.cells.any() for basin in site.basins):
        dis.idomain.set_data(site.idomain.reshape(site.aquifer.shape).astype(np.int32))
    for basin, connections in zip(site.basins, site.connections, strict=True):
        _add_ghb(coupled, basin.name, connections)
    solution_of(coupled)[1].outer_maximum = max_iterations

    inputs = [_inside(folder, package.get_file_path()) for package in _packages(simulation)]
    simulation.write_simulation(silent=True)
    for path in inputs:
        for names in _OUTPUT.findall(path.read_bytes()) if path.exists() else []:
            _inside(folder, b"".join(names).decode())


def _claim(folder: Path, original: Path) -> None:
    if folder == original.resolve():
        raise ModelError(f"the workspace {folder} is the model's own folder; choose another")
    is_free = not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))
    if not is_free and not (folder / _MARKER).exists():
        raise ModelError(f"the workspace {folder} holds other files; choose a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARKER).write_text("sdhdg.modflow overwrites the files in this folder.\n")


def _packages(simulation: Any) -> Iterator[Any]:
    yield from [simulation.name_file, *simulation.sim_package_list]
    for name in simulation.model_names:
        model = simulation.get_model(name)
        yield from [model.name_file, *model.packagelist]


def _inside(folder: Path, name: str) -> Path:
    """Makes room for one of the copy's files."""
    path = (folder / name).resolve()
    if not path.is_relative_to(folder):
        raise ModelError(
            f"the model names the file {name}, which lies outside its folder, and which the "
            "coupled run would overwrite; give it a path inside"
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _add_ghb(model: Any, name: str, connections: Connections) -> None:
    rows = zip(connections.cell_ids, connections.tops, connections.conductances, strict=True)
    require("flopy", "modflow").mf6.ModflowGwfghb(
        model,
        pname=name,
        filename=f"{name}.sdhdg.ghb",
        save_flows=True,
        stress_period_data=list(rows),
    )
