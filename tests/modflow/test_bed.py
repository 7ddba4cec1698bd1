"""Where a lake meets the aquifer, and through what resistance."""

import numpy as np
import pytest
from lake_package import lake_connections
from pond_sites import Site

from sdhdg import modflow
from sdhdg.modflow._ghb import entries
from sdhdg.modflow._site import Site as Connected


def connect(site, lake):
    return modflow.connections(site.model, lake)["lake_0"]


def test_one_cell_of_water_by_hand(tmp_path):
    site = Site(tmp_path, on_map=True)
    npf = site.model.npf
    npf.k, npf.k22, npf.k33, npf.k33overk = 8.0, 2.0, 0.5, False
    leakance = np.full(site.x.shape, np.nan)
    leakance[2, 3] = 0.25
    found = connect(site, modflow.Lake([(0, 2, 3)], 98, leakance=leakance))
    # The cell is 60 by 80 by 6. Its neighbours are 70 and 50 wide, 100 and 50 long, and 3 thick.
    assert dict(zip(found.cell_ids, found.conductances, strict=True)) == pytest.approx(
        {
            (1, 2, 3): 60 * 80 / (4 + 1.5 / 0.5),
            (0, 2, 2): 80 * 6 / (4 + 35 / 8),
            (0, 2, 4): 80 * 6 / (4 + 25 / 8),
            (0, 1, 3): 60 * 6 / (4 + 50 / 2),
            (0, 3, 3): 60 * 6 / (4 + 25 / 2),
        },
        rel=1e-9,
    )


def test_ratios_and_angles_of_conductivity(tmp_path):
    site = Site(tmp_path, on_map=True)
    npf = site.model.npf
    npf.k, npf.k22, npf.k22overk, npf.angle1 = 8.0, 0.25, True, 30.0
    found = connect(site, modflow.Lake([(0, 2, 3)], 98))
    resistances = dict(zip(found.cell_ids, found.resistances, strict=True))
    assert resistances[1, 2, 3] == pytest.approx(1.5 / 0.8)
    assert resistances[0, 2, 2] == pytest.approx(35 * (0.75 / 8 + 0.25 / 2))
    assert resistances[0, 1, 3] == pytest.approx(50 * (0.25 / 8 + 0.75 / 2))


@pytest.mark.parametrize("grid", ["dis", "voronoi", "quadtree"])
def test_the_connections_are_those_that_flopy_gives_the_lake_package(tmp_path, grid):
    site = Site(tmp_path, grid, length="feet", on_map=True, uneven=True)
    idomain = np.ones(site.pond.shape, int)
    idomain[:2, site.y > 600] = 0
    idomain[1:3, site.x < 450] = -1
    idomain[2, site.x > 520] = 0
    site.dis.idomain = idomain
    lake = site.lake(leakance=None)
    found = connect(site, lake)
    rows = lake_connections(site.model, [lake])[1][0]
    assert sorted(zip(found.cell_ids, found.is_bank, strict=True)) == sorted(
        (row[0], row[1] == "horizontal") for row in rows
    )
    areas = [(top - bottom) * width for _, _, _, bottom, top, _, width in rows if width]
    assert np.sort(found.areas[found.is_bank]) == pytest.approx(sorted(areas), rel=1e-7)


def test_a_voronoi_bank_lies_halfway_between_the_centres(tmp_path):
    site = Site(tmp_path, "voronoi", on_map=True)
    found = connect(site, site.lake(leakance=None))
    centres = site.x + 1j * site.y
    halves = np.abs(centres[found.columns] - centres[found.nodes % len(centres)]) / 2
    expected = halves / site.model.npf.k.array.ravel()[found.nodes]
    assert found.resistances[found.is_bank] == pytest.approx(expected[found.is_bank], rel=1e-8)


def test_a_lake_on_top_meets_the_highest_active_cells(tmp_path):
    site = Site(tmp_path)
    site.dis.idomain = np.where(site.pond, 0, 1)
    found = connect(site, site.lake(site.pond[0], leakance=np.where(site.x < 400, 0, 0.1)))
    is_open = site.pond[0] & (site.x >= 400)
    assert found.cell_ids == [(1 + site.pond[1, r, c], r, c) for r, c in np.argwhere(is_open)]
    assert set(found.bottoms) == {95, 92}


@pytest.mark.parametrize(
    ("water", "head", "is_newton", "floor", "bank"),
    [
        (99, 97, True, 2, 2 * 4 / 6),
        (99, 97, False, 2, 2 * 3 / 6),
        (97, 102, True, -5, -5),
        (99, 90, True, 4, 4 * 4 / 6),
        (94, 98, True, -3, -3 * 3 / 6),
        (94, 93, True, 0, 0),
    ],
)
def test_the_law_of_seepage(tmp_path, water, head, is_newton, floor, bank):
    """The lake's cell reaches from 95 to 101. `floor` and `bank` are flows over conductances."""
    site = Connected(Site(tmp_path, convertible=True).model, modflow.Lake([(0, 2, 3)], 98))
    found, states = site.connections[0], site.idomain.ravel()
    heads = np.full(len(states), float(head))
    ghb = entries(site.basins[0], found, np.full(5, float(water)), heads, states, is_newton)
    assert ghb.seepage(heads) / found.conductances == pytest.approx([floor, *4 * [bank]])


def test_seepage_passes_dry_cells_and_avoids_constant_heads(tmp_path):
    site = Connected(Site(tmp_path, convertible=True).model, modflow.Lake([(0, 2, 3)], 98))
    found, states = site.connections[0], site.idomain.ravel().copy()
    states[found.nodes[:3]] = 0, 0, -1
    heads = np.where(states == 0, -1e30, 97.0)
    ghb = entries(site.basins[0], found, np.full(5, 99.0), heads, states, True)
    assert site.aquifer.cell_id(ghb.nodes[0]) == (2, 2, 3)
    assert ghb.seepage(heads) / found.conductances == pytest.approx([2, 0, 0, 4 / 3, 4 / 3])
