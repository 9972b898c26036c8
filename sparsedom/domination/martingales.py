"""Corollaries 2.2 and 2.3: stop when the operator or the martingale passes a threshold."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.overflow import refusing_overflow
from .._numerics.types import Floats, Ints, Ratio
from .._numerics.validation import as_ratio
from ..discrete.martingales import Signs, as_signs, differences, largest_partial_sum
from ..discrete.percentiles import atom_percentiles
from ..spaces.filtration import Filtration, on_space
from ..spaces.tree import Tree
from ..sparse.families import SparseFamily
from .stopping import StoppingDomination, restart, sparsity_left, stop_above, thresholds

__all__ = ["StoppingDomination", "dominate_square_function", "dominate_transform"]

_DEEP = 32


def _local_percentiles(
    tree: Tree, averages: list[Floats], r: Fraction
) -> Callable[[int, Ints], Floats]:
    """Return the function that gives the percentile of M_Q f on Q, for atoms Q of one level."""
    if tree.depth <= _DEEP or tree.depth * tree.size > 4 * sum(map(len, averages)):
        return lambda k, atoms: restart(tree, k, atoms).terms(averages, r)[0]
    # A deep, narrow tree has members at most levels, and a restart at each would visit all the
    # levels below. A table of M_Q f for every level is about as small as the tree itself.
    table = np.abs([tree.to_cells(k, level) for k, level in enumerate(averages)])
    np.maximum.accumulate(table[::-1], out=table[::-1])
    return lambda k, atoms: atom_percentiles(tree, table[k], k, r, atoms)


def _stop_at_percentiles(
    space: Filtration,
    averages: list[Floats],
    terms: list[Floats],
    signs: list[Floats] | None,
    r: Fraction,
) -> tuple[SparseFamily, list[Floats]]:
    """Run the stopping time of a transform, or without signs that of the square function.

    On the way down, the terms of each level are overwritten by the restarted operator.
    """
    tree, combine = space.tree, np.hypot if signs is None else np.add
    percentiles = _local_percentiles(tree, averages, r)

    def begin(k: int, atoms: Ints) -> tuple[Floats, Floats]:
        terms[k][atoms] = averages[k][atoms] * (1 if signs is None else signs[k][atoms])
        heights = percentiles(k, atoms)
        return heights, thresholds(heights, 2 / math.sqrt(r))

    def watch(k: int) -> Floats:
        combine(tree.spread(k - 1, terms[k - 1]), terms[k], out=terms[k])
        watched = np.abs(terms[k])
        return np.maximum(watched, np.abs(averages[k]), out=watched)

    return stop_above(space, begin, watch)


def _ratio_and_sparsity(r: Ratio | None, space: Filtration) -> tuple[Fraction, float | None]:
    cost = Fraction(space.regularity + 3)
    if r is None:
        return as_ratio(float(1 / (2 * cost))), 0.5
    return as_ratio(r), sparsity_left(cost * as_ratio(r))


@refusing_overflow()
def dominate_transform(
    f: ArrayLike, signs: Signs, *, r: Ratio | None = None, space: Filtration | None = None
) -> StoppingDomination:
    r"""Build the family of Corollary 2.2, for which

    .. math:: T^* f \le 4r^{-1/2} \sum_{Q\in\mathcal S} \mathsf P_Q^r(\mathcal M_Q f)\,1_Q.

    The successors of Q are the largest atoms on which the martingale, or the transform restarted
    on Q, exceeds :math:`2r^{-1/2}\mathsf P_Q^r(\mathcal M_Q f)` in absolute value.

    Parameters
    ----------
    f, signs, space
        As for :func:`~sparsedom.martingale_transform`.
    r : float or Fraction, optional
        By default 1/(2(R + 3)), where R is the regularity, and the family is 1/2-sparse. The
        inequality holds for every r, but the proof promises only η = 1 − (R + 3)r.

    Examples
    --------
    >>> dominate_transform(np.eye(64)[0], [(-1) ** k for k in range(7)])
    Corollary 2.2: T*f <= C Σ P(M_Q f), with r = 0.1
      proved:   C = 12.65
      observed: C = 5.25
      family:   2 members in 2 generations, eta 0.9844, Carleson constant 1.016
      sparsity: eta >= 0.5
    """
    cells, space = on_space(f, space)
    tree, multipliers = space.tree, as_signs(signs, f, space)
    (ratio, proved_eta), averages = _ratio_and_sparsity(r, space), tree.averages(cells)
    terms = list(map(np.multiply, multipliers, differences(tree, averages)))
    lhs = space.unflatten(largest_partial_sum(tree, terms))
    family, heights = _stop_at_percentiles(space, averages, terms, multipliers, ratio)
    return StoppingDomination(
        statement="Corollary 2.2",
        sides=("T*f", "Σ P(M_Q f)"),
        family=family,
        r=float(ratio),
        lhs=lhs,
        rhs=space.unflatten(tree.accumulate(heights, np.add)),
        constant=4 / math.sqrt(ratio),
        proved_eta=proved_eta,
    )


@refusing_overflow()
def dominate_square_function(
    f: ArrayLike, *, r: Ratio | None = None, space: Filtration | None = None
) -> StoppingDomination:
    r"""Build the family of Corollary 2.3, for which

    .. math:: (Sf)^2 \le (12/r + 1) \sum_{Q\in\mathcal S} \mathsf P_Q^r(\mathcal M_Q f)^2\,1_Q.

    ``lhs`` is Sf and ``rhs`` the square root of the sum. The construction and the meaning of r
    are those of :func:`dominate_transform`, with the square function in place of the transform.

    Examples
    --------
    >>> result = dominate_square_function(np.eye(64)[0])
    >>> round(result.constant, 12), result.family.atoms()
    (11.0, [(0, 0), (6, 0)])
    """
    cells, space = on_space(f, space)
    tree = space.tree
    (ratio, proved_eta), averages = _ratio_and_sparsity(r, space), tree.averages(cells)
    terms = [np.abs(level) for level in differences(tree, averages)]
    # At depth 0 the sum is the first term itself, which is about to be overwritten.
    lhs = space.unflatten(tree.accumulate(terms, np.hypot).copy())
    family, heights = _stop_at_percentiles(space, averages, terms, None, ratio)
    return StoppingDomination(
        statement="Corollary 2.3",
        sides=("Sf", "√(Σ P(M_Q f)²)"),
        family=family,
        r=float(ratio),
        lhs=lhs,
        rhs=space.unflatten(tree.accumulate(heights, np.hypot)),
        constant=math.sqrt(12 + ratio) / math.sqrt(ratio),
        proved_eta=proved_eta,
    )
