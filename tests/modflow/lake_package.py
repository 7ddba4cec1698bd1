"""The same lakes in MODFLOW's own lake package, connected by FloPy's own tool."""

import copy
import os
from contextlib import closing
from typing import Any, NamedTuple

import flopy
import numpy as np
import pytest
from flopy.mf6.utils import get_lak_connections

from sdhdg.modflow import _workspace
from sdhdg.modflow._process import Process, find_library


class Run(NamedTuple):
    heads: Any
    stages: Any
    iterations: list[int]


def lake_connections(model, lakes):
    """The idomain, and the rows of LAK's connection data for each lake."""
    grid = copy.deepcopy(model.modelgrid)
    grid.set_coord_info(xoff=0, yoff=0, angrot=0, merge_coord_info=False)
    given = model.dis.idomain.array if model.dis.idomain.has_data() else np.ones(grid.shape, int)
    masks = [np.asarray(lake.cells) for lake in lakes]
    is_water = np.any([np.zeros(grid.shape)] + [m for m in masks if m.shape == grid.shape], axis=0)
    idomain, tables = np.where(is_water, 0, given), []
    for lake, mask in zip(lakes, masks, strict=True):
        # The tool does not look past pass-through cells, so they are followed here.
        seen = np.where(mask, 1, np.abs(idomain)) if mask.shape == grid.shape else np.abs(idomain)
        rows = []
        for row in get_lak_connections(grid, np.where(mask, 0, -1), seen, bedleak=1.0)[2]:
            layer, *column = row[2]
            while row[3] == "vertical" and idomain[(layer, *column)] < 0:
                layer += 1
            if idomain[(layer, *column)] > 0:
                leakance = "none" if lake.leakance is None else lake.leakance
                rows.append([(layer, *column), row[3], leakance, *row[5:]])
        tables.append(rows)
    return idomain, tables


def sealed_floors(idomain, lake, rows):
    """LAK's area is that of its vertical connections, so a column on an inactive cell needs one."""
    mask = np.asarray(lake.cells)
    plan = mask.any(axis=0) if mask.shape == idomain.shape else mask
    floored = {row[0][1:] for row in rows if row[1] == "vertical"}
    for column in sorted(set(map(tuple, np.argwhere(plan).tolist())) - floored):
        layer = int(np.argmax(idomain[(slice(None), *column)] > 0))
        yield [(layer, *column), "vertical", 0.0, 0.0, 0.0, 0.0, 0.0]


def copy_of(model, folder):
    """With tight criteria, so that MODFLOW's own error does not count."""
    simulation = _workspace.copy_of(model.simulation)
    simulation.set_sim_path(folder)
    simulation.simulation_data.float_precision = 15
    simulation.simulation_data.float_characters = 23
    twin = simulation.get_model(model.name)
    ims = twin.get_ims_package()
    ims.outer_maximum, ims.inner_maximum = 3000, 300
    ims.outer_dvclose, ims.inner_dvclose = 1e-8, 1e-10
    return twin


def run_alone(model, lake_count=0):
    """MODFLOW iterates by itself, as its executable does."""
    model.simulation.write_simulation(silent=True)
    stages, iterations = [], []
    with closing(Process(find_library(None), model.simulation.sim_path)) as process:
        process.call("initialize")
        while process.has_steps_left():
            process.call("update")
            assert process.read("SLN_1/ICNVG")[0] == 1
            iterations.append(int(process.read("SLN_1/IOUTTOT_TIMESTEP")[0]))
            stages.append(process.read(f"{model.name}/LAK/XNEWPAK") if lake_count else [])
        process.call("finalize")
    return Run(saved_heads(model), np.array(stages), iterations)


def saved_heads(model):
    """Of every time step, with NaN where a cell is inactive or dry."""
    with model.output.head() as file:
        heads = file.get_alldata().reshape(-1, *model.modelgrid.shape)
    return np.where(np.abs(heads) < 1e29, heads, np.nan)


def with_lake_package(model, lakes, folder):
    """Schedules must be numbers or lists."""
    twin = copy_of(model, folder)
    idomain, tables = lake_connections(model, lakes)
    for lake, rows in zip(lakes, tables, strict=True):
        rows += list(sealed_floors(idomain, lake, rows))
    twin.dis.idomain.set_data(idomain)
    periods: dict[int, list[Any]] = {period: [] for period in range(model.nper)}
    for period, rows in periods.items():
        for number, lake in enumerate(lakes):
            rain, evaporation, stage, *inflows = (
                float(np.broadcast_to(schedule, model.nper)[period])
                for schedule in [
                    lake.rain,
                    lake.evaporation,
                    lake.stage,
                    lake.inflow,
                    *lake.inlets.values(),
                ]
            )
            rows += [(number, "rainfall", rain), (number, "evaporation", evaporation)]
            rows += [(number, "inflow", max(sum(inflows), 0))]
            rows += [(number, "withdrawal", max(-sum(inflows), 0))]
            if lake.fixed:
                rows += [(number, "status", "constant"), (number, "stage", stage)]
    flopy.mf6.ModflowGwflak(
        twin,
        pname="lak",
        nlakes=len(lakes),
        maximum_stage_change=1e-10,
        packagedata=[(n, np.ravel(lakes[n].stage)[0], len(rows)) for n, rows in enumerate(tables)],
        connectiondata=[
            (n, i, *row) for n, rows in enumerate(tables) for i, row in enumerate(rows)
        ],
        perioddata=periods,
    )
    return run_alone(twin, len(lakes))


needs_libmf6 = pytest.mark.skipif(
    not os.environ.get("SDHDG_LIBMF6"), reason="SDHDG_LIBMF6 does not name MODFLOW 6's library"
)
