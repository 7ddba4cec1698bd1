"""The flows that compare_newton.py times. Polynomial data are the same in both codes."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
PROBE = (0.4712, 0.1817, 0.3141)

Figures = dict[str, float]


@dataclass
class Case:
    """A closed box of fluid with density 1. The functions take numbers of either code."""

    mesh: Path
    order: int
    viscosity: float
    lid: Callable[[Any], Any]
    force: Callable[..., tuple[Any, ...]]


def cavity(mesh: str, order: int) -> Case:
    return Case(DATA / mesh, order, 1e-3, lambda x: 4 * x * (1 - x), lambda x, y: (0 * x, 0 * y))


def stirred(mesh: str, order: int) -> Case:
    return Case(DATA / mesh, order, 2e-2, lambda x: 0 * x, lambda x, y, z: (z, -x, 2 * y))


CASES = {
    "cavity_9550": cavity("square_9550.msh", 2),
    "stirred_2741": stirred("cube_2741.msh", 2),
}
