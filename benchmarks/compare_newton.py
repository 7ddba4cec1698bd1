#!/usr/bin/env python3
"""Solve steady Navier-Stokes flows from rest, in the library and in NGSolve, on one thread each.

It prints the peer's time over ours, and fails if the answers differ. benchmarks/newton sets up both
and calls this.
"""

import argparse
import json
import os
import subprocess
import sys
import time

from newton_cases import CASES, PROBE, Case, Figures


def solve_ours(case: Case, reuse: str) -> Figures:
    import sdhdg

    solver = sdhdg.Solver(order=case.order, scheme="paper", convection="on", newton_reuse=reuse)
    solver.read_gmsh(case.mesh)
    start = time.perf_counter()
    solver.set_regions(stokes=["stokes", "darcy"])
    solver.set("viscosity", case.viscosity)
    solver.set("density", 1)
    solver.set("body_force", lambda points: case.force(*points.T))
    rest = (0,) * (solver.dim - 1)
    solver.set("bc_velocity", lambda points: (case.lid(points[:, 0]), *rest), on="stokes_top")
    solver.solve()
    return {
        "seconds": time.perf_counter() - start,
        "unknowns": solver.statistic("unknowns"),
        "factorizations": solver.statistic("factorizations"),
        "probe": float(solver.evaluate([PROBE[: solver.dim]]).velocity[0, 0]),
    }


def solve_peer(case: Case, inverse: str) -> Figures:
    import newton_peer

    return newton_peer.solve(case, inverse)


def in_own_process(*arguments: str) -> Figures:
    """Each code brings its own BLAS."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
    command = [sys.executable, __file__, "--only", *arguments]
    done = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment)
    figures: Figures = json.loads(done.stdout.splitlines()[-1])
    return figures


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--cases", nargs="+", choices=list(CASES), default=list(CASES))
    cli.add_argument("--inverse", default="umfpack", help="the peer's solver, or pardiso")
    cli.add_argument("--only", nargs=3, help=argparse.SUPPRESS)
    args = cli.parse_args()
    if args.only:
        code, name, variant = args.only
        print(json.dumps((solve_ours if code == "ours" else solve_peer)(CASES[name], variant)))
        return

    print(f"{'':14}{'unknowns':>9}  {'code':24}{'seconds':>8}{'factors':>8}{'ratio':>7}")
    for name in args.cases:
        peer = in_own_process("peer", name, args.inverse)
        runs = {f"NGSolve, {args.inverse}": peer}
        for reuse in ("on", "off"):
            runs[f"sdhdg, newton_reuse={reuse}"] = in_own_process("ours", name, reuse)
        for code, run in runs.items():
            print(
                f"{name:14}{run['unknowns']:9.0f}  {code:24}{run['seconds']:8.2f}"
                f"{run['factorizations']:8.0f}{peer['seconds'] / run['seconds']:7.1f}",
                flush=True,
            )
            # The two integrate the kink of the upwind flux by different rules.
            if abs(run["probe"] / peer["probe"] - 1) > 1e-3:
                sys.exit(f"the velocity is {run['probe']}, and the peer's is {peer['probe']}")


if __name__ == "__main__":
    main()
