"""The cubes that stand in for all cubes in a maximal function, and the bump norms on them.

A *window* of shape (step, count) is ``count`` consecutive blocks of ``step`` cells along each axis.
A table holds one number for each window of one shape that meets the array: entry p is for the
window whose last block is block p.
"""

from collections.abc import Callable
from functools import cache, reduce
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from ..._numerics.progress import count_off
from ..._numerics.rounding import ROUNDING
from ..._numerics.types import Floats, Ints
from ..._numerics.validation import as_integer, refuse_above
from ..clusters import least_over_splittings
from .norms import PROFILES, product_bumps, profile_integrals
from .programmes import (
    bump_programme,
    leftover_bound,
    legendre_coefficients,
    pairing_noise,
    split_smoothness,
    tallest_bump,
    taylor_bound,
)
from .taylor_blocks import block_pyramid, square_ceilings

Shape: TypeAlias = tuple[int, int]
Tables: TypeAlias = dict[Shape, Floats]

MAX_WORK = 2**25
#: Up to this much work, the programmes of the line end within a minute.
MAX_SILENT_WORK = MAX_WORK // 4
MAX_RESOLUTION = 32
_FEWEST_PIECES = 10
_BATCH_ENTRIES = 2**16
# With more cells the programmes stop earlier, which leaves the bounds true and a little wider.
_CELLS_AT_FULL_EFFORT = 2**17


def window_shapes(longest: int, resolution: int) -> list[Shape]:
    """List ``resolution`` shapes per doubling, until they cover every side up to ``longest``."""
    shapes = [(1, 1)]
    while shapes[-1][0] * (shapes[-1][1] - 1) < longest:
        step, count = shapes[-1]
        shapes.append((step, count + 1) if count < 2 * resolution else (2 * step, resolution + 1))
    return shapes


def _work_per_cell(dim: int, s: float, resolution: int) -> int:
    pieces = max(16, 2 * resolution)
    cost = (
        pieces // 8 if s == 0 else 4 * pieces if dim == 2 else pieces**2 // 2 if s % 1 else pieces
    )
    return resolution * cost


def takes_long(side: int, dim: int, s: float, resolution: int) -> bool:
    """Tell whether both bounds together may need more than a minute."""
    return dim == 1 and s > 0 and side * _work_per_cell(dim, s, resolution) > MAX_SILENT_WORK


def as_resolution(given: object, side: int, dim: int, s: float, what: str = "cells of f") -> int:
    """Return a resolution, unless it asks for more windows than a minute or two can serve."""
    resolution = as_integer(given, "resolution", 2, MAX_RESOLUTION)
    what += f", for {f's={s:g} and ' if s else ''}resolution={resolution}"
    mend = "use a coarser grid" + ", or a lower resolution" * (resolution > 2)
    refuse_above(side**dim, MAX_WORK // _work_per_cell(dim, s, resolution), what, mend)
    return resolution


def _slide(table: Floats, count: int, combine: np.ufunc) -> Floats:
    """Combine every ``count`` neighbours along each axis, with zeros beyond the ends."""
    for _ in range(table.ndim):
        padded = np.pad(table, [(count - 1, count - 1)] + [(0, 0)] * (table.ndim - 1))
        length = len(table) + count - 1
        table = reduce(combine, (padded[t : t + length] for t in range(count))).T
    return table


def window_means(values: Floats, shapes: list[Shape]) -> Tables:
    """Return the means of a function that is not negative."""

    @cache
    def blocks(step: int) -> Floats:
        sums = values
        for axis in range(values.ndim):
            sums = np.add.reduceat(sums, np.arange(0, len(values), step), axis) / step
        return sums

    return {
        (h, count): _slide(blocks(h), count, np.add) / count**values.ndim for h, count in shapes
    }


def _summary(values: Floats, length: float, s: float, outer: bool) -> Floats:
    """Return the Legendre coefficients of f on pieces of this length, and then the leftover."""
    if length <= 1:
        return np.pad(
            np.repeat(values, round(1 / length))[:, None], [(0, 0), (0, split_smoothness(s)[0] + 2)]
        )
    cells = min(int(length), values.size)
    rows = np.pad(values, (0, -values.size % cells)).reshape(-1, cells)
    ends = np.unique(np.r_[np.arange(cells + 1) / length, 1])[None]
    pieces = np.pad(rows, [(0, 0), (0, ends.size - 1 - cells)]), ends[:, :-1], np.diff(ends)
    coefficients = legendre_coefficients(*pieces, s)
    rest = leftover_bound(*pieces, coefficients, s) if outer else np.zeros(len(rows))
    return np.column_stack([coefficients, rest])


def line_norms(
    values: Floats, s: float, shapes: list[Shape], outer: bool, *, aloud: bool = False
) -> Tables:
    """Bound N_s on each window of the line, by the inner or by the outer programme."""
    summary, tables = cache(lambda length: _summary(values, length, s, outer)), {}
    effort = min(max(_CELLS_AT_FULL_EFFORT / max(int(np.count_nonzero(values)), 1), 1 / 4), 1)
    what = f"rounds for the {'upper' if outer else 'lower'} bound, {values.size:,} cells"
    for count in count_off(sorted({count for _, count in shapes}), what, aloud=aloud):
        # Windows with the same count share a programme, whatever their step.
        per_block = 1 << ((_FEWEST_PIECES - 1) // count).bit_length()
        pieces, steps = count * per_block, [step for step, other in shapes if other == count]
        lengths = [-(-values.size // step) + count - 1 for step in steps]
        strip = np.zeros(((sum(lengths) + count) * per_block, split_smoothness(s)[0] + 3))
        for step, first in zip(steps, np.cumsum([0, *lengths]), strict=False):
            part = summary(step / per_block)
            strip[(first + count - 1) * per_block :][: len(part)] = part
        occupied = np.abs(strip).reshape(-1, per_block * strip.shape[1]).max(axis=1)
        norms = np.zeros(sum(lengths))
        busy = np.flatnonzero(_slide(occupied, count, np.maximum)[count - 1 :][: norms.size])
        solver = bump_programme(pieces, s, outer)
        size = max(_BATCH_ENTRIES // solver.rows.shape[0], 64)
        for start in range(0, busy.size, size):
            batch = busy[start : start + size]
            data = strip[batch[:, None] * per_block + np.arange(pieces)]
            norms[batch] = (
                solver.solve(data[..., :-1], effort=effort)[0]
                + data[..., -1].mean(axis=1) * pieces**-s
            )
        for step, table in zip(steps, np.split(norms, np.cumsum(lengths)), strict=False):
            tables[step, count] = table
    return {shape: tables[shape] for shape in shapes}


def _plane_norms(values: Floats, s: float, step: int, count: int) -> Floats:
    """Pair f with the product bumps of each square window, and keep the best."""
    starts = np.arange(1 - count, -(-len(values) // step)) * step
    cells = np.arange(len(values)) - starts[:, None]
    # A cell outside the window takes the column of zeros at the end.
    columns = np.where((cells >= 0) & (cells < step * count), cells, -1)
    table = np.pad(profile_integrals(s, step * count), [(0, 0), (0, 1)])
    integrals = table.T[columns].swapaxes(1, 2).reshape(-1, len(values))
    pairings = (integrals @ values @ integrals.T).reshape((starts.size, PROFILES) * 2)
    best: Floats = (np.abs(pairings) * product_bumps(s)[1][:, None, :]).max(axis=(1, 3))
    return best


def _rough_norms(values: Floats, shapes: list[Shape]) -> Tables:
    positive, negative = (window_means(np.maximum(sign * values, 0), shapes) for sign in (1, -1))
    return {shape: np.maximum(positive[shape], negative[shape]) for shape in shapes}


def lower_norms(values: Floats, s: float, shapes: list[Shape], *, aloud: bool = False) -> Tables:
    """Return for each window the pairing of f with the best bump that was found."""
    if s == 0:
        return _rough_norms(values, shapes)
    if values.ndim == 1:
        tables = line_norms(values, s, shapes, outer=False, aloud=aloud)
    else:
        tables = {shape: _plane_norms(values, s, *shape) for shape in shapes}
    for shape, average in window_means(np.abs(values), shapes).items():
        tables[shape] = np.maximum(tables[shape] - pairing_noise(s) * average, 0)
    # A bump of a smaller window, scaled down, is a bump of this one. That is how a long window
    # sees details of f that are finer than its pieces.
    for (fine, few), (step, count) in pairwise(shapes):
        inner = _slide(tables[fine, few], 1 + step // fine, np.maximum)
        if step > fine:
            inner = inner[(slice(1, None, 2),) * values.ndim]
        shrink = (fine * few / (step * count)) ** (values.ndim + s)
        np.maximum(tables[step, count], shrink * inner, out=tables[step, count])
    return tables


def _cluster_bounds(values: Floats, s: float, lengths: Floats) -> Floats:
    """Bound N_s on all intervals of at least these lengths, from the moments of the parts of f.

    A window's own bound carries the rounding of a pairing. For s = 3 that is more than the norm
    itself from about 10⁵ cells away from an atom, and these bounds have no such floor.
    """

    def bound(part: Floats) -> Floats:
        result, long = np.full(lengths.shape, np.inf), lengths >= part.size
        if long.any():
            summary = _summary(part, part.size, s, True)[0]
            result[long] = taylor_bound(summary, s, lengths[long] / part.size)
        return result

    return least_over_splittings(values, bound) if values.any() else np.zeros(lengths.shape)


def _if_much_smaller(bound: Any, other: Any) -> Any:
    """Fall back on the other bound where the first has lost the cancellation."""
    return np.where(4 * other < bound, other, bound)


def _plane_bounds(values: Floats, s: float, shapes: list[Shape]) -> Tables:
    """Bound N_s on the squares in each window that no earlier shape is sure to contain."""
    levels, tables = block_pyramid(values, s), {}
    sides = np.array([max(step * (count - 1.0), 1) for step, count in shapes])
    blocks, averages = next(levels), window_means(np.abs(values), shapes)
    ceilings = square_ceilings(values, s, sides)
    for (step, count), side, ceiling in zip(shapes[1:], sides, ceilings, strict=False):
        blocks = blocks if blocks.step == step else next(levels)
        noise = pairing_noise(s) * (step * count / side) ** 2 * averages[step, count]
        tables[step, count] = np.minimum(_slide(blocks.bound(side), count, np.add) + noise, ceiling)
    return tables


def upper_norms(
    values: Floats, s: float, shapes: list[Shape], signed: bool, *, aloud: bool
) -> Tables:
    """Bound the norm of each cube that a window contains and no earlier shape is sure to."""
    sizes, height, dim = np.abs(values), tallest_bump(s), values.ndim
    averages, tables, covered = window_means(sizes, shapes), {}, 0
    norms: Tables = {}
    if signed and (s == 0 or dim == 1):
        # For s <= 1 the search of the line bounds the windows of single cells with less work.
        solved = [shape for shape in shapes if shape[0] > 1 or s > 1]
        norms = (
            line_norms(values, s, solved, outer=True, aloud=aloud)
            if s
            else _rough_norms(values, shapes)
        )
    ceilings = np.full(len(shapes), np.inf)
    if signed and s > 0 and dim == 1:
        ceilings = _cluster_bounds(values, s, np.array([h * (n - 1.0) for h, n in shapes]))
    squares = _plane_bounds(values, s, shapes) if signed and s > 0 and dim == 2 else None
    for (step, count), ceiling in zip(shapes[1:], ceilings, strict=False):
        bounds = [height / (1 + s) * _slide(sizes, count, np.maximum)] if step == 1 else []
        if covered:
            stretch = step * count / covered
            bounds.append(height * stretch**dim * averages[step, count])
            if squares is not None:
                bounds.append(squares[step, count])
            if (step, count) in norms:
                noise = pairing_noise(s) * averages[step, count]
                bounds.append(stretch ** (dim + s) * (norms[step, count] + noise))
        tables[step, count] = _if_much_smaller(reduce(np.minimum, bounds), ceiling)
        covered = step * (count - 1)
    return tables


def far_bound(values: Floats, s: float, times: float) -> float:
    """Bound the norm of every cube that is at least this many times as long as the array."""
    bound = tallest_bump(s) * np.abs(values).mean() / times**values.ndim
    if s > 0 and values.ndim == 1:
        summary = _summary(values, values.size, s, True)[0]
        bound = min(bound, taylor_bound(summary, s, times)) + ROUNDING * bound
        bound = _if_much_smaller(bound, _cluster_bounds(values, s, np.r_[times * values.size])[0])
    elif s > 0:
        bound = min(bound, square_ceilings(values, s, np.r_[1.0 * times * len(values)])[0])
    return float(bound)


def max_over_windows(tables: Tables, cells: int, ends: tuple[Ints, Ints] | None = None) -> Floats:
    """Return for each cell the largest entry among the windows that contain it.

    Given ``ends``, a window counts for cell i only if it lies between ``ends[0][i]`` and
    ``ends[1][i]``, along each axis. Cells of a block whose windows can fit must agree in these.
    """
    by_step: dict[int, Floats] = {}
    for (step, count), table in tables.items():
        firsts = np.arange(0, cells, step)
        fits = np.ones((count, 1), dtype=bool)
        if ends is not None:
            last = firsts + step * np.arange(1, count + 1)[:, None]
            fits = (last - step * count >= ends[0][firsts]) & (last <= ends[1][firsts])
        for _ in range(table.ndim):
            shifted = (table[..., t : t + firsts.size] * fits[t] for t in range(count))
            table = reduce(np.maximum, shifted).T
        by_step[step] = np.maximum(by_step.get(step, 0), table)
    spread = (t[np.ix_(*[np.arange(cells) // step] * t.ndim)] for step, t in by_step.items())
    return reduce(np.maximum, spread)


def tripled_maximal(values: Floats, s: float, resolution: int) -> Callable[[int], Floats]:
    """Return a map from a level to lower bounds for M^s_{3Q} f, on its dyadic cubes Q."""
    cells = len(values)
    norms = lower_norms(values, s, window_shapes(3 * cells, resolution))

    def on_level(k: int) -> Floats:
        side = cells >> k
        first = np.arange(cells) // side * side
        return max_over_windows(norms, cells, (first - side, first + 2 * side))

    return on_level
