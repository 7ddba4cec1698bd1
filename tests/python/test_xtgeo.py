"""Grids of xtgeo."""

import os
from pathlib import Path

import numpy as np
import pytest
import xtgeo
from scipy.spatial import KDTree
from sites import check_uniform_flow, close_to

import sdhdg

REEK = Path(os.environ.get("SDHDG_PUBLIC_DATA", "/absent"), "REEK.EGRID")


def centres(grid):
    return np.ma.stack([axis.values for axis in grid.get_xyz()], axis=-1)


@pytest.mark.parametrize("flip", [1, -1])
def test_a_rotated_box_with_zones_and_an_inactive_cell(flip):
    grid = xtgeo.create_box_grid(
        (4, 3, 2), origin=(461_000, 5_930_000, 1500), increment=(50, 30, 4), rotation=20, flip=flip
    )
    active = grid.get_actnum()
    active.values[1, 0, 1] = 0
    grid.set_actnum(active)
    codes = np.broadcast_to([3, 8], (4, 3, 2)).copy()
    zones = xtgeo.GridProperty(grid, discrete=True, values=codes, codes={3: "cap", 8: "sand"})
    solver = sdhdg.Solver()
    solver.set_xtgeo_grid(grid, zones)
    assert solver.cell_count == 23
    assert (solver.cells().tags == solver.find_cell_tag("sand")).sum() == 11
    assert abs(solver.cells().centroids - solver.from_grid(centres(grid))).max() < 1e-6
    check_uniform_flow(solver, [1e-6, 2e-6, -1e-6])


def test_a_fault_in_a_deck_lands_where_the_deck_has_it(tmp_path):
    coord = np.array([[[x, y, 0, x + 2, y, 20] for x in (0, 10, 30, 40)] for y in (0, 10, 25)])
    throws = np.random.default_rng(1).integers(0, 8, (4, 6)) / 8
    zcorn = np.array([1, 4, 4, 9])[:, None, None] + throws
    (tmp_path / "a.grdecl").write_text(
        "SPECGRID\n3 2 2 1 F /\n"
        + "".join(
            f"{keyword}\n{' '.join(map(str, values.ravel()))} /\n"
            for keyword, values in [("COORD", coord), ("ZCORN", zcorn)]
        )
    )
    direct, through_xtgeo = sdhdg.Solver(), sdhdg.Solver()
    direct.set_corner_point_grid(coord, zcorn)
    through_xtgeo.set_xtgeo_grid(xtgeo.grid_from_file(tmp_path / "a.grdecl"), scale=2)
    expected = direct.to_grid(direct.cells().volumes).T
    assert through_xtgeo.to_grid(through_xtgeo.cells().volumes) == close_to(8 * expected)
    with pytest.raises(TypeError, match="xtgeo.Grid"):
        direct.set_xtgeo_grid("a.grdecl")


@pytest.mark.public_data
@pytest.mark.skipif(not REEK.exists(), reason="SDHDG_PUBLIC_DATA has no REEK.EGRID")
def test_reek_has_the_cells_that_xtgeo_finds():
    grid = xtgeo.grid_from_file(REEK)
    solver = sdhdg.Solver()
    solver.set_xtgeo_grid(grid)
    assert solver.cell_count == grid.nactive == 35_838
    corners = np.stack([solver.from_grid(axis.values) for axis in grid.get_xyz_corners()], axis=-1)
    distances, _ = KDTree(solver.vertices()).query(corners.reshape(-1, 3))
    assert distances.max() < 1e-6
    # xtgeo treats warped faces in another way.
    volumes, bulk = solver.cells().volumes, solver.from_grid(grid.get_bulk_volume().values)
    assert volumes.sum() == close_to(bulk.sum(), tolerance=1e-3)
    assert np.median(abs(volumes / bulk - 1)) < 0.01
