"""Coupled runs of real MODFLOW, on models as users keep them, and with other packages."""

import flopy
import numpy as np
import pytest
from lake_package import needs_libmf6
from pond_sites import Site

from sdhdg import modflow

pytestmark = needs_libmf6
mf6 = flopy.mf6


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_loaded_model_gives_the_same_answer_and_is_left_alone(tmp_path, capfd):
    """Its arrays lie in a folder beside its own, and one has a factor."""
    site = Site(tmp_path / "project/own", length="feet", on_map=True, transient=True)
    site.add_ramp()
    site.dis.idomain = np.ones(site.pond.shape, int)
    site.model.npf.k = [{"data": k / 4, "factor": 4.0} for k in site.model.npf.k.array]
    site.model.rcha.recharge = {0: np.full(site.x.shape, 1e-3), 2: np.full(site.x.shape, 2e-3)}
    built = modflow.run(site.model, site.lake())
    site.simulation.set_all_data_external(external_data_folder="../arrays")
    site.simulation.write_simulation(silent=True)
    model = mf6.MFSimulation.load(sim_ws=site.folder, verbosity_level=0).get_model()
    before = files_in(tmp_path / "project")
    loaded = modflow.run(model, site.lake(), workspace=tmp_path / "runs/first")
    assert loaded.lake.stage == pytest.approx(built.lake.stage, abs=1e-6)
    assert files_in(tmp_path / "project") == before
    assert [path.name for path in (tmp_path / "runs").iterdir()] == ["first"]
    assert capfd.readouterr() == ("", "")


def test_no_recharge_falls_through_a_sealed_bed(tmp_path):
    site = Site(tmp_path)
    site.model.rcha.save_flows = True
    leakance = np.where(site.x < 470, 0, 0.01)
    result = modflow.run(site.model, site.lake(site.pond[0], 102, leakance, fixed=True))
    with result.model.output.budget() as file:
        recharge = file.get_data(text="RCHA")[-1]["q"].reshape(site.x.shape)
    assert np.array_equal(recharge == 0, site.pond[0])


@pytest.mark.parametrize("newton", [True, False])
def test_a_lake_drains_through_banks_that_reach_below_its_floor(tmp_path, newton):
    site = Site(tmp_path, transient=True, convertible=newton, newton=newton)
    site.model.sto.sy = 0.01
    held = site.model.chd.stress_period_data.get_data(0)["cellid"]
    site.model.chd.stress_period_data.set_data({1: [(cell, 85) for cell in held]})
    cells = site.bowl(190, 470, 70)[0] & (np.arange(4) == 0)[:, None, None]
    site.dis.botm = np.where(cells, 96, site.dis.botm.array)
    result = modflow.run(site.model, site.lake(cells, evaporation=[0, 0.03, 0.03]))
    volume, budget = result.lake.volume, result.lake.budget
    assert volume[-1] == 0 < volume[0]
    assert result.lake.stage[-1] < 96
    stored = -budget["storage"][1:] * np.diff(result.times)
    assert np.diff(volume) == pytest.approx(stored, abs=1e-12 * volume[0])
    terms = np.array(list(budget.values()))
    assert np.abs(terms.sum(axis=0)).max() < 1e-8 * np.abs(terms).max()
