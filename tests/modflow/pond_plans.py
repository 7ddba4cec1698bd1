"""Plans of a square 1000 across, as vertices, rings and centres. Rings run clockwise."""

import itertools

import numpy as np
from scipy.spatial import Voronoi

SIZE = 1000.0
WIDTHS = np.array([90, 80, 70, 60, 50, 50, 50, 50, 50, 50, 50, 50, 60, 70, 80, 90.0])
HEIGHTS = np.array([120, 100, 80, 50, 50, 50, 50, 60, 60, 60, 80, 110, 130.0])


def clockwise(ring, points, centre):
    return sorted(ring, key=lambda v: -np.arctan2(*(points[v] - centre)[::-1]))


def voronoi(across=14):
    steps = (np.indices((across, across)).reshape(2, -1).T + 0.5) / across
    centres = SIZE * (steps + np.random.default_rng(1).uniform(-0.35, 0.35, steps.shape) / across)
    mirrors = [centres * scale + shift for scale, shift in [
        ((-1, 1), (0, 0)), ((1, -1), (0, 0)), ((-1, 1), (2 * SIZE, 0)), ((1, -1), (0, 2 * SIZE))
    ]]  # fmt: skip
    diagram = Voronoi(np.vstack([centres, *mirrors]))
    regions = [diagram.regions[region] for region in diagram.point_region[: len(centres)]]
    used = np.unique(np.concatenate(regions))
    points = diagram.vertices[used]
    rings = [np.searchsorted(used, region).tolist() for region in regions]
    return points, [clockwise(r, points, c) for r, c in zip(rings, centres, strict=True)], centres


def quadtree(across=10):
    """The middle and the right are refined, so a pond there has hanging nodes on its shore."""
    squares = []
    for i, j in itertools.product(range(0, 2 * across, 2), repeat=2):
        if 8 <= i < 16 and 6 <= j < 14:
            squares += [(i + a, j + b, 1) for a in (0, 1) for b in (0, 1)]
        else:
            squares.append((i, j, 2))
    corners = np.unique(
        [(i + a, j + b) for i, j, n in squares for a in (0, n) for b in (0, n)], axis=0
    )
    centres = np.array([(i + n / 2, j + n / 2) for i, j, n in squares])
    rings = [
        clockwise(np.flatnonzero(np.abs(corners - c).max(axis=1) <= n / 2).tolist(), corners, c)
        for c, (_, _, n) in zip(centres, squares, strict=True)
    ]
    scale = SIZE / (2 * across)
    return scale * corners, rings, scale * centres
