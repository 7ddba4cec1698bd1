"""Wells and lakes, against exact solutions."""

import numpy as np
import pytest
from sites import close_to, pond

import sdhdg

RATE = -2e-3
WEIGHT = 9810
# The pond's bed passes this much for each metre of stage, in m/s.
LEAKANCE = 1e-9 * WEIGHT


def test_a_lake_balances_its_rain_and_drains_without_it():
    solver = pond()
    solver.set("bc_free_surface", WEIGHT, on="y_max")
    solver.set("rain", 2 * LEAKANCE)
    solver.solve()
    assert solver.lake_stage() == close_to(2)
    assert solver.budget()["rain"] == close_to(20 * LEAKANCE)
    solver.unset("rain")
    with solver.step(1 / LEAKANCE):
        solver.solve()
    # Backward Euler halves the stage in a step of one time constant.
    assert solver.lake_stage("y_max") == close_to(1)
    assert solver.budget()["lake_storage"] == close_to(-10 * LEAKANCE)


def aquifer():
    """Sand over silt, each 10 m thick, with a well of radius 0.1 m through both."""
    solver = sdhdg.Solver()
    planes = np.linspace(-50, 50, 6)
    solver.set_grid(planes, planes, [0, 10, 20], np.repeat(["silt", "sand"], 25))
    solver.set_region(None, "darcy")
    solver.set("mobility", 1e-8, on="sand")
    solver.set("mobility", 1e-10, on="silt")
    for side in ["x_min", "x_max", "y_min", "y_max"]:
        solver.set("bc_pressure", lambda p: thiem(np.hypot(p[:, 0] - 3, p[:, 1] - 1)), on=side)
    solver.set_well(1, [[3, 1, 20], [3, 1, 0]], rate=RATE)
    return solver


def thiem(distance):
    return RATE / (2 * np.pi * 1.01e-7) * np.log(1000 / distance)


def test_a_bore_follows_thiem_by_rate_or_by_pressure():
    solver = aquifer()
    solver.set_well_bore(1, 0.1, skin=2)
    solver.solve()
    pressure = solver.well_pressure(1)
    assert pressure == close_to(thiem(0.1 * np.exp(-2)), tolerance=1e-3)
    rates = solver.to_grid(solver.well_cell_rates(1))
    assert rates[:, 2, 2] == close_to([RATE / 101, RATE / 1.01], tolerance=1e-3)
    assert np.count_nonzero(rates) == 2
    solver.set_well_pressure(1, pressure)
    solver.solve()
    assert solver.well_rate(1) == close_to(RATE)


def test_a_well_needs_a_sound_bore_for_its_pressure():
    solver = aquifer()
    with pytest.raises(sdhdg.DataError, match="the radius of well 1"):
        solver.set_well_bore(1, 0)
    with pytest.raises(sdhdg.StateError, match="call set_well_bore first"):
        solver.set_well_pressure(1, 0)
    solver.solve()
    for read in [solver.well_pressure, solver.well_cell_rates]:
        with pytest.raises(sdhdg.StateError, match="no bore"):
            read(1)
