"""The atoms of a filtration as a tree, and the sweeps up and down it.

Nothing here validates. Cells are in *tree order*, in which every atom is a run of consecutive
cells, and a function that is measurable at level k is stored as one value per atom of that level.
"""

import contextlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._numerics.rounding import as_exact_integers, cancel, grain_of, tie_tolerance
from .._numerics.types import Floats, Ints

_Scalar = TypeVar("_Scalar", bound=np.generic)


def runs(starts: Ints, lengths: Ints) -> Ints:
    """Concatenate ``range(start, start + length)`` over the given pairs."""
    indices: Ints = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return indices + np.arange(indices.size)


class Tree:
    """Nested partitions of cells with masses.

    ``fanout[k]`` is the number of children of each atom of level k: an array, or one integer if
    all have the same number. ``mass[k]`` holds the masses of those atoms. Level 0 may have
    several atoms, and the atoms of level ``depth`` are the cells.
    """

    #: The relative error of masses that came in 16 or 32 bits. An older pickle lacks it.
    precision = 0.0

    def __init__(
        self, fanout: Sequence[int | Ints], cell_mass: Floats, precision: float = 0.0
    ) -> None:
        self.fanout = tuple(fanout)
        self.depth = len(self.fanout)
        self.size = cell_mass.size
        self.precision, self.tolerance = precision, tie_tolerance(self.size, precision)
        self.equal_masses = bool(cell_mass.strides == (0,) or cell_mass.min() == cell_mass.max())
        self._first_child = [
            None if isinstance(children, int) else np.cumsum(children) - children
            for children in self.fanout
        ]
        self.is_uniform = self.equal_masses and all(first is None for first in self._first_child)
        self.is_binary = self.is_uniform and all(children == 2 for children in self.fanout)
        one_mass = np.broadcast_to(cell_mass[0], self.size) if self.equal_masses else cell_mass
        self.mass = self.totals(one_mass)

    def count(self, k: int) -> int:
        """Return the number of atoms of level k."""
        return self.mass[k].size

    def gather(
        self, k: int, values: NDArray[_Scalar], combine: np.ufunc = np.add
    ) -> NDArray[_Scalar]:
        """Combine values of level k + 1 over the children of each atom of level k."""
        children, first = self.fanout[k], self._first_child[k]
        if first is not None:
            return combine.reduceat(values, first)
        if not 2 <= children <= 8:
            combined: NDArray[_Scalar] = combine.reduce(values.reshape(-1, children), axis=1)
            return combined
        # NumPy reduces short rows slowly, so a few children are taken one at a time.
        return reduce(combine, (values[child::children] for child in range(children)))

    def totals(self, cells: NDArray[_Scalar], combine: np.ufunc = np.add) -> list[NDArray[_Scalar]]:
        """Combine values over the cells of every atom, and return the results level by level."""
        levels = [cells]
        for k, children in reversed(list(enumerate(self.fanout))):
            below = levels[-1]
            # One number that is broadcast stays one number.
            if combine is np.add and isinstance(children, int) and below.strides == (0,):
                levels.append(np.broadcast_to(below[0] * children, below.size // children))
            else:
                levels.append(self.gather(k, below, combine))
        return levels[::-1]

    def spread(self, k: int, values: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """Hand the value of each atom of level k to its children."""
        return np.repeat(values, self.fanout[k])

    def to_cells(self, k: int, values: NDArray[_Scalar]) -> NDArray[_Scalar]:
        """Hand the value of each atom of level k to its cells."""
        return np.repeat(values, self.sizes[k])

    @cached_property
    def sizes(self) -> list[Ints]:
        """The number of cells in each atom, level by level."""
        return self.totals(np.broadcast_to(np.intp(1), self.size))

    def starts(self, k: int) -> Ints:
        """Return the first cell of each atom of level k."""
        return np.cumsum(self.sizes[k]) - self.sizes[k]

    @cached_property
    def shares(self) -> list[Floats]:
        """``shares[k]`` is the part of its parent's mass that each atom of level k + 1 has."""
        return [
            np.broadcast_to(1 / children, self.count(k + 1))
            if self.is_uniform
            else self.mass[k + 1] / self.spread(k, self.mass[k])
            for k, children in enumerate(self.fanout)
        ]

    @cached_property
    def grain(self) -> float:
        """The largest power of two that divides every mass, or 0 if the masses were rounded."""
        return 0.0 if self.precision else grain_of(self.mass[-1])

    @cached_property
    def exact_mass(self) -> NDArray[np.object_]:
        """Integers in proportion to the cell masses."""
        return as_exact_integers(self.mass[-1])

    def mean(self, k: int, values: NDArray[Any]) -> Floats:
        """Average values of level k + 1 over the children of each atom of level k."""
        if self.is_binary:
            # Adding first saves a pass over the longer array, unless the sum overflows.
            with contextlib.suppress(FloatingPointError), np.errstate(over="raise"):
                means: Floats = np.add(values[0::2], values[1::2], dtype=np.float64)
                means *= 0.5
                return means
        return self.gather(k, values * self.shares[k])

    def averages(self, cells: Floats) -> list[Floats]:
        """Return the average over every atom, level by level, with rounding noise set to 0."""
        return self.averages_and_sizes(cells, np.abs(cells))[0]

    def averages_and_sizes(self, cells: Floats, sizes: Floats) -> tuple[list[Floats], Floats]:
        """Also carry the size of the terms behind each value from the cells up to level 0."""
        averages = [cells]
        for k in reversed(range(self.depth)):
            averages.append(self.mean(k, averages[-1]))
            sizes = self.mean(k, sizes)
            cancel(averages[-1], sizes)
        return averages[::-1], sizes

    def running(
        self, levels: Iterable[NDArray[_Scalar]], combine: np.ufunc
    ) -> Iterator[NDArray[_Scalar]]:
        """Combine one value per atom along each branch, and yield the results from level 0 down."""
        remaining = iter(levels)
        yield (total := next(remaining))
        for k, values in enumerate(remaining):
            total = self.spread(k, total)
            yield combine(total, values, out=total)

    def accumulate(self, levels: Iterable[NDArray[_Scalar]], combine: np.ufunc) -> NDArray[_Scalar]:
        """Return the last of those results, which has a value for each cell."""
        return deque(self.running(levels, combine), maxlen=1)[0]

    def subtrees(self, k: int, atoms: Ints) -> tuple["Tree", list[Ints]]:
        """Restart the filtration on some atoms of level k.

        Returns the tree whose level 0 is those atoms, and for each of its levels j the indices
        that its atoms have at level k + j of this tree.
        """
        indices = [atoms]
        fanout: list[int | Ints] = []
        for children, first in zip(self.fanout[k:], self._first_child[k:], strict=True):
            parents = indices[-1]
            if isinstance(children, int):
                fanout.append(children)
                indices.append((parents[:, None] * children + np.arange(children)).ravel())
            else:
                assert first is not None
                fanout.append(children[parents])
                indices.append(runs(first[parents], children[parents]))
        return Tree(fanout, self.mass[-1][indices[-1]], self.precision), indices
