"""Options, the life of a solver, steps, snapshots and the tools for coupling."""

import copy
import os
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from sites import ROOT, SEEPAGE, close_to, pond

import sdhdg


def test_every_method_is_tested_and_documented():
    tests = "".join(path.read_text() for path in ROOT.glob("tests/python/*.py"))
    page = (ROOT / "docs/python.md").read_text()
    kinds = [sdhdg.Solver, sdhdg.Accelerator, sdhdg.Transfer, sdhdg.Probes]
    methods = [name for kind in kinds for name in dir(kind) if not name.startswith("_")]
    assert [name for name in methods if not re.search(rf"\.{name}\b", tests)] == []
    assert [name for name in methods if not re.search(rf"[`.]{name}\b", page)] == []


def test_options_take_python_s_values(tmp_path):
    solver = pond(order=1, keep_stokes_factors=True, out_of_core_directory=tmp_path)
    solver.solve()
    assert solver.statistic("split") == 1
    unknowns = solver.statistic("unknowns")
    solver.set_options(order=np.int64(3), keep_stokes_factors=False, low_rank_tolerance=0.0)
    solver.solve()
    assert solver.statistic("split") == 0
    assert solver.statistic("unknowns") > 2 * unknowns
    solver.set_options(order=4, memory_limit=solver.estimate_memory() / 100)
    with pytest.raises(MemoryError, match="memory_limit"):
        solver.solve()
    with pytest.raises(sdhdg.ArgumentError, match="ordr"):
        sdhdg.Solver(ordr=2)
    with pytest.raises(sdhdg.ArgumentError, match="start at 0"):
        solver.set_option("index_base", 1)


def test_messages_speak_of_python_s_calls():
    solver = sdhdg.Solver()
    assert repr(solver) == "<sdhdg.Solver, with no mesh>"
    with pytest.raises(sdhdg.StateError, match=r"call set_mesh") as caught:
        solver.set("viscosity", 1, on="water")
    assert caught.value.status == sdhdg.Status.STATE
    assert type(pickle.loads(pickle.dumps(caught.value))) is sdhdg.StateError
    with pytest.raises(sdhdg.UnsupportedError):
        solver.set_communicator(0)


def test_a_closed_solver_is_refused_and_none_is_copied():
    with pond() as solver:
        assert repr(solver) == "<sdhdg.Solver, 20 cells in 2D>"
        with pytest.raises(TypeError, match="snapshot"):
            copy.copy(solver)
    solver.close()
    with pytest.raises(sdhdg.StateError, match="closed"):
        solver.solve()


def python(code, **environment):
    run = [sys.executable, "-c", code]
    return subprocess.run(run, env=os.environ | environment, capture_output=True, text=True)


def test_importing_needs_numpy_alone():
    extras = "{'flopy', 'matplotlib', 'meshio', 'pyvista', 'tqdm', 'xmipy', 'xtgeo'}"
    assert python(f"import sys, sdhdg; print({extras} & set(sys.modules))").stdout == "set()\n"


def test_a_missing_library_or_extra_is_named(monkeypatch):
    assert "set SDHDG_LIBRARY" in python("import sdhdg", SDHDG_LIBRARY="/absent.so").stderr
    monkeypatch.setitem(sys.modules, "pyvista", None)
    with pytest.raises(ImportError, match="pip install pyvista"):
        pond().to_pyvista()


def tank():
    """A closed aquifer, whose pressure rises by 1 Pa each second."""
    solver = sdhdg.Solver()
    solver.set_grid([0, 1, 2], [0, 1])
    solver.set_region(None, "darcy")
    solver.set("mobility", 1)
    solver.set("storage", 1e-3)
    solver.set("source", 1e-3)
    solver.set("initial_pressure", 100)
    return solver


def state(solver):
    return solver.time, solver.evaluate([1, 0.5]).pressure.item()


def test_a_step_is_accepted_at_the_end_of_its_block_and_else_rejected():
    solver = tank()
    with solver.step(2):
        solver.solve()
    assert state(solver) == close_to((2, 102))
    with solver.step(5):
        solver.solve()
        assert state(solver) == close_to((7, 107))
        solver.reject_step()
    assert state(solver) == close_to((2, 102))
    with pytest.raises(KeyboardInterrupt), solver.step(5):
        solver.solve()
        raise KeyboardInterrupt
    with pytest.raises(sdhdg.StateError, match="solve"), solver.step(5):
        pass
    assert state(solver) == close_to((2, 102))


def test_a_step_inside_a_step_is_refused_and_leaves_the_outer_one_open():
    solver = tank()
    solver.begin_step(3)
    with pytest.raises(sdhdg.StateError), solver.step(1):
        pass
    solver.solve()
    solver.accept_step()
    assert state(solver) == close_to((3, 103))


def test_a_step_without_its_block_is_not_lost():
    solver = tank()
    solver.step(3)
    solver.solve()
    assert state(solver) == close_to((3, 103))
    with pytest.raises(sdhdg.StateError, match="accept_step"):
        solver.step(3)


def test_a_new_mesh_ends_an_open_step():
    solver = tank()
    solver.begin_step(3)
    solver.set_grid([0, 1], [0, 1])
    with pytest.raises(ZeroDivisionError), solver.step(1):
        raise ZeroDivisionError
    solver.begin_step(1)


def test_snapshots(tmp_path):
    solver, from_bytes, from_file = tank(), tank(), tank()
    with solver.step(2):
        solver.solve()
    solver.write_snapshot(tmp_path / "state")
    from_file.read_snapshot(tmp_path / "state")
    from_bytes.load_snapshot(solver.save_snapshot())
    assert state(from_bytes) == state(from_file) == state(solver)
    with pytest.raises(sdhdg.FormatError):
        from_bytes.load_snapshot(solver.save_snapshot()[:-1])


def test_the_response_predicts_an_exchange():
    solver = pond()
    solver.solve()
    before, pressure = solver.facet_flux("y_min"), np.array([0, 100, 0, 300, 0])
    change = solver.apply_response("y_min", pressure)
    solver.keep_response("y_min")
    assert solver.response("y_min") @ pressure == close_to(change, SEEPAGE)
    assert solver.exchange("y_min", pressure) == close_to(before + change)
    assert solver.exchange("y_min", 500) == close_to(before / 2)
    with pytest.raises(sdhdg.ArgumentError, match=r"must have \(5,\)"):
        solver.exchange("y_min", pressure[1:])


@pytest.mark.parametrize("method", ["anderson", "aitken", sdhdg.Method.RELAXATION])
def test_an_accelerator_finds_a_fixed_point(method):
    accelerator = sdhdg.Accelerator(4, method, relaxation=0.4)
    start = np.zeros((2, 2))
    for target in ([[1, 2], [3, 4]], [[5, 1], [2, 2]]):
        x = start
        for _ in range(20):
            x = accelerator.update(x, 2.6 * np.array(target) - 1.6 * x)
        assert accelerator.residual < 1e-12
        assert x == close_to(np.array(target))
        accelerator.restart(keep_history=True)
    assert not start.any()


def test_an_accelerator_refuses_bad_input():
    with pytest.raises(sdhdg.ArgumentError, match="size"):
        sdhdg.Accelerator(-1)
    with pytest.raises(sdhdg.ArgumentError, match="3"):
        sdhdg.Accelerator(3).update([1, 2], [2, 1])


def test_a_transfer_conserves_flux_and_keeps_a_constant():
    solver = pond()
    faces = [[0, 1], [1, 2], [2, 3]]
    transfer = sdhdg.Transfer(solver, "bed", [[0, 0], [3, 0], [10, 0], [12, 0]], faces)
    with pytest.raises(sdhdg.Error, match="vertex"):
        sdhdg.Transfer(solver, "bed", [[0, 0]], faces)
    solver.close()
    assert transfer.flux([2] * 5, "to_host") == close_to([3, 7, 0], 1)
    assert transfer.pressure([4, 6, 0], "from_host") == close_to([4, 5, 6, 6, 6])
    assert transfer.pressure([8] * 5, sdhdg.Direction.TO_HOST, fill=-1) == close_to([8, 8, -1])
    assert transfer.uncovered("to_host") == close_to([0, 0, 2], 1)
