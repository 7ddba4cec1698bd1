"""The package on libsdhdg_mpi, with mpi4py. A failed assertion aborts both ranks."""

import numpy as np
import pytest
from mpi4py import MPI
from sites import close_to

import sdhdg

world = MPI.COMM_WORLD


def solve_through(solver, mobility):
    solver.set_region(None, "darcy")
    solver.set("mobility", mobility)
    solver.tag_boundary(lambda points: points[:, 0] == 0, "west")
    solver.tag_boundary(lambda points: points[:, 0] == 4, "east")
    solver.set("bc_pressure", 1, on="west")
    solver.set("bc_pressure", lambda points: 0, on="east")
    solver.solve()
    return solver.total_flux("east")


def test_a_grid_that_the_library_shares_out():
    solver = sdhdg.Solver()
    solver.set_communicator(world)
    solver.set_grid(np.arange(5), np.arange(7))
    assert 0 < solver.cell_count < world.allreduce(solver.cell_count) == 24
    assert solve_through(solver, np.tile([1, 2, 4, 4], (6, 1))) == close_to(3)
    x = world.allreduce(solver.to_grid(solver.cells().centroids[:, 0], fill=0))
    assert x == close_to(np.tile([0.5, 1.5, 2.5, 3.5], (6, 1)))

    solver.set("source", lambda points: 1 / world.rank)
    with pytest.raises(ZeroDivisionError if world.rank == 0 else sdhdg.CallbackError):
        solver.solve()


def test_each_rank_s_own_cells():
    solver = sdhdg.Solver()
    solver.set_communicator(world)
    numbers = 2 * world.rank + np.array([0, 2, 3, 1])
    solver.set_distributed_mesh(numbers, [(n // 2 * 2, n % 2) for n in numbers], [numbers])
    assert sorted(solver.vertex_numbers()) == sorted(numbers)
    assert (solver.face_numbers().cells != sdhdg.NONE).all(axis=1).sum() == 1
    assert solve_through(solver, 2) == close_to(0.5)


test_a_grid_that_the_library_shares_out()
test_each_rank_s_own_cells()
