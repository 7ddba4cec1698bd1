"""Run the benchmark programs, each in a process of its own."""

import json
import os
import statistics
import subprocess
from pathlib import Path

Figures = dict[str, float]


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
