"""What cannot be coupled is refused, with its cause, before MODFLOW starts."""

import dataclasses

import flopy
import numpy as np
import pytest
from pond_sites import Site

import sdhdg
from sdhdg import modflow
from sdhdg.modflow import Lake, ModelError, ModflowError

mf6 = flopy.mf6
CELL = (0, 5, 5)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "own")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("own")).model


def run(model, lakes, **settings):
    """This file is no library, so a run that passes every check fails when it is loaded."""
    return modflow.run(model, lakes, __file__, **settings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cells": []}, "lake_0 has no cells"),
        ({"cells": np.ones((4, 13, 16), int)}, "Give booleans"),
        ({"cells": np.ones((4, 16, 13), bool)}, r"booleans in the shape \(4, 13, 16\)"),
        ({"cells": [(0, 5)]}, "3 indices each"),
        ({"cells": [CELL, (0, 5)]}, "3 indices"),
        ({"cells": [(0, 13, 5)]}, r"cell \(0, 13, 5\) of lake_0 is not in"),
        ({"cells": [(0, -1, 5)]}, "is not in"),
        ({"cells": [(1, 5, 5)]}, r"active cell \(0, 5, 5\) lies over water"),
        ({"cells": [CELL, (0, 6, 6)]}, r"in pieces.*\(5, 5\) and \(6, 6\)"),
        ({"cells": np.ones((13, 16), bool)}, "on top of the model is at 101"),
        ({"stage": 3}, "a stage is an elevation"),
        ({"stage": np.nan}, "must be finite"),
        ({"stage": [98, 99]}, "not fixed, must be a number"),
        ({"stage": {1: 98}, "fixed": True}, "in stress period 0 must be a number"),
        ({"leakance": -1}, r"is -1.0 in the column \(5, 5\)"),
        ({"leakance": [1, 2]}, "shape of one layer"),
        ({"leakance": 0}, "sealed"),
        ({"rain": -1e-3}, "rain of lake_0 in stress period 0 .* at least 0"),
        ({"evaporation": [1, 2, 3]}, "3 values, and the model has 2 stress periods"),
        ({"inflow": {2: 1}}, "stress period 2, and the model's are 0 to 1"),
        ({"inlets": {(0, 0): 1}}, r"not a column of lake_0, such as \(5, 5\)"),
        (
            {"cells": [(0, 4, 5), (0, 6, 5), CELL, (0, 5, 4), (0, 5, 6)], "inlets": {(5, 5): 1}},
            "not on the shore",
        ),
        ({"viscosity": 0}, "viscosity of lake_0"),
        ({"layers": 10**9}, "from 1 to 100"),
        ({"options": {"time_scheme": "bdf2"}}, "backward Euler"),
        ({"name": "../pond"}, "must be a letter"),
        ({"name": "NPF"}, "already has the name"),
    ],
)
def test_faults_in_a_lake(model, changes, message):
    with pytest.raises(ModelError, match=message):
        run(model, dataclasses.replace(Lake([CELL], 98), **changes))


def test_faults_in_the_call(model):
    lake = Lake([CELL], 98)
    with pytest.raises(ModelError, match=r"lake_0 and lake_1 share the column \(5, 5\)"):
        run(model, [lake, lake])
    with pytest.raises(ModelError, match="give a Lake"):
        run(model, [CELL])
    with pytest.raises(ModelError, match="is a MFSimulation"):
        run(model.simulation, lake)
    with pytest.raises(ModelError, match="max_iterations"):
        run(model, lake, max_iterations=0)
    with pytest.raises(sdhdg.ArgumentError, match="in lake_0: .*order"):
        run(model, Lake([CELL], 98, options={"order": 99}))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.dis.length_units.set_data("unknown"), "set length_units in DIS"),
        (lambda s: s.simulation.tdis.time_units.set_data("unknown"), "set time_units in TDIS"),
        (lambda s: s.model.remove_package("npf"), "needs an NPF"),
        (lambda s: s.model.npf.k.set_data(0.0), "no positive conductivity"),
        (lambda s: s.dis.botm.set_data([95, 95, 82, 60]), r"\(1, 5, 5\) .* no thickness"),
        (lambda s: mf6.ModflowGwfbuy(s.model, nrhospecies=1), "BUY"),
        (
            lambda s: mf6.ModflowGwflak(
                s.model, nlakes=1, connectiondata=[(0, 0, (1, 5, 5), "vertical", 1, 0, 0, 0, 0)]
            ),
            r"already has a lake at the cell \(1, 5, 5\)",
        ),
        (
            lambda s: mf6.ModflowGwfhfb(s.model, stress_period_data=[((0, 5, 4), CELL, 1e-3)]),
            r"HFB package hfb has an entry in the cell \(0, 5, 5\)",
        ),
        (
            lambda s: mf6.ModflowGwfsfr(
                s.model, nreaches=1, packagedata=[(0, CELL, 50, 2, 1e-3, 98, 1, 1, 0.03, 0, 1, 0)]
            ),
            r"SFR package sfr_0 has an entry in the cell \(0, 5, 5\)",
        ),
        (lambda s: mf6.ModflowUtltvk(s.model.npf), "TVK"),
        (lambda s: s.simulation.name_file.mxiter.set_data(3, 0), "MXITER of 1"),
        (
            lambda s: mf6.ModflowGwfdrn(s.model, stress_period_data={1: [(CELL, 97, 1)]}),
            r"DRN package drn_0 has an entry in the cell \(0, 5, 5\)",
        ),
    ],
)
def test_faults_in_the_model(site, change, message):
    change(site)
    with pytest.raises(ModelError, match=message):
        run(site.model, Lake([CELL], 98))


def test_disu(tmp_path):
    model = mf6.ModflowGwf(mf6.MFSimulation(sim_ws=tmp_path), "loose")
    mf6.ModflowGwfdisu(model, nodes=1, nja=1, top=1, bot=0, area=1, iac=[1], ja=[0])
    with pytest.raises(ModelError, match="DISU"):
        run(model, Lake([(0,)], 1))


def test_no_library(model, monkeypatch, tmp_path):
    lake = Lake([CELL], 98)
    monkeypatch.delenv("SDHDG_LIBMF6", raising=False)
    with pytest.raises(ModflowError, match="set SDHDG_LIBMF6"):
        modflow.run(model, lake)
    with pytest.raises(ModflowError, match="there is no file"):
        modflow.run(model, lake, tmp_path / "libmf6.so")
    with pytest.raises(ModflowError, match="invalid ELF header"):
        run(model, lake)
