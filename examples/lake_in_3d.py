"""A lake in a FloPy grid, drawn with PyVista. Groundwater enters its west and leaves by its east.

pip install ".[flopy,pyvista]"
python examples/lake_in_3d.py lake.png
"""

import sys

import numpy as np
import pyvista
from flopy.discretization import StructuredGrid

import sdhdg

WEIGHT = 9810  # rho g, in Pa for each metre of head
DAY = 86400  # s

plan = np.ones((8, 14))
bottoms = np.multiply.outer([17, 14, 8, 0], plan)
grid = StructuredGrid(np.full(8, 10.0), np.full(14, 10.0), 20 * plan, bottoms)
x, y, z = grid.xyzcellcenters
in_lake = ((x - 70) / 42) ** 2 + ((y - 40) / 27) ** 2 + ((z - 20) / 6.5) ** 2 < 1

solver = sdhdg.Solver()
solver.set_flopy_grid(grid, np.where(in_lake, "lake", "sand"))
solver.set_regions(stokes="lake", darcy="sand")
solver.set("viscosity", 1e-3)
solver.set("mobility", np.array([10, 10, 1]) / DAY / WEIGHT)
solver.set("bc_slip", 0)
solver.set("bc_pressure", 20.5 * WEIGHT, on="x_min")
solver.set("bc_pressure", 19.5 * WEIGHT, on="x_max")
solver.solve()
print(f"{solver.budget('stokes')['exchange_in'] * DAY:.0f} m3/day pass through the lake")

cells = solver.to_pyvista()
cells["head (m)"] = cells["pressure"] / WEIGHT
north = cells.extract_cells(cells.cell_centers().points[:, 1] > 40)
sand = north.extract_cells(north["region"] == sdhdg.Region.DARCY)
plotter = pyvista.Plotter(off_screen=True, window_size=[900, 400])
plotter.add_mesh(
    sand,
    scalars="head (m)",
    cmap="YlGnBu",
    n_colors=21,
    ambient=0.35,
    diffuse=0.7,
    scalar_bar_args={"position_x": 0.2, "n_labels": 2},
)
plotter.camera_position = [(100, -110, 90), (70, 50, 4), (0, 0, 1)]
plotter.camera.zoom(1.25)
plotter.screenshot(sys.argv[1] if len(sys.argv) > 1 else "lake.png")
