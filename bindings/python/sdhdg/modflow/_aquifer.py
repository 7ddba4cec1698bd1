"""What the coupling needs to know of a FloPy model.

A column is a cell's number within its layer, and a node is layer * column_count + column.
"""

from typing import Any

import numpy as np

from .._arguments import Floats, Indices
from .._constants import NONE
from .._extras import require
from .._flopy import plan
from ._errors import ModelError

METRES = {"meters": 1.0, "feet": 0.3048, "centimeters": 0.01}
SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0, "years": 31557600.0}
GRAVITY = 9.80665

_UNSUPPORTED = {
    "buy": "the lake's water has one density",
    "vsc": "the bed's conductance would not follow the viscosity",
    "tvk": "the bed's conductance would not follow the conductivity",
}


def _unit(setting: Any, sizes: dict[str, float], name: str) -> float:
    unit = str(setting.get_data()).lower()
    if unit not in sizes:
        raise ModelError(
            f"the viscosity of water needs the model's units: set {name} to one of "
            f"{', '.join(sizes)}"
        )
    return sizes[unit]


def package_of(model: Any, *kinds: str) -> Any:
    """FloPy's `get_package` also takes any package whose name begins so."""
    return next((package for package in model.packagelist if package.package_type in kinds), None)


def _check_kind(model: Any) -> None:
    if not isinstance(model, require("flopy", "modflow").mf6.MFModel) or model.model_type != "gwf6":
        raise ModelError(
            f"the model must be a flopy.mf6.ModflowGwf, such as simulation.get_model(), and is a "
            f"{type(model).__name__}"
        )
    kinds = {package.package_type for package in model.packagelist}
    if not kinds & {"dis", "disv"}:
        raise ModelError("the model needs a DIS or DISV grid; DISU has no columns to put a lake in")
    if not kinds >= {"npf", "ic"} or model.simulation.get_package("tdis") is None:
        raise ModelError("the model needs an NPF and an IC package, and its simulation a TDIS")
    for kind in kinds & _UNSUPPORTED.keys():
        raise ModelError(f"the {kind.upper()} package cannot be coupled: {_UNSUPPORTED[kind]}")


class Aquifer:
    """Arrays over cells are (layers, columns). The plan is in map coordinates."""

    def __init__(self, model: Any) -> None:
        _check_kind(model)
        grid, tdis = model.modelgrid, model.simulation.get_package("tdis")
        dis = package_of(model, "dis", "disv")
        self.shape: tuple[int, ...] = tuple(int(size) for size in grid.shape)
        self.layer_count, self.column_count = self.shape[0], int(np.prod(self.shape[1:]))
        self.period_count = int(tdis.nper.get_data())
        self.metres = _unit(dis.length_units, METRES, f"length_units in {dis.package_type.upper()}")
        self.seconds = _unit(tdis.time_units, SECONDS, "time_units in TDIS")

        self.bottoms = self._cells(dis.botm)
        self.tops = np.vstack([np.ravel(dis.top.array), self.bottoms[:-1]])
        self.idomain = self._cells(dis.idomain, 1).astype(np.int64)
        self.centres = np.stack([np.ravel(grid.xcellcenters), np.ravel(grid.ycellcenters)], axis=1)
        self.points, self.rings = plan(grid, local=False)
        npf = package_of(model, "npf")
        self._read_conductivity(npf, float(grid.angrot))
        kinds = self._cells(npf.icelltype, 0)
        self.is_convertible, self.thicknesses = kinds != 0, self.tops - self.bottoms
        if npf.thickstrt.get_data():
            # Such a cell is confined, and conducts up to its first head.
            wet = np.minimum(self._cells(package_of(model, "ic").strt), self.tops) - self.bottoms
            self.is_convertible = kinds > 0
            self.thicknesses = np.where(kinds < 0, wet, self.thicknesses)

    def _cells(self, data: Any, default: Floats | float = np.nan) -> Floats:
        shape = (self.layer_count, self.column_count)
        if not data.has_data():
            return np.broadcast_to(default, shape).astype(np.float64)
        return np.array(data.array, np.float64).reshape(shape)

    def _read_conductivity(self, npf: Any, rotation: float) -> None:
        k = self._cells(npf.k)
        principal = [k]
        for data, is_ratio in [(npf.k22, npf.k22overk), (npf.k33, npf.k33overk)]:
            scale = k if data.has_data() and is_ratio.get_data() else 1.0
            principal.append(scale * self._cells(data, k))
        self._has_k22 = npf.k22.has_data()
        self._principal = np.reshape(principal, (3, -1))
        angles = [self._cells(data, 0) for data in (npf.angle1, npf.angle2, npf.angle3)]
        angles[0] += rotation
        self._angles = np.radians(angles).reshape(3, -1)

    def conductivity(self, nodes: Indices, directions: Floats) -> Floats:
        """For flow along unit vectors, from the ellipsoid that NPF's three angles turn."""
        x, y, z = directions.T
        (c1, c2, c3), (s1, s2, s3) = np.cos(self._angles[:, nodes]), np.sin(self._angles[:, nodes])
        x, y = c1 * x + s1 * y, c1 * y - s1 * x
        x, z = c2 * x + s2 * z, c2 * z - s2 * x
        y, z = c3 * y - s3 * z, c3 * z + s3 * y
        principal = self._principal[:, nodes]
        for node in nodes[~(np.isfinite(principal) & (principal > 0)).all(axis=0)]:
            raise ModelError(f"the cell {self.cell_id(node)} has no positive conductivity in NPF")
        # Without K22, NPF takes K along a layer, whatever the angles.
        is_turned = (directions[:, 2] != 0) | self._has_k22
        turned = 1 / (np.square([x, y, z]) / principal).sum(axis=0)
        return np.asarray(np.where(is_turned, turned, principal[0]), np.float64)

    def ring(self, column: int) -> Indices:
        """The vertices round a column."""
        return np.compress(self.rings[column] != NONE, self.rings[column])

    def cell_id(self, node: int | np.integer[Any]) -> tuple[int, ...]:
        """As FloPy has it."""
        return tuple(int(index) for index in np.unravel_index(node, self.shape))

    def column_id(self, column: int | np.integer[Any]) -> tuple[int, ...] | int:
        indices = self.cell_id(column)[1:]
        return indices if len(indices) > 1 else indices[0]
