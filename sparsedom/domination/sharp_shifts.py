"""Theorem 5.a: stop where a cube is loud, where the layers swing, or where energy has built up."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.overflow import refusing_overflow
from .._numerics.types import Bools, Floats, Ints
from ..discrete.shifts import HaarShift, differences_and_energies, largest_swing
from ..spaces.filtration import Filtration, on_grid
from ..spaces.tree import Tree
from ..sparse.families import SparseFamily
from .stopping import StoppingDomination, restart, stop_above, thresholds

__all__ = ["SharpShiftDomination", "dominate_shift_sharply"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SharpShiftDomination(StoppingDomination):
    """A :class:`StoppingDomination` that also remembers why each member was chosen.

    Attributes
    ----------
    stopped_by : dict of SparseFamily
        For each of the rules ``"loud"``, ``"swing"`` and ``"energy"``, the members at which it
        fired. Every member but the root is in at least one of the three.
    """

    stopped_by: dict[str, SparseFamily]


def _largest_below(tree: Tree, averages: list[Floats], n: int) -> list[Floats]:
    """Return for every cube the largest absolute average n levels below it."""
    largest = [np.abs(level) for level in averages]
    for _ in range(min(n, tree.depth)):
        # Below a cell, every average is the value on that cell.
        largest[:-1] = [tree.gather(k, below, np.maximum) for k, below in enumerate(largest[1:])]
    return largest


class _Rules:
    """The three rules. The arrays hold, for each cube of one level, what its member has seen.

    A loud cube becomes a member at once. So the sums, which the proof takes over quiet cubes,
    need no mask.
    """

    def __init__(self, shift: HaarShift, space: Filtration, cells: Floats, r: Fraction) -> None:
        self.shift, self.tree, self.r = shift, space.tree, r
        self.averages = self.tree.averages(cells)
        self.terms, self.root_energies = differences_and_energies(shift, space, self.averages)
        self.loudness = _largest_below(self.tree, self.averages, shift.complexity[0] + 1)
        self.height, self.rise, self.fall, self.root_energy = np.zeros((4, 1))
        self.member_level = np.zeros(1, dtype=np.int8)
        self.fired = {rule: [np.zeros(1, dtype=bool)] for rule in ("loud", "swing", "energy")}

    def begin(self, k: int, atoms: Ints) -> tuple[Floats, Floats]:
        height, _ = restart(self.tree, k, atoms).terms(self.averages, self.r)
        self.height[atoms], self.member_level[atoms] = height, k
        self.rise[atoms] = self.fall[atoms] = 0
        self.root_energy[atoms] = self.root_energies[k][atoms]
        return height, np.zeros(atoms.size)

    def watch(self, k: int) -> Bools:
        spread = partial(self.tree.spread, k - 1)
        # The layer that is constant on this level counts if its cube lies in the member.
        layer = self.terms[k] * spread(self.member_level < k - self.shift.complexity[1])
        self.height, self.member_level = spread(self.height), spread(self.member_level)
        self.rise, self.fall = spread(self.rise), spread(self.fall)
        self.root_energy = spread(self.root_energy)
        self.rise += layer
        self.fall -= layer
        np.maximum(self.rise, 0, out=self.rise)
        np.maximum(self.fall, 0, out=self.fall)
        if self.root_energies[k].any():
            np.hypot(self.root_energy, self.root_energies[k], out=self.root_energy)
        loud = self.loudness[k] > thresholds(self.height, 1)
        # The swing first passes its limit when the rise or the fall does.
        limit = thresholds(self.height, 4 * self.shift.norm)
        swing = (self.rise > limit) | (self.fall > limit)
        energy = ~loud & (self.root_energy > thresholds(self.height, 2))
        for flags, now in zip(self.fired.values(), (loud, swing, energy), strict=True):
            flags.append(now)
        return loud | swing | energy


@refusing_overflow()
def dominate_shift_sharply(f: ArrayLike, shift: HaarShift) -> SharpShiftDomination:
    r"""Build the strongly 1/2-sparse family of Theorem 5.a, for which

    .. math:: Ш^* f \le \bigl(4\|Ш\| + 2\kappa\sqrt{s+1}\bigr)
              \sum_{Q\in\mathcal S} \mathsf P_Q^r(\mathcal M_Q f)\,1_Q, \qquad r = 2^{-d(t+1)}/8.

    Here κ is :attr:`HaarShift.layer_norm`. The successors of a member with term m are the largest
    cubes R in it at which one of three rules fires.

    - *loud*: an average of f, t + 1 levels below R, exceeds m in size.
    - *swing*: consecutive layers, from those of the member that come more than s levels above R,
      add up to more than :math:`4\|Ш\|m` in size.
    - *energy*: R is not loud, and the energies from the member down to R exceed :math:`4m^2` in
      all.

    Parameters
    ----------
    f : array_like
        A function on the dyadic grid.
    shift : HaarShift
        Of the same dimension as f.

    Examples
    --------
    >>> result = dominate_shift_sharply(np.eye(1024)[0], HaarShift.petermichl(10))
    >>> result.r, round(result.constant, 2), result.stopped_by["loud"].atoms()
    (0.0625, 6.83, [(3, 0), (6, 0), (9, 0)])
    """
    if not isinstance(shift, HaarShift):
        raise TypeError(f"shift must be a HaarShift, got {type(shift).__name__}")
    cells, space = on_grid(f)
    tree, (t, s) = space.tree, shift.complexity
    ratio = Fraction(1, 8 * 2 ** (shift.dim * (t + 1)))
    constant = 4 * shift.norm + 2 * shift.layer_norm * math.sqrt(s + 1)
    if math.isinf(constant):
        raise ValueError(
            f"shift has norm {shift.norm:g}, and the constant overflows; scale it down"
        )
    rules = _Rules(shift, space, cells, ratio)
    lhs = space.unflatten(largest_swing(tree, rules.terms))
    family, heights = stop_above(space, rules.begin, rules.watch)
    return SharpShiftDomination(
        statement="Theorem 5.a",
        sides=("Ш*f", "Σ P(M_Q f)"),
        family=family,
        r=float(ratio),
        lhs=lhs,
        rhs=space.unflatten(tree.accumulate(heights, np.add)),
        constant=constant,
        proved_eta=1 / 2,
        stopped_by={rule: SparseFamily(space, flags) for rule, flags in rules.fired.items()},
    )
