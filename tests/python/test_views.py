"""What the pictures show."""

import runpy
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
import pyvista
from matplotlib.colors import LogNorm, Normalize
from sites import ROOT, SEEPAGE, close_to, pond

import sdhdg


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def shown(axes):
    """The corners of the coloured triangles, and the value at every node."""
    colours = axes.collections[0]
    return np.array([path.vertices[:3] for path in colours.get_paths()]), colours.get_array().data


@pytest.mark.parametrize("order", range(1, 7))
def test_the_colours_cover_the_mesh_once_at_every_order(order):
    solver = pond(order=order)
    solver.solve()
    corners, heads = shown(solver.plot(lambda at: at.pressure / 9810, streamlines=False))
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
    assert areas == close_to(np.full(40 * order**2, 0.5 / order**2))
    assert heads.max() == close_to(1000 / 9810)


def test_one_call_draws_the_field_the_bed_and_the_flow_lines_at_map_coordinates():
    solver = sdhdg.Solver()
    x = 512_345.6 + np.linspace(0, 10, 6)
    solver.set_grid(x, [99, 100, 101], cell_tags=[[2] * 5, [1] * 5])
    solver.set_regions(stokes=1, darcy=2)
    solver.set("viscosity", 1e-3)
    solver.set("permeability", 1e-12)
    solver.set("bc_velocity", (0, -SEEPAGE))
    solver.set("bc_pressure", 0, on="y_min")
    solver.solve()
    axes = solver.plot()
    colours, _, bed, lines = axes.collections
    assert colours.get_clim() == close_to((0, 1000), 1000)
    assert colours.colorbar.ax.get_ylabel() == "pressure"
    assert np.array(bed.get_segments())[..., 1].tolist() == [[100, 100]] * 5
    traced = [(lines.get_transform() - axes.transData).transform(s) for s in lines.get_segments()]
    assert len(traced) > 10
    for line in traced:
        assert np.ptp(line[:, 0]) < 1e-6
        assert x[0] - 1e-6 <= line[0, 0] <= x[-1] + 1e-6
        assert line[0, 1] >= line[-1, 1]


def test_each_kind_of_field():
    solver = pond()
    permeability = np.tile(np.logspace(-15, -11, 5), (4, 1))
    solver.set("permeability", permeability)
    solver.solve()
    plain = {"streamlines": False, "colorbar": False}
    axes = solver.plot("permeability", mesh=True, **plain)
    corners, _ = shown(axes)
    assert corners[..., 1].max() == 0
    assert isinstance(axes.collections[0].norm, LogNorm)
    assert axes.collections[0].get_clim() == close_to((1e-15, 1e-11))
    assert shown(solver.plot("velocity_y", **plain))[1].min() < -5 * SEEPAGE
    assert shown(solver.plot("speed", norm=Normalize(), **plain))[1].max() > 5 * SEEPAGE
    by_cell = np.arange(20)
    for array in (by_cell, by_cell.reshape(4, 5)):
        assert shown(solver.plot(array, **plain))[1].tolist() == np.repeat(by_cell, 12).tolist()


def test_what_cannot_be_drawn_is_refused():
    solver = pond()
    with pytest.raises(sdhdg.StateError, match="solve"):
        solver.plot()
    solver.solve()
    with pytest.raises(sdhdg.ArgumentError, match="none of pressure"):
        solver.plot("head")
    assert plt.get_fignums() == []
    solver.set_grid([0, 1], [0, 1], [0, 1])
    with pytest.raises(sdhdg.UnsupportedError, match="to_pyvista"):
        solver.plot()


def test_pyvista_interpolates_the_same_solution():
    solver = sdhdg.Solver(order=3)
    solver.set_grid([0, 1, 2], [0, 1], [0, 1], cell_tags=["sand", "clay"])
    solver.set_region(None, "darcy")
    solver.set("mobility", 1)
    solver.set("bc_pressure", lambda points: points[:, 0] * points[:, 2])
    solver.solve()
    grid = solver.to_pyvista()
    assert grid.volume == close_to(2)
    assert grid.field_data["tag:clay"] == [2]
    probed = pyvista.PolyData([[1.3, 0.2, 0.6]]).sample(grid)
    assert probed["pressure"] == close_to([1.3 * 0.6], tolerance=1e-6)
    assert probed["velocity"][0] == close_to([-0.6, 0, -1.3], 1, 1e-6)


def test_the_pond_example_prints_what_the_docs_show(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["pond.py", str(tmp_path / "pond.png")])
    runpy.run_path(str(ROOT / "examples/pond.py"))
    assert f"```text\n{capsys.readouterr().out}```" in (ROOT / "docs/python.md").read_text()
    assert (tmp_path / "pond.png").read_bytes()[:4] == b"\x89PNG"


def test_the_lake_example_runs_up_to_its_screenshot(monkeypatch):
    # Rendering would need OpenGL.
    monkeypatch.setattr(pyvista.Plotter, "screenshot", lambda *_: None)
    made = runpy.run_path(str(ROOT / "examples/lake_in_3d.py"))
    # By symmetry, the lake stands halfway between the heads at the two ends.
    assert made["solver"].evaluate([70, 40, 19]).pressure / 9810 == close_to(20, tolerance=1e-3)
    assert made["sand"].volume == close_to(
        made["solver"].cells().volumes @ ~made["in_lake"].ravel() / 2
    )
