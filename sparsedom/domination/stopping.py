"""The iteration that every stopping-time construction shares.

A proof supplies two functions. A :data:`Watch` gives the values that it follows down from a member,
and a :data:`Begin` the limit that they must not pass. The largest atoms on which they do are
members too, and the same is done in each of them.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from .._numerics.progress import with_progress
from .._numerics.rounding import ROUNDING
from .._numerics.types import Bools, Floats, Ints
from ..discrete.maximal_functions import largest_average
from ..discrete.percentiles import atom_percentiles
from ..spaces.filtration import Filtration
from ..spaces.tree import Tree
from ..sparse.families import SparseFamily
from .result import Domination

__all__ = ["StoppingDomination"]


class Members(NamedTuple):
    """The members of one level, which a construction treats all at once."""

    level: int
    #: The filtration restarted on the members.
    tree: Tree
    #: ``atoms[j]`` picks its atoms of level j out of a level of the whole tree.
    atoms: Sequence[Ints | slice]

    def restrict(self, levels: list[Floats]) -> list[Floats]:
        """Restrict values, given for every level of the whole tree, to the restarted one."""
        return [values[i] for values, i in zip(levels[self.level :], self.atoms, strict=True)]

    def terms(self, averages: list[Floats], r: Fraction) -> tuple[Floats, Floats]:
        """Return the percentile of M_Q f on each member Q, and M_Q f on their cells."""
        maximal = largest_average(self.tree, self.restrict(averages))
        return atom_percentiles(self.tree, maximal, 0, r), maximal


def restart(tree: Tree, k: int, atoms: Ints) -> Members:
    """Restart the filtration on the members of level k. At level 0 that is the tree itself."""
    if k == 0:
        return Members(0, tree, [slice(None)] * (tree.depth + 1))
    return Members(k, *tree.subtrees(k, atoms))


#: Given a level and its members, starts to watch in each, and returns their terms and limits.
Begin: TypeAlias = Callable[[int, Ints], tuple[Floats, Floats]]
#: Given each level from 1 on, returns the value on its atoms, as seen from the last member above.
Watch: TypeAlias = Callable[[int], Floats | Bools]
#: Given a level and the members at that level, yields (later level, atoms) for their successors.
StoppingRule: TypeAlias = Callable[[int, Ints], Iterable[tuple[int, Ints]]]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StoppingDomination(Domination[SparseFamily]):
    """A :class:`Domination` by a stopping time, with the sparsity that its proof promises."""

    def __repr__(self) -> str:
        promise = "none proved" if self.proved_eta is None else f"eta >= {self.proved_eta:.4g}"
        return f"{super().__repr__()}\n  sparsity: {promise}"


def sparsity_left(stopped_share: float | Fraction) -> float | None:
    """Return the η that follows if successors fill at most this share of each member."""
    return float(1 - stopped_share) if stopped_share < 1 else None


def thresholds(heights: Floats, factor: float) -> Floats:
    """Return ``factor * heights``, raised a little so that a tie on paper never exceeds it."""
    with np.errstate(over="ignore"):
        return heights * (factor * (1 + ROUNDING))


def grow_family(space: Filtration, successors: StoppingRule) -> SparseFamily:
    """Start from the atoms of level 0 and apply one stopping rule to every member in turn.

    The rule sees all the members of a level at once, and is called for the last level too, so
    that it can record each member's term of the right-hand side.

    The library's own constructions use :func:`stop_above`. This stays because release 0.1.0 told
    users to build theirs on it.
    """
    members = [np.full(mass.size, k == 0) for k, mass in enumerate(space.tree.mass)]
    for k, flags in enumerate(members):
        if flags.any():
            for level, atoms in successors(k, np.flatnonzero(flags)):
                members[level][atoms] = True
    return SparseFamily(space, members)


def stop_above(space: Filtration, begin: Begin, watch: Watch) -> tuple[SparseFamily, list[Floats]]:
    """Grow a family in one sweep, and return it with the term of each member, level by level.

    The successors of a member are the largest atoms strictly inside it on which the watched value
    exceeds the member's limit.
    """
    tree = space.tree
    members, limits = [np.ones(tree.count(0), dtype=bool)], np.zeros(tree.count(0))
    heights = [np.zeros(mass.size) for mass in tree.mass]
    for k in with_progress(range(tree.depth + 1), tree.size):
        if k > 0:
            limits = tree.spread(k - 1, limits)
            members.append(watch(k) > limits)
        atoms = np.flatnonzero(members[k])
        if atoms.size:
            heights[k][atoms], limits[atoms] = begin(k, atoms)
    return SparseFamily(space, members), heights
