"""Theorem 2.7: stop on the enlargement of the set where a Haar shift or the averages are large."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.overflow import refusing_overflow
from .._numerics.types import Floats, Ints, Ratio
from .._numerics.validation import as_ratio
from ..discrete.shifts import HaarShift, enlarged, largest_swing, shift_differences
from ..spaces.filtration import on_grid
from .stopping import StoppingDomination, restart, sparsity_left, stop_above, thresholds

__all__ = ["ShiftDomination", "ShiftStep", "dominate_shift"]


class ShiftStep(NamedTuple):
    """What the proof of Theorem 2.7 measured in one member Q. Sets are given as shares of Q."""

    #: The level of the member.
    level: int
    #: Its number within that level, as in :meth:`Filtration.labels`.
    number: int
    #: The member's term, the percentile of its local maximal function.
    height: float
    #: Where the local maximal function exceeds the height.
    large_averages: float
    #: Where the local maximal truncation exceeds its threshold.
    large_shift: float
    #: The union Ω of these two sets, then its enlargements up to the (s + t + 1)-th.
    enlargements: tuple[float, ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ShiftDomination(StoppingDomination):
    """A :class:`StoppingDomination` that also remembers the sets of the proof."""

    # A row per member, with the fields of a ShiftStep.
    _rows: Floats

    def steps(self) -> list[ShiftStep]:
        """Return the measurements of every member, coarse to fine.

        Examples
        --------
        >>> result = dominate_shift(np.eye(64)[0], HaarShift.multiplier([1] * 6))
        >>> [64 * share for share in result.steps()[0].enlargements]
        [1.0, 2.0]
        """
        return [
            ShiftStep(int(level), int(number), height, averages, shift, tuple(enlargements))
            for level, number, height, averages, shift, *enlargements in self._rows.tolist()
        ]


@refusing_overflow()
def dominate_shift(f: ArrayLike, shift: HaarShift, *, r: Ratio | None = None) -> ShiftDomination:
    r"""Build the family of Theorem 2.7, for which

    .. math:: Ш^* f \le C \sum_{Q\in\mathcal S} \mathsf P_Q^r(\mathcal M_Q f)\,1_Q, \qquad
              C = 4\|Ш\|r^{-1/2} + (s+1)(2^d-1)^2\,2^{d(s+t)/2}\|\alpha\|_\infty.

    In a member Q with term m, let Ω be the set where :math:`\mathcal M_Q f > m` or
    :math:`Ш_Q^* f > 4\|Ш\|r^{-1/2}m`. The successors of Q are the maximal cubes of the enlargement
    :math:`\Omega^{(s+t+1)}`.

    Parameters
    ----------
    f : array_like
        A function on the dyadic grid.
    shift : HaarShift
        Of the same dimension as f.
    r : float or Fraction, optional
        By default :math:`1/(2(C_0+1)^2)`, with :math:`C_0 = (2^d+1)^{s+t+1}+1`, and the family
        is 1/2-sparse. For any r the proof promises :math:`\eta = 1 - (C_0^2-1)r`. If r is so
        large that an enlargement fills its cube, the construction goes on with all the children
        of that cube, the proof no longer applies, and ``constant`` is None.

    Examples
    --------
    >>> result = dominate_shift(np.eye(1024)[0], HaarShift.petermichl(10))
    >>> Fraction(result.r).limit_denominator(), result.family.atoms()
    (Fraction(1, 242), [(0, 0), (6, 0)])
    """
    if not isinstance(shift, HaarShift):
        raise TypeError(f"shift must be a HaarShift, got {type(shift).__name__}")
    cells, space = on_grid(f)
    tree, dim, (t, s) = space.tree, shift.dim, shift.complexity
    c0 = (2**dim + 1) ** (s + t + 1) + 1
    ratio = Fraction(1, 2 * (c0 + 1) ** 2) if r is None else as_ratio(r)
    proved_eta = sparsity_left((c0**2 - 1) * ratio)
    factor = 4 * shift.norm / math.sqrt(ratio)
    nearby = (s + 1) * (2**dim - 1) ** 2 * 2 ** (dim * (s + t) / 2) * shift.largest_coefficient
    if math.isinf(factor + nearby):
        raise ValueError(
            f"shift has norm {shift.norm:g}, and the constant overflows; scale it down"
        )
    averages = tree.averages(cells)
    terms = shift_differences(shift, space, averages)
    rows, inside = [], [np.zeros(mass.size, dtype=bool) for mass in tree.mass]

    def begin(k: int, atoms: Ints) -> tuple[Floats, Floats]:
        members = restart(tree, k, atoms)
        subtree, (height, maximal) = members.tree, members.terms(averages, ratio)
        # The first s + 1 differences belong to layers above the member.
        swing = largest_swing(subtree, (d * (j > s) for j, d in enumerate(members.restrict(terms))))
        sets = [
            maximal > subtree.to_cells(0, thresholds(height, 1)),
            swing > subtree.to_cells(0, thresholds(height, factor)),
        ]
        sets.append(sets[0] | sets[1])
        for _ in range(s + t + 1):
            sets.append(enlarged(subtree, sets[-1], dim))
        shares = [marked.reshape(atoms.size, -1).mean(axis=1) for marked in sets]
        rows.append(np.column_stack([np.full(atoms.size, k), atoms, height, *shares]))
        for j, flags in enumerate(subtree.totals(sets[-1], np.logical_and)):
            inside[k + j][members.atoms[j]] = flags
        return height, np.zeros(atoms.size)

    family, heights = stop_above(space, begin, lambda k: inside[k])
    measured = np.concatenate(rows)
    return ShiftDomination(
        statement="Theorem 2.7",
        sides=("Ш*f", "Σ P(M_Q f)"),
        family=family,
        r=float(ratio),
        lhs=space.unflatten(largest_swing(tree, terms)),
        rhs=space.unflatten(tree.accumulate(heights, np.add)),
        constant=factor + nearby if measured[:, -1].max() < 1 else None,
        proved_eta=proved_eta,
        _rows=measured,
    )
