"""The moments of a step function, which carry its cancellation to any distance.

Far from f, a singular integral is a tiny difference of large terms, and summing these leaves only
rounding. A series in the moments has no such terms: those that vanish are left out of it.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property, reduce
from typing import TypeAlias

import numpy as np

from .._numerics.rounding import ROUNDING, cancel
from .._numerics.types import Floats, Ints

Box: TypeAlias = tuple[slice, ...]
#: Given moments and points u, a row per axis, returns the operator there.
Series: TypeAlias = Callable[[Floats, Floats], Floats]
#: Given a box of cells and the numbers of some points, returns T of that part of f there, and the
#: sizes of the terms that went into it.
Nearby: TypeAlias = Callable[[Box, Ints], tuple[Floats, Floats]]

#: Moments are kept below this degree, which settles a series at two radii from the centre.
TERMS = 56
#: A sum below this share of its terms has fewer than nine digits left.
DOUBTFUL = 2**-22
MOST_CLUSTERS, MOST_GENERATIONS, _BATCH = 4096, 100, 2**12
#: By dimension, so that the terms of a series stay in the processor's cache.
_POINTS_AT_ONCE = {1: 2**15, 2: 2**10}
_DEGREES = np.arange(TERMS)
# A bound is summed over parts with 16 zeros between them, and over 64 parts at most.
_NARROWEST_GAP, _MOST_PARTS = 16, 64


@cache
def _binomials() -> Floats:
    return np.array([[math.comb(k, j) for j in range(TERMS)] for k in range(TERMS)], dtype=float)


def _cell_means(u: Floats) -> Floats:
    """Return the mean of u**k between neighbouring ends, a row per k, without subtracting."""
    table, power = np.ones((TERMS, u.size - 1)), np.ones(u.size - 1)
    for k in range(1, TERMS):
        power *= u[1:]
        table[k] = table[k - 1] * u[:-1] + power
    return table / (_DEGREES[:, None] + 1)


def horner(coefficients: Floats, t: Floats) -> Floats:
    """Sum a power series, in place, which is several times as fast as ``np.polyval``."""
    total = np.zeros(t.shape)
    for coefficient in coefficients[::-1].tolist():
        total *= t
        total += coefficient
    return total


def _terms_needed(heights: Floats, octave: int, precision: float) -> int:
    terms = np.ldexp(heights / heights.max(), -octave * _DEGREES)
    return int(np.flatnonzero(terms >= precision * terms.max())[-1]) + 1


def _along_axes(matrices: Sequence[Floats], table: Floats) -> Floats:
    return reduce(lambda result, matrix: (matrix @ result).T, matrices, table)


def _by_degree(table: Floats) -> Floats:
    """Add up the entries of each total degree."""
    degrees = reduce(np.add.outer, [_DEGREES] * table.ndim)
    return np.bincount(degrees.ravel(), table.ravel())[:TERMS].astype(np.float64)


class Cluster:
    """The part of f in a box, shrunk to its support, and split in two at a gap if it has one.

    Moments are taken in u = (x − centre) / radius, and each part cancels by itself. So distant
    atoms keep their vanishing moments. ``slack`` is how far rounding may have moved each edge of
    the line, and a gap has at least ``gap`` cells. ``room`` limits the number of smallest parts,
    and of splittings that lead to one. The part must not be zero.
    """

    def __init__(
        self,
        values: Floats,
        ends: Floats,
        *,
        slack: Floats | None = None,
        gap: int = 1,
        box: Box | None = None,
        room: tuple[float, int] = (MOST_CLUSTERS, MOST_GENERATIONS),
    ) -> None:
        self._values, self._ends, self._slack, self._gap = values, ends, slack, gap
        box, axes = box or tuple(slice(0, n) for n in values.shape), range(values.ndim)
        self._room = room
        self._occupied = [
            box[i].start + np.flatnonzero(values[box].any(axis=tuple(j for j in axes if j != i)))
            for i in axes
        ]
        self.box = tuple(slice(int(cells[0]), int(cells[-1]) + 1) for cells in self._occupied)
        low, high = ends[[[side.start, side.stop] for side in self.box]].T
        # A float may lie too coarsely for the centre, so positions are measured from a corner.
        self._corner, self._half = low, (high - low) / 2
        self.radius = math.hypot(*self._half)

    @cached_property
    def parts(self) -> list["Cluster"]:
        """The two sides of a gap that is wide and central, or nothing."""
        (clusters, generations), choices = self._room, []
        for axis, cells in enumerate(self._occupied if clusters >= 2 and generations else []):
            gaps = np.flatnonzero(np.diff(cells) > self._gap)
            if gaps.size:
                left, right = (
                    (self._ends[i] - self._corner[axis]) / self.radius
                    for i in (cells[gaps] + 1, cells[gaps + 1])
                )
                scores = (right - left) * np.minimum(
                    right, 2 * self._half[axis] / self.radius - left
                )
                best = int(scores.argmax())
                share = (best + 1) / (gaps.size + 1)
                choices.append((scores[best], axis, int(cells[gaps[best] + 1]), share))
        if not choices:
            return []
        _, axis, cut, share = max(choices)
        sides = slice(self.box[axis].start, cut), slice(cut, self.box[axis].stop)
        return [
            Cluster(
                self._values,
                self._ends,
                slack=self._slack,
                gap=self._gap,
                box=(*self.box[:axis], side, *self.box[axis + 1 :]),
                room=(clusters * part, generations - 1),
            )
            for side, part in zip(sides, (share, 1 - share), strict=True)
        ]

    def _from_cells(self, box: Box) -> Floats:
        ends = [self._ends[side.start : side.stop + 1] for side in box]
        values, means = self._values[box], []
        for axis, x in enumerate(ends):
            means.append(_cell_means((x - self._corner[axis] - self._half[axis]) / self.radius))
        # A power of two rounds no mass. The rest of the radius is divided out at the end.
        rest, unit = 2 * math.frexp(self.radius)[0], 2.0 ** (math.frexp(self.radius)[1] - 1)
        masses = values * reduce(np.multiply.outer, [np.diff(x) / unit for x in ends])
        sizes = np.abs(masses)
        if self._slack is not None:
            slack = self._slack[box[0].start : box[0].stop + 1] / unit
            sizes += np.abs(values) * ((slack[:-1] + slack[1:]) / ROUNDING)
        # Over a cell about the centre an odd power has mean 0, but not the size 0.
        bounds = [np.maximum(np.abs(m), np.pad(np.abs(m[1:]), [(0, 1), (0, 0)])) for m in means]
        return np.array([_along_axes(means, masses), _along_axes(bounds, sizes)]) / rest ** len(box)

    def _from_part(self, part: "Cluster") -> Floats:
        scale = part.radius / self.radius
        offsets = (part._corner - self._corner + (part._half - self._half)) / self.radius
        steps = np.abs(_DEGREES[:, None] - _DEGREES)
        shifts = [_binomials() * (d**_DEGREES)[steps] * scale ** (_DEGREES + 1) for d in offsets]
        moments, sizes = part.moments
        return np.array([_along_axes(shifts, moments), _along_axes([*map(np.abs, shifts)], sizes)])

    @cached_property
    def moments(self) -> Floats:
        """The integrals of f times the powers of u, and the sizes of the terms that went in."""
        if self.parts:
            terms = [self._from_part(part) for part in self.parts]
        else:
            first, stop = self.box[0].start, self.box[0].stop
            rows = (slice(i, min(i + _BATCH, stop)) for i in range(first, stop, _BATCH))
            terms = [self._from_cells((side, *self.box[1:])) for side in rows]
        total: Floats = np.sum(terms, axis=0)
        cancel(total[0], total[1])
        return total

    def _far(self, u: Floats, distances: Floats, series: Series) -> Floats:
        """Sum the series, with as many terms as each octave of distance needs."""
        (moments, sizes), result = self.moments, np.zeros((2, distances.size))
        heights, sizes = _by_degree(np.abs(moments)), _by_degree(sizes)
        octaves = np.frexp(np.minimum(distances, 2.0**18))[1] - 1
        for octave in np.flatnonzero(np.bincount(octaves)).tolist() if heights.any() else ():
            count, few = _terms_needed(heights, octave, 2**-38), _terms_needed(sizes, octave, 1 / 8)
            chosen = np.flatnonzero(octaves == octave)
            for batch in np.array_split(chosen, 1 + chosen.size // _POINTS_AT_ONCE[len(u)]):
                inverse = 1 / distances[batch]
                result[0][batch] = series(moments[(slice(count),) * len(u)], u.take(batch, axis=1))
                result[1][batch] = horner(sizes[:few], inverse) * inverse ** len(u)
        return result

    def field(self, x: Floats, offsets: Floats, series: Series, nearby: Nearby) -> Floats:
        """Return an operator at the points ``x + offsets``, which have a row per axis.

        A value that is rounding noise beside its terms is 0.
        """
        (sums, sizes), pending = np.zeros((2, x.shape[1])), [(self, np.arange(x.shape[1]))]
        while pending:
            cluster, points = pending.pop()
            corner, half = cluster._corner[:, None], cluster._half[:, None]
            with np.errstate(over="ignore"):
                u = x.take(points, axis=1) - corner + (offsets.take(points, axis=1) - half)
                u = (u / cluster.radius).clip(-1e308, 1e308)
            distances = reduce(np.hypot, np.abs(u))
            # The moments of distant parts grow for longer, so their series needs more room.
            far = distances >= (4 if cluster.parts else 2)
            near, found = points[~far], []
            if far.any():
                terms = cluster._far(u.compress(far, axis=1), distances[far], series)
                found.append((points[far], *terms))
            if near.size and cluster.parts:
                pending += [(part, near) for part in cluster.parts]
            elif near.size:
                found.append((near, *nearby(cluster.box, near)))
            for where, values, magnitudes in found:
                sums[where] += values
                sizes[where] += magnitudes
        cancel(sums, sizes)
        result: Floats = sums
        return result


def least_over_splittings(values: Floats, bound: Callable[[Floats], Floats]) -> Floats:
    """Sum a subadditive bound over the parts of f ≠ 0, for ever finer parts, and keep the least."""
    clusters, sums = [Cluster(values, np.arange(len(values) + 1.0), gap=_NARROWEST_GAP)], []
    of_cluster = cache(lambda cluster: bound(values[cluster.box]))
    while len(clusters) <= _MOST_PARTS:
        sums.append(np.sum([*map(of_cluster, clusters)], axis=0))
        if not any(cluster.parts for cluster in clusters):
            break
        clusters = [part for cluster in clusters for part in cluster.parts or [cluster]]
    least: Floats = np.min(sums, axis=0)
    return least
