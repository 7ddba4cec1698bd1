#!/usr/bin/env python3
"""A well draws on a pond: MODFLOW 6 solves the aquifer, and sdhdg the pond.

Set SDHDG_LIBMF6 to the path of libmf6.so. Units are metres and days.
"""

from typing import Any

import flopy
import numpy as np

from sdhdg import modflow

WELL = (2, 17, 24)


def build_model() -> Any:
    """Plain FloPy: a steady period with no pumping, and then a year with it."""
    simulation = flopy.mf6.MFSimulation(sim_name="pond")
    periods = [(1, 1, 1), (365, 12, 1.3)]
    flopy.mf6.ModflowTdis(simulation, time_units="days", nper=2, perioddata=periods)
    flopy.mf6.ModflowIms(simulation, linear_acceleration="bicgstab")
    gwf = flopy.mf6.ModflowGwf(simulation, modelname="pond", newtonoptions="under_relaxation")
    grid = {"nlay": 3, "nrow": 30, "ncol": 36, "delr": 20, "delc": 20}
    flopy.mf6.ModflowGwfdis(gwf, length_units="meters", top=101, botm=[96, 94, 70], **grid)
    flopy.mf6.ModflowGwfnpf(gwf, icelltype=1, k=[5, 5, 12], k33=1)
    flopy.mf6.ModflowGwfsto(gwf, iconvert=1, sy=0.2, steady_state={0: True}, transient={1: True})
    flopy.mf6.ModflowGwfic(gwf, strt=98)
    sides = [((2, row, column), head) for row in range(30) for column, head in [(0, 99), (35, 98)]]
    flopy.mf6.ModflowGwfchd(gwf, stress_period_data=sides)
    flopy.mf6.ModflowGwfwel(gwf, stress_period_data={1: [(WELL, -1200)]})
    flopy.mf6.ModflowGwfrcha(gwf, recharge=3e-4)
    flopy.mf6.ModflowGwfoc(gwf, head_filerecord="pond.hds", saverecord=[("head", "all")])
    return gwf


def couple(gwf: Any) -> modflow.Result:
    x, y = gwf.modelgrid.xcellcenters, gwf.modelgrid.ycellcenters
    distance = np.hypot((x - 300) / 1.4, y - 320)
    cells = np.zeros(gwf.modelgrid.shape, bool)
    cells[0], cells[1] = distance < 100, distance < 60

    pond = modflow.Lake(cells, stage=98.5, leakance=0.1, rain=0.002, evaporation=0.003)
    result = modflow.run(gwf, pond)

    budget = result.lake.budget
    for day, stage, loss in zip(result.times, result.lake.stage, budget["to_aquifer"], strict=True):
        print(f"day {day:3.0f}: stage {stage:.3f} m, seepage out of the pond {-loss:3.0f} m3/d")
    return result


if __name__ == "__main__":
    couple(build_model())
