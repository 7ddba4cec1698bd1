"""Wells and lakes, against exact solutions."""

from sites import close_to, pond

WEIGHT = 9810
# The pond's bed passes this much for each metre of stage, in m/s.
LEAKANCE = 1e-9 * WEIGHT


def test_a_lake_balances_its_rain_and_drains_without_it():
    solver = pond()
    solver.set("bc_free_surface", WEIGHT, on="y_max")
    solver.set("rain", 2 * LEAKANCE)
    solver.solve()
    assert solver.lake_stage() == close_to(2)
    assert solver.budget()["rain"] == close_to(20 * LEAKANCE)
    solver.unset("rain")
    with solver.step(1 / LEAKANCE):
        solver.solve()
    # Backward Euler halves the stage in a step of one time constant.
    assert solver.lake_stage("y_max") == close_to(1)
    assert solver.budget()["lake_storage"] == close_to(-10 * LEAKANCE)
