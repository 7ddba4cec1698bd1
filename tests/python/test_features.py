"""Features that reach Python through quantities and options, each on a case with a known answer."""

import runpy
import sys

import numpy as np
import pytest
from sites import ROOT, close_to

import sdhdg


def aquifer(**options):
    """10 m long and 1 m thick, with 1 kPa across it. It passes 1e-6 m2/s."""
    solver = sdhdg.Solver(**options)
    solver.set_grid(
        np.linspace(0, 10, 5), [0, 0.5, 1], cell_tags=["west", "west", "east", "east"] * 2
    )
    solver.set_region(None, "darcy")
    solver.set("mobility", 1e-8)
    solver.set("bc_pressure", 1000, on="x_min")
    solver.set("bc_pressure", 0, on="x_max")
    return solver


@pytest.mark.parametrize("face_flux", ["polynomial", "constant"])
def test_a_barrier_adds_its_resistance(face_flux):
    solver = aquifer(darcy_face_flux=face_flux)
    solver.tag_between("west", "east", "wall")
    solver.set("interface_resistance", 3e9, on="wall")
    solver.solve()
    assert solver.facet_flux("wall") == close_to([0.125e-6] * 2)


def test_forchheimer_s_drag_as_a_function():
    solver = aquifer()
    solver.set("forchheimer", lambda points: 2e14)
    solver.solve()
    # 1e8 u + 2e14 u^2 = 100 Pa/m.
    assert solver.total_flux("x_max") == close_to(0.5e-6, tolerance=1e-9)
    assert solver.statistic("newton_steps") > 1


def test_convection_gives_the_pressure_of_a_stagnation_point_and_can_be_cancelled():
    solver = sdhdg.Solver(order=3, convection=True)
    solver.set_grid(np.linspace(0, 1, 4), np.linspace(0, 1, 4))
    solver.set_region(None, "stokes")
    solver.set("viscosity", 10)
    solver.set("density", 1000)
    solver.set("bc_velocity", lambda points: points * [0.1, -0.1])

    def cancel(stage, fraction):
        if stage == "newton":
            raise sdhdg.CancelledError

    with pytest.raises(sdhdg.CancelledError):
        solver.solve(progress=cancel)
    solver.solve()
    # Bernoulli: p + rho |u|^2 / 2 is constant.
    assert np.diff(solver.evaluate([[0.8, 0.6], [0, 0]]).pressure) == close_to([5], tolerance=1e-8)


def test_a_pressure_drop_drives_a_periodic_aquifer():
    solver = aquifer()
    solver.unset("bc_pressure")
    solver.set_periodic("x_min", "x_max")
    solver.set("pressure_drop", 1000, on="x_min")
    solver.solve()
    assert solver.total_flux("x_max") == close_to(1e-6)
    solver.set_periodic("x_min", None)
    with pytest.raises(sdhdg.DataError, match="not periodic"):
        solver.solve()


def test_the_river_of_the_docs_has_its_discharge(capsys):
    code = (ROOT / "docs/fast_flow.md").read_text().split("```python")[1].split("```")[0]
    exec(code, {})
    assert f"# {float(capsys.readouterr().out):.2f} m2/s" in code


def test_the_dunes_example_prints_what_the_docs_show(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["dunes.py", str(tmp_path / "dunes.png")])
    with pytest.warns(sdhdg.SolverWarning, match="turbulence"):
        made = runpy.run_path(str(ROOT / "examples/dunes.py"))
    assert f"```text\n{capsys.readouterr().out}```" in (ROOT / "docs/dunes.md").read_text()
    budget = made["stream"].budget("darcy")
    assert budget["exchange_out"] == close_to(budget["exchange_in"], tolerance=1e-9)
    # An eddy runs upstream in the lee.
    assert made["stream"].evaluate([0.03, 0.008]).velocity[0] < 0
