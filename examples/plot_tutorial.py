#!/usr/bin/python3
"""Draw the heads and flow lines that tutorial.c wrote. It needs matplotlib and meshio.

examples/plot_tutorial.py tutorial.vtu tutorial.png
"""

import sys

import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.tri import LinearTriInterpolator, Triangulation

WEIGHT = 9810
DARCY = 2

vtu, picture = sys.argv[1:]
mesh = meshio.read(vtu)
corners = mesh.cells[0].data[:, :3]
head = mesh.point_data["pressure"] / WEIGHT

plt.switch_backend("agg")
figure, axes = plt.subplots(figsize=(12, 3))
triangles = Triangulation(mesh.points[:, 0], mesh.points[:, 1], corners)
colours = axes.tricontourf(triangles, head, levels=20, cmap="YlGnBu")
figure.colorbar(colours, label="head (m)", shrink=0.8, pad=0.02)

# matplotlib traces flow lines on an even grid, so sample the aquifer's velocity on one.
sand = corners[mesh.cell_data["region"][0] == DARCY]
centres = Triangulation(*mesh.points[sand, :2].mean(axis=1).T)
velocity = mesh.point_data["velocity"][sand, :2].mean(axis=1)
x, y = np.meshgrid(np.linspace(0, 100, 401), np.linspace(0, 20, 81))
u, v = (LinearTriInterpolator(centres, component)(x, y) for component in velocity.T)
axes.streamplot(x, y, u, v, density=(1.2, 0.6), color="black", linewidth=0.6, arrowsize=0.8)

axes.plot([30, 70], [20, 20], color="saddlebrown")
axes.text(50, 22.5, "pond", ha="center")
axes.plot(81, 8.3, "o", color="crimson")
axes.set(xlabel="x (m)", ylabel="height (m)", ylim=(0, 25), aspect="equal")
figure.savefig(picture, dpi=100, bbox_inches="tight")
