#!/usr/bin/python3
"""Draw how time and memory grow, from the output of benchmarks/compare_solvers.py.

scripts/plot_growth.py docs/growth.csv docs/growth.png
"""

import csv
import math
import sys
from pathlib import Path

import matplotlib.pyplot as plt

LARGEST = 1e7

table, picture = sys.argv[1:]
rows = list(csv.DictReader(Path(table).read_text().splitlines()))
plt.switch_backend("agg")
figure, panels = plt.subplots(1, 2, figsize=(10, 3.8))
quantities = (("first_solve", 1, "seconds to the first solution"), ("peak_mib", 1024, "peak GiB"))
for panel, (column, unit, title) in zip(panels, quantities, strict=True):
    for solver, colour in (("direct", "sienna"), ("iterative", "royalblue")):
        points = sorted(
            (float(row["unknowns"]), float(row[column]) / unit)
            for row in rows
            if row["way"] == f"solver={solver}"
        )
        panel.loglog(*zip(*points, strict=True), "o-", color=colour, label=solver)
        (before, low), (last, high) = points[-2:]
        power = math.log(high / low) / math.log(last / before)
        panel.loglog((last, LARGEST), (high, high * (LARGEST / last) ** power), ":", color=colour)
    panel.plot([], [], ":", color="grey", label="extrapolated")
    panel.set(xlabel="unknowns", title=title)
    panel.grid(alpha=0.3)
panels[0].legend()
figure.tight_layout()
figure.savefig(picture, dpi=90)
