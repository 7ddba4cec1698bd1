"""Where a lake lies in the grid, and its connections to the aquifer."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Floats, Indices
from .._constants import NONE
from ._aquifer import Aquifer
from ._errors import ModelError

Mask = NDArray[np.bool_]


class Edges(NamedTuple):
    """The sides of a lake's columns, so those between two of them appear twice."""

    columns: Indices
    neighbours: Indices
    starts: Floats
    ends: Floats


@dataclass(frozen=True)
class Connections:
    """The faces between a lake and the aquifer's cells, in the order of the GHB package."""

    cell_ids: list[tuple[int, ...]]
    nodes: Indices
    """The aquifer's cell, as an index into a flattened array of the grid."""
    columns: Indices
    """The lake's column, as an index into one flattened layer."""
    edges: Indices
    """For a bank, its index in the basin's edges. NONE for the floor."""
    areas: Floats
    resistances: Floats
    """Of the lakebed and of half the aquifer's cell, in units of time."""
    bottoms: Floats
    tops: Floats

    @property
    def is_bank(self) -> Mask:
        return np.not_equal(self.edges, NONE)

    @property
    def conductances(self) -> Floats:
        """When all of the face is wet."""
        return self.areas / self.resistances


class Basin:
    """`columns` lists the lake's columns in rising order, and `beds` and `areas` follow it."""

    def __init__(self, aquifer: Aquifer, cells: ArrayLike, name: str) -> None:
        self.aquifer, self.name = aquifer, name
        mask = _mask(aquifer, cells, name)
        self.is_on_top = mask.ndim == 1
        self.cells: Mask = np.zeros(aquifer.idomain.shape, bool) if self.is_on_top else mask
        self.columns: Indices = np.flatnonzero(mask if self.is_on_top else mask.any(axis=0))
        if len(self.columns) == 0:
            raise ModelError(f"{name} has no cells")
        self.beds, self._layers_below = self._on_top() if self.is_on_top else self._embedded()
        self.areas = np.array(
            [_area(aquifer.points[aquifer.ring(c)]) for c in self.columns.tolist()]
        )
        self.bottom = float(self.beds.min())
        self.edges = _edges(aquifer, self.columns)
        self._check_connected()

    def volume(self, stage: float) -> float:
        return float(self.areas @ np.maximum(stage - self.beds, 0))

    def _on_top(self) -> tuple[Floats, Indices]:
        first = np.argmax(self.aquifer.idomain[:, self.columns] > 0, axis=0)
        return self.aquifer.tops[first, self.columns], first

    def _embedded(self) -> tuple[Floats, Indices]:
        aquifer, cells = self.aquifer, self.cells[:, self.columns]
        last = aquifer.layer_count - 1 - np.argmax(cells[::-1], axis=0)
        is_above = np.arange(aquifer.layer_count)[:, None] < last
        for layer, i in np.argwhere(is_above & ~cells & (aquifer.idomain[:, self.columns] > 0)):
            cell = aquifer.cell_id(layer * aquifer.column_count + self.columns[i])
            raise ModelError(
                f"the active cell {cell} lies over water of {self.name}; a lake must be open to "
                "the sky, so add that cell to it"
            )
        return aquifer.bottoms[last, self.columns], last + 1

    def _check_connected(self) -> None:
        neighbours: dict[int, list[int]] = {column: [] for column in self.columns.tolist()}
        for column, other in zip(self.edges.columns, self.edges.neighbours, strict=True):
            neighbours[int(column)].append(int(other))
        first = int(self.columns[0])
        reached = [first]
        while reached:
            reached += neighbours.pop(reached.pop(), [])
        for column in neighbours:
            raise ModelError(
                f"{self.name} is in pieces: no water joins the columns "
                f"{self.aquifer.column_id(first)} and {self.aquifer.column_id(column)}, and a "
                "shared corner is not enough. Join the pieces, or make each a Lake of its own."
            )

    def connect(self, idomain: Indices, leakance: ArrayLike | None) -> Connections:
        """`idomain` has the cells of all lakes inactive."""
        faces = zip(self._floor(idomain), self._banks(idomain), strict=True)
        nodes, columns, edges, areas, lengths, normals = map(np.concatenate, faces)
        aquifer = self.aquifer
        with np.errstate(divide="ignore"):
            resistances = 1 / self._leakances(leakance)[columns]
        resistances += lengths / aquifer.conductivity(nodes, normals)
        tops = aquifer.tops.ravel()[nodes]
        bottoms = np.where(edges == NONE, tops, aquifer.bottoms.ravel()[nodes])
        for node in nodes[~((areas > 0) & (lengths > 0))]:
            raise ModelError(
                f"the active cell {aquifer.cell_id(node)} beside {self.name} has no thickness, or "
                "its centre lies on its side"
            )
        is_open = np.isfinite(resistances)
        if not is_open.any():
            raise ModelError(f"{self.name} touches no active cell, or all of its bed is sealed")
        arrays = (nodes, columns, edges, areas, resistances, bottoms, tops)
        cell_ids = [aquifer.cell_id(node) for node in nodes[is_open]]
        return Connections(cell_ids, *(array[is_open] for array in arrays))

    def ground(self, idomain: Indices) -> Indices:
        """The nodes under the floor, whether or not the lakebed is sealed there."""
        return self._floor(idomain)[0]

    def _floor(self, idomain: Indices) -> tuple[NDArray[Any], ...]:
        """Each column meets the first cell under it that does not pass water through."""
        aquifer, kinds = self.aquifer, idomain[:, self.columns]
        stops = (np.arange(aquifer.layer_count)[:, None] >= self._layers_below) & (kinds >= 0)
        layers = np.argmax(stops, axis=0)
        is_open = stops.any(axis=0) & (idomain[layers, self.columns] > 0)
        layers, columns = layers[is_open], self.columns[is_open]
        lengths = (aquifer.tops[layers, columns] - aquifer.bottoms[layers, columns]) / 2
        edges, normals = np.full(len(columns), NONE), np.tile([0.0, 0, 1], (len(columns), 1))
        nodes = layers * aquifer.column_count + columns
        return nodes, columns, edges, self.areas[is_open], lengths, normals

    def _banks(self, idomain: Indices) -> tuple[NDArray[Any], ...]:
        """Each of the lake's cells meets its active neighbours in the layer."""
        aquifer, (columns, neighbours, starts, ends) = self.aquifer, self.edges
        is_bank = self.cells[:, columns] & (idomain[:, neighbours] > 0) & (neighbours != NONE)
        layers, edges = np.nonzero(is_bank)
        others, along = neighbours[edges], (ends - starts)[edges]
        widths = np.hypot(*along.T)
        normals = np.stack([along[:, 1], -along[:, 0], 0 * widths], axis=1) / widths[:, None]
        lengths = np.abs(((aquifer.centres[others] - starts[edges]) * normals[:, :2]).sum(axis=1))
        areas = widths * aquifer.thicknesses[layers, others]
        nodes = layers * aquifer.column_count + others
        return nodes, columns[edges], edges, areas, lengths, normals

    def _leakances(self, leakance: ArrayLike | None) -> Floats:
        plan = self.aquifer.shape[1:]
        values = np.asarray(np.inf if leakance is None else leakance, np.float64)
        if values.shape not in [(), plan]:
            raise ModelError(
                f"the leakance of {self.name} has the shape {values.shape}, and must be a number "
                f"or have the shape of one layer, {plan}"
            )
        values = np.broadcast_to(values, plan).ravel()
        for column in self.columns[~(values[self.columns] >= 0)]:
            raise ModelError(
                f"the leakance of {self.name} is {values[column]} in the column "
                f"{self.aquifer.column_id(column)}, and must be 0 or more"
            )
        return values

    def position(self, column_id: Any) -> int:
        """Of a column that the user names, in `columns`."""
        wanted = np.ravel(column_id).tolist()
        for position, column in enumerate(self.columns):
            if list(self.aquifer.cell_id(column)[1:]) == wanted:
                return position
        raise ModelError(
            f"the inlet {column_id!r} is not a column of {self.name}, such as "
            f"{self.aquifer.column_id(self.columns[0])}"
        )

    def rim(self, idomain: Indices) -> float:
        """The lowest ground beside a lake that is set into the model."""
        others = np.setdiff1d(self.edges.neighbours, [NONE, *self.columns])
        others = others[(idomain[:, others] > 0).any(axis=0)]
        return np.inf if self.is_on_top else float(self.aquifer.tops[0, others].min(initial=np.inf))


def _mask(aquifer: Aquifer, cells: ArrayLike, name: str) -> Mask:
    """Over (layers, columns), or over columns for a lake on top."""
    shape = aquifer.shape
    try:
        given = np.asarray(np.ma.filled(cells, 0) if np.ma.isMaskedArray(cells) else cells)
    except ValueError:
        raise ModelError(f"the cell ids of {name} must each have {len(shape)} indices") from None
    if given.dtype == bool and given.shape in [shape, shape[1:]]:
        return given.reshape(-1, aquifer.column_count) if given.shape == shape else given.ravel()
    mask = np.zeros(shape, bool)
    if given.size > 0:
        is_list = given.dtype.kind in "iu" and given.shape[1:] == (len(shape),)
        if not is_list:
            raise ModelError(
                f"the cells of {name} are {given.dtype} in the shape {given.shape}. Give booleans "
                f"in the shape {shape}, or {shape[1:]} for a lake on top of the model, or a list "
                f"of cell ids with {len(shape)} indices each."
            )
        for cell in given[((given < 0) | (given >= shape)).any(axis=1)]:
            raise ModelError(f"the cell {tuple(cell.tolist())} of {name} is not in a {shape} grid")
        mask[tuple(given.T)] = True
    return mask.reshape(-1, aquifer.column_count)


def _area(ring: Floats) -> float:
    x, y = (ring - ring[0]).T
    return abs(float(x @ np.roll(y, -1) - y @ np.roll(x, -1))) / 2


def _edges(aquifer: Aquifer, columns: Indices) -> Edges:
    """As in MODFLOW, two columns are neighbours if both list an edge's two vertices in turn."""

    def sides(column: int) -> list[tuple[int, int]]:
        ring = aquifer.ring(column).tolist()
        return [(min(a, b), max(a, b)) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]

    vertices = np.setdiff1d(aquifer.rings[columns], [NONE])
    sharers: dict[tuple[int, int], list[int]] = {}
    for column in np.flatnonzero(np.isin(aquifer.rings, vertices).any(axis=1)).tolist():
        for side in sides(column):
            sharers.setdefault(side, []).append(column)
    table = np.array(
        [
            (column, next((other for other in sharers[side] if other != column), NONE), *side)
            for column in columns.tolist()
            for side in sides(column)
        ]
    )
    return Edges(table[:, 0], table[:, 1], aquifer.points[table[:, 2]], aquifer.points[table[:, 3]])
