#!/usr/bin/env python3
"""Run the library and NGSolve in turn on the same meshes, and print the peer's time over ours.

benchmarks/compare sets up both and calls this.
"""

import argparse
import json
import sys
from pathlib import Path

from runs import Figures, add_warm_option, medians, output_of, run_jobs, settle_memory

HERE = Path(__file__).resolve().parent

# Each of our jobs, and the peer's that it is set against.
JOBS = {
    "first_solve": "first_solve",
    "new_coefficients": "new_coefficients",
    "new_mobility": "new_coefficients",
    "new_data": "new_data",
    "exchange": "new_data",
}
CASES = ("manufactured", "stirred", "site")
STAGES = (
    "topology",
    "ordering",
    "analysis",
    "data",
    "kernels",
    "assembly",
    "factorization",
    "solve",
    "recovery",
)


def subjects(build: Path) -> dict[str, tuple[Path, int]]:
    """Each mesh with its order."""
    data = HERE.parent / "tests" / "data"
    return {
        "square_9550": (data / "square_9550.msh", 3),
        "square_96066": (build / "square_96066.msh", 3),
        "cube_2741": (data / "cube_2741.msh", 2),
        "cube_20172": (HERE / "meshes" / "cube_20172.msh", 2),
    }


def run_peer(mesh: Path, order: int, case: str, args: argparse.Namespace) -> Figures:
    command = [sys.executable, str(HERE / "ngsolve_peer.py"), str(mesh), f"--case={case}"]
    command += [f"--order={order}", f"--threads={args.threads}", f"--inverse={args.inverse}"]
    if case == "stirred":
        command += ["--mu=0.1", "--kappa=0.01"]
    if not any(JOBS[job] == "new_coefficients" for job in args.jobs):
        command.append("--factor-once")
    result = json.loads(output_of(command, args.threads).splitlines()[-1])
    figures: Figures = result["seconds"]
    return figures | {key: result[key] for key in ("peak_mib", "unknowns")}


def report(name: str, case: str, ours: Figures, peer: Figures) -> None:
    # On the site we run the robust scheme, which has a few more unknowns.
    if not 1 <= ours["unknowns"] / peer["unknowns"] <= (1.15 if case == "site" else 1):
        sys.exit(f"{name}: {ours['unknowns']} unknowns, and the peer has {peer['unknowns']}")
    print(f"\n{name}, {ours['unknowns']:.0f} unknowns\n{'':18}{'ours':>11}{'peer':>11}{'ratio':>9}")
    for job, theirs in JOBS.items():
        if job in ours:
            print(f"{job:18}{ours[job]:9.3g} s{peer[theirs]:9.3g} s{peer[theirs] / ours[job]:9.1f}")
    share = ours["peak_mib"] / peer["peak_mib"]
    print(f"{'peak MiB':18}{ours['peak_mib']:11.0f}{peer['peak_mib']:11.0f}{share:9.0%}")
    print("first solve:", ", ".join(f"{stage} {ours[stage]:.3g}" for stage in STAGES))
    print(
        f"{ours['iterations']:.0f} iterations, mass balance {ours['mass_balance']:.1g}", flush=True
    )


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--build", type=Path, default=HERE.parent / "build")
    cli.add_argument("--meshes", nargs="+", choices=list(subjects(Path())), help="default: all")
    cli.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    cli.add_argument("--jobs", nargs="+", choices=list(JOBS), default=list(JOBS))
    cli.add_argument("--threads", type=int, default=1)
    cli.add_argument("--runs", type=int, default=3)
    cli.add_argument("--solver", default="auto", help="our option")
    cli.add_argument("--inverse", default="sparsecholesky", help="the peer's solver, or pardiso")
    add_warm_option(cli)
    args = cli.parse_args()

    for name, (mesh, order) in subjects(args.build).items():
        for case in args.cases if not args.meshes or name in args.meshes else ():
            arguments = [f"mesh={mesh}", f"case={case}", f"order={order}", f"solver={args.solver}"]
            ours, peer = [], []
            for run in range(args.runs):
                # Forming the response takes long, and the exchange is far from its mark.
                jobs = [job for job in args.jobs if job != "exchange" or run == 0]
                settle_memory(args.warm)
                ours.append(run_jobs(args.build, arguments, ["first_solve", *jobs], args.threads))
                settle_memory(args.warm)
                peer.append(run_peer(mesh, order, case, args))
            title = f"{name}, {case}, k = {order}, {args.threads} thread(s)"
            report(title, case, medians(ours), medians(peer))


if __name__ == "__main__":
    main()
