#!/usr/bin/python3
"""Draw the output of examples/stream_bed.c: permeability, streamlines and pressure.

    scripts/plot_stream_bed.py stream_bed.vtu stream_bed.png

It needs matplotlib and meshio. scripts/plot installs them, runs the example and then this.
"""

import argparse
from dataclasses import dataclass
from typing import Any, TypeAlias

import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import LinearTriInterpolator, Triangulation
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
STOKES, DARCY = 1, 2
BED_LEVEL = 0.5
STREAMLINES = 22
INK = "#10243e"


@dataclass
class Region:
    """The Lagrange triangles of one region; each array is [cell][node]."""

    points: Array
    velocity: Array
    pressure: Array
    permeability: Array  # [cell]

    def linear_triangles(self) -> Triangulation:
        """Split each cell between its nodes, and keep the cells apart."""
        first = self.points[0]
        xi = np.linalg.solve((first[1:3] - first[0]).T, (first - first[0]).T)
        order = round((np.sqrt(8 * len(first) + 1) - 3) / 2)
        lattice = np.rint(order * xi)
        # On an equilateral lattice the Delaunay triangulation is the regular one.
        pattern = Triangulation(2 * lattice[0] + lattice[1], 2 * lattice[1]).triangles
        starts = len(first) * np.arange(len(self.points))
        triangles = (starts[:, None, None] + pattern).reshape(-1, 3)
        return Triangulation(*self.points.reshape(-1, 2).T, triangles)


def read_regions(path: str) -> dict[int, Region]:
    mesh = meshio.read(path)
    regions = {}
    for region in (STOKES, DARCY):
        inside = mesh.cell_data["region"][0] == region
        nodes = mesh.cells[0].data[inside]
        regions[region] = Region(
            mesh.points[nodes, :2],
            mesh.point_data["velocity"][nodes, :2],
            mesh.point_data["pressure"][nodes],
            mesh.cell_data["permeability"][0][inside],
        )
    return regions


def stream_function(regions: list[Region]) -> tuple[Triangulation, Array]:
    """Sum the flux through the edges between nodes, outward from one node.

    The flux is continuous and free of divergence, so the path does not matter.
    """
    points = np.concatenate([region.points.reshape(-1, 2) for region in regions])
    velocity = np.concatenate([region.velocity.reshape(-1, 2) for region in regions])
    parts, start = [], 0
    for region in regions:
        parts.append(region.linear_triangles().triangles + start)
        start += region.pressure.size
    triangles = np.concatenate(parts)
    merged, number = np.unique(points, axis=0, return_inverse=True)
    number = number.ravel()

    tail, head = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    step, mean = points[head] - points[tail], (velocity[head] + velocity[tail]) / 2
    rise = mean[:, 0] * step[:, 1] - mean[:, 1] * step[:, 0]
    tail, head = number[tail], number[head]
    psi = np.full(len(merged), np.nan)
    psi[0] = 0
    while (front := np.isnan(psi[head]) & ~np.isnan(psi[tail])).any():
        psi[head[front]] = psi[tail[front]] + rise[front]
    return Triangulation(merged[:, 0], merged[:, 1], number[triangles]), psi


def add_scale(axes: Axes, colours: Any, label: str, bottom: float, height: float) -> None:
    cax = axes.inset_axes((1.03, bottom, 0.04, height))
    bar = plt.colorbar(colours, cax=cax, ticks=MaxNLocator(4))
    bar.set_label(label)
    bar.outline.set_linewidth(0.5)


def draw_permeability(axes: Axes, bed: Region) -> None:
    axes.set_title("Permeability")
    axes.set_facecolor("#dcecf6")
    axes.text(
        0.5,
        0.75,
        "stream (Stokes)\nover a bed (Darcy)",
        ha="center",
        va="center",
        size=12,
    )
    cells = PolyCollection(list(bed.points[:, :3]), cmap="YlOrBr_r", edgecolors="face", lw=0.3)
    cells.set_array(bed.permeability)
    axes.add_collection(cells)
    add_scale(axes, cells, "κ, cell mean", 0, 0.5)


def draw_arrows(axes: Axes, psi: LinearTriInterpolator, levels: Array, height: float) -> None:
    """Put an arrowhead wherever a streamline crosses this height."""
    x = np.linspace(0.01, 0.99, 4000)
    band = np.digitize(psi(x, np.full_like(x, height)), levels)
    x = x[1:][np.diff(band) != 0]
    y = np.full_like(x, height)
    along_x, along_y = psi.gradient(x, y)
    speed = np.hypot(along_x, along_y)
    head = {"width": 0.005, "headwidth": 4, "headlength": 6, "headaxislength": 5, "minlength": 0}
    axes.quiver(x, y, along_y / speed, -along_x / speed, scale=32, pivot="mid", color=INK, **head)


def draw_flow(axes: Axes, regions: list[Region]) -> None:
    axes.set_title("Streamlines and speed")
    speeds = [np.linalg.norm(region.velocity, axis=2).ravel() for region in regions]
    top = np.percentile(np.concatenate(speeds), 99.8)
    palette = ListedColormap(plt.get_cmap("GnBu")(np.linspace(0, 0.8, 256)))
    for region, speed in zip(regions, speeds, strict=True):
        colours = axes.tripcolor(
            region.linear_triangles(),
            speed,
            shading="gouraud",
            cmap=palette,
            vmin=0,
            vmax=top,
        )
    add_scale(axes, colours, "speed", 0, 1)
    triangles, psi = stream_function(regions)
    levels = np.linspace(psi.min(), psi.max(), STREAMLINES + 2)[1:-1]
    axes.tricontour(triangles, psi, levels, colors=INK, linewidths=0.7, linestyles="solid")
    for height in (0.06, 0.62):
        draw_arrows(axes, LinearTriInterpolator(triangles, psi), levels, height)


def draw_pressure(axes: Axes, stream: Region, bed: Region) -> None:
    axes.set_title("Pressure, on two scales")
    # The bed's pressure varies a thousand times less than the stream's, so each has its own scale.
    lowest = bed.pressure.min()
    for region, values, palette, label, bottom in (
        (stream, stream.pressure, "magma", "p", 0.53),
        (
            bed,
            1e6 * (bed.pressure - lowest),
            "viridis",
            f"10⁶ (p + {-lowest:.2f})",
            0,
        ),
    ):
        low, high = np.percentile(values, [0.2, 99])
        clipped = np.clip(values.ravel(), low, high)
        colours = axes.tricontourf(region.linear_triangles(), clipped, levels=16, cmap=palette)
        add_scale(axes, colours, label, bottom, 0.47)


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the output of examples/stream_bed.c.")
    parser.add_argument("vtu")
    parser.add_argument("picture")
    arguments = parser.parse_args()

    regions = read_regions(arguments.vtu)
    plt.switch_backend("agg")
    figure, panels = plt.subplots(1, 3, figsize=(14, 4), gridspec_kw={"wspace": 0.45})
    draw_permeability(panels[0], regions[DARCY])
    draw_flow(panels[1], list(regions.values()))
    draw_pressure(panels[2], regions[STOKES], regions[DARCY])
    for axes in panels:
        axes.axhline(BED_LEVEL, color="black", linewidth=0.8)
        axes.set(
            xlim=(0, 1),
            ylim=(0, 1),
            xticks=(0, 0.5, 1),
            yticks=(0, 0.5, 1),
            aspect="equal",
        )
    figure.savefig(arguments.picture, dpi=120, bbox_inches="tight")


if __name__ == "__main__":
    main()
