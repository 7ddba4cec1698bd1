#!/usr/bin/env python3
"""Time the first solve of some meshes in several ways, in turn, and print the medians as CSV.

    compare_solvers.py --meshes cube:12 cube:23 --ways solver=iterative solver=direct

A way is a list of benchmark_solve's arguments with commas between, and may have threads= or ranks=.
With copies=2, two separate solves run at once and the slower counts: that bounds what threads gain.
"""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from runs import Figures, add_warm_option, medians, run_jobs, settle_memory

COLUMNS = (
    "unknowns",
    "first_solve",
    "peak_mib",
    "iterations",
    "iterative",
    "mass_balance",
    "flops",
    "assembly",
    "factorization",
    "solve",
)


def run(args: argparse.Namespace, mesh: str, way: str) -> Figures:
    settings = dict(setting.split("=") for setting in way.split(","))
    threads, ranks = int(settings.pop("threads", 1)), int(settings.pop("ranks", 0))
    copies = int(settings.pop("copies", 1))
    if copies > 1 and ranks:
        sys.exit("copies= cannot go with ranks=, since mpiexec binds each copy to the same cores")
    arguments = [f"mesh={mesh}", *(f"{key}={value}" for key, value in settings.items())]
    settle_memory(args.warm)
    with ThreadPoolExecutor(copies) as pool:
        runs = pool.map(
            lambda _: run_jobs(args.build, arguments, ["first_solve"], threads, ranks),
            range(copies),
        )
        return max(runs, key=lambda figures: figures["first_solve"])


def main() -> None:
    cli = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    cli.add_argument("--build", type=Path, default=Path(__file__).parents[1] / "build-dev")
    cli.add_argument("--meshes", nargs="+", required=True)
    cli.add_argument("--ways", nargs="+", default=["solver=iterative", "solver=direct"])
    cli.add_argument("--runs", type=int, default=3)
    add_warm_option(cli)
    args = cli.parse_args()

    print("mesh,way,runs", *COLUMNS, sep=",")
    for mesh in args.meshes:
        turns = [[run(args, mesh, way) for way in args.ways] for _ in range(args.runs)]
        for index, way in enumerate(args.ways):
            figures = medians([turn[index] for turn in turns])
            numbers = (f"{figures[key]:.{8 if key == 'unknowns' else 4}g}" for key in COLUMNS)
            print(Path(mesh).stem, way.replace(",", " "), args.runs, *numbers, sep=",", flush=True)


if __name__ == "__main__":
    main()
