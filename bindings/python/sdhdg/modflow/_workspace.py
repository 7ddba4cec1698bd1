"""Writing a copy of the simulation, with the lakes in it, to a folder of its own."""

import copy
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._extras import require
from ._basin import Basin, Connections
from ._errors import ModelError
from ._site import Site

_MARKER = ".sdhdg"
_ON_LAND_ONLY = {"rch", "evt"}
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


def write_copy(model: Any, site: Site, folder: Path, max_iterations: int) -> Any:
    """Returns the copy of the model."""
    _claim(folder, Path(model.simulation.sim_path))
    simulation = copy.deepcopy(model.simulation)
    settings = simulation.simulation_data
    settings.verbosity_level = type(settings.verbosity_level).quiet
    settings.float_precision, settings.float_characters = 16, 24
    settings.set_sci_note_upper_thres(0)
    simulation.set_sim_path(folder)
    coupled = simulation.get_model(model.name)

    for basin in site.basins:
        _clear(coupled, basin)
    dis = coupled.get_package("dis") or coupled.get_package("disv")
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
    return coupled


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


def _clear(model: Any, basin: Basin) -> None:
    """Takes recharge and evapotranspiration off a lake's cells, and refuses other stresses."""
    cells = {basin.aquifer.cell_id(node) for node in np.flatnonzero(basin.cells)}
    for package in model.packagelist if cells else []:
        data: Any = getattr(package, "stress_period_data", None)
        for period, records in ((data and data.get_data()) or {}).items():
            if "cellid" not in (getattr(getattr(records, "dtype", None), "names", None) or ()):
                continue
            is_wet = np.array([tuple(cell) in cells for cell in records["cellid"]], bool)
            if is_wet.any() and package.package_type not in _ON_LAND_ONLY:
                raise ModelError(
                    f"the {package.package_type.upper()} package {package.package_name} has an "
                    f"entry in the cell {records['cellid'][is_wet][0]}, which is water of "
                    f"{basin.name}; remove it, or make it the lake's inflow or fixed stage"
                )
            if is_wet.any():
                data.set_data({period: records[~is_wet] if not is_wet.all() else []})


def _add_ghb(model: Any, name: str, connections: Connections) -> None:
    rows = zip(connections.cell_ids, connections.tops, connections.conductances, strict=True)
    require("flopy", "modflow").mf6.ModflowGwfghb(
        model,
        pname=name,
        filename=f"{name}.sdhdg.ghb",
        save_flows=True,
        stress_period_data=list(rows),
    )
