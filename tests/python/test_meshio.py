"""Meshes of meshio, from files of several formats."""

import warnings

import meshio
import numpy as np
import pytest
from sites import ROOT, SEEPAGE, check_uniform_flow, close_to, pond

import sdhdg

# meshio cannot read the others in that folder.
GMSH_FILES = ["ascii_22", "ascii_41", "binary_22", "binary_41", "second_order_41", "no_groups_41"]


@pytest.mark.parametrize("name", ["hyporheic", *(f"gmsh/{name}" for name in GMSH_FILES)])
def test_a_gmsh_file_gives_what_the_library_s_own_reader_does(name):
    path = ROOT / f"tests/data/{name}.msh"
    own, theirs, mesh = sdhdg.Solver(), sdhdg.Solver(), meshio.read(path, "gmsh")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sdhdg.SolverWarning)
        own.read_gmsh(path)
        theirs.set_meshio(mesh)
    assert theirs.cells().tags.tolist() == own.cells().tags.tolist()
    assert theirs.cells().centroids == close_to(own.cells().centroids, 1)
    assert theirs.facet_count() == own.facet_count()
    for group, (tag, dim) in mesh.field_data.items():
        if dim == own.dim:
            assert theirs.find_cell_tag(group) == tag
        elif dim == own.dim - 1:
            places = [s.face_geometry().centroids[s.facet_faces(group)] for s in (own, theirs)]
            assert places[0] == close_to(places[1], 1)


def section(**data):
    """Two triangles of sand under a quadrilateral of water, with a line on top and one below."""
    points = [[0, -1, 0], [2, -1, 0], [2, 0, 0], [0, 0, 0], [2, 1, 0], [0, 1, 0]]
    cells = [("triangle", [[0, 1, 2], [0, 2, 3]]), ("quad", [[3, 2, 4, 5]])]
    return meshio.Mesh(np.array(points, float), [*cells, ("line", [[4, 5], [0, 1]])], **data)


def seepage(solver, sand, water, top, bottom):
    solver.set_regions(stokes=water, darcy=sand)
    solver.set("viscosity", 1e-3)
    solver.set("permeability", 1e-12)
    solver.set("bc_slip", 0)
    solver.set("bc_outlet_pressure", 1000, on=top)
    solver.set("bc_pressure", 0, on=bottom)
    solver.solve()
    return solver.total_flux(bottom)


NUMBERS = [np.array([2, 2]), np.array([1]), np.array([5, 6])]


@pytest.mark.parametrize(
    ("file", "key", "chosen"),
    [
        ("a.mesh", "medit:ref", None),
        ("a.bdf", "nastran:ref", None),
        ("a.vol", "netgen:index", None),
        ("a.vtk", "CellEntityIds", None),
        ("a.vtu", "MaterialIDs", None),
        ("a.xdmf", "zone", "zone"),
    ],
)
def test_numbered_tags(file, key, chosen, tmp_path):
    section(cell_data={key: NUMBERS}).write(tmp_path / file)
    solver = sdhdg.Solver()
    solver.set_meshio(meshio.read(tmp_path / file), chosen)
    assert seepage(solver, 2, 1, 5, 6) == close_to(2 * SEEPAGE)


def test_abaqus_s_sets(tmp_path):
    (tmp_path / "a.inp").write_text(
        "*NODE\n1,0,-1\n2,2,-1\n3,2,0\n4,0,0\n5,2,1\n6,0,1\n"
        "*ELEMENT, TYPE=CPS3\n1,1,2,3\n2,1,3,4\n*ELEMENT, TYPE=CPS4\n3,4,3,5,6\n"
        "*ELEMENT, TYPE=T2D2\n4,5,6\n5,1,2\n*ELSET, ELSET=ALL\n1,2,3\n*ELSET, ELSET=Sand\n1,2\n"
        "*ELSET, ELSET=Water\n3\n*ELSET, ELSET=Top\n4\n*ELSET, ELSET=Base\n5\n"
        "*ELSET, ELSET=Ends\nTop, Base\n"
    )
    solver = sdhdg.Solver()
    with (
        pytest.warns(sdhdg.SolverWarning, match="3 cells are in several groups"),
        pytest.warns(sdhdg.SolverWarning, match="'Ends' is left out"),
    ):
        solver.set_meshio(meshio.read(tmp_path / "a.inp"))
    assert seepage(solver, "Sand", "Water", "Top", "Base") == close_to(2 * SEEPAGE)


def test_salome_s_families(tmp_path):
    mesh = section(cell_data={"cell_tags": [-numbers for numbers in NUMBERS]})
    mesh.cell_tags = {-2: ["sand"], -1: ["water"], -5: ["top", "ends"], -6: ["base", "ends"]}
    mesh.write(tmp_path / "a.med")
    solver = sdhdg.Solver()
    solver.set_meshio(meshio.read(tmp_path / "a.med"))
    assert seepage(solver, "sand", "water", "top", "base") == close_to(2 * SEEPAGE)
    assert solver.facet_count("ends") == 2


@pytest.mark.parametrize("axes", [[0, 2, 1], [2, 0, 1]])
def test_a_vertical_section_in_feet(axes):
    mesh = section(cell_data={"MaterialIDs": NUMBERS})
    mesh.points = (mesh.points[:, axes] / 0.3048) + 5e6 * (np.array(axes) == 2)
    solver = sdhdg.Solver()
    solver.set_meshio(mesh, scale=0.3048)
    assert solver.vertices() == close_to(section().points[:, :2], 1)


def test_polyhedra_beside_other_cells():
    points = [[x, y, z] for z in (0, 1) for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    roof = [[4, 5, 6, 7], [4, 5, 8], [5, 6, 8], [6, 7, 8], [7, 4, 8]]
    cells = [("hexahedron", [range(8)]), ("polyhedron5", [roof]), ("quad", [[3, 2, 1, 0]])]
    mesh = meshio.Mesh([*points, [0.5, 0.5, 2]], cells, cell_data={"zone": [[1], [2], [3]]})
    solver = sdhdg.Solver()
    solver.set_meshio(mesh, "zone")
    assert solver.cells().volumes == close_to([1, 1 / 3])
    check_uniform_flow(solver, [1e-6, 0, -2e-6])
    assert solver.total_flux(3) == close_to(2e-6)


def test_tags_that_might_be_meant_are_pointed_out():
    with pytest.warns(sdhdg.SolverWarning, match="zone"):
        sdhdg.Solver().set_meshio(section(cell_data={"zone": NUMBERS}))


def test_what_is_refused_loses_nothing():
    solver, tilted, stray = pond(), section(), section(cell_data={"medit:ref": NUMBERS})
    tilted.points[:, 2] = tilted.points[:, 0]
    stray.cells[2].data[0] = [0, 4]
    lines = meshio.Mesh(tilted.points, [("line", [[0, 1]])])
    for mesh, message in [(tilted, "plane"), (stray, "facet"), (lines, "no cells")]:
        with pytest.raises(sdhdg.MeshError, match=message):
            solver.set_meshio(mesh)
    with pytest.raises(sdhdg.ArgumentError, match="no cell data 'zone'"):
        solver.set_meshio(section(), "zone")
    with pytest.raises(TypeError, match="meshio.read"):
        solver.set_meshio("pond.msh")
    solver.solve()
    assert solver.total_flux("bed") == close_to(10 * SEEPAGE)
