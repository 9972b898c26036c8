"""Haar coefficients, Haar shifts and enlargements on the dyadic grid of [0,1)^d.

The cubes of a level are numbered as in :meth:`Filtration.labels`: from left to right for d = 1.
A cube Q has :math:`2^d - 1` Haar functions, each :math:`\\pm|Q|^{-1/2}` on every child. For d = 1
it is positive on the left. For d = 2 they change sign along the second axis, the first, and both.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.overflow import refusing_overflow
from .._numerics.rounding import cancel
from .._numerics.types import Bools, Floats
from .._numerics.validation import (
    MAX_CELLS,
    as_integer,
    as_mask,
    as_reals,
    as_values,
    counted,
    one_per_level,
    refuse_above,
)
from ..spaces.filtration import Filtration, grid_for, on_grid
from ..spaces.tree import Tree
from .martingales import rounding_scales

__all__ = ["HaarShift", "enlarge", "haar_coefficients"]

MAX_SHIFT_DIMENSION = 3
#: The exact norm needs the singular values of every block of coefficients.
MAX_BLOCK_ENTRIES = 2**20


def _haar_signs(dim: int) -> Floats:
    """Return the sign of each Haar function of a cube (rows) on each child (columns)."""
    digits = np.arange(2**dim)
    return (-1.0) ** np.bitwise_count(digits[1:, None] & digits)


def _amplitudes(tree: Tree, averages: list[Floats], dim: int) -> list[Floats]:
    """Return ⟨f, h_Q⟩ / sqrt|Q|, a row per cube. Unlike ⟨f, h_Q⟩, it has the size of f."""
    weights, scales, levels = _haar_signs(dim).T / 2**dim, rounding_scales(tree, averages), []
    for k in range(tree.depth):
        levels.append(averages[k + 1].reshape(-1, 2**dim) @ weights)
        sizes = np.repeat(tree.mean(k, scales[k + 1])[:, None], 2**dim - 1, axis=1)
        cancel(levels[k], sizes)
    return levels


def haar_coefficients(f: ArrayLike) -> list[Floats]:
    r"""Return :math:`\langle f, h_Q\rangle` for the :math:`L^2`-normalised Haar functions.

    Entry k lists the cubes of level k in turn, with :math:`2^d - 1` coefficients for each.
    A coefficient that is zero up to rounding is returned as exactly zero.

    Examples
    --------
    >>> haar_coefficients([3, 3, 1, 1])
    [array([1.]), array([0., 0.])]
    """
    cells, space = on_grid(f)
    dim = as_integer(len(space.shape), "the dimension of f", 1, MAX_SHIFT_DIMENSION)
    amplitudes = _amplitudes(space.tree, space.tree.averages(cells), dim)
    return [level.ravel() * 2 ** (-dim * k / 2) for k, level in enumerate(amplitudes)]


def largest_swing(tree: Tree, terms: Iterable[Floats]) -> Floats:
    """Return the largest absolute sum of consecutive terms: the range of the partial sums and 0."""
    sums = list(tree.running(terms, np.add))
    highest, lowest = tree.accumulate(sums, np.maximum), tree.accumulate(sums, np.minimum)
    return np.maximum(highest, 0) - np.minimum(lowest, 0)


def _block_side(generations: int, dim: int) -> int:
    return ((1 << dim) - 1) << (dim * generations)


def _as_blocks(alpha: Iterable[ArrayLike], dim: int) -> tuple[list[Floats], int, int]:
    """Validate coefficients, and return private copies with the complexity (t, s)."""
    blocks = [as_values(a, f"alpha[{k}]") for k, a in enumerate(one_per_level(alpha, "alpha"))]
    if not blocks:
        raise ValueError("alpha is empty; give the coefficients of level 0 at least")
    sides = blocks[0].shape[1:] if blocks[0].ndim == 3 else (1, 1)
    t, s = (max((side // (2**dim - 1)).bit_length() - 1, 0) // dim for side in sides)
    for k, block in enumerate(blocks):
        shape = (2 ** (dim * k), _block_side(t, dim), _block_side(s, dim))
        if block.shape != shape:
            raise ValueError(
                f"alpha[{k}] has shape {block.shape}; give shape {shape} "
                f"for complexity ({t}, {s}) and dim={dim}"
            )
    _refuse_large_blocks(t, s, dim)
    return [as_reals(block.copy(), "alpha") for block in blocks], t, s


def _refuse_large_blocks(t: int, s: int, dim: int) -> None:
    entries = _block_side(t, dim) * _block_side(s, dim)
    what = f"coefficients per cube at complexity ({t}, {s})"
    refuse_above(entries, MAX_BLOCK_ENTRIES, what, "lower t or s")


def _shapes(depth: int, t: int, s: int, dim: int) -> list[tuple[int, int, int]]:
    """Return the shapes of the coefficients of a shift that fills a grid of the given depth."""
    t, s = as_integer(t, "t", 0, 64), as_integer(s, "s", 0, 64)
    dim = as_integer(dim, "dim", 1, MAX_SHIFT_DIMENSION)
    levels = as_integer(depth, "depth", max(t, s) + 1, 128) - max(t, s)
    _refuse_large_blocks(t, s, dim)
    rows, columns = _block_side(t, dim), _block_side(s, dim)
    total = sum(2 ** (dim * k) for k in range(levels)) * rows * columns
    refuse_above(total, MAX_CELLS, f"coefficients of a shift with depth={depth}", "lower the depth")
    return [(2 ** (dim * k), rows, columns) for k in range(levels)]


class HaarShift:
    r"""A Haar shift of complexity (t, s). Call it on a function to apply it.

    .. math:: Ш f = \sum_Q \sum_{T \in \mathcal D_t(Q)} \sum_{S \in \mathcal D_s(Q)}
              \alpha^Q_{TS}\,\langle f, h_T\rangle\,h_S

    Parameters
    ----------
    alpha : sequence of array_like
        ``alpha[k][Q, T, S]`` for the cubes Q of level k; later levels have no coefficients.
        For d = 1 the shape is ``(2**k, 2**t, 2**s)``. In general the last two axes run over Haar
        functions, in the order of :func:`haar_coefficients`: ``(4**k, 3 * 4**t, 3 * 4**s)`` for
        d = 2.
    dim : int
        The dimension d, at most 3.

    Attributes
    ----------
    complexity : tuple of int
        The pair (t, s).
    largest_coefficient : float
        :math:`\|\alpha\|_\infty`.

    Examples
    --------
    >>> shift = HaarShift([[[[1, -1]]]])
    >>> shift
    <HaarShift: complexity (0, 1), dimension 1, 1 level, norm 1.414>
    >>> shift([1, 1, -1, -1]) / 2**0.5
    array([ 1., -1., -1.,  1.])
    """

    def __init__(self, alpha: Iterable[ArrayLike], *, dim: int = 1) -> None:
        self.dim = as_integer(dim, "dim", 1, MAX_SHIFT_DIMENSION)
        blocks, t, s = _as_blocks(alpha, self.dim)
        self.alpha, self.complexity = tuple(blocks), (t, s)
        self.largest_coefficient = max(float(np.abs(block).max()) for block in blocks)

    @classmethod
    def petermichl(cls, depth: int) -> HaarShift:
        r"""Petermichl's shift :math:`h_Q \mapsto (h_{Q_-} - h_{Q_+})/\sqrt2`.

        :math:`Q_-` is the left half of Q. It is made for a grid of the given depth, whose finest
        Haar functions it sends to 0.

        Examples
        --------
        >>> HaarShift.petermichl(2)([1, 1, -1, -1]).round(12)
        array([ 1., -1., -1.,  1.])
        """
        block = np.array([1, -1]) / np.sqrt(2)
        return cls(np.broadcast_to(block, shape) for shape in _shapes(depth, 0, 1, 1))

    @classmethod
    def random(cls, depth: int, t: int, s: int, *, dim: int = 1, seed: int = 0) -> HaarShift:
        r"""A shift for a grid of the given depth, with :math:`\alpha = \pm 2^{-d(s+t)/2}`.

        The signs are independent. For d = 1 this size keeps the norm at most 1.

        Examples
        --------
        >>> HaarShift.random(6, 1, 1)
        <HaarShift: complexity (1, 1), dimension 1, 5 levels, norm 1>
        """
        shapes, random = _shapes(depth, t, s, dim), np.random.default_rng(as_integer(seed, "seed"))
        size = 2 ** (-dim * (s + t) / 2)
        return cls((random.choice([-size, size], shape) for shape in shapes), dim=dim)

    @classmethod
    def multiplier(cls, symbols: Iterable[ArrayLike], *, dim: int = 1) -> HaarShift:
        r"""The Haar multiplier :math:`h_Q \mapsto \varepsilon_Q h_Q`, of complexity (0, 0).

        ``symbols[k]`` is one number for level k, or one for each of its cubes.

        Examples
        --------
        >>> HaarShift.multiplier([0, [1, -1]])([3, 1, 3, 1])
        array([ 1., -1., -1.,  1.])
        """
        entries, alpha = one_per_level(symbols, "symbols"), []
        if not entries:
            raise ValueError("symbols is empty; give the symbol of level 0 at least")
        for k, (cubes, side, _) in enumerate(_shapes(len(entries), 0, 0, dim)):
            values = as_reals(entries[k], f"symbols[{k}]")
            values = values if values.ndim else np.broadcast_to(values, cubes)
            alpha.append(as_values(values, f"symbols[{k}]", (cubes,))[:, None, None] * np.eye(side))
        return cls(alpha, dim=dim)

    @cached_property
    def norm(self) -> float:
        r"""The norm on :math:`L^2`, the largest singular value of a block ``alpha[k][Q]``.

        Examples
        --------
        >>> round(HaarShift([[[[3, 4]]]]).norm, 12)
        5.0
        """
        unit, best = self.largest_coefficient or 1.0, 0.0
        for level in self.alpha:
            blocks = level / unit
            # The Frobenius norm is cheap and larger, so it rules out most of the blocks.
            rivals = blocks[np.sqrt(np.einsum("qts,qts->q", blocks, blocks)) > best]
            best = np.linalg.svd(rivals, compute_uv=False).max(initial=best)
        return unit * float(best)

    @cached_property
    def layer_norm(self) -> float:
        r"""The least κ with :math:`|L_R f| \le \kappa\sqrt{e_R}` for every f and every cube R.

        Here :math:`L_R f` is the term of R, and its *energy* is
        :math:`e_R = |R|^{-1}\sum_{T\in\mathcal D_t(R)} \langle f, h_T\rangle^2`. So κ bounds the
        height of a term, where :attr:`norm` bounds its mean square. It lies between the norm and
        :math:`(2^d-1)^{1/2}\,2^{ds/2}` times the norm.

        Examples
        --------
        >>> spread, peaked = HaarShift([[[[0.5] * 4]]]), HaarShift([[[[1, 0, 0, 0]]]])
        >>> spread.norm, spread.layer_norm, peaked.norm, peaked.layer_norm
        (1.0, 1.0, 1.0, 2.0)
        """
        unit, signs, best = self.largest_coefficient or 1.0, _haar_signs(self.dim), 0.0
        for level in self.alpha:
            # A column for each child of each S, on which the term is constant. On the line the
            # two children differ only in sign.
            columns = level / unit
            if self.dim > 1:
                columns = (columns.reshape(-1, len(signs)) @ signs).reshape(*level.shape[:2], -1)
            best = np.einsum("qtp,qtp->qp", columns, columns).max(initial=best)
        return unit * float(np.sqrt(best * 2 ** (self.dim * self.complexity[1])))

    def _local_terms(self, f: ArrayLike, start: int) -> tuple[list[Floats], Filtration]:
        cells, space = on_grid(f)
        first = as_integer(start, "start", 0, space.depth) + self.complexity[1] + 1
        terms = shift_differences(self, space, space.tree.averages(cells))
        return [term if k >= first else np.zeros(term.size) for k, term in enumerate(terms)], space

    @refusing_overflow()
    def __call__(self, f: ArrayLike, *, start: int = 0) -> Floats:
        r"""Return Шf. With ``start=k``, return :math:`Ш_Q f` on every cube Q of level k.

        Examples
        --------
        >>> HaarShift.multiplier([1, 1])([4, 0, 0, 0], start=1)
        array([ 2., -2.,  0.,  0.])
        """
        terms, space = self._local_terms(f, start)
        return space.unflatten(space.tree.accumulate(terms, np.add))

    @refusing_overflow()
    def maximal(self, f: ArrayLike, *, start: int = 0) -> Floats:
        r"""Return :math:`Ш^* f = \sup_{\ell \le m} |\sum_{k=\ell}^m L_k f|`.

        The *layer* :math:`L_k f` is the part of Шf that comes from the cubes Q of level k. With
        ``start=k``, return :math:`Ш^*_Q f` on every cube Q of level k.

        Examples
        --------
        >>> HaarShift.multiplier([1, 1]).maximal([4, 0, 0, 0])
        array([3., 2., 1., 1.])
        """
        terms, space = self._local_terms(f, start)
        return space.unflatten(largest_swing(space.tree, terms))

    def __repr__(self) -> str:
        return (
            f"<HaarShift: complexity {self.complexity}, dimension {self.dim}, "
            f"{counted(len(self.alpha), 'level')}, norm {self.norm:.4g}>"
        )


def _used_amplitudes(shift: HaarShift, space: Filtration, averages: list[Floats]) -> list[Floats]:
    """Return, level by level, the amplitudes that each cube uses, if the grid suits the shift."""
    (t, s), dim, tree = shift.complexity, shift.dim, space.tree
    if len(space.shape) != dim:
        raise ValueError(f"f has shape {space.shape}; this shift acts in dimension {dim}")
    levels = max(min(len(shift.alpha), tree.depth - t), 0)
    if levels and levels + s > tree.depth:
        raise ValueError(
            f"f has depth {tree.depth}, and the shift makes detail of depth {levels + s}; "
            f"refine f with numpy.repeat to sides of length {2 ** (len(shift.alpha) + s)}, "
            "which holds all its layers"
        )
    amplitudes = _amplitudes(tree, averages, dim)[t:]
    return [level.reshape(tree.count(k), -1) for k, level in enumerate(amplitudes)]


def _shifted_terms(shift: HaarShift, tree: Tree, used: list[Floats]) -> list[Floats]:
    (t, s), dim, signs = shift.complexity, shift.dim, _haar_signs(shift.dim)
    terms = [np.zeros(mass.size) for mass in tree.mass]
    for k, (rows, blocks) in enumerate(zip(used, shift.alpha, strict=False)):
        values = (rows[:, None] @ blocks).reshape(-1, len(signs)) @ signs
        terms[k + s + 1] = values.ravel() * 2 ** (dim * (s - t) / 2)
    return terms


def shift_differences(shift: HaarShift, space: Filtration, averages: list[Floats]) -> list[Floats]:
    """Return the martingale differences of Шf on the tree. Layer k is entry k + s + 1."""
    return _shifted_terms(shift, space.tree, _used_amplitudes(shift, space, averages))


def differences_and_energies(
    shift: HaarShift, space: Filtration, averages: list[Floats]
) -> tuple[list[Floats], list[Floats]]:
    """Also return the square root of the energy of every cube, level by level."""
    used, scale = _used_amplitudes(shift, space, averages), shift.dim * shift.complexity[0] / 2
    roots = [np.zeros(mass.size) for mass in space.tree.mass]
    for k, rows in enumerate(used):
        # The energies themselves would leave the range of floats long before f does.
        roots[k] = np.hypot.reduce(np.abs(rows) / 2**scale, axis=1)
    return _shifted_terms(shift, space.tree, used), roots


def enlarged(tree: Tree, cells: Bools, dim: int) -> Bools:
    """Enlarge a set once, inside each root of a dyadic tree. Densities are compared in integers."""
    counts = tree.totals(cells.astype(np.int32))
    dense = (level * (2**dim + 1) > tree.size // level.size for level in counts)
    return tree.accumulate(dense, np.logical_or)


def enlarge(mask: ArrayLike, n: int = 1) -> Bools:
    r"""Return :math:`A^{(n)} = \{\mathcal M 1_{A^{(n-1)}} > 1/(2^d+1)\}`.

    Here :math:`A^{(0)}` is the set A that ``mask`` marks. The enlargement holds the n-th ancestor
    of every cube in A, and :math:`|A^{(n)}| \le (2^d+1)^n |A|`.

    Examples
    --------
    >>> enlarge([1, 0, 0, 0, 0, 0, 0, 0], 2).astype(int)
    array([1, 1, 1, 1, 0, 0, 0, 0])
    """
    marked = as_mask(as_values(mask, "mask"), "mask")
    space = grid_for(marked.shape, "mask")
    cells = space.flatten(marked)
    # After as many steps as there are levels, a set that is not empty has filled the cube.
    for _ in range(min(as_integer(n, "n"), space.depth)):
        cells = enlarged(space.tree, cells, marked.ndim)
    return space.unflatten(cells)
