"""Pictures of a solution: Matplotlib in 2D, and PyVista."""

import base64
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias
from xml.etree import ElementTree

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Floats, Indices, floats
from ._constants import NONE
from ._errors import ArgumentError, StateError, UnsupportedError
from ._extras import require
from ._results import Results

if TYPE_CHECKING:
    import pyvista
    from matplotlib.axes import Axes


class Samples(NamedTuple):
    """The solution at the points of a picture."""

    points: Floats
    velocity: Floats
    pressure: Floats


Shown: TypeAlias = str | Callable[[Samples], ArrayLike] | ArrayLike

_FIELDS: dict[str, Callable[[Samples], Floats]] = {
    "pressure": lambda at: at.pressure,
    "speed": lambda at: np.hypot(*at.velocity.T),
    "velocity_x": lambda at: at.velocity[:, 0],
    "velocity_y": lambda at: at.velocity[:, 1],
}
# The points along x and y on which Matplotlib traces flow lines.
_RASTER = (300, 200)
# A section that is flatter than this is stretched to fill the axes.
_FLATTEST_TO_SCALE = 10


def _arrays_of(vtu: Path) -> dict[str, NDArray[Any]]:
    """Reads the library's own files, in which 8 bytes of length precede each array."""
    return {
        element.attrib["Name"]: np.frombuffer(
            base64.b64decode(element.text or ""), element.attrib["type"].lower(), offset=8
        )
        for element in ElementTree.parse(vtu).iter("DataArray")
    }


def _lattice(order: int) -> list[tuple[int, int]]:
    """The nodes of VTK's Lagrange triangle: corners, then edges, then the triangle inside."""
    if order <= 0:
        return [(0, 0)] if order == 0 else []
    steps = range(1, order)
    edges = [(i, 0) for i in steps] + [(order - i, i) for i in steps]
    edges += [(0, order - i) for i in steps]
    inner = [(i + 1, j + 1) for i, j in _lattice(order - 3)]
    return [(0, 0), (order, 0), (0, order), *edges, *inner]


def _small_triangles(node_count: int) -> Indices:
    order = round((np.sqrt(8 * node_count + 1) - 3) / 2)
    number = {node: n for n, node in enumerate(_lattice(order))}
    shapes = [((0, 0), (1, 0), (0, 1)), ((1, 0), (1, 1), (0, 1))]
    corners = [[(i + a, j + b) for a, b in shape] for i, j in number for shape in shapes]
    return np.array([[number[c] for c in three] for three in corners if set(three) <= set(number)])


class Views(Results):
    @contextmanager
    def _vtu(self) -> Iterator[Path]:
        if self._is_distributed:
            raise UnsupportedError("on several ranks, use write_vtu and open its file")
        with tempfile.TemporaryDirectory() as folder:
            self.write_vtu(path := Path(folder, "solution.vtu"))
            yield path

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The solution exactly, on high-order simplices, with the arrays of `write_vtu`."""
        read = require("pyvista", "pyvista").read
        with self._vtu() as path:
            grid: pyvista.UnstructuredGrid = read(path)
        grid.set_active_scalars("pressure")
        grid.set_active_vectors("velocity")
        for name, tag in self.cell_names.items():
            grid.field_data[f"tag:{name}"] = [tag]
        return grid

    def _node_values(self, shown: Shown, arrays: dict[str, NDArray[Any]], at: Samples) -> Floats:
        count = len(at.points)
        if isinstance(shown, str) and shown in _FIELDS:
            shown = _FIELDS[shown]
        if callable(shown):
            return floats(shown(at), "the function's result", (count,))
        if not isinstance(shown, str):
            values = floats(shown, "the array")
            is_grid = self._grid is not None and values.shape == self._grid.shape
            values = floats(self.from_grid(values) if is_grid else values, "it", (self.cell_count,))
            values = values[np.searchsorted(self.cell_numbers(), arrays["cell"])]
        elif shown == "permeability":
            if shown not in arrays:
                raise StateError("a solution from a snapshot has no permeability; solve first")
            values = arrays[shown].reshape(len(arrays["cell"]), -1)[:, 0]
        else:
            raise ArgumentError(f"{shown!r} is none of {', '.join(_FIELDS)} and permeability")
        return np.repeat(values, count // len(values))

    def _draw_flow_lines(self, axes: "Axes", points: Floats, density: float) -> None:
        low, high = points.min(axis=0), points.max(axis=0)
        # From the corner, since Matplotlib finds a raster at map coordinates uneven.
        x, y = (np.linspace(0, high[i] - low[i], _RASTER[i]) for i in (0, 1))
        raster = low + np.stack(np.meshgrid(x, y), axis=-1)
        is_inside = self.locate(raster) != NONE
        velocity = np.full(raster.shape, np.nan)
        velocity[is_inside] = self.evaluate(raster[is_inside]).velocity
        # Only the direction counts, so that fast water does not bend the lines in the bed below.
        speed = np.hypot(velocity[..., 0], velocity[..., 1])
        speed[speed == 0] = np.nan
        shift = require("matplotlib.transforms", "plot").Affine2D().translate(*low)
        axes.streamplot(
            *(x, y, velocity[..., 0] / speed, velocity[..., 1] / speed),
            density=0.8 * density,
            transform=shift + axes.transData,
            color="black",
            linewidth=0.6,
            arrowsize=0.8,
        )

    def _draw_edges(self, axes: "Axes", all_of_them: bool) -> None:
        lines = require("matplotlib.collections", "plot").LineCollection
        vertices, cells = self.faces()
        edges = self.vertices()[vertices]
        regions = self.cell_regions()[cells]
        is_outer = (cells == NONE).any(axis=1)
        is_bed = ~is_outer & (regions[:, 0] != regions[:, 1])
        if all_of_them:
            axes.add_collection(lines(edges, colors="0.4", linewidths=0.3))
        axes.add_collection(lines(edges[is_outer], colors="black", linewidths=0.8))
        axes.add_collection(lines(edges[is_bed], colors="saddlebrown", linewidths=1.8, zorder=3))

    def plot(
        self,
        field: Shown = "pressure",
        *,
        ax: "Axes | None" = None,
        label: str | None = None,
        streamlines: float = True,
        mesh: bool = False,
        colorbar: bool = True,
        **style: Any,
    ) -> "Axes":
        """Draws a 2D solution, with its flow lines and its interface, and returns the axes.

        `field` is "pressure", "speed", "velocity_x", "velocity_y", "permeability" (along x), an
        array over the cells, or a function of `Samples`. `streamlines` is their density, or False.
        Other keywords, such as `cmap` and `norm`, go to Matplotlib's `tripcolor`.
        """
        if self.dim != 2:
            raise UnsupportedError("plot draws 2D solutions; in 3D, use to_pyvista")
        pyplot, colors = require("matplotlib.pyplot", "plot"), require("matplotlib.colors", "plot")
        with self._vtu() as path:
            arrays = _arrays_of(path)
        points, velocity = (arrays[name].reshape(-1, 3)[:, :2] for name in ("points", "velocity"))
        values = self._node_values(field, arrays, Samples(points, velocity, arrays["pressure"]))
        nodes = len(points) // len(arrays["cell"])
        first_nodes = np.arange(0, len(points), nodes)
        triangles = np.add.outer(first_nodes, _small_triangles(nodes)).reshape(-1, 3)

        # Free water is faster than groundwater by orders of magnitude.
        if isinstance(field, str) and field in ("speed", "permeability") and values.max() > 0:
            floor = 1e-12 * values.max() if field == "speed" else 0
            least = np.percentile(values[values > floor], 1 if field == "speed" else 0)
            if "norm" not in style and values.max() > 100 * least:
                style["norm"] = colors.LogNorm(style.pop("vmin", least), style.pop("vmax", None))
                values = np.maximum(values, floor)
            values = np.where(values > 0, values, 0 if field == "speed" else np.nan)

        width, height = np.ptp(points, axis=0)
        is_to_scale = 1 / _FLATTEST_TO_SCALE <= width / height <= _FLATTEST_TO_SCALE
        if ax is None:
            size = (9, np.clip(1 + 7 * height / width, 2.5, 7) if is_to_scale else 4)
            ax = pyplot.subplots(figsize=size, layout="compressed")[1]
        # Without its darkest part, on which black flow lines would not show.
        light = pyplot.get_cmap("YlGnBu")(np.linspace(0, 0.72, 256))
        style = {"shading": "gouraud", "cmap": colors.ListedColormap(light)} | style
        hidden = ~np.isfinite(values[triangles]).all(axis=1)
        x, y = points.T
        colours = ax.tripcolor(x, y, values, triangles=triangles[~hidden], **style)
        if colorbar:
            name = field.replace("_", " ") if isinstance(field, str) else ""
            ax.figure.colorbar(colours, ax=ax, label=name if label is None else label, pad=0.02)
        self._draw_edges(ax, mesh)
        if streamlines:
            self._draw_flow_lines(ax, points, streamlines)
        ax.set_xlim(x.min(), x.max())
        ax.set_ylim(y.min(), y.max())
        ax.set_aspect("equal" if is_to_scale else "auto")
        return ax
