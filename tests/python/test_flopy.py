"""Grids of FloPy's models."""

import flopy
import numpy as np
import pytest
from sites import check_uniform_flow, close_to

import sdhdg

DELR, DELC = [10, 20, 30, 40], [5, 15, 25]
ON_THE_MAP = {"xorigin": 512_345.6, "yorigin": 6_123_456.7, "angrot": 25}


def model(folder="."):
    simulation = flopy.mf6.MFSimulation(sim_ws=folder)
    flopy.mf6.ModflowTdis(simulation)
    flopy.mf6.ModflowIms(simulation)
    return flopy.mf6.ModflowGwf(simulation, modelname="site")


def dis(folder=".", botm=(6, 4, 0), **more):
    site = model(folder)
    flopy.mf6.ModflowGwfdis(
        site, nlay=len(botm), nrow=3, ncol=4, delr=DELR, delc=DELC, top=10, botm=botm, **more
    )
    return site


def reloaded(site):
    site.simulation.write_simulation(silent=True)
    return flopy.mf6.MFSimulation.load(sim_ws=site.model_ws, verbosity_level=0).get_model()


def leakage(solver, mobility):
    """The flux down through the whole grid under a unit difference, for each unit of area."""
    solver.set_region(None, "darcy")
    solver.set("mobility", mobility)
    solver.set("bc_pressure", 1, on="z_max")
    solver.set("bc_pressure", 0, on="z_min")
    solver.solve()
    return solver.total_flux("z_min") / (sum(DELR) * sum(DELC))


def test_a_rotated_dis_from_files_lies_where_flopy_has_it(tmp_path):
    idomain = np.ones((3, 3, 4), int)
    idomain[0, 0, 1], idomain[2, 2, 3] = 0, 2
    site = reloaded(dis(tmp_path, idomain=idomain, **ON_THE_MAP))
    tags = np.full((3, 3, 4), "sand", object)
    tags[0, 1, 2], tags[1, 2, 0] = "pond", None
    solver = sdhdg.Solver()
    solver.set_flopy_grid(site, tags)
    assert solver.cell_count == 34
    centres = np.stack(np.broadcast_arrays(*site.modelgrid.xyzcellcenters), axis=-1)
    assert abs(solver.cells().centroids - solver.from_grid(centres)).max() < 1e-6
    is_pond = solver.to_grid(solver.cells().tags) == solver.cell_names["pond"]
    assert np.argwhere(is_pond).tolist() == [[0, 1, 2]]
    check_uniform_flow(solver, [1e-6, 2e-6, -1e-6])


def test_a_model_s_own_coordinates_in_feet():
    solver = sdhdg.Solver()
    solver.set_flopy_grid(dis(**ON_THE_MAP).modelgrid, local=True, scale=0.3048)
    assert solver.cells().centroids[0] == close_to(0.3048 * np.array([5, 42.5, 8]))


def test_the_model_s_arrays_are_taken_as_they_are():
    site = dis()
    npf = flopy.mf6.ModflowGwfnpf(site, k=10, k33=[1, 0.01, 2])
    solver = sdhdg.Solver(order=1)
    solver.set_flopy_grid(site)
    assert leakage(solver, (npf.k.array, npf.k.array, npf.k33.array)) == close_to(1 / 206)


@pytest.mark.parametrize("botm", [(9, 6, 6, 2), (9, 6, 4, 0)])
def test_a_pass_through_layer_adds_no_resistance_and_joins_only_active_cells(botm):
    site = dis(botm=botm, idomain=[-1, 1, -1, 1])
    solver = sdhdg.Solver(order=1)
    with pytest.warns(sdhdg.SolverWarning):
        solver.set_flopy_grid(site)
    assert solver.cell_count == 24
    assert solver.to_grid(solver.cells().centroids)[1, 0, 0, 2] == close_to(7.5)
    solver.set_region(None, "darcy")
    solver.set("mobility", 1)
    solver.set("bc_pressure", 0, on="z_min")
    solver.set("bc_pressure", 1, on="inactive")
    solver.solve()
    assert solver.total_flux("z_min") == close_to(sum(DELR) * sum(DELC) / 7)
    with pytest.raises(sdhdg.ArgumentError, match="give the model"):
        solver.set_flopy_grid(site.modelgrid)


def test_a_constant_head_of_an_older_model_is_an_active_cell():
    site = flopy.modflow.Modflow(exe_name=None)
    flopy.modflow.ModflowDis(site, 3, 3, 4, delr=DELR, delc=DELC, top=10, botm=[6, 4, 0])
    flopy.modflow.ModflowBas(site, ibound=[1, -1, 1])
    solver = sdhdg.Solver(order=1)
    solver.set_flopy_grid(site)
    assert leakage(solver, 1) == close_to(0.1)


def test_a_disv_with_a_hanging_node_and_closed_rings(tmp_path):
    places = [(0, 0), (20, 0), (20, 10), (20, 20), (0, 20), (30, 0), (30, 10), (30, 20)]
    rings = [[0, 4, 3, 2, 1, 0], [1, 2, 6, 5], [2, 3, 7, 2], [2, 7, 6]]
    site = model(tmp_path)
    flopy.mf6.ModflowGwfdisv(
        site,
        **{"nlay": 2, "ncpl": 4, "top": 10, "botm": [6, 0]} | ON_THE_MAP,
        vertices=[(i, *place) for i, place in enumerate(places)],
        cell2d=[(i, 0, 0, len(ring), *ring) for i, ring in enumerate(rings)],
    )
    for given in (site, reloaded(site)):
        solver = sdhdg.Solver()
        solver.set_flopy_grid(given)
        volumes = np.outer([4, 6], [400, 100, 50, 50])
        assert solver.to_grid(solver.cells().volumes) == close_to(volumes, tolerance=1e-9)
        middle = [*site.modelgrid.get_coords(25, 5), 3]
        assert solver.locate(middle) == 5
    check_uniform_flow(solver, [1e-6, 2e-6, -1e-6])


def test_other_grids_are_refused():
    solver = sdhdg.Solver()
    with pytest.raises(sdhdg.UnsupportedError, match="DIS and DISV"):
        solver.set_flopy_grid(flopy.discretization.UnstructuredGrid())
    with pytest.raises(sdhdg.ArgumentError, match="no top"):
        solver.set_flopy_grid(flopy.discretization.StructuredGrid(np.ones(2), np.ones(2)))
    with pytest.raises(TypeError, match="FloPy"):
        solver.set_flopy_grid(dis().simulation)
    site = flopy.modflow.Modflow(exe_name=None)
    flopy.modflow.ModflowDis(site, 2, laycbd=[1, 0], top=10, botm=[6, 4, 0])
    with pytest.raises(sdhdg.UnsupportedError, match="LAYCBD"):
        solver.set_flopy_grid(site)
