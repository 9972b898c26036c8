"""The smooth maximal function of Definition 3.3, and the Hardy–Littlewood maximal function."""

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.bounds import Bounds
from ..._numerics.overflow import normalise, restore
from ..._numerics.types import Floats
from ..._numerics.validation import as_values
from ...spaces.steps import as_step_function, merge_cells
from .interval_search import branch_and_bound, max_over_intervals
from .nesting import stretched_lower_bound
from .norms import as_smoothness
from .primitive_bounds import fullest_bump
from .windows import (
    Tables,
    as_resolution,
    far_bound,
    lower_norms,
    max_over_windows,
    takes_long,
    upper_norms,
    window_means,
    window_shapes,
)

__all__ = ["hardy_littlewood", "smooth_maximal"]

# Cubes more than this many times as long as the array are bounded all at once.
_REACH = 8
# On the line, the lower bound is worked on further if the median of upper / lower is above this.
_AIM_AT_ONE, _AIM = 1.5, 3.0
# The nodes that the search of the line may take, for each unit of resolution.
_WORK, _WORK_PER_CELL = 2**15, 36


def _as_cube(within: ArrayLike, values: Floats) -> tuple[list[int], int]:
    """Return the first cell of a cube along each axis, and its side in cells."""
    ends, cells = as_values(within, "within"), len(values)
    if ends.shape not in ((2,), (values.ndim, 2)) or np.abs(ends).max() > 64:
        raise ValueError(
            f"within is {ends.tolist()}; give ends (a, b) from -64 to 64 for each axis"
        )
    ends = np.broadcast_to(ends, (values.ndim, 2)) * cells
    whole = np.round(ends).astype(int)
    sides = set(np.diff(whole).flat)
    if np.abs(ends - whole).max() > 1e-6 or len(sides) > 1 or min(sides) <= 0:
        raise ValueError(
            f"within is {(ends / cells).tolist()}; give a cube with a < b, "
            f"whose ends are multiples of the cell 1/{cells}"
        )
    return whole[:, 0].tolist(), int(sides.pop())


def _crop(values: Floats, first: list[int], side: int) -> Floats:
    """Return a cube of cells of a function that is 0 outside its array."""
    indices = [np.clip(start + np.arange(side), -1, len(values)) for start in first]
    return np.pad(values, (0, 1))[np.ix_(*indices)]


def _searched_upper_bound(
    values: Floats, s: float, tables: Tables, lower: Floats, resolution: int, local: bool
) -> Floats:
    """Return an upper bound on the line, by a search that starts from the windows.

    Give an interval the least step at which it meets no more blocks than the longest window has.
    Those blocks are a window, whose entry bounds the interval, and its ends lie in the outer two.
    """
    side, parts = values.size, []
    mesh, (steps, jumps) = np.arange(side + 1.0), merge_cells(values)
    # An interval that meets at most two cells sees at most the larger value.
    floor = fullest_bump(s) * max_over_intervals(
        mesh, mesh[:-1] - 1, mesh[1:] + 1, np.abs(values), inside=True
    )
    floor = np.maximum(floor, lower)
    for (step, count), table in tables.items():
        last = np.flatnonzero(table * (count > 2))
        if local:
            last = last[(last >= count - 1) & (last * step < side)]
        offsets = np.array([[1.0 - count], [2 - count], [0], [1]])
        parts.append(np.r_[(last + offsets) * step, [table[last]]])
    *corners, heights = np.hstack(parts)
    boxes = np.clip(corners, 0, side) if local else np.array(corners)
    # On few cells the true function varies much within each, which leaves little room for slack.
    closeness = resolution * (24 if s == 1 and side <= 128 else 4)
    slack, work = (1 + 1 / closeness) ** (1 + s), resolution * (_WORK + _WORK_PER_CELL * side)
    return branch_and_bound(
        steps, mesh[jumps], s, boxes, heights, mesh, floor, slack=slack, work=work
    )


def _enclose(
    f: ArrayLike, s: float, within: ArrayLike | None, resolution: int, signed: bool
) -> Bounds[Floats]:
    given = as_step_function(f)
    first, side = ([0] * given.ndim, len(given)) if within is None else _as_cube(within, given)
    what = "cells of f" if within is None else "cells in the cube within"
    resolution = as_resolution(resolution, side, given.ndim, s, what)
    values, shift = normalise(_crop(given, first, side))
    shapes = window_shapes(side * (_REACH if within is None else 1), resolution)
    ends = None if within is None else (np.zeros(side, dtype=np.intp), np.full(side, side))
    aloud = takes_long(side, given.ndim, s, resolution)
    norms = (
        lower_norms(values, s, shapes, aloud=aloud)
        if signed
        else window_means(np.abs(values), shapes)
    )
    lower = max_over_windows(norms, side, ends)
    tables = upper_norms(values, s, shapes, signed, aloud=aloud)
    if s > 0 and given.ndim == 1:
        upper = _searched_upper_bound(
            values, s, tables, lower, resolution, local=within is not None
        )
    else:
        upper = max_over_windows(tables, side)
    if within is None:
        upper = np.maximum(upper, far_bound(values, s, _REACH))
    if s > 0 and given.ndim == 1:
        shown = slice(max(-first[0], 0), max(len(given) - first[0], 0))
        # A resolution below the default asks for less.
        aim = (_AIM_AT_ONE if s == 1 else _AIM) ** max(4 / resolution, 1)
        wide = upper[shown] > aim * lower[shown]
        if wide.any() and wide.mean() >= 1 / 2:
            lower = np.maximum(lower, stretched_lower_bound(norms, s, side, within is not None))
    bounds = lower, np.maximum(lower, upper)
    return Bounds(*(restore(_crop(b, [-i for i in first], len(given)), shift) for b in bounds))


def smooth_maximal(
    f: ArrayLike, s: float, *, within: ArrayLike | None = None, resolution: int = 4
) -> Bounds[Floats]:
    r"""Enclose :math:`\mathcal M^s f(x) = \sup_{Q \ni x} N_s(f, Q)` on each cell.

    The norm :math:`N_s` is that of :func:`bump_norm`, and f is 0 outside its cells. The lower
    bound optimises a bump on each cube of a finite list. The upper bound covers all other cubes:
    if :math:`Q \subseteq R` and :math:`\ell(R) = \kappa\,\ell(Q)`, then
    :math:`N_s(f,Q) \le \kappa^{d+s} N_s(f,R)`.

    On the line, for s > 0, the ranges for the two ends of an interval are halved wherever that
    lowers the upper bound. If the median of ``upper / lower`` is still above 1.5 for s = 1, or 3
    for other s, the bumps are also joined and carried to longer intervals, which raises the lower
    bound. On atoms and on noise the median is then within those limits, except on 32 cells or
    fewer, where the true function varies much within most cells. In the plane, for s > 0, the
    lower bound uses the product bumps of :func:`bump_norm` and the upper bound the
    moments of f on blocks. Both see cancellation, but they may be far apart.

    A pairing on Q has an absolute error of about :math:`10^{-14}\langle|f|\rangle_Q`, which is
    taken off the lower bound and allowed for in the upper, except that a primitive or a moment of f
    that is zero up to rounding counts as zero. Below that size the bounds come from smaller cubes
    and from the moments of the parts of f, up to 64 of them with 16 zeros between.
    If f ≠ 0 on more than 2¹⁷ cells, the bumps are optimised less, and the bounds are wider.
    On the line, for s > 0, a call above a quarter of the size limit shows its progress on
    standard error.

    Parameters
    ----------
    f : array_like
        Values on any number of equal cells of [0,1) or of :math:`[0,1)^2`.
    s : float
        The smoothness of the bumps, from 0 to 3.
    within : pair of float, or a pair for each axis, optional
        The ends of a cube :math:`Q_0`, on the grid of the cells or its extension, for the local
        :math:`\mathcal M^s_{Q_0}`. By default all cubes count.
    resolution : int
        The number of side lengths per doubling, from 2 to 32. More narrows the enclosure, except
        that a lower bound which was raised as above may be closer than that of a higher resolution.

    Examples
    --------
    >>> bounds = smooth_maximal([1, -1, 0, 0], 1, within=(0, 1))
    >>> bounds.lower.round(4), bounds.upper.round(2)
    (array([0.25  , 0.25  , 0.125 , 0.0625]), array([0.25, 0.25, 0.25, 0.14]))
    """
    return _enclose(f, as_smoothness(s), within, resolution, signed=True)


def hardy_littlewood(
    f: ArrayLike, *, within: ArrayLike | None = None, resolution: int = 4
) -> Bounds[Floats]:
    r"""Enclose :math:`Mf(x) = \sup_{Q \ni x} \langle |f| \rangle_Q` on each cell.

    The arguments and the cubes are those of :func:`smooth_maximal`.

    Examples
    --------
    >>> hardy_littlewood([6, -6, 0, 0]).lower
    array([6., 6., 4., 3.])
    """
    return _enclose(f, 0, within, resolution, signed=False)
