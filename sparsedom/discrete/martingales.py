"""Martingale transforms, the square function, and their versions localised at a stopping time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.keywords import respelled
from .._numerics.overflow import refusing_overflow
from .._numerics.rounding import cancel
from .._numerics.tables import common_indexes
from .._numerics.types import Bools, Floats, Ratio
from .._numerics.validation import (
    as_integer,
    as_number,
    as_ratio,
    as_reals,
    as_values,
    first_entry,
    one_per_level,
    wrong_shape,
)
from ..spaces.filtration import Filtration, on_space, stopping_atoms
from ..spaces.tree import Tree
from .maximal_functions import largest_average
from .percentiles import atom_percentiles

__all__ = [
    "localised_maximal",
    "martingale_transform",
    "maximal_transform",
    "square_function",
    "stopped_percentile",
]

#: One entry per level: a number, or an array with a value per cell.
Signs: TypeAlias = Iterable[ArrayLike]


def rounding_scales(tree: Tree, averages: list[Floats]) -> list[Floats]:
    """Return the size of the terms behind each average, which its rounding error is relative to."""
    scales = [np.abs(averages[-1])]
    for k in reversed(range(tree.depth)):
        scales.append(tree.mean(k, scales[-1]) * (averages[k] != 0))
    return scales[::-1]


def differences(tree: Tree, averages: list[Floats]) -> list[Floats]:
    """Return the martingale differences, level by level, with rounding noise set to 0."""
    scales, steps = rounding_scales(tree, averages), [averages[0]]
    for k in range(tree.depth):
        steps.append(averages[k + 1] - tree.spread(k, averages[k]))
        cancel(steps[-1], np.maximum(scales[k + 1], tree.spread(k, scales[k])))
    return steps


def largest_partial_sum(tree: Tree, terms: Iterable[Floats]) -> Floats:
    """Return the maximal truncation of a sum over levels, in tree order."""
    return tree.accumulate(map(np.abs, tree.running(terms, np.add)), np.maximum)


def as_signs(signs: Signs, f: ArrayLike, space: Filtration) -> list[Floats]:
    """Validate predictable multipliers, and return those of level k on the atoms of level k."""
    entries, tree = one_per_level(signs, "signs"), space.tree
    common_indexes(f=f, space=space, signs=entries)
    if len(entries) != space.depth + 1:
        raise ValueError(
            f"signs has {len(entries)} entries; give {space.depth + 1}, "
            f"one for each k from 0 to {space.depth}"
        )
    levels: list[Floats] = []
    for k, entry in enumerate(entries):
        name = f"signs[{k}]"
        values = as_reals(entry, name)
        if values.ndim == 0:
            levels.append(np.broadcast_to(as_number(float(values), name), tree.count(k)))
        else:
            known = space.collapse(max(k - 1, 0), as_values(values, name, space.shape))
            if known is None:
                raise ValueError(
                    f"{name} is not predictable; "
                    f"make it constant on each atom of level {max(k - 1, 0)}"
                )
            levels.append(tree.spread(k - 1, known) if k else known)
        if np.abs(levels[-1]).max() > 1:
            raise ValueError(
                f"{first_entry(values, np.abs(values) > 1, name)}; "
                "divide the signs by a constant, so that they lie between -1 and 1"
            )
    return levels


def _as_stops(start: ArrayLike, f: ArrayLike, space: Filtration) -> dict[int, Bools]:
    common_indexes(f=f, space=space, start=start)
    levels = as_reals(start, "start")
    if levels.ndim == 0:
        k = as_integer(start, "start", 0, space.depth)
        return {k: np.ones(space.tree.count(k), dtype=bool)}
    if levels.shape != space.shape:
        mend = f"give one level, or one per cell, shape {space.shape}"
        raise wrong_shape("start", levels.shape, mend, space.shape)
    return stopping_atoms(space, levels, "start")


def _localise(
    tree: Tree, stops: dict[int, Bools], first: list[Floats], later: list[Floats]
) -> list[Floats]:
    """Take 0 before a stopping time, ``first`` at it and ``later`` after it."""
    begun, levels = np.zeros(tree.count(0), dtype=bool), []
    for k in range(tree.depth + 1):
        begun = tree.spread(k - 1, begun) if k else begun
        levels.append(np.where(begun, later[k], 0.0))
        if k in stops:
            levels[k][stops[k]] = first[k][stops[k]]
            begun |= stops[k]
    return levels


def _local_differences(
    f: ArrayLike, start: ArrayLike, space: Filtration | None
) -> tuple[list[Floats], Filtration]:
    cells, space = on_space(f, space)
    tree, averages = space.tree, space.tree.averages(cells)
    return _localise(tree, _as_stops(start, f, space), averages, differences(tree, averages)), space


@refusing_overflow()
def martingale_transform(
    f: ArrayLike, signs: Signs, *, start: ArrayLike = 0, space: Filtration | None = None
) -> Floats:
    r"""Return :math:`Tf = \sum_k \sigma_k\,df_k`, where :math:`df_0 = \mathsf E_0 f`.

    Localised at a stopping time ν, it is
    :math:`T_{(\nu)} f = \sigma_\nu \mathsf E_\nu f + \sum_{k>\nu} \sigma_k\,df_k`.

    Parameters
    ----------
    f : array_like
        One value per cell.
    signs : sequence
        :math:`\sigma_k` for k = 0, ..., depth, between −1 and 1. Each is a number, or an array
        of the shape of f that is constant on the atoms of level k − 1 (of level 0 for k = 0).
    start : int or array_like
        ν: one level, or a level for each cell. The result is 0 where ν is ``inf``.
    space : Filtration, optional
        By default, the dyadic grid that fits the shape of f.

    Examples
    --------
    >>> martingale_transform([4, 0, 0, 0], [1, -1, 1])
    array([ 2., -2.,  2.,  2.])
    >>> martingale_transform([4, 0, 0, 0], [1, -1, 1], start=1)
    array([ 0., -4.,  0.,  0.])
    """
    steps, space = _local_differences(f, start, space)
    terms = list(map(np.multiply, as_signs(signs, f, space), steps))
    total = space.tree.accumulate(terms, np.add)
    cancel(total, largest_average(space.tree, terms))
    return space.unflatten(total)


@refusing_overflow()
def maximal_transform(
    f: ArrayLike, signs: Signs, *, start: ArrayLike = 0, space: Filtration | None = None
) -> Floats:
    r"""Return :math:`T^* f = \sup_n |\sum_{k \le n} \sigma_k\,df_k|`, or :math:`T^*_{(\nu)} f`.

    The arguments are those of :func:`martingale_transform`.

    Examples
    --------
    >>> maximal_transform([4, 0, 0, 0], [1, 1, -1])
    array([2., 4., 1., 1.])
    """
    steps, space = _local_differences(f, start, space)
    terms = map(np.multiply, as_signs(signs, f, space), steps)
    return space.unflatten(largest_partial_sum(space.tree, terms))


@refusing_overflow()
def square_function(
    f: ArrayLike, *, start: ArrayLike = 0, space: Filtration | None = None
) -> Floats:
    r"""Return :math:`Sf = (\sum_k df_k^2)^{1/2}`.

    With a stopping time ν as ``start``, return
    :math:`S_{(\nu)} f = ((\mathsf E_\nu f)^2 + \sum_{k>\nu} df_k^2)^{1/2}`.

    Examples
    --------
    >>> square_function([7, -1])
    array([5., 5.])
    """
    steps, space = _local_differences(f, start, space)
    # hypot never forms a square, so nothing over- or underflows on the way.
    return space.unflatten(space.tree.accumulate(map(np.abs, steps), np.hypot))


def localised_maximal(f: ArrayLike, start: ArrayLike, *, space: Filtration | None = None) -> Floats:
    r"""Return :math:`\mathcal M_{(\nu)} f = \sup_{k \ge \nu} |\mathsf E_k f|`, for ν = ``start``.

    For a level k it equals :math:`\mathcal M_Q f` on every atom Q of that level.

    Examples
    --------
    >>> localised_maximal([8, 0, 0, 0], 1)
    array([8., 4., 0., 0.])
    """
    cells, space = on_space(f, space)
    tree, averages, stops = space.tree, space.tree.averages(cells), _as_stops(start, f, space)
    return space.unflatten(largest_average(tree, _localise(tree, stops, averages, averages)))


@respelled(time="start")
def stopped_percentile(
    f: ArrayLike, start: ArrayLike, r: Ratio, *, space: Filtration | None = None
) -> Floats:
    r"""Return :math:`\mathsf P_\nu^r f = \sum_k 1_{\{\nu = k\}} \mathsf P_k^r f`, at ν = ``start``.

    Examples
    --------
    >>> stopped_percentile([1, 3, 5, 7], [1, 1, 2, np.inf], 1 / 2)
    array([1., 1., 5., 0.])
    """
    cells, space = on_space(f, space)
    ratio, tree = as_ratio(r), space.tree
    levels = [np.zeros(mass.size) for mass in tree.mass]
    for k, flags in _as_stops(start, f, space).items():
        levels[k][flags] = atom_percentiles(tree, cells, k, ratio, np.flatnonzero(flags))
    return space.unflatten(tree.accumulate(levels, np.add))
