"""The copy of the model that is written for MODFLOW, and the user's own, which must not change."""

import flopy
import numpy as np
import pytest
from pond_sites import Site

from sdhdg.modflow import ModelError
from sdhdg.modflow._site import Site as Connected
from sdhdg.modflow._workspace import copy_of, write_copy


def write(model, lakes, folder):
    site = Connected(model, lakes)
    write_copy(copy_of(model.simulation).get_model(model.name), site, folder, 77)
    return site


def load(folder):
    return flopy.mf6.MFSimulation.load(sim_ws=folder, verbosity_level=0).get_model()


def files_in(folder):
    return {path: path.read_bytes().split(b"\n", 1)[-1] for path in folder.rglob("*.*")}


@pytest.mark.parametrize(("grid", "binary"), [("dis", True), ("voronoi", False)])
def test_a_model_with_external_files_is_copied_and_left_alone(tmp_path, grid, binary):
    site = Site(tmp_path / "own", grid, on_map=True, uneven=True)
    site.simulation.set_all_data_external(external_data_folder="arrays", binary=binary)
    site.simulation.write_simulation(silent=True)
    model, before = load(site.folder), files_in(site.folder)
    connected = write(model, site.lake(name="Pond"), tmp_path / "run")
    assert files_in(site.folder) == before
    assert model.get_package("pond") is None
    assert not model.dis.idomain.has_data()
    assert model.simulation.sim_path == site.folder

    copy = load(tmp_path / "run")
    assert np.array_equal(copy.dis.idomain.array == 0, site.pond)
    assert np.array_equal(copy.npf.k.array, model.npf.k.array)
    assert copy.get_ims_package().outer_maximum.get_data() == 77
    ours = copy.get_package("pond").stress_period_data.get_data(0)
    assert list(ours["cellid"]) == connected.connections[0].cell_ids
    assert ours["cond"] == pytest.approx(connected.connections[0].conductances, rel=1e-14)
    theirs = [m.get_package("ghb_0").stress_period_data.get_data(0).tolist() for m in (model, copy)]
    assert theirs[0] == theirs[1]


def test_small_numbers_keep_their_digits(tmp_path):
    site = Site(tmp_path / "own", time="seconds")
    write(site.model, site.lake(), tmp_path / "run")
    assert np.array_equal(load(tmp_path / "run").npf.k.array, site.model.npf.k.array)


def test_recharge_is_taken_off_the_water(tmp_path):
    site = Site(tmp_path / "own", transient=True)
    land, water = ((0, 0, 5), 1e-3), ((0, *site.column_at(470, 520)), 1e-3)
    periods = {0: [water, land], 1: [water], 2: [land]}
    listed = flopy.mf6.ModflowGwfrch(site.model, stress_period_data=periods, pname="listed")
    write(site.model, site.lake(), tmp_path / "run")
    blocks = (tmp_path / "run" / listed.filename).read_text().split("BEGIN period")[1:]
    assert [block.count("E-03") for block in blocks] == [1, 0, 1]
    assert len(listed.stress_period_data.get_data(0)) == 2


def test_folders_with_other_files_are_refused(tmp_path):
    site = Site(tmp_path / "own")
    with pytest.raises(ModelError, match="model's own folder"):
        write(site.model, site.lake(), tmp_path / "own")
    (tmp_path / "thesis.tex").write_text("")
    with pytest.raises(ModelError, match="holds other files"):
        write(site.model, site.lake(), tmp_path)
    for _ in range(2):
        write(site.model, site.lake(), tmp_path / "run")


def test_files_outside_the_folder_are_not_overwritten(tmp_path):
    site = Site(tmp_path / "own")
    site.model.oc.head_filerecord = "output/site.hds"
    write(site.model, site.lake(), tmp_path / "run")
    assert (tmp_path / "run/output").is_dir()
    site.model.oc.head_filerecord = "../site.hds"
    with pytest.raises(ModelError, match=r"\.\./site\.hds, which lies outside"):
        write(site.model, site.lake(), tmp_path / "run")

    site.model.oc.head_filerecord = "site.hds"
    shared = tmp_path / "shared.riv"
    flopy.mf6.ModflowGwfriv(site.model, filename="../shared.riv")
    with pytest.raises(ModelError, match="shared.riv, which lies outside"):
        write(site.model, site.lake(), tmp_path / "run")
    assert not shared.exists()
