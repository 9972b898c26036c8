from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sparsedom as sd
from tests import reference


@given(reference.examples(), reference.ratios)
def test_conditional_percentiles_agree_with_the_definition_in_ties(example, r):
    for k in range(example.depth + 1):
        actual = sd.conditional_percentile(example.values, k, float(r), space=example.space)
        for atom in example.atoms(k):
            exact = reference.percentile(example.f, atom, example.mass, r)
            assert set(actual[list(atom)]) == {float(exact)}


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 5)), min_size=1), st.integers(1, 15))
def test_percentile_is_numpys_inverted_cdf(pairs, sixteenths):
    f, mass = np.array(pairs).T
    r = sixteenths / 16
    assert sd.percentile(f, r) == np.quantile(f, 1 - r, method="inverted_cdf")
    weighted = np.quantile(f, 1 - r, method="inverted_cdf", weights=mass)
    assert sd.percentile(f, r, mass=mass) == weighted


@pytest.mark.parametrize("centre", [1.0, -1.0, 0.0, 1e308, -1e308])
def test_unequal_masses_tell_apart_values_that_differ_in_their_last_bits(centre):
    random = np.random.default_rng(0)
    f = centre + np.spacing(centre) * random.integers(-40, 40, (4, 64))
    mass = random.integers(1, 6, f.shape)
    space = sd.Filtration.dyadic(8, mass=mass.ravel())
    for r in np.arange(1, 16) / 16:
        expected = np.quantile(f, 1 - r, axis=1, method="inverted_cdf", weights=mass)
        assert (sd.conditional_percentile(f.ravel(), 2, r, space=space)[::64] == expected).all()


@pytest.mark.slow
@pytest.mark.parametrize("cells", [10, 49, 100, 300])
def test_every_jump_point_is_on_the_right_side(cells):
    for above in range(1, cells):
        for r in (above / cells, 1 - (cells - above) / cells, Fraction(above, cells)):
            assert sd.percentile(np.arange(cells), r) == cells - 1 - above
        assert sd.percentile(np.arange(cells), above / cells - 1e-9) == cells - above


def test_a_float32_ratio_stands_for_its_fraction():
    assert sd.percentile(np.arange(10), np.float32(0.7)) == 2


def test_a_tie_survives_a_long_sum_of_rounded_masses():
    mass = np.tile([0.1, 0.2], 150_000)
    assert sd.percentile(np.arange(mass.size), 1 / 3, mass=mass) == 199_999


def test_one_cell_of_mass_two_to_the_minus_thousand_breaks_a_tie():
    mass = sd.Filtration.graded(1000).mass
    f = np.zeros(1001)
    f[-1] = 1
    assert sd.percentile(f, 1 / 2, mass=mass) == 0
    f[0] = 1
    assert sd.percentile(f, 1 / 2, mass=mass) == 1


def test_ratios_next_to_zero_and_one_see_light_cells():
    f, mass = [1, 2, 3], [1e-30, 0.7, 1e-200]
    assert sd.percentile(f, 1e-300, mass=mass) == 3
    assert sd.percentile(f, 1e-100, mass=mass) == 2
    assert sd.percentile(f, 1 - 1e-16, mass=mass) == 2
    assert sd.percentile(f, 1 - Fraction(1, 10**40), mass=mass) == 1
    assert (sd.percentile(f, 5e-324), sd.percentile(f, np.nextafter(1, 0))) == (3, 1)


@pytest.mark.parametrize("r", [0, 1, -0.5, 50, np.nan, np.inf, "half", None, True, [0.5]])
def test_a_bad_ratio_is_named(r):
    with pytest.raises((ValueError, TypeError), match=r"^r must"):
        sd.percentile([1, 2], r)
