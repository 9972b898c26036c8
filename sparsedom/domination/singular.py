"""Theorem D: a Calderón–Zygmund operator under percentiles of the smooth maximal function."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.overflow import normalise, restore
from .._numerics.types import Floats, Ratio
from .._numerics.validation import as_ratio
from ..discrete.percentiles import atom_percentiles
from ..euclidean.bumps.norms import as_smoothness
from ..euclidean.bumps.windows import as_resolution, tripled_maximal, window_means
from ..euclidean.singular_integrals.operators import Operator, hilbert, localise
from ..spaces.steps import as_step_function
from ..sparse.families import SparseFamily
from .local_oscillation import dominate_oscillation
from .result import Domination

__all__ = ["SingularDomination", "dominate_singular"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SingularDomination(Domination[SparseFamily]):
    """A :class:`Domination` that also holds the classical right side, on the same family."""

    #: The sum over the members Q of the average of \|f\| on 3Q, times the indicator of Q.
    classical: Floats


def dominate_singular(
    f: ArrayLike,
    operator: Operator = hilbert,
    *,
    s: float = 1,
    eta: Ratio = 0.5,
    resolution: int = 4,
) -> SingularDomination:
    r"""Build the family of Theorem D, by Theorem 3.1 with the functions of :func:`localise`.

    For an s-smooth operator with s > 0, and :math:`r = (1-\eta)\,2^{-d-3}`,

    .. math:: |Tf| \lesssim \sum_{Q\in\mathcal S} \mathsf P_Q^r(\mathcal M^s_{3Q} f)\,1_Q.

    No explicit constant is proved. The left side is taken at the centres of the cells, and the
    right side uses a lower bound for the smooth maximal function, at most that of
    :func:`smooth_maximal`. So ``ratio`` errs on the high side.

    Parameters
    ----------
    f : array_like
        Values on the dyadic grid of [0,1) or of :math:`[0,1)^2`.
    operator : callable
        :func:`hilbert`, a :class:`RieszTransform`, a :class:`KernelOperator`, or any linear map.
    s : float
        The smoothness of the bumps, from 0 to 3. The family does not depend on it.
    eta : float or Fraction
        The sparsity, in (0, 1). The paper has 1/2.
    resolution : int
        As in :func:`smooth_maximal`.

    Examples
    --------
    >>> result = dominate_singular([1, -1] + [0] * 254)
    >>> result.family.generations, result.constant
    (3, None)
    """
    given, s, share = as_step_function(f), as_smoothness(s), as_ratio(eta, "eta")
    resolution = as_resolution(resolution, len(given), given.ndim, s)
    values, shift = normalise(given)
    local = dominate_oscillation(localise(values, operator), eta=share)
    family, space = local.family, local.family.space
    # Proposition 3.5 costs a factor of 2 in the ratio of Theorem 3.1.
    r = (1 - share) / 2 ** (values.ndim + 3)
    smooth_at, sizes = tripled_maximal(values, s, resolution), np.abs(values)
    rhs, classical = np.zeros((2, *values.shape))
    for k, flags in enumerate(family.members):
        if flags.any():
            side, terms = len(values) >> k, np.zeros(flags.size)
            smooth = space.flatten(smooth_at(k))
            terms[flags] = atom_percentiles(space.tree, smooth, k, r, np.flatnonzero(flags))
            rhs += space.expand(k, terms)
            tripled = window_means(sizes, [(side, 3)])[side, 3]
            on_cells = tripled[np.ix_(*[np.arange(len(values)) // side + 1] * values.ndim)]
            classical += on_cells * space.expand(k, flags)
    return SingularDomination(
        statement="Theorem D",
        sides=("|Tf|", "Σ P(Mˢ f)"),
        family=family,
        r=float(r),
        lhs=restore(local.lhs, shift),
        rhs=restore(rhs, shift),
        constant=None,
        proved_eta=local.proved_eta,
        classical=restore(classical, shift),
    )
