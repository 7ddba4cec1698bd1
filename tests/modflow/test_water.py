"""The lake's side alone, over heads that are given, against exact answers."""

import numpy as np
import pytest
from pond_sites import Site

from sdhdg import modflow
from sdhdg.modflow._lake import Clock
from sdhdg.modflow._site import Site as Connected
from sdhdg.modflow._water import Water

pytestmark = pytest.mark.filterwarnings("error::sdhdg.SolverWarning")
STEADY = Clock(0, 0, 1.0, 1.0, True)


def water_of(site, lake):
    connected = Connected(site.model, lake)
    return Water(lake, connected.basins[0], connected.connections[0])


def respond(water, guess, heads):
    conductances = water.connections.conductances
    return water.respond(guess, np.full(len(conductances), guess), conductances * (guess - heads))


@pytest.mark.parametrize("layers", [1, 3])
@pytest.mark.parametrize("grid", ["dis", "voronoi", "quadtree"])
def test_each_connection_gets_its_own_flow(tmp_path, grid, layers):
    site = Site(tmp_path, grid, length="feet", on_map=True, uneven=True)
    water = water_of(site, site.lake(site.bowl(470, 520, 120), inflow=5000, layers=layers))
    conductances, area = water.connections.conductances, water.basin.areas.sum()
    heads = 320 + np.random.default_rng(0).random(len(conductances))
    response = respond(water, water.begin_step(STEADY), heads)
    stage = (conductances @ heads + 5000 + 0.001 * site.m * area) / conductances.sum()
    assert response.stage == pytest.approx(stage, abs=1e-7)
    assert response.seepage == pytest.approx(conductances * (stage - heads), abs=1e-4)
    assert sum(response.budget.values()) == pytest.approx(0, abs=1e-10 * 5000)
    assert water.solver.total_flux("bed") == pytest.approx(response.seepage.sum(), rel=1e-10)

    # The mesh lies on the map, with its surface at the stage, and each bed facet by its column.
    grid, geometry = site.model.modelgrid, water.solver.face_geometry()
    surface = water.solver.facet_faces("surface")
    assert geometry.centroids[surface, 2] == pytest.approx(98 * site.m)
    assert geometry.areas[surface].sum() == pytest.approx(area, rel=1e-9)
    bed, found, columns = water.solver.facet_faces("bed"), water.connections, water.basin.columns
    owners = columns[water.solver.faces().cells[bed, 0] % len(columns)]
    assert water._mesh.mean_on_connections(owners) == pytest.approx(found.columns)
    centres = np.ravel(grid.xcellcenters + 1j * grid.ycellcenters)
    outward = centres[found.nodes % len(centres)] - centres[found.columns]
    x, y, z = (water._mesh.mean_on_connections(axis) for axis in geometry.normals[bed].T)
    is_shore = ~np.isin(found.nodes % len(centres), columns)
    assert np.abs(np.angle((x + 1j * y)[is_shore] / outward[is_shore])).max() < 0.4
    assert z[~is_shore].max() < -0.99


@pytest.mark.parametrize(("length", "time"), [("meters", "seconds"), ("feet", "days")])
def test_a_channel_loses_the_head_of_poiseuille(tmp_path, length, time):
    """Water runs from an inlet along a strip of the model's top, to the only open column."""
    site = Site(tmp_path, length=length, time=time)
    cells = np.zeros(site.x.shape, bool)
    cells[:, 4:12] = True
    rate, viscosity, depth, width = 0.5, 1e-4, 2.0, 400
    inlets = {(0, column): rate * 86400 * site.m**3 / site.d / 8 for column in range(4, 12)}
    leakance = np.where(site.y < 100, 1.0, 0)
    lake = site.lake(cells, 103, leakance, 0, 0, viscosity=viscosity, inlets=inlets)
    water = water_of(site, lake)
    heads = np.full(8, 102.5 * site.m)
    respond(water, water.begin_step(STEADY), heads)
    fields = water.solver.evaluate(site.m * np.array([[500, 600, 102.9], [500, 400, 102.9]]))
    slope = -np.diff(fields.pressure)[0] / (200 * site.m)
    assert slope == pytest.approx(3 * viscosity * rate / width / 9.80665 / depth**3, rel=0.05)


def test_steps_follow_backward_euler_through_a_new_mesh(tmp_path):
    site = Site(tmp_path, transient=True)
    water = water_of(site, site.lake([(0, 5, 5), (0, 5, 6)], 99, rain=[0, 0, 0.01], evaporation=0))
    conductance, stage, rebuilt = water.connections.conductances.sum(), 99, 0
    for period, time, duration in [(1, 2, 1), (1, 4, 2), (1, 4.01, 0.01), (2, 14.01, 10)]:
        guess = water.begin_step(Clock(period, 0, time, duration, False))
        rebuilt += water.follow(guess)
        gain = 5000 * stage / duration + 96 * conductance + 50 * (period == 2)
        stage = gain / (5000 / duration + conductance)
        response = respond(water, guess, 96.0)
        water.stage = response.stage
        assert water.stage == pytest.approx(stage, abs=1e-9)
        assert water.solver.time == pytest.approx(time)
    assert rebuilt == 2
    assert water.solver.statistic("factorizations") == 3


def test_dry_columns_store_nothing_and_get_no_rain(tmp_path):
    site = Site(tmp_path, transient=True)
    cells = [(0, 5, 5), (0, 5, 6), (1, 5, 6)]
    water = water_of(site, site.lake(cells, 96, rain=0.01, evaporation=0))
    water.begin_step(Clock(1, 0, 11, 10, False))
    # From 96 to 94, one column of 2500 loses 1, and the other 2.
    loss = 2500 * (1 + 2) / 10 + 25
    response = respond(water, 94, 94 - loss / water.connections.conductances.sum())
    assert response.stage == pytest.approx(94, abs=1e-9)
    assert response.budget["storage"] == pytest.approx(750)
    assert response.budget["rain"] == pytest.approx(25)


def test_a_fixed_stage_is_supplied(tmp_path):
    site = Site(tmp_path, transient=True)
    cells = [(0, row, column) for row in (4, 5) for column in (4, 5)]
    water = water_of(site, modflow.Lake(cells, {0: 98, 2: 99}, fixed=True, inflow=lambda t: t))
    conductance = water.connections.conductances.sum()
    for clock, stage, stored in [(STEADY, 98, 0), (Clock(2, 0, 11, 10, False), 99, 1000)]:
        response = respond(water, water.begin_step(clock), 97.0)
        water.stage = response.stage
        assert response.heads == pytest.approx(stage, abs=1e-9)
        expected = conductance * (stage - 97) + stored - clock.time
        assert response.budget["supply"] == pytest.approx(expected)
