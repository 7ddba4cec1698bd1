"""Anderson's acceleration, for a map whose values are themselves still converging."""

import numpy as np

from .._arguments import Floats
from .._coupling import Accelerator

_PROGRESS = 0.98
_SETTLED = 0.03
"""The share of the residual by which an image may still move, and count."""
_LONGEST_WAIT = 20


class Search:
    """One outer iteration gives the true image of a guess only if MODFLOW's equations are linear.

    The search takes every image while that brings the residual down. After that it keeps each guess
    until its image has settled, since Anderson's method would take the drift for a slope.
    """

    def __init__(self, size: int, lake_count: int) -> None:
        # A lake's heads rise and fall together, so older iterations would add only noise.
        self._accelerator = Accelerator(size, relaxation=1.0, depth=lake_count)
        self._least = np.inf
        self._is_patient = False
        self._waits = 0
        self._image: Floats | None = None

    def next_guess(self, guess: Floats, image: Floats) -> Floats:
        residual = float(np.linalg.norm(image - guess))
        if not self._is_patient and residual > _PROGRESS * self._least:
            self._is_patient = True
            self._accelerator.restart()
        self._least = min(self._least, residual)
        if self._is_patient:
            drift = np.inf if self._image is None else np.linalg.norm(image - self._image)
            if drift > _SETTLED * residual and self._waits < _LONGEST_WAIT:
                self._image, self._waits = image, self._waits + 1
                return guess
        self._image, self._waits = None, 0
        return self._accelerator.update(guess, image)
