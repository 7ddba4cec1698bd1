"""Each kind of mesh from arrays, its tags and names, and what is refused."""

import itertools

import numpy as np
import pytest
from sites import ROOT, SEEPAGE, check_uniform_flow, close_to, pond

import sdhdg
from sdhdg import NONE, Region

POINTS = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0.5]]
CUBE = [point[::-1] for point in itertools.product((0, 1), repeat=3)]
CUBE_FACES = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]


def test_triangles_as_loadtxt_gives_them():
    solver = sdhdg.Solver()
    solver.set_mesh(POINTS, np.array([[0.0, 1, 2], [0, 2, 3]]), [4.0, 9.0])
    assert (solver.dim, solver.vertex_count, solver.cell_count, solver.face_count) == (2, 5, 2, 5)
    assert solver.vertices().tolist() == POINTS
    assert solver.cells().tags.tolist() == [4, 9]
    solver.tag_facets([[1, 2], [3, 0]], ["east", "west"])
    check_uniform_flow(solver, [1e-6, 2e-6])
    assert solver.total_flux("east") == close_to(1e-6)
    assert solver.total_flux("west") == close_to(-1e-6)


def test_rows_of_different_lengths():
    solver = sdhdg.Solver()
    solver.set_mesh(POINTS, [[0, 1, 2, 3], (1, 4, 2)], ["sand", "clay"])
    assert solver.cell_names == {"sand": 1, "clay": 2}
    assert solver.cells().volumes == close_to([1, 0.5])
    solver.set_region("clay", Region.DARCY)
    assert solver.cell_regions().tolist() == [0, Region.DARCY]
    check_uniform_flow(solver, [1e-6, 2e-6])


def test_quadrilateral_facets():
    solver = sdhdg.Solver()
    solver.set_mesh(CUBE, [[0, 1, 3, 2, 4, 5, 7, 6]])
    solver.tag_facets([CUBE_FACES[1]], 12)
    solver.facet_names["top"] = 12
    check_uniform_flow(solver, [0, 1e-6, 2e-6])
    assert solver.total_flux("top") == close_to(2e-6)
    assert sorted(solver.faces().vertices[solver.facet_faces("top")[0]]) == [4, 5, 6, 7]


def test_polyhedra():
    solver = sdhdg.Solver()
    roof = [[4, 5, 8], [5, 7, 8], [7, 6, 8], [6, 4, 8]]
    sides = [[0, NONE], [0, 1]] + [[0, NONE]] * 4 + [[1, NONE]] * 4
    tags = ["floor"] + [""] * 5 + ["roof"] * 4
    solver.set_polyhedral_mesh([*CUBE, (0.5, 0.5, 2)], CUBE_FACES + roof, sides, None, tags)
    assert solver.face_sizes().tolist() == [4] * 6 + [3] * 4
    assert list(map(set, solver.face_vertices())) == list(map(set, CUBE_FACES + roof))
    check_uniform_flow(solver, [0, 0, 1e-6])
    assert solver.facet_flux("roof") == close_to([0.25e-6] * 4)
    assert solver.facet_numbers("roof").tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "tags",
    [
        [["a", None, "b"], ["b", "b", ""]],
        np.array([["a", "", "b"], ["b", "b", ""]], "S"),
        [["a", -1, "b"], ["b", "b", -1]],
        [1, -1, 2, 2, 2, -1],
        np.ma.masked_equal([[1, 9, 2], [2, 2, 9]], 9),
        np.ma.masked_equal([["a", "x", "b"], ["b", "b", "x"]], "x"),
    ],
)
def test_inactive_cells_of_a_grid(tags):
    solver = sdhdg.Solver()
    solver.set_grid([0, 1, 2, 3], [0, 1, 2], cell_tags=tags)
    assert solver.cells().tags.tolist() == [1, 2, 2, 2]
    assert solver.to_grid([5, 6, 7, 8], fill=0).tolist() == [[5, 0, 6], [7, 8, 0]]
    assert solver.from_grid([[1, 2, 3], [4, 5, 6]]).tolist() == [1, 3, 4, 5]
    assert np.isnan(solver.to_grid(solver.cells().centroids)[0, 1]).all()


def test_a_corner_point_grid_with_a_fault():
    coord = [[[x, y, 0, x, y, 9] for x in (0, 10, 20)] for y in (0, 10)]
    zcorn = np.array([0, 2, 2, 4])[:, None, None] + np.array([[1, 1, 2, 2]] * 2)
    solver = sdhdg.Solver()
    for given in (zcorn, zcorn.ravel()):
        solver.set_corner_point_grid(coord, given)
        assert solver.to_grid(solver.cells().centroids)[:, 0, :, 2] == close_to(
            np.array([[2, 3], [4, 5]])
        )
    check_uniform_flow(solver, [1e-6, 0, 0])
    with pytest.raises(sdhdg.ArgumentError, match=r"\(2 nz, 2, 4\)"):
        solver.set_corner_point_grid(coord, zcorn.T.reshape(4, 4, 2))


def test_arrays_on_a_grid_pass_over_cells_that_dropped_out():
    solver = sdhdg.Solver(order=1)
    with pytest.warns(sdhdg.SolverWarning):
        solver.set_layered_grid(POINTS, [[0, 1, 2, 3]], 3, [[2], [2], [0]])
    assert solver.cell_numbers().tolist() == [0, 2]
    solver.set_region(None, "darcy")
    solver.set("mobility", [[1], [np.nan], [2]])
    solver.set("bc_pressure", 2, on="z_max")
    solver.set("bc_pressure", 0, on="z_min")
    solver.solve()
    assert solver.total_flux("z_min") == close_to(1)


def test_gmsh_s_names():
    solver = sdhdg.Solver()
    solver.read_gmsh(ROOT / "tests/data/hyporheic.msh")
    assert solver.find_cell_tag("darcy") == 2
    count = solver.facet_count(10)
    solver.tag_faces(solver.facet_faces("surface")[:1], "bed")
    assert (solver.find_facet_tag("bed"), solver.facet_count("bed")) == (10, count + 1)
    with pytest.raises(sdhdg.ArgumentError, match="granite"):
        solver.set_region("granite", "darcy")


def test_faces_are_tagged_by_place_or_by_mask():
    solver = pond()
    solver.tag_boundary(lambda points: (points[:, 1] == 1) & (points[:, 0] < 4), "west")
    solver.set("bc_outlet_pressure", 1000, on="west")
    solver.tag_faces(np.isclose(solver.face_geometry().centroids[:, 1], -0.5), "section")
    solver.solve()
    assert solver.total_flux("west") == close_to(-4 * SEEPAGE)
    assert abs(solver.facet_flux("section")) == close_to([2 * SEEPAGE] * 5)
    with pytest.raises(sdhdg.ArgumentError, match="no facets"):
        solver.tag_boundary(lambda points: points[:, 0] > 99, "far")
    with pytest.raises(sdhdg.Error):
        solver.tag_faces([999], "far")
    assert "far" not in solver.facet_names


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.set_mesh(POINTS, [[0, 1, 2.5]]), "2.5"),
        (lambda s: s.set_mesh(POINTS, [[0, 1, 5]]), "vertex"),
        (lambda s: s.set_mesh(POINTS, [0, 1, 2]), "cells has the shape"),
        (lambda s: s.set_mesh(POINTS, [[0, 1, 2]], [1, 2]), "cell_tags has the shape"),
        (lambda s: s.set_mesh(POINTS, [[0, 1, 2]], [2**31]), "32-bit"),
        (lambda s: s.set_mesh([[0, 0], [1]], [[0, 1, 2]]), "different lengths"),
        (lambda s: s.set_mesh(CUBE, [[0, 1, 2]]), "two coordinates"),
        (lambda s: s.set_grid([0, 1, 2], [0, 1], cell_tags=[[1], [2]]), r"must have \(1, 2\)"),
        (lambda s: s.set_grid([0, 1, 2], [0, 1], cell_tags=["a", 2]), "names with numbers"),
        (lambda s: s.set_grid([0, 1], [0]), "2 or more"),
        (lambda s: s.set_grid(*[np.arange(5000)] * 3), "limit"),
        (lambda s: s.set_regions(stokes=["sand", "pond"], darcy="sand"), "both regions"),
        (lambda s: s.set_regions(stokes="sand", darcy=99), "99"),
        (lambda s: s.to_grid([1, 2]), "20 cells"),
    ],
)
def test_what_is_refused_loses_nothing(call, message):
    solver = pond()
    with pytest.raises(sdhdg.Error, match=message):
        call(solver)
    solver.solve()
    assert solver.total_flux("bed") == close_to(10 * SEEPAGE)
