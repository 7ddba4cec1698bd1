"""What a coupled run of real MODFLOW does to its surroundings, and how it fails."""

import gc
import os
import pickle
import re
import runpy
from pathlib import Path

import flopy
import numpy as np
import pytest
from lake_package import needs_libmf6, saved_heads
from pond_sites import Site

from sdhdg import modflow

pytestmark = needs_libmf6
ROOT = Path(__file__).resolve().parents[2]


def children():
    return Path(f"/proc/{os.getpid()}/task/{os.getpid()}/children").read_text()


def test_the_example_prints_what_the_manual_shows(capsys):
    runpy.run_path(str(ROOT / "examples/pond_in_modflow.py"), run_name="__main__")
    shown = re.findall(r"^day .*", (ROOT / "docs/modflow.md").read_text(), re.MULTILINE)
    assert shown
    assert set(shown) <= set(capsys.readouterr().out.splitlines())


def test_a_temporary_workspace_lasts_as_long_as_the_copy(tmp_path):
    site = Site(tmp_path)
    result = modflow.run(site.model, site.lake())
    workspace, model = result.workspace, result.model
    del result
    gc.collect()
    assert len(saved_heads(model)) == 2
    del model
    gc.collect()
    assert not workspace.exists()


def test_each_step_is_shown_and_an_exception_ends_the_run(tmp_path):
    site, seen, before = Site(tmp_path, transient=True), [], children()

    def watch(result):
        seen.append((result.times[-1], result.lake.solver.time, len(result.lake.stage)))
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        modflow.run(site.model, site.lake(), on_step=watch)
    times = 1 + 60 * np.array([0, 1, 2.5]) / 8.125
    assert np.array(seen) == pytest.approx(np.array([times, times, [1, 2, 3]]).T)
    assert children() == before


def test_a_fault_in_the_input_does_not_end_python(tmp_path):
    site = Site(tmp_path)
    site.model.sto.ss = -1.0
    with pytest.raises(modflow.ModflowError, match="(?s)MODFLOW stopped.*Error in SS DATA"):
        modflow.run(site.model, site.lake())


def test_modflow_fails_to_converge(tmp_path):
    site = Site(tmp_path / "own", convertible=True)
    site.ims.inner_maximum = 1
    with pytest.raises(modflow.ConvergenceError, match=r"period 0 .* 5 iterations.*cell \(\d"):
        modflow.run(site.model, site.lake(), max_iterations=5, workspace=tmp_path / "run")


def test_a_lake_is_pumped_dry(tmp_path):
    site = Site(tmp_path / "own", transient=True)
    with pytest.raises(modflow.ConvergenceError, match="period 1 .*lake_0 runs dry") as caught:
        modflow.run(
            site.model, site.lake(inflow={1: -1e6}), max_iterations=40, workspace=tmp_path / "run"
        )
    assert caught.value.result.times.tolist() == [1]
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with flopy.utils.HeadFile(tmp_path / "run/site.hds") as file:
        assert file.get_times() == [1]


def test_a_transport_model_runs_beside_the_flow(tmp_path):
    site, mf6 = Site(tmp_path, transient=True), flopy.mf6
    site.dis.idomain = idomain = np.where(site.pond, 0, 1)
    transport = mf6.ModflowGwt(site.simulation, "salt")
    ims = mf6.ModflowIms(site.simulation, linear_acceleration="bicgstab", filename="salt.ims")
    site.simulation.register_ims_package(ims, ["salt"])
    names = ["nlay", "nrow", "ncol", "delr", "delc", "top", "botm"]
    mf6.ModflowGwtdis(
        transport, idomain=idomain, **{n: getattr(site.dis, n).get_data() for n in names}
    )
    mf6.ModflowGwtic(transport, strt=1)
    mf6.ModflowGwtmst(transport, porosity=0.1)
    mf6.ModflowGwtadv(transport)
    mf6.ModflowGwtssm(transport)
    mf6.ModflowGwtoc(
        transport, concentration_filerecord="salt.ucn", saverecord=[("concentration", "last")]
    )
    mf6.ModflowGwfgwt(site.simulation, exgmnamea="site", exgmnameb="salt")
    result = modflow.run(site.model, site.lake(inflow=1000))
    with result.model.simulation.get_model("salt").output.concentration() as file:
        salt = file.get_data()
    # The lake's water comes with no salt.
    most = result.lake.connections.cell_ids[np.argmax(result.lake.seepage[-1])]
    assert salt[most] < 0.6 < 0.99 < salt[3, 0, 4]
