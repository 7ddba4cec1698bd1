"""Run the benchmark programs, each in a process of its own."""

import argparse
import contextlib
import json
import mmap
import os
import statistics
import subprocess
import time
from pathlib import Path

Figures = dict[str, float]


def add_warm_option(cli: argparse.ArgumentParser) -> None:
    cli.add_argument(
        "--warm", type=float, default=0, metavar="GIB", help="touch this much before each run"
    )


def settle_memory(warm_gib: float) -> None:
    """Give each run the same start, whatever ran before it.

    A virtual machine may hand free memory back within seconds, and is slow to get it again.
    Without this, a run would gain from the pages that the one before it has just freed.
    """
    if warm_gib == 0:
        time.sleep(4)
        return
    with mmap.mmap(-1, int(warm_gib * 2**30), flags=mmap.MAP_PRIVATE) as block:
        with contextlib.suppress(OSError):
            block.madvise(mmap.MADV_HUGEPAGE)
        for at in range(0, len(block), mmap.PAGESIZE):
            block[at] = 1


def output_of(command: list[str], threads: int) -> str:
    environment = os.environ | {
        "OPENBLAS_NUM_THREADS": str(threads),
        "MKL_NUM_THREADS": str(threads),
    }
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, env=environment
    ).stdout


def run_jobs(
    build: Path, arguments: list[str], jobs: list[str], threads: int, ranks: int = 0
) -> Figures:
    """The seconds of each job, and the counters of the first. Ranks of 0 means no MPI."""
    program = build / "benchmarks" / ("benchmark_mpi_solve" if ranks else "benchmark_solve")
    command = ["mpiexec", "-n", str(ranks)] if ranks else []
    command += [str(program), "--benchmark_format=json", "--benchmark_filter=" + "|".join(jobs)]
    runs = json.loads(output_of([*command, *arguments, f"threads={threads}"], threads))[
        "benchmarks"
    ]
    figures = {key: value for key, value in runs[0].items() if isinstance(value, float)}
    return figures | {run["name"].split("/")[0]: run["real_time"] / 1000 for run in runs}


def medians(runs: list[Figures]) -> Figures:
    return {key: statistics.median(run[key] for run in runs if key in run) for key in runs[0]}
