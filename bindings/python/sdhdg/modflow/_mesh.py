"""A lake's mesh, and the map between its facets and the aquifer's connections."""

from collections.abc import Sequence

import numpy as np

from .._arguments import Floats, Indices
from .._constants import NONE, Side
from .._solver import Solver
from ._basin import Basin, Connections
from ._errors import ModelError

SURFACE, BED = "surface", "bed"
_LEAST_DEPTH = 0.05
"""A shallow or dry column is meshed as deep as this share of the deepest one."""


def inlet_tag(number: int) -> str:
    return f"inlet_{number}"


class LakeMesh:
    """Layers of equal thickness between a flat surface and the bed, on the lake's own columns.

    The library joins the steps of the bed into slopes, so a bank under water belongs to the floor
    of its column. A bank on the shore is shared among the layers that it spans. A link is the part
    of one connection that lies on one facet of the tag BED.
    """

    def __init__(
        self,
        solver: Solver,
        basin: Basin,
        connections: Connections,
        depth: float,
        layer_count: int,
        inlets: Sequence[int],
    ) -> None:
        """`depth` is the greatest, and `inlets` are positions in the basin's columns."""
        self.depth = depth
        surface = basin.bottom + depth
        depths = np.maximum(surface - basin.beds, _LEAST_DEPTH * depth)
        levels = surface - np.linspace(0, 1, layer_count + 1)[:, None] * depths
        rings = basin.aquifer.rings[basin.columns]
        used = np.setdiff1d(rings, [NONE])
        rings = np.where(rings == NONE, NONE, np.searchsorted(used, rings))
        solver.set_layered_grid(basin.aquifer.points[used], rings, levels[0], levels[1:])
        solver.set_region(None, "stokes")

        floors = _by_cell(solver, solver.facet_faces(Side.Z_MIN))
        shores = _shore_faces(solver, basin, layer_count)
        solver.tag_faces(solver.facet_faces(Side.Z_MAX), SURFACE)
        edge_columns = np.searchsorted(basin.columns, basin.edges.columns)
        for number, position in enumerate(inlets):
            is_inlet = (edge_columns == position) & (shores[0] != NONE)
            if not is_inlet.any():
                column = basin.aquifer.column_id(basin.columns[position])
                raise ModelError(f"the inlet {column} is not on the shore of {basin.name}")
            solver.tag_faces(shores[:, is_inlet].ravel(), inlet_tag(number))
            shores[:, is_inlet] = NONE

        columns = np.searchsorted(basin.columns, connections.columns)
        sides = shores[:, connections.edges]
        spans = np.minimum(levels[:-1, columns], connections.tops) - np.maximum(
            levels[1:, columns], connections.bottoms
        )
        spans = np.where(connections.is_bank & (sides != NONE), spans, 0)
        # Slivers of a link would make facets of nearly infinite resistance.
        spans[spans < 1e-3 * depths[columns] / layer_count] = 0
        spans = np.vstack([spans, ~spans.any(axis=0)])
        layers, self._connections = np.nonzero(spans)
        self._shares = (spans / spans.sum(axis=0))[layers, self._connections]
        faces = np.vstack([sides, floors[columns]])[layers, self._connections]
        bed, self._facets = np.unique(faces, return_inverse=True)
        solver.tag_faces(bed, BED)
        self.areas = solver.face_geometry().areas[bed]

    def sum_on_facets(self, totals: Floats) -> Floats:
        """Shares out a total of each connection, such as its flow."""
        return np.bincount(self._facets, self._shares * totals[self._connections]).astype(float)

    def mean_on_connections(self, values: Floats) -> Floats:
        """Averages a value of each facet, such as its head."""
        return np.bincount(self._connections, self._shares * values[self._facets]).astype(float)


def _by_cell(solver: Solver, faces: Indices) -> Indices:
    return faces[np.argsort(solver.faces().cells[faces, 0])]


def _shore_faces(solver: Solver, basin: Basin, layer_count: int) -> Indices:
    """(layers, edges of the basin): the outer face there, or NONE inside the lake."""
    vertices, cells = solver.faces()
    is_side = cells[:, 1] == NONE
    is_side[solver.facet_faces(Side.Z_MIN)] = is_side[solver.facet_faces(Side.Z_MAX)] = False
    edges, plan = basin.edges, solver.vertices()[:, :2]
    # The library keeps the plan's coordinates to the bit.
    edge_between = {
        frozenset([tuple(start), tuple(end)]): edge
        for edge, (start, end) in enumerate(zip(edges.starts, edges.ends, strict=True))
    }
    shores = np.full((layer_count, len(edges.columns)), NONE, np.int64)
    for face in np.flatnonzero(is_side):
        edge = edge_between[frozenset(map(tuple, plan[vertices[face]]))]
        shores[cells[face, 0] // len(basin.columns), edge] = face
    return shores
