"""Turns a grid of FloPy into a plan of polygons, with layers under it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, Indices, floats, indices, rows
from ._calls import warn
from ._errors import ArgumentError, MeshError, UnsupportedError


class Layers(NamedTuple):
    coordinates: Floats
    columns: Indices
    top: Floats
    bottoms: Floats
    is_active: NDArray[np.bool_]
    passes_through: NDArray[np.bool_]


def plan(grid: Any, local: bool) -> tuple[Floats, Indices]:
    if grid.grid_type == "structured":
        x, y = (values.ravel() for values in np.meshgrid(*grid.xyedges))
        row_length = grid.ncol + 1
        first = np.add.outer(np.arange(grid.nrow) * row_length, np.arange(grid.ncol)).ravel()
        columns = np.add.outer(first, [0, 1, row_length + 1, row_length])
    else:
        # FloPy's public `verts` are on the map, and turning them back would cost digits.
        listed = [tuple(vertex)[:3] for vertex in grid._vertices]
        numbers, x, y = floats(listed, "the vertices", (None, 3)).T
        position = {number: i for i, number in enumerate(numbers.tolist())}
        rings = []
        for cell in sorted(grid.cell2d, key=lambda cell: cell[0]):
            ring = cell[4 : 4 + int(cell[3])]
            if missing := set(ring) - set(position):
                raise MeshError(f"cell {cell[0]} has the vertex {missing.pop()}, which is unknown")
            # A ring may close by repeating its first vertex.
            rings.append([position[v] for v in (ring[:-1] if ring[0] == ring[-1] else ring)])
        columns = rows(rings, "cell2d")
    return np.column_stack((x, y) if local else grid.get_coords(x, y)), columns


def _passing(idomain: Indices, is_active: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The pass-through cells that join an active cell above to one below."""
    reached = []
    for layers in (range(len(idomain)), reversed(range(len(idomain)))):
        from_active, carried = np.zeros_like(is_active), np.zeros_like(is_active[0])
        for layer in layers:
            from_active[layer] = carried & (idomain[layer] < 0)
            carried = from_active[layer] | is_active[layer]
        reached.append(from_active)
    return reached[0] & reached[1]


def grid_of(source: Any) -> Any:
    grid = getattr(source, "modelgrid", source)
    kind = getattr(grid, "grid_type", None)
    if kind is None:
        raise TypeError(f"expected a model or a grid of FloPy, and got {type(source)}")
    if kind not in ("structured", "vertex") or (kind == "vertex" and grid.cell2d is None):
        raise UnsupportedError("of FloPy's grids, only DIS and DISV are supported")
    if grid.top is None or grid.botm is None:
        raise ArgumentError("the grid has no top or no botm")
    if np.any(getattr(grid, "laycbd", 0)):
        raise UnsupportedError("quasi-3D confining beds (LAYCBD) must be given as layers")
    return grid


def convert(source: Any, has_tag: NDArray[np.bool_], local: bool) -> Layers:
    grid = grid_of(source)
    shape = has_tag.shape
    top = floats(grid.top, "top").reshape(shape[1:])
    bottoms = floats(grid.botm, "botm").reshape(shape)
    given = np.ones(shape) if grid.idomain is None else grid.idomain
    idomain = indices(given, "idomain").reshape(shape)
    thickness = -np.diff(np.concatenate([top[None], bottoms]), axis=0)

    # Before MODFLOW 6, FloPy's idomain is IBOUND, where a negative cell has a constant head.
    if source is not grid and source.version != "mf6":
        idomain = np.abs(idomain)
    elif source is grid and ((idomain < 0) & (thickness > 0)).any():
        raise ArgumentError(
            "a negative idomain is a pass-through cell in MODFLOW 6, and a constant head in "
            "earlier versions; give the model in place of its grid"
        )

    is_active = (idomain > 0) & has_tag
    passes_through = _passing(idomain, is_active)
    # MODFLOW joins the cells above and below as if the gap were not there.
    gaps = np.where(passes_through, thickness, 0)
    if gaps.any():
        warn(
            f"{np.count_nonzero(gaps)} pass-through cells have a thickness, of up to "
            f"{gaps.max():g}; the cells below them are raised to close the gaps"
        )
        bottoms = bottoms + np.cumsum(gaps, axis=0)
        for layer in range(1, len(bottoms)):
            bottoms[layer] = np.where(passes_through[layer], bottoms[layer - 1], bottoms[layer])
    return Layers(*plan(grid, local), top, bottoms, is_active, passes_through)
