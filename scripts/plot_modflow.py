#!/usr/bin/env python3
"""Run examples/pond_in_modflow.py, and draw its results and a section through its pond.

SDHDG_LIBMF6=libmf6.so scripts/plot_modflow.py modflow_pond.png modflow_section.png
"""

import runpy
import sys
from pathlib import Path

import flopy
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap

example = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples/pond_in_modflow.py"))
result = example["couple"](example["build_model"]())
lake, grid = result.lake, result.model.modelgrid
WATER, GROUND = "#cfe6f7", "#eadfc8"


def draw_results(path: str) -> None:
    figure, (plan, stage) = plt.subplots(
        1, 2, figsize=(10.5, 4.2), width_ratios=[1.35, 1], layout="constrained"
    )
    view = flopy.plot.PlotMapView(result.model, ax=plan)
    lines = view.contour_array(result.heads[2], levels=np.arange(96, 99, 0.2), colors="0.5")
    lines.set_linewidth(0.7)
    plan.clabel(lines, fontsize=7)
    net = np.bincount(lake.connections.columns, lake.seepage[-1], grid.ncpl).reshape(grid.shape[1:])
    rate = np.ma.masked_equal(1000 * net / np.outer(grid.delc, grid.delr), 0)
    cells = plan.pcolormesh(grid.xvertices, grid.yvertices, rate, cmap="RdBu_r", zorder=2)
    cells.set_clim(-30, 30)
    figure.colorbar(cells, shrink=0.8, label="seepage out of the pond (mm/d)")
    tops = lake.solver.face_geometry().centroids[lake.solver.facet_faces("surface")]
    velocity = lake.solver.evaluate(tops).velocity
    plan.quiver(*tops.T[:2], *velocity.T[:2], width=0.003, zorder=3)
    well = example["WELL"][1:]
    plan.plot(grid.xcellcenters[well], grid.ycellcenters[well], "ko")
    plan.set(xlim=(100, 600), ylim=(130, 500), xlabel="x (m)", ylabel="y (m)")
    plan.set_title("Heads (m), and the pond's surface current", fontsize=10)

    stage.plot(result.times, lake.stage, "o-", markersize=3)
    stage.set(xlabel="time (d)", ylabel="stage (m)")
    stage.set_title("The well starts on day 1", fontsize=10)
    figure.savefig(path, dpi=100)


def draw_section(path: str, row: int = 13) -> None:
    figure, axes = plt.subplots(figsize=(9, 3), layout="constrained")
    x, levels = grid.xvertices[row], grid.top_botm[:, row, 0]
    ground = np.ma.masked_equal(grid.idomain[:, row], 0)
    axes.pcolormesh(
        x, levels, ground, cmap=ListedColormap([GROUND]), edgecolors="0.6", linewidth=0.5
    )
    faces = lake.solver.faces().vertices
    corners = lake.solver.vertices()[faces]
    in_plane = corners[(corners[..., 1] == grid.yvertices[row + 1, 0]).all(axis=1)]
    axes.add_collection(PolyCollection(in_plane[..., ::2], facecolor=WATER, edgecolor="C0"))
    found = lake.connections
    for (layer, at, column), water, is_bank in zip(
        found.cell_ids, found.columns % grid.ncol, found.is_bank, strict=True
    ):
        if at == row and is_bank == (column != water):
            centre = x[column : column + 2].mean(), levels[layer : layer + 2].mean()
            face = (x[max(column, water)], centre[1]) if is_bank else (centre[0], levels[layer])
            axes.plot(*zip(centre, face, strict=True), "C3o-", markevery=[0], markersize=3)
    axes.set(xlim=(120, 480), ylim=(91, 101.2), xlabel="x (m)", ylabel="elevation (m)")
    figure.savefig(path, dpi=100)


draw_results(sys.argv[1])
draw_section(sys.argv[2])
