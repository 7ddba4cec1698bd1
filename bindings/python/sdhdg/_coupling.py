"""Tools for a coupling loop: the accelerator, and the transfer between faces that do not match."""

import ctypes

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats, Tag, floats, integer, member, number, rows
from ._constants import Direction, Method
from ._handle import Handle
from ._library import library
from ._meshes import Rows
from ._solver import Solver


class Accelerator(Handle):
    """Speeds up the iteration x = G(x), for x with `size` entries.

    `relaxation` is the factor of the first update, and `depth` the most earlier iterations that
    Anderson's method keeps.
    """

    residual: float
    """|G(x) - x| / |G(x)| at the last update, and infinite before it."""

    def __init__(
        self,
        size: int,
        method: Method | str = Method.ANDERSON,
        *,
        relaxation: float = 0.5,
        depth: int = 30,
    ) -> None:
        super().__init__(library.sdhdg_accelerator_destroy, library.sdhdg_accelerator_last_error)
        self.residual = np.inf
        status = library.sdhdg_accelerator_create(
            ctypes.byref(self._pointer),
            *(member(Method, method), integer(size, "size")),
            *(number(relaxation, "relaxation"), integer(depth, "depth")),
        )
        self._check(status, self._last_error(None))

    def update(self, x: ArrayLike, image: ArrayLike) -> Floats:
        """Takes x and G(x), and returns the next x as a new array."""
        following = floats(x, "x").copy()
        given = floats(image, "image", following.shape)
        self.residual = self._read(library.sdhdg_accelerator_update, given.size, following, given)
        return following

    def restart(self, *, keep_history: bool = False) -> None:
        """Starts a new iteration. With `keep_history`, what was learnt of G's slope is used."""
        self._call(library.sdhdg_accelerator_restart, bool(keep_history))
        self.residual = np.inf


class Transfer(Handle):
    """The overlaps between a solver's facets with a tag and your faces: segments in 2D, convex
    polygons in 3D. A direction is "to_host" or "from_host"."""

    def __init__(self, solver: Solver, tag: Tag, coordinates: ArrayLike, faces: Rows) -> None:
        super().__init__(library.sdhdg_transfer_destroy, library.sdhdg_transfer_last_error)
        points, table = floats(coordinates, "coordinates", (None, solver.dim)), rows(faces, "faces")
        self._counts = {Direction.TO_HOST: len(table), Direction.FROM_HOST: solver.facet_count(tag)}

        def create(*arguments: object) -> int:
            return int(library.sdhdg_transfer_create(ctypes.byref(self._pointer), *arguments))

        solver._call(create, solver.find_facet_tag(tag), len(points), points, *table.shape, table)

    def flux(self, values: ArrayLike, direction: Direction | str) -> Floats:
        """Shares out each face's total among the faces that overlap it, and conserves the sum."""
        way, given = member(Direction, direction), floats(values, "values", (None,))
        shares = np.empty(self._counts[way])
        self._call(library.sdhdg_transfer_flux, way, len(given), given, len(shares), shares)
        return shares

    def pressure(
        self, values: ArrayLike, direction: Direction | str, fill: float = np.nan
    ) -> Floats:
        """Averages a value over each face's overlaps. A face with none gets `fill`."""
        way, given = member(Direction, direction), floats(values, "values", (None,))
        means = np.full(self._counts[way], fill, np.float64)
        self._call(library.sdhdg_transfer_pressure, way, len(given), given, len(means), means)
        return means

    def uncovered(self, direction: Direction | str) -> Floats:
        """The area of each receiving face that the other side does not cover."""
        way = member(Direction, direction)
        areas = np.empty(self._counts[way])
        self._call(library.sdhdg_transfer_get_uncovered, way, len(areas), areas)
        return areas
