"""Percentiles over a set, and conditional percentiles."""

import math
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .._numerics.tables import common_indexes
from .._numerics.types import Floats, Ints, Ratio
from .._numerics.validation import as_integer, as_ratio, as_values
from ..spaces.filtration import Filtration, on_space
from ..spaces.measures import cell_masses, cell_precision
from ..spaces.tree import Tree

__all__ = ["conditional_percentile", "percentile"]


def row_percentiles(rows: Floats, r: Fraction, *, overwrite: bool = False) -> Floats:
    """Return the percentile of each row, for equal masses. Ties are decided in integers."""
    length = rows.shape[1]
    rank = length - 1 - math.floor(r * length)
    if length == 2:
        pick = np.maximum if rank else np.minimum
        return pick(rows[:, 0], rows[:, 1])
    rows = rows if overwrite else rows.copy()
    rows.partition(rank, axis=1)
    return rows[:, rank]


def _sorted_places(rows: Floats) -> Ints:
    """Return the places in ``rows.flat`` that sort each row."""
    # NumPy sorts numbers six times as fast as indices, so the last bits carry the place along.
    last_bits = (1 << (rows.shape[1] - 1).bit_length()) - 1
    keys = rows.view(np.int64) & ~last_bits
    keys |= np.arange(rows.shape[1])
    keys.sort(axis=1)
    keys &= last_bits
    rough: Ints = keys.astype(np.intp, copy=False)
    firsts = np.arange(0, rows.size, rows.shape[1])
    rough += firsts[:, None]
    # That leaves runs in order or reversed, which a stable sort merges quickly.
    places = np.argsort(rows.take(rough), axis=1, kind="stable")
    places += firsts[:, None]
    return rough.take(places)


def _weighted_percentiles(tree: Tree, rows: Floats, starts: Ints, r: Fraction) -> Floats:
    """Return the percentile of each row, which holds the values of the cells from its start on."""
    order, each = _sorted_places(rows), np.arange(len(rows))
    order += (starts - each * rows.shape[1])[:, None]
    masses, last = tree.mass[-1].take(order), rows.shape[1] - 1
    # The lighter side is summed, afresh in each row: a difference of sums would lose light cells.
    from_top = r <= Fraction(1, 2)
    shares = np.cumsum(masses[:, ::-1] if from_top else masses, axis=1)
    totals = shares[:, -1].copy()
    shares /= totals[:, None]

    def rank_within(tolerance: float) -> Ints:
        """Find the first value with ``above * (1 - r) <= below * r * (1 + tolerance)``."""
        scale = 1 + float(r) * tolerance
        if from_top:
            ranks: Ints = last - np.argmax(shares > float(r) * (1 + tolerance) / scale, axis=1)
        else:
            ranks = np.argmax(shares >= float(1 - r) / scale, axis=1)
        return ranks

    rank = rank_within(tree.tolerance)
    # Masses that were never rounded can settle a near tie, such as 1/2 + 2**-1000. There is none
    # where a sum that is no tie must miss one by more than the tolerance.
    close = rank != rank_within(-tree.tolerance)
    if close.any() and tree.grain:
        close &= 4 * tree.tolerance * totals >= tree.grain * (1 / r.denominator)
        if close.any():
            sums = np.cumsum(tree.exact_mass[order[close]], axis=1)
            needed = sums[:, -1:] * (r.denominator - r.numerator)
            rank[close] = np.sum(sums * r.denominator < needed, axis=1)
    percentiles: Floats = rows[each, order[each, rank] - starts]
    return percentiles


def atom_percentiles(
    tree: Tree, cells: Floats, k: int, r: Fraction, atoms: Ints | None = None
) -> Floats:
    """Return the percentile over each atom of level k, or over the given ones."""
    if tree.is_uniform:
        rows = cells.reshape(tree.count(k), -1)
        chosen = rows.copy() if atoms is None else rows.take(atoms, axis=0)
        return row_percentiles(chosen, r, overwrite=True)
    starts, sizes = (x if atoms is None else x[atoms] for x in (tree.starts(k), tree.sizes[k]))
    percentiles = cells[starts]
    for size in np.unique(sizes[sizes > 1]).tolist():
        same_size = sizes == size
        rows = sliding_window_view(cells, size)[starts[same_size]]
        if tree.equal_masses:
            percentiles[same_size] = row_percentiles(rows, r, overwrite=True)
        else:
            percentiles[same_size] = _weighted_percentiles(tree, rows, starts[same_size], r)
    return percentiles


def set_percentile(values: Floats, masses: Floats, r: Fraction, precision: float = 0.0) -> float:
    """Return the percentile of a flat array of values, for masses with this relative error."""
    tree = Tree([np.array([values.size])], masses, precision)
    return float(atom_percentiles(tree, values, 0, r)[0])


def percentile(
    f: ArrayLike,
    r: Ratio,
    *,
    mass: ArrayLike | None = None,
    space: Filtration | None = None,
    edges: ArrayLike | None = None,
) -> float:
    r"""Return :math:`\mathsf P^r f = \inf\{\lambda : \mu(f > \lambda) \le r\,\mu(\Omega)\}`.

    This is the lowest level that f exceeds on a share of at most r: the lower (1 − r)-quantile.
    It is always one of the values of f.

    Parameters
    ----------
    f : array_like
        Values, in any shape. Signs are kept.
    r : float or Fraction
        In (0, 1). A float is read as the fraction it stands for, so 0.1 is 1/10 in a tie.
    mass, space, edges : optional
        One of them gives the measure of each cell. The cells are equal by default.

    Examples
    --------
    >>> percentile([1, 2, 3, 400], 1 / 2), percentile([1, 2, 3, 400], 1 / 4)
    (2.0, 3.0)
    >>> percentile([1, 2, 3], 0.3, mass=[0.7, 0.1, 0.2])
    1.0
    """
    values = as_values(f)
    common_indexes(f=f, mass=mass, space=space)
    masses = cell_masses(values.shape, space, edges, mass).ravel()
    return set_percentile(values.ravel(), masses, as_ratio(r), cell_precision(space, edges, mass))


def conditional_percentile(
    f: ArrayLike, k: int, r: Ratio, *, space: Filtration | None = None
) -> Floats:
    r"""Return :math:`\mathsf P_k^r f = \sum_Q \mathsf P_Q^r(f)\,1_Q`, over the atoms of level k.

    Examples
    --------
    >>> conditional_percentile([1, 3, -5, 5], 1, 1 / 2)
    array([ 1.,  1., -5., -5.])
    """
    cells, space = on_space(f, space)
    k = as_integer(k, "k", 0, space.depth)
    return space.expand(k, atom_percentiles(space.tree, cells, k, as_ratio(r)))
