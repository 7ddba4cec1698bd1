#!/usr/bin/python3
"""Draw the grid of examples/faulted_conduit.c: a section along the conduit, and the fault's plane.

scripts/plot_faulted_conduit.py faulted_conduit.vtu faulted_conduit.png
"""

import sys
from collections import Counter
from itertools import combinations
from typing import Any

import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

STOKES = 1
COLUMNS = 8
ROWS = 6

vtu, picture = sys.argv[1:]
mesh = meshio.read(vtu)
tetrahedra = mesh.cells[0].data[:, :4]
corners = np.concatenate([tetrahedra[:, side] for side in map(list, combinations(range(4), 3))])
cell = np.tile(mesh.cell_data["cell"][0], 4)
is_conduit = np.tile(mesh.cell_data["region"][0], 4) == STOKES
points = mesh.points[corners]
x, y, z = points.transpose(2, 0, 1)


def outlines(chosen: Any, axis: int, colour: str) -> Any:
    """The edges of the chosen triangles that do not lie inside a cell's face, against z."""
    edges = Counter(
        (number, *sorted(map(tuple, ends)))
        for number, triangle in zip(cell[chosen], points[chosen].round(9), strict=True)
        for ends in combinations(triangle[:, [axis, 2]], 2)
    )
    lines = [edge[1:] for edge, count in edges.items() if count == 1]
    return LineCollection(lines, colors=colour, linewidths=0.7)


plt.switch_backend("agg")
figure, (section, fault) = plt.subplots(1, 2, figsize=(12, 3.6), sharey=True, width_ratios=(3, 2))

# The section lies on the plane y = 0.25 m, seen from inside the conduit's row.
in_section = (abs(y - 0.25) < 1e-9).all(axis=1) & (cell // COLUMNS % ROWS == 3)
shades = np.where(cell // (COLUMNS * ROWS) % 2 == 0, "wheat", "tan")
colours = np.where(is_conduit, "royalblue", shades)[in_section]
section.add_collection(PolyCollection(points[in_section][..., ::2], color=colours))
section.add_collection(outlines(in_section, 0, "black"))
section.set(xlabel="x (m)", ylabel="z (m)", xlim=(25, 80), title="Along the conduit (blue)")

on_fault = (abs(x + z / 2 - 50) < 1e-9).all(axis=1)
is_east = cell % COLUMNS >= COLUMNS // 2
fault.add_collection(outlines(on_fault & ~is_east, 1, "black"))
fault.add_collection(outlines(on_fault & is_east, 1, "crimson"))
fault.add_collection(PolyCollection(points[on_fault & is_conduit][..., 1:], color="royalblue"))
fault.set(xlabel="y (m)", xlim=(-20, 20), ylim=(-9.4, 0.2))
fault.set_title("On the fault: west cells black, east cells red")
figure.tight_layout()
figure.savefig(picture, dpi=90)
