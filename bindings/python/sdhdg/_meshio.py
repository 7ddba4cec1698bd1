"""Turns a mesh of meshio into cells, facets, tags and names."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arguments import Floats, Indices, floats, indices, rows
from ._calls import warn
from ._constants import NONE
from ._errors import ArgumentError, MeshError

# Where meshio's readers, VMTK and OpenGeoSys keep their tags.
_TAG_KEYS = (
    "gmsh:physical",
    "medit:ref",
    "nastran:ref",
    "netgen:index",
    "su2:tag",
    "tetgen:ref",
    "triangle:ref",
    "ugrid:ref",
    "avsucd:material",
    "CellEntityIds",
    "MaterialIDs",
)

# The dimension and the corners of each kind of element. Those of higher order begin with these.
_KINDS: dict[str, tuple[int, list[int] | None]] = {
    "vertex": (0, [0]),
    "line": (1, [0, 1]),
    "triangle": (2, [0, 1, 2]),
    "quad": (2, [0, 1, 2, 3]),
    "pixel": (2, [0, 1, 3, 2]),
    "polygon": (2, None),
    "tetra": (3, [0, 1, 2, 3]),
    "pyramid": (3, [0, 1, 2, 3, 4]),
    "wedge": (3, [0, 1, 2, 3, 4, 5]),
    "hexahedron": (3, [0, 1, 2, 3, 4, 5, 6, 7]),
    "polyhedron": (3, None),
}
_LAGRANGE = {"curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}
_FACES = {
    "tetra": [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]],
    "pyramid": [[0, 1, 2, 3], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
    "wedge": [[0, 1, 2], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    "hexahedron": [[0, 1, 2, 3], [4, 5, 6, 7]]
    + [[i, (i + 1) % 4, (i + 1) % 4 + 4, i + 4] for i in range(4)],
}


@dataclass
class Groups:
    """The elements of each tag, by their positions among those of one dimension."""

    members: dict[int, Indices] = field(default_factory=dict)
    names: dict[str, int] = field(default_factory=dict)


@dataclass
class Converted:
    points: Floats
    cells: Indices  # or, for polyhedra, their faces
    face_cells: Indices | None
    cell_tags: Indices
    cell_names: dict[str, int]
    facets: Indices  # their vertices; for polyhedra, their indices among the faces
    facet_tags: Indices
    facet_names: dict[str, int]


def _kind(block: Any) -> str:
    name = re.sub(r"^vtk_lagrange_|\d+$", "", block.type.lower())
    name = _LAGRANGE.get(name, name)
    if name not in _KINDS:
        raise MeshError(f"meshio's cells of type {block.type!r} are not supported")
    return name


def _corners(block: Any) -> Indices:
    table, corners = rows(block.data, "cells"), _KINDS[_kind(block)][1]
    return table if corners is None else table[:, corners]


def _table(blocks: list[Any]) -> Indices:
    tables = [_corners(block) for block in blocks] or [np.empty((0, 1), np.int64)]
    width = max(table.shape[1] for table in tables)
    padded = [np.pad(t, ((0, 0), (0, width - t.shape[1])), constant_values=NONE) for t in tables]
    return np.concatenate(padded)


def _plane(points: Floats, used: Indices) -> Floats:
    """Drops the constant axis of a 2D mesh, as the reader of Gmsh files does."""
    if points.shape[1] != 3:
        return points
    extent = np.ptp(points[used[(used >= 0) & (used < len(points))]], axis=0)
    flat = int(2 - np.argmin(extent[::-1]))
    if extent[flat] > 1e-5 * np.sort(extent)[1]:
        raise MeshError(
            "the mesh has no volume cells, and does not lie in a plane of constant x, y or z; "
            "give its points two coordinates"
        )
    return np.delete(points, flat, axis=1)


def _fits(parts: list[Any], blocks: list[Any]) -> bool:
    """meshio garbles some sets, such as Abaqus's sets of sets."""
    try:
        listed = [indices([] if part is None else part, "a set", (None,)) for part in parts]
        pairs = list(zip(listed, blocks, strict=True))
    except (TypeError, ValueError):
        return False
    return all(((part >= 0) & (part < len(block))).all() for part, block in pairs)


def _groups(mesh: Any, chosen: list[int], dim: int, key: str | None, use_sets: bool) -> Groups:
    groups = Groups()
    if not chosen:
        return groups
    starts = np.cumsum([0] + [len(mesh.cells[block]) for block in chosen])

    def column(name: str) -> Indices:
        parts = [indices(mesh.cell_data[name][block], name).ravel() for block in chosen]
        if list(map(len, parts)) != np.diff(starts).tolist():
            raise ArgumentError(f"the cell data {name!r} must have one number for each cell")
        return np.concatenate(parts)

    if key is not None:
        tags = column(key)
        groups.members = {tag: np.flatnonzero(tags == tag) for tag in np.unique(tags).tolist()}
    if key == "gmsh:physical":
        groups.members.pop(0, None)
        for name, value in mesh.field_data.items():
            if np.shape(value) == (2,) and value[1] == dim:
                groups.names[name] = int(value[0])

    sets: dict[str, list[Any]] = {}
    for name, parts in mesh.cell_sets.items() if use_sets else ():
        if name.startswith("gmsh:"):
            continue
        if not _fits(parts, mesh.cells):
            warn(f"the set {name!r} is left out, since it is no list of cells for each block")
            continue
        held = zip(starts, (parts[block] for block in chosen), strict=False)
        sets[name] = [start + indices(part, name) for start, part in held if part is not None]
    if use_sets and "cell_tags" in mesh.cell_data:
        # MED numbers families of cells, each of which belongs to several named groups.
        families = column("cell_tags")
        for family, names in getattr(mesh, "cell_tags", {}).items():
            for name in names:
                sets.setdefault(name, []).append(np.flatnonzero(families == family))
    for name, parts in sets.items():
        if any(map(len, parts)):
            unused = max([0, *groups.members, *groups.names.values()]) + 1
            tag = groups.names.setdefault(name, unused)
            earlier = groups.members.get(tag, parts[0])
            groups.members[tag] = np.unique(np.concatenate([earlier, *parts]))
    return groups


def _one_tag_each(groups: Groups, count: int) -> Indices:
    """The smallest group wins, since a set of all cells says the least."""
    tags, covers = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for tag, members in sorted(groups.members.items(), key=lambda g: (-len(g[1]), -g[0])):
        tags[members] = tag
        covers[members] += 1
    if (covers > 1).any():
        warn(f"{(covers > 1).sum()} cells are in several groups, and get the tag of the smallest")
    if groups.members and (covers == 0).any():
        warn(f"{(covers == 0).sum()} cells are in no group, and get the tag 0")
    return tags


def _without_repeats(cells: Indices, groups: Groups) -> Indices:
    """Gmsh's format 2.2 lists a cell once for each of its groups."""
    _, first, inverse = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    position = np.searchsorted(kept, first)[inverse.ravel()]
    groups.members = {tag: np.unique(position[listed]) for tag, listed in groups.members.items()}
    return cells[kept]


def _polyhedra(blocks: list[Any], facets: Indices) -> tuple[Indices, Indices, Indices]:
    """Each face once, the cells on its sides, and the face that each facet is."""
    numbers: dict[frozenset[int], int] = {}
    faces: list[Any] = []
    sides: list[list[int]] = []
    cells = (
        cell if _kind(block) == "polyhedron" else [cell[face] for face in _FACES[_kind(block)]]
        for block in blocks
        for cell in block.data
    )
    for number, cell in enumerate(cells):
        for face in cell:
            index = numbers.setdefault(frozenset(face), len(faces))
            if index == len(faces):
                faces.append(face)
                sides.append([number, NONE])
            elif sides[index][1] == NONE:
                sides[index][1] = number
            else:
                raise MeshError(f"cell {number} is the third with the face {list(map(int, face))}")
    found = [numbers.get(frozenset(facet) - {NONE}, NONE) for facet in facets.tolist()]
    if NONE in found:
        raise MeshError(f"the facet {facets[found.index(NONE)].tolist()} is no face of the mesh")
    return rows(faces, "faces"), np.array(sides, np.int64), np.array(found, np.int64)


def convert(mesh: Any, key: str | None) -> Converted:
    if not hasattr(mesh, "cell_sets"):
        raise TypeError(f"expected a meshio.Mesh, as meshio.read gives, and got {type(mesh)}")
    if key is not None and key not in mesh.cell_data:
        raise ArgumentError(f"the mesh has no cell data {key!r}; it has {list(mesh.cell_data)}")
    use_sets = key in (None, "gmsh:physical", "cell_tags")
    if key == "cell_tags" and getattr(mesh, "cell_tags", None):
        key = None
    elif key is None:
        key = next((name for name in _TAG_KEYS if name in mesh.cell_data), None)

    dims = [_KINDS[_kind(block)][0] if len(block) else 0 for block in mesh.cells]
    dim = max(dims, default=0)
    if dim < 2:
        raise MeshError("the mesh has no cells of two or three dimensions")
    volume, surface = ([i for i, d in enumerate(dims) if d == want] for want in (dim, dim - 1))
    blocks = [mesh.cells[block] for block in volume]
    for block in blocks:
        corners = _KINDS[_kind(block)][1]
        if corners is not None and block.data.shape[1] > len(corners):
            warn(f"cells of type {block.type!r} are of higher order; only their corners are used")
            break

    cell_groups = _groups(mesh, volume, dim, key, use_sets)
    facet_groups = _groups(mesh, surface, dim - 1, key, use_sets)
    tagged = [(i, tag) for tag, held in facet_groups.members.items() for i in held if tag >= 0]
    listed, facet_tags = np.array(sorted(tagged), np.int64).reshape(-1, 2).T
    facets = _table([mesh.cells[block] for block in surface])[listed]

    points, face_cells = floats(mesh.points, "the points", (None, None)), None
    if any(_kind(block) == "polyhedron" for block in blocks):
        cells, face_cells, facets = _polyhedra(blocks, facets)
        count = sum(map(len, blocks))
    else:
        cells = _table(blocks)
        cells = _without_repeats(cells, cell_groups) if key == "gmsh:physical" else cells
        points, count = _plane(points, cells) if dim == 2 else points, len(cells)
    if not cell_groups.members:
        whole = [n for n, parts in mesh.cell_data.items() if parts[volume[0]].dtype.kind in "iu"]
        if whole := [name for name in whole if not name.startswith("gmsh:")]:
            warn(f"every cell gets the tag 0; to take tags from {whole}, name one as `tags`")
    cell_tags = _one_tag_each(cell_groups, count)
    return Converted(
        *(points, cells, face_cells, cell_tags, cell_groups.names),
        *(facets, facet_tags, facet_groups.names),
    )
