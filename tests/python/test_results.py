"""Every result of the pond, against its exact value."""

import runpy

import numpy as np
import pytest
from sites import ROOT, SEEPAGE, close_to, pond

import sdhdg
from sdhdg import Field, Region, Side


@pytest.fixture(scope="module")
def solved():
    solver = pond()
    solver.solve()
    return solver


def exact_pressure(points):
    return 1000 * np.minimum(1, 1 + points[..., 1])


def test_the_first_example_prints_what_the_c_program_does(capfd):
    runpy.run_path(str(ROOT / "examples/first_solve.py"))
    assert capfd.readouterr() == ("seepage: 2.000E-06 m2/s\n", "")


def test_results_at_points_take_the_shape_of_the_points(solved):
    points = np.stack(np.meshgrid([1.0, 5.0, 9.0], [-0.7, 0.4]), axis=-1)
    velocity, pressure = solved.evaluate(points)
    assert pressure == close_to(exact_pressure(points))
    assert velocity == close_to(np.tile([0, -SEEPAGE], (2, 3, 1)), SEEPAGE)
    assert solved.locate(points).tolist() == [[0, 2, 4], [10, 12, 14]]
    assert solved.locate(points, "darcy")[1].tolist() == [sdhdg.NONE] * 3
    assert f"{solved.evaluate([3, -0.25]).pressure:.0f}" == "750"
    assert solved.evaluate([]).velocity.shape == (0, 2)
    with pytest.raises(sdhdg.OutsideError):
        solved.evaluate([3, 0.5], Region.DARCY)
    with pytest.raises(sdhdg.ArgumentError, match="must end in 2"):
        solved.evaluate([[1, 2, 3], [0, 0, 0]])


def test_arrays_of_any_layout_and_type_are_read_by_value(solved):
    points = np.array([[1, 9, 5], [-1, 0, 1]])
    for given in [points.T, points.T.astype(">f4"), np.asfortranarray(points.T, float)]:
        assert solved.evaluate(given).pressure == close_to([0, 1000, 1000], 1000)


def test_the_gradient_is_by_component_then_direction():
    solver = sdhdg.Solver()
    solver.set_grid([0, 1, 2], [0, 1])
    solver.set_region(0, "stokes")
    solver.set("viscosity", 1e-3)
    solver.set("bc_velocity", lambda points: (3 * points[:, 1], 0))
    solver.solve()
    assert solver.evaluate_gradient([0.3, 0.6]) == close_to(np.array([[0, 3], [0, 0]]), 3)
    assert solver.facet_slip("y_max") == close_to(np.array([[3, 0], [3, 0]]), 3)


def test_probes_follow_the_solution():
    solver = pond()
    upper, lower = solver.probes([[1, -0.25]]), solver.probes([[1, -0.75], [2, -1]], "darcy")
    for top in (1000, 2000):
        solver.set("bc_outlet_pressure", top, on="y_max")
        solver.solve()
        assert upper.read().pressure == close_to([0.75 * top])
        assert lower.read().pressure == close_to([0.25 * top, 0], top)
    upper.remove()
    with pytest.raises(sdhdg.ArgumentError):
        upper.read()


def test_fluxes(solved):
    assert solved.total_flux(Side.Y_MIN) == close_to(10 * SEEPAGE)
    assert solved.total_flux() == close_to(0, SEEPAGE)
    assert solved.facet_flux("bed") == close_to([2 * SEEPAGE] * 5)
    areas, _, normals = solved.face_geometry()
    assert solved.face_flux() == close_to(-SEEPAGE * areas * normals[:, 1], SEEPAGE)
    assert solved.listed_flux([[0, 1], [1, 0]]) == close_to([2 * SEEPAGE, -2 * SEEPAGE])


def test_cells_and_facets(solved):
    assert solved.cell_means().pressure == close_to(exact_pressure(solved.cells().centroids))
    assert solved.facet_pressure("bed", "darcy") == close_to([1000] * 5)
    assert solved.facet_traction("bed") == close_to(np.tile([0, 1000], (5, 1)), 1000)
    assert solved.force("bed") == close_to([0, -10_000], 10_000)


def test_a_well_shows_in_the_budget():
    solver = pond()
    solver.set_well(7, [5.3, -0.6], rate=-3e-6)
    solver.set_well(8, [1.3, -0.6])
    solver.set_well_rate(8, 1e-6)
    with pytest.raises(sdhdg.DataError, match="finite"):
        solver.set_well(8, [2.3, -0.6], rate=np.nan)
    solver.solve()
    assert solver.well_rate(7) == close_to(-3e-6)
    budget = solver.budget("darcy")
    assert budget["wells"] == close_to(-2e-6)
    assert budget["exchange_in"] - budget["exchange_out"] == close_to(solver.total_flux("bed"))
    assert solver.budget(cell_tag="pond")["wells"] == 0
    assert solver.cell_sources().injection.sum() == close_to(-2e-6)
    solver.set_well(7, [])
    solver.solve()
    assert solver.budget()["wells"] == close_to(1e-6)


def test_norms(solved):
    assert solved.l2_error("pressure", region="stokes") == close_to(1000 * np.sqrt(10))
    assert solved.l2_error(Field.PRESSURE, exact_pressure) == close_to(0, 1000)
    assert solved.l2_error("velocity", lambda points: (0, SEEPAGE)) == close_to(2e-6 * np.sqrt(20))
    assert solved.divergence_defect() == close_to(0, SEEPAGE)
    assert solved.normal_jump("darcy") == close_to(0, SEEPAGE)


def test_files_go_to_any_path(solved, tmp_path):
    solved.write_vtu(tmp_path / "étang 1.vtu")
    solved.write_interface_vtu(str(tmp_path / "bed.vtu"))
    solved.write_series(bytes(tmp_path / "run.pvd"))
    assert 'NumberOfCells="40"' in (tmp_path / "étang 1.vtu").read_text()
    assert 'NumberOfCells="5"' in (tmp_path / "bed.vtu").read_text()
    assert "<DataSet" in (tmp_path / "run.pvd").read_text()
    with pytest.raises(OSError, match="absent"):
        solved.write_vtu(tmp_path / "absent/pond.vtu")
    with pytest.raises(sdhdg.ArgumentError, match="null character"):
        solved.write_vtu(f"{tmp_path}/cut\0short.vtu")
