"""`Spline` beside SciPy's `PchipInterpolator`, and beside independent calculations."""

import copy
import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.interpolate import CubicSpline, PchipInterpolator

import knotary
from knotary import Spline

X = np.array([0.0, 1, 2, 3, 5, 8])
Y = np.array([0.0, 0.02, 0.05, 4, 4.2, 1])
BOTH = pytest.mark.parametrize("cls", [Spline, PchipInterpolator])


def wild(seed):
    """Uneven knots, with turns, level runs and values of very different sizes."""
    random = np.random.default_rng(seed)
    count = random.integers(2, 12)
    rises = random.normal(size=count) * random.choice([0, 1e-3, 1, 1, 50], count)
    return np.cumsum(random.uniform(0.05, 2, count)) - 3, np.cumsum(rises)


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -3])
@pytest.mark.parametrize("points", [(), (0,), (4,), (2, 3)])
@pytest.mark.parametrize("others", [(2, 3), (1, 1), (0, 2)])
def test_axes_are_scipys(axis, points, others):
    # Both schemes reproduce lines, within the data and beyond.
    random = np.random.default_rng(1)
    lines = random.normal(size=others) + np.multiply.outer(X, random.normal(size=others))
    y = np.moveaxis(lines, 0, axis)
    ours, theirs = Spline(X, y, axis), PchipInterpolator(X, y, axis)
    at = random.uniform(-1, 9, points)
    assert ours.axis == theirs.axis
    for use in (
        lambda s: s(at),
        lambda s: s(at, 1),
        lambda s: s(at, extrapolate=False),
        lambda s: s(at, extrapolate="periodic"),
        lambda s: s.derivative()(at),
        lambda s: s.antiderivative(2)(at),
        lambda s: s.derivative().antiderivative()(at),
        lambda s: s.integrate(9, -0.5),
        lambda s: s.integrate(-11, 20.5, "periodic"),
        lambda s: s.integrate(-1, 2, False),
        lambda s: s.antiderivative().integrate(-2, 10),
    ):
        assert type(use(ours)) is np.ndarray
        assert_allclose(use(ours), use(theirs), atol=1e-11, strict=True)
    assert (ours.roots().shape, ours.roots().dtype) == (theirs.roots().shape, object)


@BOTH
@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        ([0], [1], "at least 2"),
        ([], [], "at least 2"),
        ([[0, 1]], [1, 2], "1-dimensional"),
        ([0, 1, 2], [1, 2], "doesn't match"),
        ([0, 1, 1], [1, 2, 3], "strictly increasing"),
        ([2, 1, 0], [1, 2, 3], "strictly increasing"),
        ([0, np.inf], [1, 2], "finite"),
        ([0, 1], [None, 2], "finite"),
        ([0, 1j], [1, 2], "real values"),
        ([0, 1], [1j, 2], "real values"),
        ([0, 1], ["a", "b"], "could not convert"),
    ],
)
def test_bad_data_are_value_errors(cls, x, y, words):
    with pytest.raises(ValueError, match=words):
        cls(x, y)


@BOTH
def test_bad_calls_raise_what_scipy_raises(cls):
    s = cls(X, Y)
    for kind, call in [
        (ValueError, lambda: s(1, -1)),
        (ValueError, lambda: s("a")),
        (ValueError, lambda: s.integrate(np.nan, 1)),
        (TypeError, lambda: s.integrate([0], [1])),
        (TypeError, lambda: s.derivative(1.5)),
        (TypeError, lambda: s.solve([1, 2])),
        (TypeError, lambda: cls(X, Y, axis=0.0)),
    ]:
        with pytest.raises(kind):
            call()


def test_any_array_like_is_taken_and_copied():
    x, y = np.arange(4.0), np.array([0.0, 1, 4, 9])
    s = Spline(x, y)
    x[:], y[:] = 0, 0
    squares = np.array([0, 1, 4, 9])
    for other in (
        s,
        Spline(range(4), tuple(map(Fraction, squares.tolist()))),
        Spline(np.arange(4, dtype="u1"), squares.astype(">f4")),
        Spline(np.arange(4).astype("M8[D]"), np.repeat(squares, 2)[::2]),
    ):
        assert_array_equal(other([0.5, 3]), [0.25, 9])
    unaligned = np.frombuffer(b"\0" + np.arange(4.0).tobytes(), offset=1)
    assert_array_equal(Spline(unaligned, unaligned)(unaligned), unaligned)
    assert_array_equal(s(np.arange(4).reshape(2, 2).T), [[0, 4], [1, 9]])


@pytest.mark.parametrize("extrapolate", [True, False, "constant", "periodic"])
def test_a_batch_gives_the_bits_of_single_points(extrapolate):
    s = Spline(X, Y, extrapolate=extrapolate)
    points = np.r_[np.linspace(-2, 10, 3001), X, np.nan, np.inf, -np.inf]
    assert_array_equal(s(points), [s(point) for point in points])


def test_extrapolation():
    s = Spline([0, 1, 2, 3], [0, 1, 4, 9])
    assert_array_equal(s([-1, 4, np.inf, np.nan]), [0, 15, np.inf, np.nan])
    assert_array_equal(s([-1, 4], extrapolate="constant"), [0, 9])
    assert_array_equal(s([3, 4, -1], extrapolate="periodic"), [0, 1, 4])
    assert s.integrate(3, 4) == 12 and s(4, 1) == 6 and s(4, 2) == 0
    s.extrapolate = False
    assert_array_equal(s([-1, 0, 3, 4]), [np.nan, 0, 9, np.nan])
    with pytest.raises(ValueError, match="4.0 is outside the data"):
        s([1, 4], extrapolate="error")
    with pytest.raises(ValueError, match="cannot be 'cubic'"):
        s(1, extrapolate="cubic")
    assert Spline(X, Y, extrapolate="periodic").antiderivative().extrapolate is False


@pytest.mark.parametrize("order", [-3, -2, -1, 0, 1, 2, 3, 4])
def test_without_shapes_it_is_the_cubic_spline(order):
    ours = Spline(X, Y, extrapolate=False, shape="none", ends="natural").derivative(order)
    theirs = CubicSpline(X, Y, bc_type="natural", extrapolate=False).derivative(order)
    at = np.linspace(0, 8, 57)
    for times in range(4):
        a, b = ours.antiderivative(times), theirs.antiderivative(times)
        assert_allclose(a(at), b(at), atol=1e-11)
        assert_allclose(a.integrate(0.3, 6), b.integrate(0.3, 6), atol=1e-11)
        assert_allclose(a.solve(0.7), np.sort(b.solve(0.7)), atol=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_wild_data_keep_their_shape_and_their_calculus(seed):
    x, y = wild(seed)
    s = Spline(x, y)
    assert_array_equal(s(x), y)
    grid = np.linspace(x[:-1], x[1:], 400)
    assert (np.diff(s(grid), axis=0) * np.sign(np.diff(y)) >= -1e-13).all()
    assert all(joint.smoothness == "C1" for joint in s.joints)
    pieces = [quad(s, a, b, epsabs=1e-11, limit=200)[0] for a, b in zip(x, x[1:], strict=False)]
    assert_allclose(s.antiderivative()(x[1:]), np.cumsum(pieces), rtol=1e-7, atol=1e-8)
    for order in (-2, -1, 0, 1, 2):
        f = s.derivative(order)
        values = f(grid[1:-1])
        level = np.quantile(values, 0.4) + 1e-7
        roots = f.solve(level, discontinuity=False, extrapolate=False)
        assert_allclose(f(roots), level, atol=1e-9 * max(1, abs(values).max()))
        assert (np.diff(roots) > 0).all()
        for k, i in np.argwhere(np.diff(np.sign(values - level), axis=0)):
            assert ((grid[k + 1, i] <= roots) & (roots <= grid[k + 2, i])).any()


def test_roots_at_knots_on_level_runs_and_outside():
    s = Spline([0, 1, 2, 3, 4, 5], [-1, 0, 0, 0, 2, 0], extrapolate=False)
    assert_array_equal(s.roots(), [1, np.nan, 2, np.nan, 3, 5])
    assert_array_equal(s.solve(2), [4])
    assert_array_equal(s.derivative().roots(), [1, np.nan, 2, np.nan, 3, 4])
    line = Spline([0, 1], [1, 2])
    assert line.roots().tolist() == [-1] and line.roots(extrapolate=False).size == 0
    assert line.antiderivative().roots().tolist() == [-2, 0]
    assert line.solve(np.nan).size == 0
    corner = Spline([-2, -1, 0, 1, 2], [2, 1, 0, 1, 2], shape="convex").derivative()
    assert corner.roots().tolist() == [0] and corner.roots(discontinuity=False).size == 0
    wave = Spline(np.linspace(-2, 2, 9), np.tanh(np.linspace(-2, 2, 9)))
    assert wave.derivative(2).solve(0, extrapolate=False).tolist().count(0) == 1


def test_the_default_has_no_corner_but_auto_may():
    x, y = [0, 1, 2, 3, 4], [0, 0, 0, 1, 2]
    assert Spline(x, y).shapes == ("non-negative", "increasing")
    assert Spline(x, y)(2, 1) == 0
    auto = Spline(x, y, shape="auto")
    assert "convex" in auto.shapes and auto.joints[0][:2] == (2, "C0")


def test_the_options_of_fit():
    assert Spline(X, Y, smooth="c1").smoothness == "C1"
    assert Spline(X, Y, shape="positive").shapes == ("non-negative",)
    assert Spline(X, Y, shape="none", ends=(2, None))(0, 1) == 2
    assert_array_equal(Spline(X, Y, shape=[], slopes=X)(X, 1), X)
    assert set(Spline(X, Y, shape="none", parameters={"alpha": 2}).parameters["alpha"]) == {2}
    assert {Spline(X, X**2 + 1, scheme=name, shape="none").scheme for name in knotary.SCHEMES} == {
        *knotary.SCHEMES
    }
    fenced = Spline(X, Y, shape="none", bounds=(0, 4.2))
    assert fenced.bounds == (0, 4.2) and fenced(np.linspace(0, 8, 999)).max() <= 4.2
    ring = Spline([0, 1, 2, 4], [1, 2, 0, 1], ends="periodic")
    assert ring(5.5) == ring(1.5) and ring(4, 1, False) == ring(0, 1)
    gaps = Spline([0, 1, 2], np.ma.masked_equal([[0, 5], [1, 99], [4, 1]], 99), skip_missing=True)
    assert gaps(1.5).tolist() == [2.25, 2]
    assert gaps.shapes == ("non-negative", "monotone", "convex")
    assert Spline(X, X**3).inverse([[27]]).tolist() == [[3]]
    assert_allclose(Spline(X, (X - 4) ** 3, shape="none").inflections(), [4])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": "convex"}, r"not convex at the indices \[2, 3, 4\]"),
        ({"shape": "round"}, "`shape` cannot be"),
        ({"smooth": "c3"}, "`smooth` cannot be"),
        ({"ends": "loose"}, "`ends` cannot be"),
        ({"ends": "periodic"}, "equal"),
        ({"scheme": "akima"}, "akima"),
        ({"parameters": {"zeta": 1}}, "no parameter `zeta`"),
        ({"parameters": {"alpha": np.nan}}, "not a finite"),
        ({"bounds": (1, None)}, "below the lower bound"),
        ({"slopes": [1]}, "must be identical"),
    ],
)
def test_bad_options_say_why(options, words):
    with pytest.raises(ValueError, match=words):
        Spline(X, Y, **options)


def test_a_lost_shape_is_a_warning():
    with pytest.warns(knotary.ShapeWarning, match="could not keep"):
        Spline([0, 1], [0, 1], slopes=[9, 9], scheme="hermite")


def test_control():
    fixed = {"alpha": 2, "beta": 1}
    s = Spline([0, 1], [3, 6], slopes=[-1, 2], scheme="karim-2014", parameters=fixed)
    assert s.control(0.5, value=4.25).parameters["gamma"].tolist() == [7]
    assert s(0.5) == 4
    with pytest.raises(ValueError, match=r"gamma gives \[4, 4.5\)"):
        s.control(0.5, value=4.5, vary="gamma")
    assert_allclose(s.control(0.5, slope=3.5)(0.5, 1), 3.5)
    assert_allclose(s.control(0.6, bend="inflection")(0.6, 2), 0, atol=1e-12)
    square = Spline(X, X**2)
    steered = square.control(2.5, value=6.4)
    assert_allclose(steered([1.5, 2.5]), [2.25, 6.4])
    assert steered.shapes == square.shapes
    assert steered.joints == ((2, "C1", "control"), (3, "C1", "control"))
    step = Spline([0, 1], [0, 1], slopes=[9, 9])
    with pytest.warns(knotary.ShapeWarning, match="no longer increasing"):
        assert "increasing" not in step.control(0.5, slope=-1).shapes


class Labelled(Spline):
    pass


@pytest.mark.parametrize("order", [0, 1, -2])
@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_copies_are_equal_to_the_bit(order, clone):
    s = Labelled(X, [Y, X**2], axis=1, extrapolate="constant").derivative(order)
    s.label = "mine"
    twin, at = clone(s), np.linspace(-1, 9, 101)
    assert_array_equal(twin(at), s(at), strict=True)
    assert (type(twin), twin.label, repr(twin)) == (Labelled, "mine", repr(s))


def test_saved_curves_are_proved_again():
    s = Spline(X, Y)
    assert_array_equal(Spline.from_json(s.to_json())([2.5, 9]), s([2.5, 9]))
    with pytest.raises(ValueError, match="is not convex"):
        Spline.from_json(json.dumps(json.loads(s.to_json()) | {"shapes": ["convex"]}))
