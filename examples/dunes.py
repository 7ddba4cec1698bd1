"""A current over periodic dunes, and the flow that it drives through the sand.

It is the kind of laminar flow that Cardenas and Wilson studied. Here p is the pressure less
its hydrostatic part, and a drop over each dune stands for the slope of the stream.

    pip install ".[plot]"
    python examples/dunes.py dunes.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import sdhdg

LENGTH, HEIGHT, CREST = 1.0, 0.05, 0.9  # m: of a dune, and where its top lies
SURFACE, BOTTOM = 0.5, -2.0  # m, from the trough
VISCOSITY, DENSITY, PERMEABILITY = 1e-3, 1000, 1e-10  # water, and coarse sand
YEAR = 365 * 86400  # s


def dune() -> sdhdg.Solver:
    """Layers of quadrilaterals that follow the bed, and are thinnest beside it."""
    x = np.concatenate([np.linspace(0, CREST, 37)[:-1], np.linspace(CREST, LENGTH, 9)])
    bed = np.interp(x, [0, CREST, LENGTH], [0, HEIGHT, 0])
    down, up = (
        np.expm1(np.linspace(0, growth, 13)[:, None]) / np.expm1(growth) for growth in (5, 3)
    )
    y = np.vstack([(bed + down * (BOTTOM - bed))[:0:-1], bed + up * (SURFACE - bed)])
    number = np.arange(y.size).reshape(y.shape)
    cells = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=-1)

    solver = sdhdg.Solver()
    points = np.column_stack([np.tile(x, len(y)), y.ravel()])
    solver.set_mesh(points, cells.reshape(-1, 4), np.repeat(["sand", "water"], cells.size // 8))
    solver.set_regions(stokes="water", darcy="sand")
    solver.tag_between("water", "sand", "bed")
    solver.tag_boundary(lambda at: at[:, 0] == 0, "upstream")
    solver.tag_boundary(lambda at: at[:, 0] == LENGTH, "downstream")
    solver.tag_boundary(lambda at: at[:, 1] > SURFACE - 1e-9, "surface")
    solver.set_periodic("upstream", "downstream")
    solver.set("viscosity", VISCOSITY)
    solver.set("permeability", PERMEABILITY)
    solver.set("bc_slip", 0, on="surface")
    return solver


def measure(solver: sdhdg.Solver, drop: float) -> tuple[float, float]:
    """The Reynolds number on the dune's height, and the flux into the bed in mm/year."""
    solver.set("pressure_drop", drop, on="upstream")
    solver.solve()
    speed = solver.total_flux("downstream") / (SURFACE - HEIGHT)  # over the crest
    exchange = solver.budget("darcy")["exchange_in"] / LENGTH
    return DENSITY * speed * HEIGHT / VISCOSITY, 1000 * YEAR * exchange


stream = dune()
stokes_reynolds, stokes_exchange = measure(stream, 1e-5)
stream.set("density", DENSITY)
stream.set_options(convection=True)
drops = 1e-6 * np.array([2, 4, 8, 16, 32, 64])  # Pa
reynolds, exchange = np.array([measure(stream, drop) for drop in drops]).T
without_inertia = reynolds * stokes_exchange / stokes_reynolds
print("Reynolds   exchange   without inertia   (mm/year)")
for row in zip(reynolds, exchange, without_inertia, strict=True):
    print("{:8.0f} {:10.3f} {:17.3f}".format(*row))

figure, (section, curve) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
level = stream.evaluate([LENGTH / 2, BOTTOM]).pressure
stream.plot(
    lambda at: 1000 * (at.pressure - level),
    ax=section,
    label="pressure (mPa)",
    streamlines=2.5,
    cmap="RdBu_r",
)
section.set(title=f"Re = {reynolds[-1]:.0f}", xlabel="x (m)", ylabel="height (m)", ylim=(-0.6, 0.3))
curve.loglog(reynolds, exchange, "o-", label="with inertia")
curve.loglog(reynolds, without_inertia, "--", label="Stokes flow")
curve.set(xlabel="Reynolds number on the dune's height", ylabel="flux into the bed (mm/year)")
curve.legend()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "dunes.png", dpi=90)
