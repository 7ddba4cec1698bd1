"""Meshes and grids of other packages. None of them is imported: their objects are only read."""

import itertools
from typing import Any

import numpy as np

from . import _flopy, _meshio
from ._arguments import Floats, floats, number
from ._constants import NONE
from ._errors import ArgumentError
from ._geometry import Grid
from ._meshes import Meshes, Tags, numbered_cell_tags


def _checked_scale(scale: float) -> float:
    if not 0 < number(scale, "scale") < np.inf:
        raise ArgumentError(f"scale is {scale}, and must be positive")
    return scale


def _eclipse_zcorn(around_pillars: Floats) -> Floats:
    """xtgeo keeps, on each pillar and surface, the depths in the four cells round it."""
    nx, ny, nz = (length - 1 for length in around_pillars.shape[:3])
    zcorn = np.empty((nz, 2, ny, 2, nx, 2))
    for k, j, i in itertools.product((0, 1), repeat=3):
        # They run SW, SE, NW, NE, and a cell lies NE of its first pillar.
        depths = around_pillars[i : i + nx, j : j + ny, k : k + nz, 3 - i - 2 * j]
        zcorn[:, k, :, j, :, i] = depths.T
    return zcorn.reshape(2 * nz, 2 * ny, 2 * nx)


class ForeignMeshes(Meshes):
    def _scratch(self) -> "ForeignMeshes":
        """An empty, silent solver with the same options."""
        raise NotImplementedError

    def set_meshio(self, mesh: Any, tags: str | None = None, *, scale: float = 1) -> None:
        """Sets a `meshio.Mesh`. Its elements of one dimension less become the tagged facets.

        `tags` names the cell data that holds the tags. By default they are the file format's own,
        such as Gmsh's physical groups, and its named sets. `scale` multiplies the coordinates.
        """
        converted = _meshio.convert(mesh, tags)
        converted.points = converted.points * _checked_scale(scale)
        if self._sizes and len(converted.facets) and not self._is_distributed:
            # A facet can be refused only once the new mesh is in, which would cost the old one.
            with self._scratch() as trial:
                trial._set_converted(converted)
        self._set_converted(converted)

    def _set_converted(self, mesh: _meshio.Converted) -> None:
        if mesh.face_cells is None:
            self.set_mesh(mesh.points, mesh.cells, mesh.cell_tags)
            self.tag_facets(mesh.facets, mesh.facet_tags)
        else:
            self.set_polyhedral_mesh(mesh.points, mesh.cells, mesh.face_cells, mesh.cell_tags)
            # On several ranks, each tags its own faces.
            own = {number: i for i, number in enumerate(self.face_numbers().numbers.tolist())}
            faces = np.array([own.get(face, NONE) for face in mesh.facets.tolist()], np.int64)
            self.tag_faces(faces[faces != NONE], mesh.facet_tags[faces != NONE])
        self.cell_names, self.facet_names = dict(mesh.cell_names), dict(mesh.facet_names)

    def set_flopy_grid(
        self, model: Any, cell_tags: Tags | None = None, *, local: bool = False, scale: float = 1
    ) -> None:
        """Sets the DIS or DISV grid of a FloPy model, or a `modelgrid` alone.

        `cell_tags` and later arrays have the grid's shape. Coordinates are those of the map, or
        with `local` the model's own, along its rows and columns. `scale` multiplies them.
        """
        shape = tuple(int(length) for length in _flopy.grid_of(model).shape)
        flat, names = numbered_cell_tags(cell_tags, *shape)
        tags, factor = flat.reshape(shape), _checked_scale(scale)
        layers = _flopy.convert(model, tags >= 0, local)
        tags = np.where(layers.is_active, tags, np.where(layers.passes_through, 0, NONE))
        self.set_layered_grid(
            factor * layers.coordinates,
            *(layers.columns, factor * layers.top, factor * layers.bottoms, tags),
        )
        self.cell_names = names

    def set_xtgeo_grid(self, grid: Any, cell_tags: Any = None, *, scale: float = 1) -> None:
        """Sets an `xtgeo.Grid`, whose z is depth. `scale` multiplies the coordinates.

        `cell_tags` may be a discrete `GridProperty`, whose codes then name the tags. It and later
        arrays have xtgeo's shape, (ncol, nrow, nlay).
        """
        if not hasattr(grid, "actnum_array"):
            raise TypeError(f"expected an xtgeo.Grid, and got {type(grid)}")
        shape, factor = (int(grid.ncol), int(grid.nrow), int(grid.nlay)), _checked_scale(scale)
        is_property = hasattr(cell_tags, "codes")
        flat, names = numbered_cell_tags(cell_tags.values if is_property else cell_tags, *shape)
        if is_property:
            names = {str(name): int(code) for code, name in cell_tags.codes.items() if name}
        tags = np.where(np.asarray(grid.actnum_array) > 0, flat.reshape(shape), NONE)
        # xtgeo gives its pillars out only through files, and those in single precision.
        pillars = floats(grid._coordsv, "the pillars", (shape[0] + 1, shape[1] + 1, 6))
        depths = floats(grid._zcornsv, "the depths", (*(length + 1 for length in shape), 4))
        self.set_corner_point_grid(
            factor * pillars.swapaxes(0, 1), factor * _eclipse_zcorn(depths), tags.T
        )
        in_xtgeo_order = np.arange(tags.size).reshape(shape).T.ravel()
        self._grid = Grid(shape, in_xtgeo_order[self._required_grid().positions])
        self.cell_names = names
