"""A pond on a sand aquifer, in a vertical section, and a drain that starts to pump beside it.

The site is that of tutorial.c, with a stage that moves. Here p is rho g times the head.

    pip install ".[plot]"
    python examples/pond.py pond.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import sdhdg

WEIGHT = 9810  # rho g, in Pa for each metre of head
DAY = 86400  # s

x, y = np.linspace(0, 100, 51), np.linspace(0, 22, 23)
left, bottom = np.meshgrid(x[:-1], y[:-1])
in_pond = (left >= 30) & (left < 70)
solver = sdhdg.Solver()
solver.set_grid(x, y, cell_tags=np.where(bottom < 20, "sand", np.where(in_pond, "pond", "")))
solver.set_regions(stokes="pond", darcy="sand")
solver.tag_between("pond", "sand", "bed")

solver.set("viscosity", 1e-3)
solver.set("mobility", 10 / DAY / WEIGHT)  # 10 m/day
solver.set("storage", 1e-2 / WEIGHT)  # a specific storage of 0.01/m
solver.set("interface_resistance", WEIGHT * 0.5 * DAY)  # 0.1 m of silt, at 0.2 m/day
solver.set("bc_pressure", 22.2 * WEIGHT, on="x_min")
solver.set("bc_pressure", 21.8 * WEIGHT, on="x_max")
solver.set("bc_flux", -0.001 / DAY, on="inactive")  # recharge
solver.set("bc_slip", 0)
solver.set("bc_free_surface", WEIGHT, on="y_max")

figure, (before, after) = plt.subplots(2, figsize=(10, 5), sharex=True, layout="compressed")
solver.solve()
solver.plot(lambda at: at.pressure / WEIGHT, ax=before, label="head (m)", vmin=21.55, vmax=22.2)

solver.set_well(1, [81, 8.3], rate=-3 / DAY)
for _ in range(5):
    with solver.step(4 * DAY):
        solver.solve()
    stage = solver.lake_stage()
    lost = np.maximum(solver.facet_flux("bed"), 0).sum() * DAY
    print(f"day {solver.time / DAY:2.0f}: stage {stage:.3f} m, {lost:.2f} m2/day into the bed")
solver.plot(lambda at: at.pressure / WEIGHT, ax=after, label="head (m)", vmin=21.55, vmax=22.2)

before.set(title="Undisturbed", ylabel="height (m)")
after.set(title="After 20 days of pumping", xlabel="x (m)", ylabel="height (m)")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "pond.png", dpi=90)
