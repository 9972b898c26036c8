"""Theorem 3.e: the Hilbert transform under percentiles of M¹, with the constant 45."""

from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .._numerics.overflow import normalise, restore
from .._numerics.types import Floats, Ints
from ..discrete.percentiles import row_percentiles
from ..euclidean.bumps.windows import as_resolution, tripled_maximal
from ..euclidean.singular_integrals import hilbert
from ..spaces.filtration import grid_for
from ..spaces.steps import as_step_function
from .stopping import StoppingDomination, stop_above, thresholds

__all__ = ["dominate_hilbert"]

_RATIO = Fraction(1, 32)
# Where |H_Q f| is above this multiple of λ_Q, the point belongs to the exceptional set W.
_HEIGHT = 19.1
# W may fill this share of a member, and fills more than twice as much of each successor.
_EXCEPTIONAL_SHARE = Fraction(1, 6)


def _truncated_transforms(values: Floats, side: int, intervals: Ints) -> Floats:
    """Return H_Q f at the centres of its cells, a row for each given interval Q of this side."""
    # The kernel is odd, so a cell gives nothing to its own centre. The last cell is cut in half.
    near = np.arange(side) + 0.5
    width = np.minimum(side - near, 1)
    weights = (np.log1p(width / near) - width * (near + width / 2) / side**2) / np.pi
    kernel = np.fft.rfft(np.r_[-weights[::-1], 0, weights], 3 * side)
    # Each 3Q has a transform of its own, so a large value elsewhere leaves no rounding in it.
    tripled = sliding_window_view(np.pad(values, side), 3 * side)[intervals * side]
    transforms: Floats = np.fft.irfft(np.fft.rfft(tripled) * kernel, 3 * side)[:, 2 * side :]
    return transforms


def dominate_hilbert(f: ArrayLike, *, resolution: int = 4) -> StoppingDomination:
    r"""Build the family of Theorem 3.e. It is ½-sparse as in Definition 1.2, and on [0,1)

    .. math:: |Hf| \le 45\sum_{Q\in\mathcal S} \lambda_Q\,1_Q, \qquad
        \lambda_Q = \mathsf P_Q^{1/32}(\mathcal M^1_{3Q} f).

    Let :math:`H_Q f` be the convolution of f with :math:`(1/u - u/|Q|^2)/\pi`, cut off at
    :math:`|u| = |Q|`. The set W is where :math:`\mathcal M^1_{3Q} f > \lambda_Q` or
    :math:`|H_Q f| > 19.1\lambda_Q`. The successors of Q are the largest dyadic intervals in which
    W has a share above 1/3.

    Hf and :math:`H_Q f` are taken at the centres of the cells, and no member is smaller than a
    cell. For :math:`\mathcal M^1` the lower bound of :func:`smooth_maximal` is used. So ``rhs``
    is at most the true sum over this family, and ``ratio`` errs on the high side at the centres.
    It says nothing of other points: beside a jump of f, Hf is unbounded and the exact family is
    infinite.

    The proof needs exact values, and does not cover a family built from these. Should the points
    of W with :math:`\mathcal M^1_{3Q} f \le \lambda_Q` fill more than 1/6 − 1/32 of a member, which
    exact values rule out, the height 19.1 is raised there until they do not. So the family is
    always ½-sparse, and a loss could show only as a ``ratio`` above 45. A ``ratio`` of at most 45
    confirms the bound at the centres, for the exact :math:`\lambda_Q` too.

    Parameters
    ----------
    f : array_like
        Values on the dyadic grid of [0,1). Outside it f is 0.
    resolution : int
        As in :func:`smooth_maximal`.

    Examples
    --------
    >>> result = dominate_hilbert([1, -1] + [0] * 254)
    >>> result.family.atoms(), result.constant
    ([(0, 0), (4, 0)], 45.0)
    >>> round(result.ratio, 1)
    1.3
    """
    given = as_step_function(f, (1,))
    space, cells = grid_for(given.shape), given.size
    values, shift = normalise(given)
    smooth_at = tripled_maximal(values, 1, as_resolution(resolution, cells, 1, 1))
    # On each cell, the set W of the last member that contains it.
    exceptional = np.zeros(cells, dtype=bool)

    def begin(k: int, intervals: Ints) -> tuple[Floats, Floats]:
        side = cells >> k
        smooth = smooth_at(k).reshape(-1, side)[intervals]
        heights = row_percentiles(smooth, _RATIO)
        good = smooth <= thresholds(heights, 1)[:, None]
        sizes = np.abs(_truncated_transforms(values, side, intervals)) * good
        # The second limit keeps W small, however far the lower bounds fall short.
        limits = np.maximum(
            thresholds(heights, _HEIGHT), row_percentiles(sizes, _EXCEPTIONAL_SHARE - _RATIO)
        )
        exceptional.reshape(-1, side)[intervals] = ~good | (sizes > limits[:, None])
        return heights, np.full(intervals.size, float(2 * _EXCEPTIONAL_SHARE))

    def share(k: int) -> Floats:
        shares: Floats = exceptional.reshape(-1, cells >> k).mean(axis=1)
        return shares

    family, terms = stop_above(space, begin, share)
    return StoppingDomination(
        statement="Theorem 3.e",
        sides=("|Hf|", "Σ P(M¹ f)"),
        family=family,
        r=float(_RATIO),
        lhs=np.abs(hilbert(given)),
        rhs=restore(space.tree.accumulate(terms, np.add), shift),
        constant=45.0,
        proved_eta=0.5,
    )
