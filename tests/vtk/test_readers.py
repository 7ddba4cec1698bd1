"""VTK's reader and meshio read the library's files, and find the values that the API gives."""

import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

try:
    import meshio
    import numpy as np
    from library import ROOT, Index, Solver, sdhdg
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import reference
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
    from vtkmodules.vtkIOXML import (
        vtkXMLPUnstructuredGridReader,
        vtkXMLUnstructuredGridReader,
    )
except ImportError as error:
    print(f"Skipped: {error}. Install python3-meshio and python3-vtk9.")
    sys.exit(77)

MESHES = {2: ROOT / "tests/data/square_170.msh", 3: ROOT / "tests/data/cube_468.msh"}
INTERFACE, TOP, BOTTOM = 10, 13, 23


def read_with_vtk(path):
    parallel = path.suffix == ".pvtu"
    reader = vtkXMLPUnstructuredGridReader() if parallel else vtkXMLUnstructuredGridReader()
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints
    return reader.GetOutput()


def array(data, name):
    return vtk_to_numpy(data.GetArray(name))


def sample_inside_cells(grid, dim):
    """A random point in each cell, and the velocity and pressure that VTK interpolates there."""
    random = np.random.default_rng(1)
    nodal = [array(grid.GetPointData(), name) for name in ("velocity", "pressure")]
    points, velocity, pressure = [], [], []
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        nodes = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
        xi = [*random.dirichlet(np.full(dim + 1, 2.0))[:dim], 0.0][:3]
        point, weights = [0.0] * 3, [0.0] * len(nodes)
        cell.EvaluateLocation(reference(0), xi, point, weights)
        points.append(point[:dim])
        velocity.append((weights @ nodal[0][nodes])[:dim])
        pressure.append(weights @ nodal[1][nodes])
    return np.array(points), np.array(velocity), np.array(pressure)


def assert_close(actual, expected):
    assert np.abs(expected).max() > 0
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-11 * np.abs(expected).max())


class Readers(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.path = self.folder / "flow.vtu"
        self.solver = Solver()
        self.addCleanup(self.solver.close)

    def solve(self, dim, order, mesh=None, permeability=(0.01,)):
        """A flow that is no polynomial, so that every coefficient of every cell counts."""
        solver = self.solver
        solver.set_option("order", str(order))
        solver.read_gmsh(mesh or MESHES[dim])
        solver.set_region(1, sdhdg.STOKES)
        solver.set_region(2, sdhdg.DARCY)
        solver.set(sdhdg.VISCOSITY, sdhdg.ALL, 0.1)
        solver.set(sdhdg.PERMEABILITY, sdhdg.ALL, *permeability)
        solver.set(sdhdg.BC_TRACTION, TOP, *(1, -0.5, -2)[:dim])
        solver.set(sdhdg.BC_PRESSURE, BOTTOM, 0.25)
        solver.solve()

    def assert_fields_match(self, path, dim):
        points, velocity, pressure = sample_inside_cells(read_with_vtk(path), dim)
        expected_velocity, expected_pressure = self.solver.fields(points)
        assert_close(velocity, expected_velocity)
        assert_close(pressure, expected_pressure)

    def test_vtk_interpolates_the_solution_at_every_order(self):
        for dim, highest in ((2, 6), (3, 4)):
            for order in range(1, highest + 1):
                with self.subTest(dim=dim, order=order):
                    self.solve(dim, order)
                    self.solver.write_vtu(self.path)
                    self.assert_fields_match(self.path, dim)

    def test_meshio_reads_the_same_cells_and_values(self):
        self.solver.set_option("index_base", "1")
        for dim, kind in (
            (2, "VTK_LAGRANGE_TRIANGLE"),
            (3, "VTK_LAGRANGE_TETRAHEDRON"),
        ):
            self.solve(dim, 2)
            self.solver.write_vtu(self.path)
            mesh, grid = meshio.read(self.path), read_with_vtk(self.path)
            self.assertEqual([block.type for block in mesh.cells], [kind])
            np.testing.assert_array_equal(mesh.points, vtk_to_numpy(grid.GetPoints().GetData()))
            for name in ("velocity", "pressure"):
                np.testing.assert_array_equal(
                    mesh.point_data[name], array(grid.GetPointData(), name)
                )

            corners = mesh.points[mesh.cells[0].data[:, : dim + 1], :dim]
            self.assertTrue((np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all())
            centres = np.ascontiguousarray(corners.mean(axis=1))
            cells = np.empty(len(centres), dtype=np.int64)
            self.solver.locate(sdhdg.ALL, Index(len(cells)), centres, cells)
            in_bed = centres[:, -1] < 0.5
            np.testing.assert_array_equal(mesh.cell_data["cell"][0], cells)
            np.testing.assert_array_equal(mesh.cell_data["region"][0], 1 + in_bed)
            np.testing.assert_array_equal(mesh.cell_data["tag"][0], 1 + in_bed)
            assert_close(mesh.cell_data["permeability"][0], 0.01 * in_bed)

    def test_an_anisotropic_permeability_is_a_tensor(self):
        self.solve(2, 1, permeability=(0.04, 0.01, 0.01, 0.02))
        self.solver.write_vtu(self.path)
        data = read_with_vtk(self.path).GetCellData()
        tensor = [0.04, 0.01, 0, 0.01, 0.02, 0, 0, 0, 0]
        in_bed = array(data, "region") == sdhdg.DARCY
        assert_close(array(data, "permeability"), np.outer(in_bed, tensor))

    def test_the_interface_has_the_values_of_its_facets(self):
        solver = self.solver
        for dim in (2, 3):
            self.solve(dim, 2)
            solver.write_interface_vtu(self.path)
            mesh, data = meshio.read(self.path), read_with_vtk(self.path).GetCellData()
            expected = {
                "flux": solver.on_facets("flux", INTERFACE),
                "stokes_pressure": solver.on_facets("pressure", INTERFACE, sdhdg.STOKES),
                "darcy_pressure": solver.on_facets("pressure", INTERFACE, sdhdg.DARCY),
                "traction": solver.on_facets("traction", INTERFACE, components=dim),
                "slip_velocity": solver.on_facets("slip", INTERFACE, components=dim),
            }
            in_file, in_api = (
                np.argsort(array(data, "flux")),
                np.argsort(expected["flux"][:, 0]),
            )
            for name, values in expected.items():
                written = mesh.cell_data[name][0]
                np.testing.assert_array_equal(written, array(data, name))
                assert_close(written.reshape(len(values), -1)[in_file, :dim], values[in_api])
            np.testing.assert_array_equal(array(data, "tag"), INTERFACE)

            corners = mesh.points[mesh.cells[0].data]
            second_edge = (corners[:, 2] - corners[:, 0]) / 2 if dim == 3 else [0, 0, 1]
            area_normal = np.cross(corners[:, 1] - corners[:, 0], second_edge)
            areas = -area_normal[:, dim - 1]
            self.assertAlmostEqual(areas.sum(), 1, places=12)
            assert_close(array(data, "normal") * areas[:, None], area_normal)
            assert_close(array(data, "normal_velocity") * areas, array(data, "flux"))

    def test_names_from_the_mesh_file_stay_text(self):
        text = MESHES[2].read_bytes()
        text = text.replace(b'"stokes"', "\"</DataArray> & 'río' ]]>\"".encode())
        text = text.replace(b'"darcy"', b'"gr\xe8s\x01"')  # Latin-1, and a control character
        (self.folder / "named.msh").write_bytes(text)
        self.solve(2, 1, mesh=self.folder / "named.msh")
        self.solver.write_vtu(self.path)
        by_meshio = meshio.read(self.path).field_data
        by_vtk = read_with_vtk(self.path).GetFieldData()
        for name, tag in (("tag:</DataArray> & 'río' ]]>", 1), ("tag:grès\ufffd", 2)):
            self.assertEqual(list(by_meshio[name]), [tag])
            self.assertEqual(list(array(by_vtk, name)), [tag])

    def test_a_pvtu_file_names_its_pieces(self):
        self.solve(2, 2)
        self.solver.write_vtu(self.folder / "a & b.pvtu")
        self.assert_fields_match(self.folder / "a & b.pvtu", 2)

    def test_a_pvtu_file_carries_the_time_and_the_names(self):
        path = self.folder / "flow.pvtu"
        self.solver.set_time(0.1 + 0.2)
        self.solve(2, 1)
        self.solver.write_vtu(path)
        reader = vtkXMLPUnstructuredGridReader()
        reader.SetFileName(str(path))
        reader.UpdateInformation()
        times = reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
        self.assertEqual(times, (0.1 + 0.2,))
        self.assertEqual(list(array(read_with_vtk(path).GetFieldData(), "tag:darcy")), [2])

    def test_a_series_lists_its_times_and_a_restart_continues_it(self):
        series = self.folder / "<run> & 2.pvd"
        self.solve(2, 2)
        for time in (0.0, 0.1 + 0.2, 1.0, 2.0, 1.0, 1e9 + 0.001):
            self.solver.set_time(time)
            self.solver.set(sdhdg.BC_PRESSURE, BOTTOM, np.sin(time))
            self.solver.solve()
            self.solver.write_series(series)
        entries = ElementTree.parse(series).findall("Collection/DataSet")
        times = [float(entry.attrib["timestep"]) for entry in entries]
        self.assertEqual(times, [0, 0.1 + 0.2, 1, 1e9 + 0.001])
        paths = [self.folder / entry.attrib["file"] for entry in entries]
        stamps = [array(read_with_vtk(path).GetFieldData(), "TimeValue")[0] for path in paths]
        self.assertEqual(stamps, times)
        self.assert_fields_match(paths[-1], 2)


if __name__ == "__main__":
    unittest.main()
