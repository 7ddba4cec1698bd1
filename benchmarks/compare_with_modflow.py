#!/usr/bin/env python3
"""Solve one patchy aquifer with sdhdg and with MODFLOW 6 in turn, and compare times and answers.

SDHDG_MF6 names MODFLOW's executable. Times are medians of processor time. MODFLOW's is that of its
whole process, with its reading and writing of files. Ours runs from the grid to the results.
Each has one thread. MODFLOW iterates to 1e-6 m, and our equations are solved to round-off.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import flopy
import numpy as np
from numpy.typing import NDArray

import sdhdg
from sdhdg import Quantity, Side

Floats: TypeAlias = NDArray[np.float64]

WIDTH = 50.0
WEST, EAST = 100.0, 90.0
VERTICAL_SHARE = 0.1
PATCH = 3
STAGES = ["topology", "ordering", "analysis", "data", "kernels", "assembly", "factorization"]
STAGES += ["solve", "recovery"]


class Aquifer(NamedTuple):
    """In metres and days. Square cells lie between a given head on the west side and the east."""

    width: float
    levels: Floats
    conductivity: Floats

    def split(self, parts: int) -> "Aquifer":
        """The same aquifer, with each cell cut into `parts` along each axis."""
        shares = np.arange(parts)[:, None, None] / parts
        tops = self.levels[:-1, None] + shares * np.diff(self.levels, axis=0)[:, None]
        levels = np.concatenate([*tops, self.levels[-1:]])
        return Aquifer(
            self.width / parts,
            np.kron(levels, np.ones((1, parts, parts))).astype(float),
            np.kron(self.conductivity, np.ones((parts,) * 3)).astype(float),
        )


class Answer(NamedTuple):
    heads: Floats
    flow: float


def patchy(shape: tuple[int, ...], relief: float, deviation: float) -> Aquifer:
    """ln K varies between patches of 3 by 3 cells. Layers are about 10 m thick."""
    layers, rows, columns = shape
    patches = np.random.default_rng(1).normal(1.5, deviation, (layers, rows, columns))
    logarithm = patches[:, np.arange(rows)[:, None] // PATCH, np.arange(columns) // PATCH]
    level, row, column = np.indices((layers + 1, rows, columns))
    waves = np.sin(column / 4 + level) * np.cos(row / 5 + 2 * level)
    return Aquifer(WIDTH, 80 - 10.0 * level + relief * waves, np.exp(logarithm))


def write_modflow(aquifer: Aquifer, folder: Path) -> Any:
    width, levels, k = aquifer
    layers, rows, columns = k.shape
    mf6 = flopy.mf6
    simulation = mf6.MFSimulation(sim_ws=folder, verbosity_level=0)
    mf6.ModflowTdis(simulation)
    mf6.ModflowIms(simulation, outer_dvclose=1e-5, inner_dvclose=1e-6, inner_maximum=2000)
    model = mf6.ModflowGwf(simulation, "aquifer")
    grid = {"nlay": layers, "nrow": rows, "ncol": columns, "delr": width, "delc": width}
    mf6.ModflowGwfdis(model, top=levels[0], botm=levels[1:], nogrb=True, **grid)
    mf6.ModflowGwfnpf(model, k=k, k33=VERTICAL_SHARE, k33overk=True)
    mf6.ModflowGwfic(model, strt=(WEST + EAST) / 2)
    # The conductance of half a cell puts the head on the outer face, where we have it.
    halves = -2 * k * np.diff(levels, axis=0)
    sides = [
        ((layer, row, column), head, halves[layer, row, column])
        for column, head in [(0, WEST), (columns - 1, EAST)]
        for layer, row in np.ndindex(layers, rows)
    ]
    mf6.ModflowGwfghb(model, stress_period_data=sides, save_flows=True)
    files = {"head_filerecord": "aquifer.hds", "budget_filerecord": "aquifer.cbc"}
    mf6.ModflowGwfoc(model, saverecord=[("head", "all"), ("budget", "all")], **files)
    simulation.write_simulation(silent=True)
    return model


def run_modflow(executable: str, folder: Path) -> None:
    subprocess.run([executable], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def read_modflow(model: Any) -> Answer:
    flows = model.output.budget().get_data(text="GHB")[0]["q"]
    return Answer(model.output.head().get_data(), float(flows[flows > 0].sum()))


def solve(aquifer: Aquifer, options: dict[str, str]) -> tuple[Answer, sdhdg.Solver]:
    width, levels, k = aquifer
    _, rows, columns = k.shape
    y, x = width * np.indices((rows + 1, columns + 1)).reshape(2, -1)
    corners = np.arange(len(x)).reshape(rows + 1, -1)[:-1, :-1].reshape(-1, 1)
    rings = corners + np.array([0, 1, columns + 2, columns + 1])
    solver = sdhdg.Solver(**options)
    solver.set_layered_grid(np.column_stack([x, -y]), rings, levels[0], levels[1:])
    solver.set_region(None, "darcy")
    solver.set_array(Quantity.MOBILITY, np.outer(k, [1, 1, VERTICAL_SHARE]))
    solver.set(Quantity.BC_PRESSURE, WEST, on=Side.X_MIN)
    solver.set(Quantity.BC_PRESSURE, EAST, on=Side.X_MAX)
    solver.solve()
    heads = solver.to_grid(solver.cell_means().pressure)
    return Answer(heads, solver.total_flux(Side.X_MAX)), solver


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def describe(name: str, answer: Answer, reference: Answer) -> None:
    errors = (answer.heads - reference.heads) / (WEST - EAST)
    print(
        f"  {name}: flow {answer.flow / reference.flow - 1:+.2%}; heads differ by "
        f"{np.sqrt(np.mean(errors**2)):.2%} of the drop (rms), {np.abs(errors).max():.2%} at most"
    )


def compare(aquifer: Aquifer, executable: str, folder: Path, given: argparse.Namespace) -> None:
    options = {"order": "1", "darcy_face_flux": "constant"}
    options |= dict(option.split("=", 1) for option in given.option)
    model = write_modflow(aquifer, folder / "whole")
    seconds: dict[Callable[[], float], list[float]] = {children_time: [], time.process_time: []}
    for _ in range(given.repeats):
        starts = {clock: clock() for clock in seconds}
        run_modflow(executable, folder / "whole")
        begun = time.perf_counter()
        ours, solver = solve(aquifer, options)
        last_seconds = time.perf_counter() - begun
        for clock, start in starts.items():
            seconds[clock].append(clock() - start)
    their_time, our_time = map(statistics.median, seconds.values())
    theirs, shape = read_modflow(model), aquifer.conductivity.shape
    cells = aquifer.conductivity.size
    print(f"{cells} cells {shape}, {solver.statistic('unknowns') / cells:.2f} unknowns for each")
    print(
        f"  sdhdg {our_time:.3f} s, MODFLOW {their_time:.3f} s: {our_time / their_time:.1f} times"
    )
    stages = {stage: solver.statistic(f"seconds_{stage}") for stage in STAGES}
    stages["mesh, data and results"] = last_seconds - solver.statistic("seconds_total")
    print("  our last run, in s:", ", ".join(f"{name} {s:.3f}" for name, s in stages.items()))
    describe("sdhdg against MODFLOW", ours, theirs)

    if cells * given.split**3 <= given.most_split_cells:
        finer = write_modflow(aquifer.split(given.split), folder / "split")
        run_modflow(executable, folder / "split")
        heads, flow = read_modflow(finer)
        blocks = heads.reshape([size for length in shape for size in (length, given.split)])
        reference = Answer(blocks.mean(axis=(1, 3, 5)), flow)
        print(f"  against MODFLOW with each cell cut into {given.split**3}:")
        describe("  sdhdg", ours, reference)
        describe("  MODFLOW", theirs, reference)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "shapes", nargs="*", default=["4x30x30", "5x90x90"], help="LAYERSxROWSxCOLUMNS"
    )
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--relief", type=float, default=0, help="of each layer's top, in metres")
    parser.add_argument("--deviation", type=float, default=1.5, help="of ln K; at 0 both are exact")
    parser.add_argument("--option", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--split", type=int, default=4, help="for a finer reference")
    parser.add_argument("--most-split-cells", type=int, default=300_000)
    given = parser.parse_args()
    executable = shutil.which(os.environ.get("SDHDG_MF6", "mf6"))
    if executable is None:
        sys.exit("Set SDHDG_MF6 to the path of MODFLOW 6's executable.")
    for shape in given.shapes:
        aquifer = patchy(tuple(map(int, shape.split("x"))), given.relief, given.deviation)
        with tempfile.TemporaryDirectory() as folder:
            compare(aquifer, os.path.abspath(executable), Path(folder), given)


if __name__ == "__main__":
    main()
