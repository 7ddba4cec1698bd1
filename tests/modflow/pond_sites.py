"""A pond over a pumped aquifer, as a FloPy model."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import flopy
import numpy as np
import pond_plans as plans

from sdhdg.modflow import Lake

METRES = {"meters": 1.0, "feet": 0.3048, "centimeters": 0.01}
DAYS = {"days": 1.0, "seconds": 1 / 86400, "years": 365.25}


@dataclass
class Site:
    """Figures are in metres and days, and `m` and `d` turn them into the model's units.

    Water flows from a constant head in the west to a general head in the east. The well is idle in
    the first stress period, which is steady. The pond replaces part of the two top layers.
    """

    folder: Path
    grid: str = "dis"
    length: str = "meters"
    time: str = "days"
    on_map: bool = False
    uneven: bool = False
    convertible: bool = False
    newton: bool = False
    transient: bool = False
    pumping: float = 1500
    complexity: str = "simple"

    def __post_init__(self):
        self.m, self.d = m, d = 1 / METRES[self.length], 1 / DAYS[self.time]
        mf6 = flopy.mf6
        self.simulation = mf6.MFSimulation(sim_ws=self.folder, verbosity_level=0)
        later = [(60 * d, 4, 1.5), (40 * d, 2, 1)] if self.transient else [(d, 1, 1)]
        periods = [(d, 1, 1), *later]
        self.period_count = len(periods)
        mf6.ModflowTdis(
            self.simulation, time_units=self.time, nper=len(periods), perioddata=periods
        )
        self.ims = mf6.ModflowIms(
            self.simulation,
            complexity=self.complexity,
            linear_acceleration="bicgstab" if self.newton or self.complexity != "simple" else "cg",
        )
        self.model = model = mf6.ModflowGwf(
            self.simulation, "site", newtonoptions="under_relaxation" if self.newton else None
        )
        self._add_grid()
        x, y = self.x, self.y
        patches = np.exp(0.8 * np.sin(x / 90) * np.cos(y / 130))
        k = m / d * np.multiply.outer([8, 4, 10, 15], patches)
        mf6.ModflowGwfnpf(model, k=k, k33=0.1, k33overk=True, icelltype=int(self.convertible))
        mf6.ModflowGwfic(model, strt=98 * m)
        mf6.ModflowGwfsto(
            model,
            ss=1e-4 / m,
            sy=0.15,
            iconvert=int(self.convertible),
            steady_state={0: True},
            transient={1: True} if self.transient else None,
        )
        west = [((2, *column), 98.5 * m) for column in np.argwhere(x < 60).tolist()]
        east = [((2, *column), 97 * m, 400 * m * m / d) for column in np.argwhere(x > 940).tolist()]
        mf6.ModflowGwfchd(model, stress_period_data=west)
        mf6.ModflowGwfghb(model, stress_period_data=east, save_flows=True)
        self.well = (3, *self.column_at(720, 470))
        rates = [0, -self.pumping * m**3 / d, -self.pumping / 3 * m**3 / d]
        wells = {period: [(self.well, rates[period])] for period in range(len(periods))}
        mf6.ModflowGwfwel(model, stress_period_data=wells)
        mf6.ModflowGwfrcha(model, recharge=4e-4 * m / d)
        mf6.ModflowGwfoc(
            model,
            head_filerecord="site.hds",
            budget_filerecord="site.cbc",
            saverecord=[("head", "all"), ("budget", "all")],
        )
        self.pond = self.bowl(470, 520, 165)

    def add_ramp(self):
        """A second well, whose rate is a time series."""
        well = flopy.mf6.ModflowGwfwel(self.model, stress_period_data=[(self.well, "q")], pname="q")
        well.ts.initialize(
            filename="ramp.ts",
            timeseries=[(0, 0), (1, 0), (101, -3000)],
            time_series_namerecord="q",
            interpolation_methodrecord="linear",
        )

    def _add_grid(self):
        m = self.m
        if self.grid == "dis":
            self.x, self.y = np.meshgrid(
                np.cumsum(plans.WIDTHS) - plans.WIDTHS / 2,
                plans.SIZE - np.cumsum(plans.HEIGHTS) + plans.HEIGHTS / 2,
            )
            package = flopy.mf6.ModflowGwfdis
            plan: dict[str, Any] = {"nrow": len(plans.HEIGHTS), "ncol": len(plans.WIDTHS)}
            plan |= {"delr": m * plans.WIDTHS, "delc": m * plans.HEIGHTS}
        else:
            points, rings, centres = getattr(plans, self.grid)()
            self.x, self.y = centres.T
            package = flopy.mf6.ModflowGwfdisv
            plan = {"ncpl": len(rings), "nvert": len(points)}
            plan["vertices"] = [[v, *point] for v, point in enumerate((m * points).tolist())]
            plan["cell2d"] = [[c, *(m * centres[c]), len(r), *r] for c, r in enumerate(rings)]
        wave = self.uneven * np.sin(self.x / 110 + 1) * np.sin(self.y / 170)
        levels = m * np.array(
            [z + a * wave for z, a in [(101, 0.6), (95, 0.9), (92, -0.7), (82, 3), (60, 4)]]
        )
        if self.on_map:
            plan |= {"xorigin": 612_345.6 * m, "yorigin": 5_432_109.8 * m, "angrot": 27.5}
        self.dis = package(
            self.model, nlay=4, top=levels[0], botm=levels[1:], length_units=self.length, **plan
        )

    def column_at(self, x, y):
        nearest = np.argmin(np.hypot(self.x - x, self.y - y))
        return tuple(int(index) for index in np.unravel_index(nearest, self.x.shape))

    def bowl(self, x, y, radius):
        """Cells in the first layer, and in the middle those of the second."""
        distance = np.hypot(self.x - x, self.y - y)
        return np.array([distance < share * radius for share in (1, 0.6, 0, 0)])

    def lake(self, cells=None, stage=98.0, leakance=0.1, rain=0.003, evaporation=0.002, **more):
        speed = self.m / self.d
        return Lake(
            self.pond if cells is None else cells,
            stage * self.m if np.isscalar(stage) else stage,
            leakance=None if leakance is None else leakance / self.d,
            rain=np.multiply(rain, speed),
            evaporation=np.multiply(evaporation, speed),
            **more,
        )
