#!/usr/bin/env python3
"""Run the library and NGSolve in turn on the same meshes, and print the peer's time over ours.

benchmarks/compare sets up both and calls this.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent

# Each of our jobs, and the peer's that it is set against.
JOBS = {
    "first_solve": "first_solve",
    "new_coefficients": "new_coefficients",
    "new_mobility": "new_coefficients",
    "new_data": "new_data",
    "exchange": "new_data",
}
OWN_STAGES = ("topology", "data", "kernels", "assembly", "recovery")
MUMPS_STAGES = ("ordering", "analysis", "factorization", "solve")

Figures = dict[str, float]


def subjects(build: Path) -> dict[str, tuple[Path, int]]:
    """Each mesh with its order."""
    data = HERE.parent / "tests" / "data"
    return {
        "square_9550": (data / "square_9550.msh", 3),
        "square_96066": (build / "square_96066.msh", 3),
        "cube_2741": (data / "cube_2741.msh", 2),
        "cube_20172": (HERE / "meshes" / "cube_20172.msh", 2),
    }


def output_of(command: list[str], threads: int) -> str:
    environment = os.environ | {
        "OPENBLAS_NUM_THREADS": str(threads),
        "MKL_NUM_THREADS": str(threads),
    }
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, env=environment
    ).stdout


def run_ours(build: Path, mesh: Path, order: int, threads: int, exchange: bool) -> Figures:
    command = [str(build / "benchmarks" / "benchmark_solve"), "--benchmark_format=json"]
    command += [f"mesh={mesh}", f"order={order}", f"threads={threads}"]
    if not exchange:
        command.append("--benchmark_filter=-exchange")
    runs = json.loads(output_of(command, threads))["benchmarks"]
    figures = {run["name"].split("/")[0]: run["real_time"] / 1000 for run in runs}
    first = runs[0]
    figures |= {key: first[key] for key in ("peak_mib", "unknowns", *OWN_STAGES, *MUMPS_STAGES)}
    figures["own"] = figures["first_solve"] - sum(first[stage] for stage in MUMPS_STAGES)
    return figures


def run_peer(mesh: Path, order: int, threads: int, inverse: str) -> Figures:
    command = [sys.executable, str(HERE / "ngsolve_peer.py"), str(mesh)]
    command += [f"--order={order}", f"--threads={threads}", f"--inverse={inverse}"]
    result = json.loads(output_of(command, threads).splitlines()[-1])
    figures: Figures = result["seconds"]
    return figures | {key: result[key] for key in ("peak_mib", "unknowns")}


def medians(runs: list[Figures]) -> Figures:
    return {key: statistics.median(run[key] for run in runs if key in run) for key in runs[0]}


def report(name: str, ours: Figures, peer: Figures) -> None:
    if ours["unknowns"] != peer["unknowns"]:
        sys.exit(f"{name}: {ours['unknowns']} unknowns, and the peer has {peer['unknowns']}")
    print(f"\n{name}, {ours['unknowns']:.0f} unknowns\n{'':18}{'ours':>11}{'peer':>11}{'ratio':>9}")
    for job, theirs in JOBS.items():
        if job in ours:
            print(f"{job:18}{ours[job]:9.3g} s{peer[theirs]:9.3g} s{peer[theirs] / ours[job]:9.1f}")
    share = ours["peak_mib"] / peer["peak_mib"]
    print(f"{'peak MiB':18}{ours['peak_mib']:11.0f}{peer['peak_mib']:11.0f}{share:9.0%}")
    print(
        "first solve:",
        ", ".join(f"{stage} {ours[stage]:.3g}" for stage in MUMPS_STAGES + OWN_STAGES),
    )
    own_share = ours["own"] / ours["first_solve"]
    print(f"all but MUMPS and the ordering: {ours['own']:.3g} s, {own_share:.0%}", flush=True)


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--build", type=Path, default=HERE.parent / "build")
    cli.add_argument("--meshes", nargs="+", choices=list(subjects(Path())), help="default: all")
    cli.add_argument("--threads", type=int, default=1)
    cli.add_argument("--runs", type=int, default=3)
    cli.add_argument("--inverse", default="sparsecholesky", help="the peer's solver, or pardiso")
    cli.add_argument("--no-exchange", action="store_true", help="do not form the response matrix")
    args = cli.parse_args()

    for name, (mesh, order) in subjects(args.build).items():
        if args.meshes and name not in args.meshes:
            continue
        ours, peer = [], []
        for run in range(args.runs):
            # Forming the response takes long, and the exchange is far from its mark.
            ours.append(
                run_ours(args.build, mesh, order, args.threads, run == 0 and not args.no_exchange)
            )
            peer.append(run_peer(mesh, order, args.threads, args.inverse))
        report(f"{name}, k = {order}, {args.threads} thread(s)", medians(ours), medians(peer))


if __name__ == "__main__":
    main()
