"""Small sites whose answers are known exactly."""

from pathlib import Path

import numpy as np
import pytest

import sdhdg

ROOT = Path(__file__).resolve().parents[2]
# The pond's velocity, downward: K / mu times 1 kPa over 1 m.
SEEPAGE = 1e-6


def close_to(expected, scale=0.0, tolerance=1e-10):
    """pytest's own absolute tolerance would pass any two seepage velocities."""
    return pytest.approx(expected, rel=tolerance, abs=tolerance * scale)


def pond(columns=5, layers=4, **options):
    """1 m of water over 1 m of sand, 10 m wide. The bed is tagged, and there is no solution yet."""
    solver = sdhdg.Solver(**options)
    names = np.repeat(["sand", "pond"], layers * columns // 2)
    solver.set_grid(np.linspace(0, 10, columns + 1), np.linspace(-1, 1, layers + 1), None, names)
    solver.set_regions(stokes="pond", darcy="sand")
    solver.tag_between("pond", "sand", "bed")
    solver.set("viscosity", 1e-3)
    solver.set("permeability", 1e-12)
    solver.set("bc_slip", 0)
    solver.set("bc_outlet_pressure", 1000, on="y_max")
    solver.set("bc_pressure", 0, on="y_min")
    return solver


def check_uniform_flow(solver, velocity):
    """Makes all of a mesh porous, and expects a linear pressure to give this velocity exactly."""
    velocity = np.asarray(velocity, float)
    origin = solver.cells().centroids[0]
    solver.set_option("order", 1)
    solver.set_region(None, "darcy")
    solver.set("mobility", 1e-8)
    solver.set("bc_pressure", lambda points: (origin - points) @ velocity / 1e-8)
    solver.solve()
    expected = np.tile(velocity, (solver.cell_count, 1))
    assert solver.cell_means().velocity == close_to(expected, abs(velocity).max(), 1e-8)
