import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import sparsedom as sd
from sparsedom.domination import hilbert as module
from sparsedom.euclidean.bumps import windows


def naive_truncation(f, first, side):
    """f_Q at the centres of Q: H of the part of f within |Q| of x, less the linear term."""
    ends, result = np.arange(len(f) + 1), []
    for x in first + np.arange(side) + 0.5:
        u = np.clip(x - ends, -side, side)
        result.append(-f @ np.diff(np.log(abs(u)) - u**2 / (2 * side**2)) / np.pi)
    return np.array(result)


def naive_proof(f):
    """Run the proof by recursion, and return the members and the right side."""
    n, members, rhs = len(f), [], np.zeros(len(f))

    def member(first, side):
        members.append(((n // side).bit_length() - 1, first // side))
        tripled = ((first - side) / n, (first + 2 * side) / n)
        smooth = sd.smooth_maximal(f, 1, within=tripled).lower[first : first + side]
        height = sorted(smooth, reverse=True)[side // 32]
        rhs[first : first + side] += height
        large = abs(naive_truncation(f, first, side)) > 19.1 * height
        search(first + np.flatnonzero((smooth > height * (1 + 1e-14)) | large), first, side)

    def search(bad, first, side):
        for start in (first, first + side // 2) if side > 1 else ():
            inside = bad[(start <= bad) & (bad < start + side // 2)]
            if 3 * inside.size > side // 2:
                member(start, side // 2)
            elif inside.size:
                search(inside, start, side // 2)

    member(0, n)
    return sorted(members), rhs


@pytest.mark.parametrize("side", [1, 2, 8])
def test_the_truncated_transform_is_the_integral_against_the_kernel(side):
    f = sd.gallery.noise(3)

    def at(x):
        def integrand(u):
            left, right = (f[int(y)] if 0 <= y < 8 else 0 for y in (x - u, x + u))
            return (1 / u - u / side**2) / np.pi * (left - right)

        return quad(integrand, 0, side, points=np.arange(side) + 0.5)[0]

    rows = module._truncated_transforms(f, side, np.arange(8 // side))
    np.testing.assert_allclose(rows.ravel(), [at(i + 0.5) for i in range(8)], atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    "f", [sd.gallery.heavy_tailed(8), sd.gallery.cascade(8), np.eye(1024)[300]], ids=range(3)
)
def test_the_family_and_the_sides_are_those_of_the_proof(f):
    result, (members, rhs) = sd.dominate_hilbert(f), naive_proof(f)
    assert (result.r, result.constant, result.proved_eta) == (1 / 32, 45, 1 / 2)
    assert result.family.atoms() == members
    assert result.family.generations >= 2
    np.testing.assert_allclose(result.lhs, abs(sd.hilbert(f)))
    # Bumps are proposed in single precision, so the two runs may find slightly different ones.
    np.testing.assert_allclose(result.rhs, rhs, rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("cell", [0, 63, 64, 191, 192, 255])
def test_the_terms_look_beyond_both_ends_of_a_member(cell):
    # A bump that may not cross the end of Q is tiny on a spike next to that end.
    f = np.eye(256)[cell]
    result, (members, rhs) = sd.dominate_hilbert(f), naive_proof(f)
    assert result.family.atoms() == members
    np.testing.assert_allclose(result.rhs, rhs, rtol=1e-4)


@pytest.mark.slow
def test_a_jump_is_stopped_where_the_transform_passes_its_height():
    # Here λ = 1/4, the largest value of M¹f, and only the size of f_Q can stop anything.
    f = np.repeat([1.0, -1.0], 2048)
    assert np.flatnonzero(abs(naive_truncation(f, 0, 4096)) > 19.1 / 4).tolist() == [2047, 2048]
    assert sd.dominate_hilbert(f).family.atoms() == [(0, 0), (11, 1023), (11, 1024)]


def test_a_constant_has_the_term_of_the_tent():
    result, x = sd.dominate_hilbert(np.full(64, -3)), (np.arange(64) + 0.5) / 64
    assert result.family.atoms() == [(0, 0)]
    np.testing.assert_allclose(result.rhs, 3 / 4)
    np.testing.assert_allclose(result.lhs, 3 * abs(np.log(x / (1 - x))) / np.pi)


@pytest.mark.parametrize("cells", [1, 2, 256])
def test_zero_has_the_root_alone(cells):
    result = sd.dominate_hilbert(np.zeros(cells))
    assert (result.family.atoms(), result.ratio, result.rhs.max()) == ([(0, 0)], 0, 0)


@pytest.mark.parametrize("factor", [-1, 2.0**-1000, 2.0**1000])
def test_scaling_f_scales_both_sides(factor):
    f = sd.gallery.heavy_tailed(7)
    plain, scaled = sd.dominate_hilbert(f), sd.dominate_hilbert(factor * f)
    assert scaled.family.atoms() == plain.family.atoms()
    np.testing.assert_allclose(scaled.lhs / abs(factor), plain.lhs)
    np.testing.assert_allclose(scaled.rhs / abs(factor), plain.rhs, rtol=1e-4)


def test_reflecting_f_reflects_the_family():
    f = sd.gallery.heavy_tailed(8)
    plain, reflected = sd.dominate_hilbert(f), sd.dominate_hilbert(f[::-1])
    assert np.array_equal(reflected.family.masks(), plain.family.masks()[:, ::-1])
    np.testing.assert_allclose(reflected.rhs, plain.rhs[::-1], rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("spike", [[1], [1, -1], [1, -3, 3, -1], [1e12, -1e12, 0, 1]])
def test_a_spike_on_a_fine_grid_has_a_chain_of_members(spike):
    f = np.zeros(2**14)
    f[5000 : 5000 + len(spike)] = spike
    result = sd.dominate_hilbert(f)
    assert result.family.generations >= 3
    assert result.family.eta >= 1 / 2
    assert 0 < result.ratio <= 45


@pytest.mark.slow
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 6), st.data())
def test_the_theorem_holds_on_small_grids(depth, data):
    values = st.sampled_from([0, 0, 1, -1, 1e-6, 50, -1e6])
    result = sd.dominate_hilbert(data.draw(st.lists(values, min_size=2**depth, max_size=2**depth)))
    assert result.family.eta >= 1 / 2
    assert result.ratio <= 45


def test_poor_lower_bounds_show_in_the_ratio_and_leave_the_family_sparse(monkeypatch):
    largest = windows.max_over_windows
    monkeypatch.setattr(windows, "max_over_windows", lambda *arguments: largest(*arguments) / 1000)
    result = sd.dominate_hilbert(sd.gallery.noise(8))
    assert 1 / 2 <= result.family.eta < 0.85
    assert result.ratio > 45


@pytest.mark.parametrize(
    ("f", "options", "message"),
    [
        ([1, 2, 3], {}, "power"),
        (np.ones((4, 4)), {}, r"shape \(4, 4\)"),
        ([], {}, "^f "),
        ([1, np.nan], {}, "nan"),
        ([1, 2], {"resolution": 1}, "resolution"),
        (np.broadcast_to(1.0, 2**23), {}, "coarser grid"),
    ],
)
def test_bad_input_is_refused(f, options, message):
    with pytest.raises(ValueError, match=message):
        sd.dominate_hilbert(f, **options)
