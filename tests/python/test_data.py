"""Constants, arrays and functions, in each of the forms that they may take."""

import gc
from functools import partial

import numpy as np
import pytest
from sites import SEEPAGE, close_to, pond

import sdhdg
from sdhdg import Quantity, Side

# The harmonic mean of the two layers of sand is 1.5e-12.
LAYERS = np.repeat([1e-12, 3e-12], 5)
WHOLE_MESH = np.concatenate([LAYERS, np.full(10, np.nan)])


def layered(points):
    return np.where(points[:, 1] < -0.5, 1e-12, 3e-12)


FORMS = {
    "number": 1.5e-12,
    "diagonal": [9e-12, 1.5e-12],
    "tuple": (9e-12, 1.5e-12),
    "matrix": np.diag([9e-12, 1.5e-12]),
    "matrix of tuples": ((9e-12, 0), (0, 1.5e-12)),
    "cells of the tag": LAYERS,
    "column": LAYERS[:, None],
    "all cells": WHOLE_MESH,
    "grid": WHOLE_MESH.reshape(4, 5),
    "grid in Fortran's order": np.asfortranarray(WHOLE_MESH.reshape(4, 5)),
    "masked grid": np.ma.masked_invalid(WHOLE_MESH.reshape(4, 5)),
    "diagonals": np.column_stack([7 * LAYERS, LAYERS]),
    "tuple of arrays": (7 * LAYERS, LAYERS),
    "tuple of a number and a grid": (9e-12, WHOLE_MESH.reshape(4, 5)),
    "matrices": LAYERS[:, None, None] * np.diag([7, 1]),
    "function": layered,
    "function of one value": lambda points: 1.5e-12,
    "partial function": partial(lambda points, time: time, time=1.5e-12),
    "function of a list": lambda points: [layered(point[None])[0] for point in points],
    "function of the cell": lambda points, entity: LAYERS[entity],
    "function of a tuple": lambda points: (9e-12, layered(points)),
    "function of rows": lambda points: np.array([7 * layered(points), layered(points)]),
    "function of matrices": lambda points: layered(points)[:, None, None] * np.diag([7, 1]),
    "function of nested tuples": lambda points: ((9e-12, 0), (0, layered(points))),
}


@pytest.mark.parametrize("on", [None, "sand"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_a_permeability_gives_the_same_seepage(form, on):
    solver = pond()
    solver.set(Quantity.PERMEABILITY, FORMS[form], on=on)
    solver.solve()
    assert solver.total_flux("bed") == close_to(15 * SEEPAGE)


def test_a_shape_with_two_readings_is_refused():
    solver = pond(columns=2, layers=2)
    values = [1e-12, 3e-12]
    with pytest.raises(sdhdg.ArgumentError, match="one value or an entry for each cell"):
        solver.set("permeability", values)
    solver.set_constant("permeability", values)
    solver.solve()
    assert solver.total_flux("bed") == close_to(30 * SEEPAGE)
    solver.set_array("permeability", values[::-1] * 2)
    solver.solve()
    assert solver.facet_flux("bed")[0] > 2.5 * solver.facet_flux("bed")[1]


def with_a_default_time(points, t=3):
    return t


@pytest.mark.parametrize(
    ("quantity", "value", "kind", "message"),
    [
        ("permeability", WHOLE_MESH.reshape(5, 4), ValueError, r"grid's shape \(4, 5\)"),
        ("permeability", LAYERS[:7], ValueError, "count 7"),
        ("permeability", -1, sdhdg.DataError, "PERMEABILITY on tag 'sand' is -1"),
        ("permeability", np.ma.masked_less(LAYERS, 2e-12), sdhdg.DataError, "finite"),
        ("permeability", "1e-12", TypeError, "real numbers"),
        ("permeability", None, TypeError, "real numbers"),
        ("permeability", 1e-12 + 1j, TypeError, "real numbers"),
        ("permeability", (LAYERS, LAYERS[:3]), ValueError, "different shapes"),
        ("body_force", -9810, ValueError, r"One value has the shape \(2,\)"),
        ("body_force", (0, 0, -9810), ValueError, r"One value has the shape \(2,\)"),
        ("conductivity", 1, ValueError, "there are viscosity, permeability"),
        (Side.X_MAX, 1, ValueError, "no Quantity"),
        ("source", with_a_default_time, TypeError, "default for `t`"),
        ("source", lambda x, y: x, TypeError, "array of points"),
    ],
)
def test_a_bad_value_is_refused_and_changes_nothing(quantity, value, kind, message):
    solver = pond()
    with pytest.raises(kind, match=message):
        solver.set(quantity, value, on="sand")
    solver.solve()
    assert solver.total_flux("bed") == close_to(10 * SEEPAGE)


def test_a_bad_tag_is_refused():
    solver = pond()
    with pytest.raises(sdhdg.ArgumentError, match="'clay'; the names are 'sand', 'pond'"):
        solver.set("permeability", 1e-12, on="clay")
    with pytest.raises(sdhdg.ArgumentError, match="X_MIN is a tag of facets"):
        solver.set("permeability", 1e-12, on=Side.X_MIN)
    with pytest.raises(sdhdg.ArgumentError, match="32-bit"):
        solver.set("permeability", 1e-12, on=2**32 + 1)
    with pytest.raises(TypeError, match="1.5"):
        solver.set("permeability", 1e-12, on=1.5)


def test_components_of_a_boundary_may_mix_arrays_and_numbers():
    solver = pond()
    solver.set("bc_leaky", (np.full(5, 400), 1e9), on="y_min")
    solver.solve()
    assert solver.total_flux("bed") == close_to(3 * SEEPAGE)


def test_a_load_is_read_at_each_solve_with_the_time():
    solver = pond()
    solver.set_callback("bc_pressure", lambda points, time: 100 * time, on="y_min")
    solver.set("bc_outlet_pressure", lambda points, t: 1000 + t, on="y_max")
    gc.collect()
    for time in (2, 5):
        solver.time = time
        solver.solve()
        assert solver.total_flux("bed") == close_to(SEEPAGE * (10 - 0.99 * time))


def test_a_function_may_keep_and_change_its_points():
    kept = []

    def pressure(points):
        kept.append(points)
        points[:, 0] = 0
        return 0

    solver = pond()
    solver.set("bc_pressure", pressure, on="y_min")
    solver.solve()
    solver.close()
    assert np.concatenate(kept)[:, 1] == close_to(-1)


@pytest.mark.parametrize("order", [1, 2])
def test_few_points_are_not_taken_for_components(order):
    solver = sdhdg.Solver(order=order)
    solver.set_grid([0, 1], [0, 1])
    solver.set_region(None, "stokes")
    solver.set("viscosity", 1)
    for side in ("x_min", "x_max", "y_min", "y_max"):
        solver.set("bc_velocity", lambda points: np.array([3.0, 5.0]), on=side)
    solver.solve()
    assert solver.evaluate([0.5, 0.2]).velocity == close_to([3, 5])


def test_a_function_s_wrong_result_is_named():
    solver = pond()
    solver.set("source", lambda points: points[0])
    with pytest.raises(sdhdg.ArgumentError, match=r"Quantity.SOURCE has the shape \(2,\)"):
        solver.solve()
    solver.set("source", lambda points: None)
    with pytest.raises(TypeError, match="is None"):
        solver.solve()
    solver.unset("source")
    solver.solve()
    assert solver.total_flux("bed") == close_to(10 * SEEPAGE)
