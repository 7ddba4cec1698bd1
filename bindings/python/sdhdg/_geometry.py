"""What a solver tells of its mesh, and the names of its tags."""

import ctypes
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Floats, Indices, Integers, Tag, floats, integer, region_or_all, text
from ._constants import ALL, Region, Side
from ._errors import ArgumentError, StateError
from ._handle import Handle
from ._library import library
from ._tables import QUANTITIES

_TAG_KINDS = re.compile(rf"\bSDHDG_({'|'.join(QUANTITIES)})\b|\b(cell|facet)")


class Cells(NamedTuple):
    tags: Integers
    volumes: Floats
    centroids: Floats


class Faces(NamedTuple):
    """A face's normal points out of its first cell. NONE stands for no vertex or no cell."""

    vertices: Indices
    cells: Indices


class FaceGeometry(NamedTuple):
    areas: Floats
    centroids: Floats
    normals: Floats


class FaceNumbers(NamedTuple):
    numbers: Indices
    cells: Indices


class Grid(NamedTuple):
    """The shape of a grid, and each cell's place in a flattened array of that shape."""

    shape: tuple[int, ...]
    positions: Indices


class Geometry(Handle):
    cell_names: dict[str, int]
    """The cell tag of each name. Add to it to name a tag; a new mesh replaces it. The names of
    `read_gmsh` join it as they are used."""
    facet_names: dict[str, int]
    """The facet tag of each name, likewise."""

    def __init__(self) -> None:
        super().__init__(library.sdhdg_destroy, library.sdhdg_last_error)
        self.cell_names = {}
        self.facet_names = {}
        self._regions: dict[int, Region] = {}
        self._grid: Grid | None = None
        self._has_gmsh_names = False
        self._is_distributed = False
        self._has_open_step = False
        self._sizes: tuple[int, ...] | None = None

    def _size(self) -> tuple[int, ...]:
        if self._sizes is None:
            sizes = ctypes.c_int(), ctypes.c_int64(), ctypes.c_int64(), ctypes.c_int64()
            self._call(library.sdhdg_get_mesh_size, *map(ctypes.byref, sizes))
            self._sizes = tuple(size.value for size in sizes)
        return self._sizes

    @property
    def dim(self) -> int:
        """2 or 3."""
        return self._size()[0]

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._size()[1]

    @property
    def cell_count(self) -> int:
        """The number of cells, without inactive ones and those that dropped out."""
        return self._size()[2]

    @property
    def face_count(self) -> int:
        """The number of faces."""
        return self._size()[3]

    def _find(self, tag: Tag | None, names: dict[str, int], find: Callable[..., int]) -> int:
        if not isinstance(tag, str):
            return ALL if tag is None else integer(tag, "a tag that is not a name")
        if tag not in names and self._has_gmsh_names:
            found = ctypes.c_int()
            self._call(find, text(tag, "the name"), ctypes.byref(found))
            names[tag] = found.value
        if tag not in names:
            self._size()  # With no mesh, that is the fault to report.
            kind = "cell" if names is self.cell_names else "facet"
            known = f"the names are {', '.join(map(repr, names))}" if names else "none has a name"
            raise ArgumentError(f"no {kind} tag is named {tag!r}; {known}")
        return integer(names[tag], f"the tag named {tag!r}")

    def find_cell_tag(self, tag: Tag | None) -> int:
        """The number of a cell tag that is given by name or number. None gives ALL."""
        if isinstance(tag, Side):
            raise ArgumentError(f"Side.{tag.name} is a tag of facets, and one of cells is needed")
        return self._find(tag, self.cell_names, library.sdhdg_find_cell_tag)

    def find_facet_tag(self, tag: Tag | None) -> int:
        """The number of a facet tag that is given by name or number. None gives ALL."""
        return self._find(tag, self.facet_names, library.sdhdg_find_facet_tag)

    def _in_python_terms(self, message: str) -> str:
        """Gives tags their names, where the message says whether of cells or of facets."""

        def named(match: re.Match[str]) -> str:
            before = message[: match.start()]
            kinds = [
                QUANTITIES[quantity][0] if quantity else word + "s"
                for quantity, word in re.findall(_TAG_KINDS, before)
            ]
            names = {"cells": self.cell_names, "facets": self.facet_names}
            known = names[kinds[-1]].items() if kinds else ()
            return next((f"tag {name!r}" for name, tag in known if tag == int(match[1])), match[0])

        return super()._in_python_terms(re.sub(r"\btag (\d+)\b", named, message))

    def _fill(
        self, function: Callable[..., int], *arguments: object, shape: tuple[int, ...], dtype: type
    ) -> NDArray[Any]:
        """Calls a function whose last parameters are a count and one array to fill."""
        array: NDArray[Any] = np.empty(shape, dtype)
        self._call(function, *arguments, len(array), array)
        return array

    def _on_facets(
        self,
        function: Callable[..., int],
        tag: Tag | None,
        *arguments: object,
        row: tuple[int, ...] = (),
        dtype: type = np.float64,
    ) -> NDArray[Any]:
        shape = (self.facet_count(tag), *row)
        return self._fill(function, self.find_facet_tag(tag), *arguments, shape=shape, dtype=dtype)

    def _points(self, points: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
        """The points as rows, and the shape of a scalar result at them."""
        array, dim = floats(points, "points"), self.dim
        if array.shape == (0,):
            return array.reshape(0, dim), (0,)
        if array.shape[-1:] != (dim,):
            raise ArgumentError(f"points has the shape {array.shape}, and must end in {dim}")
        return array.reshape(-1, dim), array.shape[:-1]

    def vertices(self) -> Floats:
        """The coordinates of all vertices, as (vertex_count, dim)."""
        shape = (self.vertex_count, self.dim)
        return self._fill(library.sdhdg_get_vertices, shape=shape, dtype=np.float64)

    def cells(self) -> Cells:
        """The tag, volume and centroid of every cell."""
        dim, _, count, _ = self._size()
        cells = Cells(np.empty(count, np.int32), np.empty(count), np.empty((count, dim)))
        self._call(library.sdhdg_get_cells, count, *cells)
        return cells

    def cell_regions(self) -> Integers:
        """The Region of every cell, or 0 where it has none yet."""
        tags, inverse = np.unique(self.cells().tags, return_inverse=True)
        regions = [self._regions.get(tag, self._regions.get(ALL, 0)) for tag in tags.tolist()]
        return np.array(regions, np.int32)[inverse]

    def faces(self) -> Faces:
        """The vertices and two cells of every face. For faces of more than four vertices, see
        `face_vertices`."""
        dim, _, _, count = self._size()
        faces = Faces(np.empty((count, 2 * dim - 2), np.int64), np.empty((count, 2), np.int64))
        self._call(library.sdhdg_get_faces, count, *faces)
        return faces

    def face_sizes(self) -> Integers:
        """The number of vertices of every face."""
        return self._fill(library.sdhdg_get_face_sizes, shape=(self.face_count,), dtype=np.int32)

    def face_vertices(self) -> list[Indices]:
        """The vertices round each face, by the right-hand rule."""
        ends = np.cumsum(self.face_sizes())
        total = int(ends[-1]) if len(ends) else 0
        flat = self._fill(library.sdhdg_get_face_vertices, shape=(total,), dtype=np.int64)
        return np.split(flat, ends)[:-1]

    def face_geometry(self) -> FaceGeometry:
        """The area, centroid and mean unit normal of every face."""
        dim, _, _, count = self._size()
        geometry = FaceGeometry(np.empty(count), np.empty((count, dim)), np.empty((count, dim)))
        self._call(library.sdhdg_get_face_geometry, count, *geometry)
        return geometry

    def facet_count(self, tag: Tag | None = None) -> int:
        """The number of facets with a tag, or of all tagged facets."""
        return self._read_count(library.sdhdg_get_facet_count, self.find_facet_tag(tag))

    def facet_faces(self, tag: Tag | None = None) -> Indices:
        """For each facet with a tag, its index among the faces."""
        return self._on_facets(library.sdhdg_get_facet_faces, tag, dtype=np.int64)

    def locate(self, points: ArrayLike, region: Region | str | None = None) -> Indices:
        """The cell that holds each point, or NONE outside the region. It needs no solution."""
        rows, shape = self._points(points)
        cells = np.empty(shape, np.int64)
        self._call(library.sdhdg_locate, region_or_all(region), len(rows), rows, cells)
        return cells

    def vertex_numbers(self) -> Indices:
        """The global number of each vertex that this rank holds."""
        shape = (self.vertex_count,)
        return self._fill(library.sdhdg_get_vertex_numbers, shape=shape, dtype=np.int64)

    def cell_numbers(self) -> Indices:
        """Each cell's index among the active cells that you gave. That differs from its position
        where cells with no volume dropped out, and on several ranks."""
        return self._fill(library.sdhdg_get_cell_numbers, shape=(self.cell_count,), dtype=np.int64)

    def face_numbers(self) -> FaceNumbers:
        """Each face's index in the whole mesh, and its two cells as `cell_numbers` has them."""
        count = self.face_count
        numbers = FaceNumbers(np.empty(count, np.int64), np.empty((count, 2), np.int64))
        self._call(library.sdhdg_get_face_numbers, count, *numbers)
        return numbers

    def facet_numbers(self, tag: Tag | None = None) -> Indices:
        """For each facet with a tag, its index among all tagged facets: a callback's entity."""
        return self._on_facets(library.sdhdg_get_facet_numbers, tag, dtype=np.int64)

    def _required_grid(self) -> Grid:
        if self._grid is None:
            raise StateError("the solver has no grid: a rectilinear, corner-point or layered one")
        return self._grid

    def from_grid(self, values: ArrayLike) -> Floats:
        """Takes an array in the grid's shape, and returns the entries of the mesh's cells."""
        shape, positions = self._required_grid()
        array = floats(values, "values")
        if array.shape[: len(shape)] != shape:
            raise ArgumentError(f"values has the shape {array.shape}, and the grid has {shape}")
        return array.reshape(-1, *array.shape[len(shape) :])[positions]

    def to_grid(self, values: ArrayLike, fill: float = np.nan) -> Floats:
        """Takes an entry for each cell, and returns them in the grid's shape, with `fill` where
        the mesh has no cell."""
        shape, positions = self._required_grid()
        array = floats(values, "values")
        if array.shape[:1] != positions.shape:
            raise ArgumentError(
                f"values has the shape {array.shape}, and there are {len(positions)} cells"
            )
        whole = np.full(shape + array.shape[1:], fill, np.float64)
        whole.reshape(-1, *array.shape[1:])[positions] = array
        return whole
