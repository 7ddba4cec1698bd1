"""Coupled runs of real MODFLOW, against its own lake package."""

import dataclasses
from contextlib import closing

import flopy
import numpy as np
import pytest
from lake_package import copy_of, needs_libmf6, saved_heads, with_lake_package
from pond_sites import Site
from scipy.sparse import csr_array

from sdhdg import SolverWarning, modflow
from sdhdg.modflow._process import Process, find_library

pytestmark = [needs_libmf6, pytest.mark.filterwarnings("error::sdhdg.SolverWarning")]


def budget_gap(result):
    """Between the solver's own fluxes and MODFLOW's budget file, at worst over all steps."""
    gaps = []
    with result.model.output.budget() as file:
        for name, lake in result.lakes.items():
            booked = np.array([step["q"] for step in file.get_data(text="GHB", paknam2=name)])
            gross = np.abs(booked).sum(axis=1)
            gaps += [*np.abs(lake.seepage - booked).sum(axis=1) / gross]
            gaps += [abs(lake.solver.total_flux("bed") - booked[-1].sum()) / gross[-1]]
            terms = np.array(list(lake.budget.values()))
            gaps += [*np.abs(terms.sum(axis=0)) / np.abs(terms).sum(axis=0)]
            assert np.array_equal(booked, lake.modflow_seepage)
    return max(gaps)


def compare(site, lakes):
    """Heads and stages are measured against the lakes' drawdown, and not the well's."""
    result = modflow.run(site.model, lakes)
    reference = with_lake_package(site.model, lakes, site.folder / "reference")
    heads = saved_heads(result.model)
    stages = np.array([lake.stage for lake in result.lakes.values()]).T
    assert np.array_equal(np.isnan(heads), np.isnan(reference.heads))
    assert np.array_equal(heads[-1], result.heads, equal_nan=True)
    drawdown = np.ptp(reference.stages, axis=0).max()
    error = max(np.nanmax(np.abs(heads - reference.heads)), np.abs(stages - reference.stages).max())
    print(
        f"\nheads {error / drawdown:.1e} of the lake's drawdown, budgets {budget_gap(result):.1e}, "
        f"iterations {result.iterations} against {reference.iterations}"
    )
    assert drawdown > 0.1 * site.m
    # FloPy measures from a Voronoi cell's centre to its side's nearest point, and NPF to its line.
    assert error < (5e-3 if site.grid == "voronoi" else 4e-6) * drawdown
    assert budget_gap(result) < 1e-8
    return result


@pytest.mark.parametrize("transient", [False, True], ids=["steady", "transient"])
@pytest.mark.parametrize("grid", ["dis", "voronoi", "quadtree"])
def test_a_pond_over_a_pumped_aquifer(tmp_path, grid, transient):
    site = Site(tmp_path, grid, transient=transient)
    compare(site, [site.lake()])


@pytest.mark.parametrize(
    "settings",
    [
        {"length": "feet", "newton": True, "transient": True},
        {"time": "seconds", "grid": "voronoi", "complexity": "moderate", "transient": True},
        {"length": "centimeters", "time": "years", "grid": "quadtree"},
        {"newton": True, "complexity": "complex"},
    ],
    ids=lambda settings: "-".join(map(str, settings.values())),
)
def test_a_water_table_in_uneven_layers_on_the_map(tmp_path, settings):
    site = Site(tmp_path, on_map=True, uneven=True, convertible=True, **settings)
    compare(site, [site.lake(layers=2)])


def test_no_lakebed(tmp_path):
    site = Site(tmp_path, uneven=True)
    compare(site, [site.lake(leakance=None)])


def test_cells_that_conduct_up_to_their_first_head(tmp_path):
    site = Site(tmp_path)
    site.model.npf.thickstrt, site.model.npf.icelltype = True, -1
    compare(site, [site.lake()])


def test_inactive_and_pass_through_cells(tmp_path):
    site = Site(tmp_path, uneven=True)
    idomain = np.ones(site.pond.shape, int)
    idomain[:2, site.y > 600] = 0
    idomain[1:3, (site.x > 300) & (site.x < 450)] = -1
    idomain[2, (site.x > 500) & (site.x < 550)] = 0
    site.dis.idomain = np.where(site.pond, 0, idomain)
    compare(site, [site.lake()])


def test_three_lakes_with_schedules(tmp_path):
    site = Site(tmp_path, transient=True, convertible=True, newton=True)
    inlet = tuple(np.argwhere(site.pond[0])[0])
    lakes = [
        site.lake(rain=[0.003, 0, 0.01], inflow=[0, -300, 50], inlets={inlet: [100, 0, 20]}),
        site.lake(site.bowl(250, 200, 110), [98.2, 97.6, 98.4], fixed=True, name="reservoir"),
        site.lake(site.bowl(750, 800, 120), leakance=0.01, evaporation=[0.002, 0.008, 0]),
    ]
    result = compare(site, lakes)
    assert list(result.lakes) == ["lake_0", "reservoir", "lake_2"]
    assert result.lakes["reservoir"].stage.tolist() == [98.2] + 4 * [97.6] + 2 * [98.4]


@pytest.mark.parametrize("transient", [False, True], ids=["steady", "transient"])
def test_a_perched_lake_on_top_of_the_model(tmp_path, transient):
    site = Site(tmp_path, uneven=True, convertible=True, newton=True, transient=transient)
    inflow = [900, 500, 1500][: site.period_count]
    result = compare(site, [site.lake(site.pond[0], 102, leakance=0.01, inflow=inflow)])
    assert np.nanmax(result.heads[0][site.pond[0]]) < result.lake.connections.bottoms.max()


def test_seepage_passes_through_dry_cells(tmp_path):
    site = Site(tmp_path, uneven=True, convertible=True)
    site.model.ic.strt = np.where(site.pond & site.pond[1], 50, 98)
    result = compare(site, [site.lake(site.pond[0], 102, leakance=0.01, inflow=[900, 500])])
    assert np.isnan(result.heads[:2, site.pond[1]]).all()


def test_the_well_uncovers_the_shallows(tmp_path):
    site = Site(tmp_path, uneven=True, convertible=True, newton=True, pumping=9000)
    result = compare(site, [site.lake(rain=0.002)])
    floors = result.lake.connections.bottoms[~result.lake.connections.is_bank]
    assert floors.min() < result.lake.stage[-1] < floors.max()


def test_other_packages_and_a_time_series(tmp_path):
    site, mf6 = Site(tmp_path, transient=True, convertible=True, newton=True, pumping=0), flopy.mf6
    site.add_ramp()
    mf6.ModflowGwfevta(site.model, surface=101, rate=2e-3, depth=4)
    mf6.ModflowGwfdrn(site.model, stress_period_data=[((0, 1, 5), 97.5, 100)], pname="discharge")
    mf6.ModflowGwfriv(site.model, stress_period_data=[((0, 11, 5), 98.5, 100, 97)])
    mf6.ModflowGwfmaw(
        site.model,
        nmawwells=1,
        packagedata=[(0, 0.1, 60, 98, "thiem", 2)],
        connectiondata=[(0, i, (2 + i, 3, 12), 0, 0, 0, 0) for i in range(2)],
        perioddata={1: [(0, "rate", -500)]},
    )
    compare(site, [site.lake()])


@pytest.mark.parametrize("grid", ["dis", "voronoi", "quadtree"])
@pytest.mark.parametrize("k22", [0.2, None])
def test_half_cells_conduct_as_in_npf(tmp_path, grid, k22):
    """The lake package knows neither K22 nor the angles. NPF does, so give it cells of water."""
    site = Site(tmp_path, grid, on_map=True)
    npf = site.model.npf
    npf.angle1, npf.angle2, npf.angle3 = 35.0, 10.0, 20.0
    if k22:
        npf.k22, npf.k22overk = k22, True
    ours = modflow.connections(site.model, site.lake(leakance=None))["lake_0"]
    twin = copy_of(site.model, tmp_path / "reference")
    twin.npf.k = np.where(site.pond, 1e15, npf.k.array)
    twin.simulation.write_simulation(silent=True)
    with closing(Process(find_library(None), tmp_path / "reference")) as process:
        process.call("initialize")
        starts, nodes, faces = (process.read(f"site/con/{n}") - 1 for n in ["ia", "ja", "jas"])
        conductances = process.read("site/npf/condsat")[faces]
    theirs = csr_array((conductances, nodes, starts))
    water = (ours.nodes // site.x.size - ~ours.is_bank) * site.x.size + ours.columns
    assert ours.conductances == pytest.approx(theirs[ours.nodes, water], rel=1e-8)


def test_a_lake_dries_up_and_fills_again(tmp_path):
    site = Site(tmp_path, transient=True, convertible=True, newton=True, uneven=True)
    lake = site.lake(site.pond[0], 102, 0.02, 0, [0.004, 0.03, 0], inflow=[1000, 0, 2000])
    result = modflow.run(site.model, lake)
    volume, budget = result.lake.volume, result.lake.budget
    assert volume[4] < 1e-4 * volume[0] < 1e-4 * volume[-1]
    stored = -budget["storage"][1:] * np.diff(result.times)
    assert np.diff(volume) == pytest.approx(stored, abs=1e-12 * volume[0])
    terms = np.array(list(budget.values()))
    assert np.abs(terms.sum(axis=0)).max() < 1e-8 * np.abs(terms).max()


def test_warnings_of_overflow_and_constant_heads(tmp_path):
    site = Site(tmp_path)
    cell = modflow.connections(site.model, site.lake())["lake_0"].cell_ids[0]
    flopy.mf6.ModflowGwfchd(site.model, stress_period_data=[(cell, 98)], pname="held")
    with pytest.warns(SolverWarning) as caught:
        result = modflow.run(site.model, dataclasses.replace(site.lake(), inflow=40000))
    overflow, constant = (str(warning.message) for warning in caught)
    assert "above its lowest bank at 101" in overflow
    assert f"constant-head cell {cell}" in constant
    assert np.abs(result.lake.seepage[:, 0]).max() < 1e-6
    assert budget_gap(result) < 1e-8
