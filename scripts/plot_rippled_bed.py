#!/usr/bin/python3
"""Draw the flow under the ripples of examples/hyporheic.c, by the two schemes.

    scripts/plot_rippled_bed.py paper.vtu robust.vtu rippled_bed.png

It needs matplotlib and meshio. scripts/plot installs them, runs the example and then this.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np
from plot_stream_bed import DARCY, INK, read_regions, stream_function

SECONDS_A_DAY = 86400
STREAMLINES = 100


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the output of examples/hyporheic.c.")
    for name in ("paper", "robust", "picture"):
        parser.add_argument(name)
    arguments = parser.parse_args()

    beds = [read_regions(path)[DARCY] for path in (arguments.paper, arguments.robust)]
    psi = stream_function(beds[1:])[1]
    spacing = (psi.max() - psi.min()) / STREAMLINES
    plt.switch_backend("agg")
    figure, panels = plt.subplots(1, 2, figsize=(12, 3), sharey=True, layout="constrained")
    for axes, bed, scheme in zip(panels, beds, ("paper", "robust"), strict=True):
        speed = SECONDS_A_DAY * np.linalg.norm(bed.velocity, axis=2).ravel()
        colours = axes.tripcolor(
            bed.linear_triangles(), speed, shading="gouraud", cmap="GnBu", vmin=0, vmax=0.4
        )
        triangles, psi = stream_function([bed])
        psi -= psi[np.argmin(triangles.x + triangles.y)]
        levels = spacing * (np.arange(-2 * STREAMLINES, 2 * STREAMLINES) + 0.5)
        axes.tricontour(triangles, psi, levels, colors=INK, linewidths=0.6, linestyles="solid")
        axes.set(xlim=(0.57, 0.73), ylim=(-0.04, 0.025), aspect="equal", xlabel="x, m")
        axes.set_title(f"scheme = {scheme}")
    panels[0].set_ylabel("y, m")
    figure.colorbar(colours, ax=panels, label="speed in the sand, m/day", shrink=0.75)
    figure.savefig(arguments.picture, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
