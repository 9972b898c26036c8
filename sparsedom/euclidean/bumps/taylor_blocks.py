r"""Upper bounds for bump norms in the plane, from the moments of f on blocks of cells.

Write s = m + δ, and let φ be a bump of a square of side L, in cells. On a block with centre c,
∫fφ is Σ μ_α ∂^αφ(c) over |α| ≤ m, where μ_α = ∫f (y − c)^α / α!, up to an error ``rest / L**s``.
On a cell, Taylor's formula gives the rest. Four blocks make a larger one: expand each ∂^αφ about
the new centre, which moves the moments there and adds |μ_α| times a remainder to the rest. So what
has cancelled within a block costs nothing further up. Along a line, ∂^αφ is ``L**-|α|`` times a
bump of order s − |α|, which bounds the terms that are left.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..._numerics.rounding import cancel
from ..._numerics.types import Floats
from ..clusters import least_over_splittings
from .programmes import split_smoothness, tallest_bump


class Blocks(NamedTuple):
    """On each block of this step, ``|∫fφ| <= Σ terms[k] / L**powers[k]``."""

    step: int
    powers: Floats
    terms: Floats

    def bound(self, side: float) -> Floats:
        """Bound the share of each block in N_s, for every square of at least this side."""
        return np.tensordot(side ** -(2 + self.powers), self.terms, 1)


def _corners(table: Floats) -> Iterator[tuple[int, int, Floats]]:
    """Yield the signs of the way to each quarter of the larger blocks, and its entries."""
    padded = np.pad(table, [(0, n % 2) for n in table.shape])
    for i, j in product((0, 1), repeat=2):
        yield 2 * i - 1, 2 * j - 1, padded[i::2, j::2]


def block_pyramid(values: Floats, s: float) -> Iterator[Blocks]:
    """Yield the blocks of step 1, 2, 4, ..., without end, for s > 0."""
    m, delta = split_smoothness(s)
    orders = [(a, b) for a in range(m + 1) for b in range(m + 1 - a)]
    # ∂^αφ leaves its Taylor polynomial by at most this times (|d₁| + |d₂|)**n * |d|**δ, where
    # n = m − |α| and d is the way from the centre.
    remainder = [math.gamma(delta + 1) / math.gamma(n + delta + 1) for n in range(m + 1)]
    on_a_cell = {(0, 0): 1, (2, 0): 1 / 24, (0, 2): 1 / 24}
    moments = {order: on_a_cell.get(order, 0) * values for order in orders}
    # By Cauchy–Schwarz, from the means of (|d₁| + |d₂|)**2m and of |d|² on a cell.
    spread = math.sqrt((4 - 2 * 4.0**-m) / ((2 * m + 1) * (2 * m + 2))) * 6 ** (-delta / 2)
    mass, step = np.abs(values), 1
    rest = remainder[m] * spread * mass
    while True:
        sizes = [sum(np.abs(moments[a, k - a]) for a in range(k + 1)) for k in range(m + 1)]
        terms = [tallest_bump(s - k) * size for k, size in enumerate(sizes)]
        yield Blocks(step, np.r_[np.arange(m + 1), s], np.array([*terms, rest]))
        for k, size in enumerate(sizes):
            rest = rest + remainder[m - k] * step ** (m - k) * (step / math.sqrt(2)) ** delta * size
        rest, mass = (np.sum([part for *_, part in _corners(t)], axis=0) for t in (rest, mass))
        moved = {order: np.zeros(mass.shape) for order in orders}
        for (a, b), moment in moments.items():
            for (x, y, part), (i, j) in product(_corners(moment), orders):
                if (a + i, b + j) in moved:
                    way = x**i * y**j * (step / 2) ** (i + j)
                    moved[a + i, b + j] += way / (math.factorial(i) * math.factorial(j)) * part
        moments, step = moved, 2 * step
        for order, moment in moments.items():
            cancel(moment, mass * (step / 2) ** sum(order))


def _whole_bounds(values: Floats, s: float, sides: Floats) -> Floats:
    """Bound N_s on all squares of at least these sides, by the best of the steps."""
    best = np.full(sides.shape, np.inf)
    for blocks in block_pyramid(values, s):
        totals = blocks.terms.sum(axis=(1, 2))
        best = np.minimum(best, np.power.outer(sides, -(2 + blocks.powers)) @ totals)
        if blocks.step >= max(values.shape):
            break
    return best


def square_ceilings(values: Floats, s: float, sides: Floats) -> Floats:
    """Bound N_s on all squares of at least these sides, from the parts of f one at a time.

    The blocks of the whole array may cut an atom in two, and then see none of its cancellation.
    """
    if not values.any():
        return np.zeros(sides.shape)
    return least_over_splittings(values, lambda part: _whole_bounds(part, s, sides))
