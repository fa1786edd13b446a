"""Real quantities as the integers that the peers take.

What a plan consumes is rounded up and what it may consume is rounded down, so a plan that is
feasible in integers is feasible in the scenario.
"""

import math

import numpy as np
from numpy.typing import NDArray

from peers.problem import Window

SCALE = 1_000

# Keeps a product such as 1.1 * 1000 = 1100.0000000000002 from rounding up to 1101.
FLOAT_NOISE = 1e-6


def up(value: float) -> int:
    return math.ceil(value * SCALE - FLOAT_NOISE)


def down(value: float) -> int:
    return math.floor(value * SCALE + FLOAT_NOISE)


def nearest(value: float) -> int:
    return round(value * SCALE)


def inward(window: Window) -> tuple[int, int]:
    return up(window[0]), down(window[1])


def matrix_up(values: NDArray[np.float64]) -> NDArray[np.int64]:
    return np.ceil(values * SCALE - FLOAT_NOISE).astype(np.int64)
