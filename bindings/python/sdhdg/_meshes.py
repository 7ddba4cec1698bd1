"""Giving a solver its mesh, its regions and its facet tags."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    Floats,
    Integers,
    PathLike,
    Tag,
    floats,
    indices,
    integers,
    member,
    path_bytes,
    rows,
)
from ._constants import ALL, NONE, Region, Side
from ._errors import ArgumentError, LimitError
from ._geometry import Geometry, Grid
from ._library import library

# One tag for all, or an array of numbers or of names.
Tags: TypeAlias = ArrayLike | Sequence[Any]
Rows: TypeAlias = ArrayLike | Iterable[Iterable[int]]

# Far above the numbers that people and Gmsh give, so that a later one does not collide.
FIRST_NAMED_FACET_TAG = 1_000_001
# The library's limit, checked here before a tag is made for each cell.
MOST_GRID_POINTS = 500_000_000


def _numbered(
    tags: Tags | None, name: str, shape: tuple[int, ...], number_of: Callable[[str], int]
) -> Integers:
    """Flat tags for places in this shape. A name of "" or None gives NONE, as a mask does."""
    array = np.asanyarray(tags if tags is not None else 0)
    if array.dtype.kind in "USO":
        entries = (array if isinstance(tags, np.ndarray) else np.array(tags, object)).ravel()
        listed = [tag.decode() if isinstance(tag, bytes) else tag for tag in entries.tolist()]
        distinct = dict.fromkeys(listed)
        is_name = {isinstance(tag, str) for tag in distinct if tag not in (None, "", NONE)}
        if len(is_name) > 1:
            raise ArgumentError(f"{name} mixes names with numbers; give one kind")
        for tag in distinct:
            is_named = isinstance(tag, str)
            distinct[tag] = NONE if tag in (None, "") else number_of(str(tag)) if is_named else tag
        array = np.array([distinct[tag] for tag in listed]).reshape(array.shape)
    numbers, count = integers(array, name), math.prod(shape)
    if numbers.shape not in ((), shape, (count,)):
        raise ArgumentError(f"{name} has the shape {numbers.shape}, and must have {shape}")
    return np.full(count, numbers) if numbers.ndim == 0 else numbers.ravel()


def numbered_cell_tags(tags: Tags | None, *shape: int) -> tuple[Integers, dict[str, int]]:
    """Names are numbered from 1, as they first appear."""
    names: dict[str, int] = {}
    return _numbered(tags, "cell_tags", shape, lambda n: names.setdefault(n, len(names) + 1)), names


def _facet_tag(names: dict[str, int], name: str) -> int:
    return names.setdefault(name, max([FIRST_NAMED_FACET_TAG - 1, *names.values()]) + 1)


def _coordinates(value: ArrayLike, dim: int | None = None) -> Floats:
    return floats(value, "coordinates", (None, dim))


class Meshes(Geometry):
    def _new_mesh(
        self,
        function: Callable[..., int],
        *arguments: object,
        cell_names: dict[str, int],
        facet_names: dict[str, int] | None = None,
        grid: tuple[tuple[int, ...], Integers] | None = None,
        has_gmsh_names: bool = False,
    ) -> None:
        def adopt() -> None:
            self._samplers.clear()
            self._regions.clear()
            self._has_open_step = False
            self.cell_names, self.facet_names = cell_names, facet_names or {}
            self._has_gmsh_names = has_gmsh_names
            self._sizes = None
            self._size()
            self._grid = None
            if grid is not None:
                self._grid = Grid(grid[0], np.flatnonzero(grid[1] >= 0)[self.cell_numbers()])
                self.facet_names = {side.name.lower(): side.value for side in Side}

        self._call(function, *arguments, on_success=adopt)

    def set_mesh(self, coordinates: ArrayLike, cells: Rows, cell_tags: Tags | None = None) -> None:
        """Sets a mesh of convex polygons, or of tetrahedra, pyramids, prisms and hexahedra.

        `coordinates` is (n, dim), and each row of `cells` lists a cell's vertices, as in Gmsh. Rows
        may differ in length. A new mesh drops all that was set on the old one, but the options.
        """
        points, table = _coordinates(coordinates), rows(cells, "cells")
        tags, names = numbered_cell_tags(cell_tags, len(table))
        dim, width = points.shape[1], table.shape[1]
        if dim == width == 3:
            raise ArgumentError("triangles are 2D cells, so each vertex must have two coordinates")
        given = (dim, len(points), points, len(table))
        if width == dim + 1:
            self._new_mesh(library.sdhdg_set_mesh, *given, table, tags, cell_names=names)
        else:
            self._new_mesh(
                library.sdhdg_set_mixed_mesh, *given, width, table, tags, cell_names=names
            )

    def set_polyhedral_mesh(
        self,
        coordinates: ArrayLike,
        faces: Rows,
        face_cells: ArrayLike,
        cell_tags: Tags | None = None,
        face_tags: Tags | None = None,
    ) -> None:
        """Sets a 3D mesh of polyhedra. Each row of `faces` goes round a face, and `face_cells` has
        the cells on its two sides, with NONE for the outside. A face tag of -1 or "" is no tag."""
        points, table = _coordinates(coordinates, 3), rows(faces, "faces")
        sides = indices(face_cells, "face_cells", (len(table), 2))
        is_vertex = table != NONE
        sizes, vertices = is_vertex.sum(axis=1, dtype=np.int32), table[is_vertex]
        count = int(sides.max(initial=NONE)) + 1
        if count > sides.size:
            raise ArgumentError(f"face_cells holds {count - 1}, with only {len(sides)} faces")
        tags, names = numbered_cell_tags(cell_tags, count)
        facet_names: dict[str, int] = {}
        facet_tags = _numbered(
            NONE if face_tags is None else face_tags,
            "face_tags",
            (len(table),),
            lambda name: _facet_tag(facet_names, name),
        )
        self._new_mesh(
            library.sdhdg_set_polyhedral_mesh,
            *(len(points), points, len(table), sizes, len(vertices), vertices, sides, facet_tags),
            *(count, tags),
            cell_names=names,
            facet_names=facet_names,
        )

    def set_grid(
        self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None, cell_tags: Tags | None = None
    ) -> None:
        """Sets a rectilinear grid from the coordinates of its planes.

        `cell_tags` is (ny, nx) or (nz, ny, nx). A tag of -1, "" or None makes a cell inactive. The
        sides get the tags of `Side`, named "x_min" and so on.
        """
        axes = [floats(x, "x", (None,)), floats(y, "y", (None,))]
        axes += [] if z is None else [floats(z, "z", (None,))]
        for name, planes in zip("xyz", axes, strict=False):
            if len(planes) < 2:
                raise ArgumentError(f"{name} has {len(planes)} planes; an axis needs 2 or more")
        shape = tuple(len(planes) - 1 for planes in reversed(axes))
        if (points := math.prod(map(len, axes))) > MOST_GRID_POINTS:
            raise LimitError(f"the grid has {points} points; the limit is {MOST_GRID_POINTS}")
        tags, names = numbered_cell_tags(cell_tags, *shape)
        self._new_mesh(
            library.sdhdg_set_grid,
            *(len(axes[0]), axes[0], len(axes[1]), axes[1]),
            *((0, None) if z is None else (len(axes[2]), axes[2])),
            *(len(tags), tags),
            cell_names=names,
            grid=(shape, tags),
        )

    def set_corner_point_grid(
        self, coord: ArrayLike, zcorn: ArrayLike, cell_tags: Tags | None = None
    ) -> None:
        """Sets a grid from Eclipse's COORD, as (ny+1, nx+1, 6), and ZCORN, as (2 nz, 2 ny, 2 nx) or
        flat. `cell_tags` is (nz, ny, nx), as in `set_grid`."""
        pillars, depths = floats(coord, "coord", (None, None, 6)), floats(zcorn, "zcorn")
        ny, nx = pillars.shape[0] - 1, pillars.shape[1] - 1
        nz = depths.size // (8 * nx * ny) if nx > 0 and ny > 0 else 0
        if nz == 0 or depths.shape not in ((8 * nx * ny * nz,), (2 * nz, 2 * ny, 2 * nx)):
            raise ArgumentError(
                f"zcorn has the shape {depths.shape}, and must have (2 nz, {2 * ny}, {2 * nx})"
            )
        tags, names = numbered_cell_tags(cell_tags, nz, ny, nx)
        self._new_mesh(
            library.sdhdg_set_corner_point_grid,
            *(nx, ny, nz, pillars, depths, tags),
            cell_names=names,
            grid=((nz, ny, nx), tags),
        )

    def set_layered_grid(
        self,
        coordinates: ArrayLike,
        columns: Rows,
        top: ArrayLike,
        bottoms: ArrayLike,
        cell_tags: Tags | None = None,
    ) -> None:
        """Sets layers under a plan of polygons, as in MODFLOW's DISV.

        `coordinates` is (n, 2), and each row of `columns` goes round a polygon. `bottoms` gives the
        grid its shape: (layers, columns), or (layers, rows, columns in a row). `top` is like one
        layer, or one number, and `cell_tags` is as in `set_grid`.
        """
        points, table = _coordinates(coordinates, 2), rows(columns, "columns")
        lower, upper = floats(bottoms, "bottoms"), floats(top, "top")
        if lower.ndim < 2 or math.prod(lower.shape[1:]) != len(table):
            raise ArgumentError(
                f"bottoms has the shape {lower.shape}, and must have (layers, {len(table)})"
            )
        plan = lower.shape[1:]
        upper = floats(upper if upper.ndim else np.full(plan, upper), "top", plan)
        tags, names = numbered_cell_tags(cell_tags, *lower.shape)
        self._new_mesh(
            library.sdhdg_set_layered_grid,
            *(len(points), points, *table.shape, table, len(lower), upper, lower, tags),
            cell_names=names,
            grid=(lower.shape, tags),
        )

    def set_distributed_mesh(
        self,
        vertex_numbers: ArrayLike,
        coordinates: ArrayLike,
        cells: Rows,
        cell_tags: ArrayLike | None = None,
    ) -> None:
        """Sets this rank's own cells, in global vertex numbers. Its tags are numbers, since ranks
        would number names differently; name them in `cell_names`."""
        points, table = _coordinates(coordinates), rows(cells, "cells")
        numbers = indices(vertex_numbers, "vertex_numbers", (len(points),))
        tags = None if cell_tags is None else integers(cell_tags, "cell_tags", (len(table),))
        self._new_mesh(
            library.sdhdg_set_distributed_mesh,
            *(points.shape[1], len(points), numbers, points, *table.shape, table, tags),
            cell_names={},
        )

    def read_gmsh(self, path: PathLike) -> None:
        """Reads a Gmsh file. Its physical numbers are the tags, and its physical names theirs."""
        self._new_mesh(
            library.sdhdg_read_gmsh, path_bytes(path), cell_names={}, has_gmsh_names=True
        )

    def set_region(self, cell_tag: Tag | None, region: Region | str) -> None:
        """Makes the cells with a tag, or with None all cells, "stokes" or "darcy"."""
        tag, chosen = self.find_cell_tag(cell_tag), member(Region, region)

        def remember() -> None:
            if tag == ALL:
                self._regions.clear()
            self._regions[tag] = chosen

        self._call(library.sdhdg_set_region, tag, chosen, on_success=remember)

    def set_regions(
        self, *, stokes: Tag | Iterable[Tag] = (), darcy: Tag | Iterable[Tag] = ()
    ) -> None:
        """Gives each region its cell tag, or its list of them."""
        chosen: dict[int, Region] = {}
        for region, tags in [(Region.STOKES, stokes), (Region.DARCY, darcy)]:
            for tag in tags if isinstance(tags, Iterable) and not isinstance(tags, str) else [tags]:
                if chosen.setdefault(self.find_cell_tag(tag), region) != region:
                    raise ArgumentError(f"the tag {tag!r} is in both regions")
        if not self._is_distributed and (
            unknown := set(chosen) - {ALL, *np.unique(self.cells().tags)}
        ):
            raise ArgumentError(f"no cell has the tag {unknown.pop()}")
        for number, region in chosen.items():
            self.set_region(number, region)

    def _tag(
        self, function: Callable[..., int], *arguments: object, tags: Tags, count: int | None
    ) -> None:
        """A new name is kept only if the call succeeds."""
        new: dict[str, int] = dict(self.facet_names)

        def number_of(name: str) -> int:
            try:
                return self.find_facet_tag(name)
            except ArgumentError:
                return _facet_tag(new, name)

        numbers = _numbered(tags, "tags", (1 if count is None else count,), number_of)
        last = int(numbers[0]) if count is None else numbers
        self._call(function, *arguments, last, on_success=lambda: self.facet_names.update(new))

    def tag_facets(self, facets: Rows, tags: Tags) -> None:
        """Tags edges (2D) or triangles and quadrilaterals (3D), given by their vertices, with one
        tag or one each. Calls add up, and one that lists a facet again replaces its tags."""
        table = rows(facets, "facets")
        count, width = table.shape
        if width == self.dim or count == 0:
            self._tag(library.sdhdg_tag_facets, count, table, tags=tags, count=count)
        else:
            self._tag(library.sdhdg_tag_mixed_facets, count, width, table, tags=tags, count=count)

    def tag_faces(self, faces: ArrayLike, tags: Tags) -> None:
        """As `tag_facets`, for faces given by their indices, or by a mask over all faces."""
        chosen = np.asarray(faces)
        if chosen.dtype == bool:
            chosen = np.flatnonzero(indices(chosen, "the mask of faces", (self.face_count,)))
        listed = indices(chosen, "faces", (None,))
        self._tag(library.sdhdg_tag_faces, len(listed), listed, tags=tags, count=len(listed))

    def tag_boundary(self, where: Callable[[Floats], ArrayLike], tag: Tag) -> None:
        """Tags the boundary faces at whose centroids, an array (n, dim), `where` is true."""
        boundary = np.flatnonzero((self.face_numbers().cells == NONE).any(axis=1))
        chosen = np.asarray(where(self.face_geometry().centroids[boundary]))
        if chosen.dtype != bool or chosen.shape != boundary.shape:
            raise ArgumentError(f"where must return {len(boundary)} booleans, one for each point")
        if not chosen.any() and not self._is_distributed:
            raise ArgumentError(f"where is false on all of the boundary, so {tag!r} has no facets")
        self.tag_faces(boundary[chosen], tag)

    def tag_between(self, first_cell_tag: Tag, second_cell_tag: Tag, facet_tag: Tag) -> None:
        """Tags every face between the cells of two tags."""
        first, second = self.find_cell_tag(first_cell_tag), self.find_cell_tag(second_cell_tag)
        self._tag(library.sdhdg_tag_between, first, second, tags=facet_tag, count=None)

    def set_periodic(self, first_facet_tag: Tag, second_facet_tag: Tag | None) -> None:
        """Joins two sides, of which the second is a translate of the first. None parts them."""
        second = NONE if second_facet_tag is None else self.find_facet_tag(second_facet_tag)
        self._call(library.sdhdg_set_periodic, self.find_facet_tag(first_facet_tag), second)
