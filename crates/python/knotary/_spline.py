"""A shape-preserving interpolant with the interface of SciPy's `PchipInterpolator`."""

import copy
import math
import operator
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, SupportsFloat, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _core, _sources
from ._arguments import Array, Extrapolate

_Self = TypeVar("_Self", bound="Spline")
_Pair = Sequence[float | None]

# The version of what `Spline.__getstate__` gives.
_PICKLE_FORMAT = 1


class ShapeWarning(UserWarning):
    """A curve lacks a shape or a bound that its data have, or that it had before."""


class Joint(NamedTuple):
    """A knot at which a curve is less smooth than elsewhere."""

    x: float
    smoothness: str
    """`"C0"` or `"C1"`."""
    cause: str
    """A `"flat"` or `"straight"` run ends, or an `"extremum"`, the `"scheme"` or `"control"`."""


class Spline:
    """A rational spline through points, which keeps their shape and certifies it.

    It stands in for `scipy.interpolate.PchipInterpolator`. On each interval it rises, falls or
    stays level as its two points do, and it is positive, convex or concave if the data are so
    throughout. Unlike PCHIP it is C2 where the shape allows, and outside the data it follows its
    end tangents.

    Parameters
    ----------
    x : array_like, shape (n,)
        Finite, strictly increasing knots.
    y : array_like, shape (..., n, ...)
        Finite real values. Each run along `axis` is a curve of its own.
    axis : int
        The axis of `y` that goes with `x`.
    extrapolate : bool, "periodic", "linear", "constant" or "error"
        Outside the data: the end tangent (`True` or `"linear"`), NaN (`False`), the curve over
        again, its end value, or a `ValueError`. By default `True`, or with periodic ends
        `"periodic"`. No shape is certified there.
    shape : str or sequence of str
        The shapes to keep, from those that `shapes` lists; or `"none"`; or `"auto"` for all that
        the data have. The default is `"auto"`, less any convexity that would force a corner.
    smooth : "c2" or "c1"
        With `"c1"` a point affects only its neighbourhood, as in PCHIP.
    scheme : str or path
        One of `knotary.SCHEMES`, or a claim file with a `[scheme]` table.
    parameters : mapping
        The scheme's parameters. The one that keeps the shape changes where it must.
    ends : "cubic", "parabola", "natural", "periodic", or a pair of slopes
        The end conditions. A slope that is `None` is estimated.
    slopes : array_like, shaped like `y`
        The slope at every knot. The curve is then C1.
    bounds : pair of float or None
        A lower and an upper bound that the curve must not pass.
    skip_missing : bool
        Whether to leave out points that are NaN or masked, for each curve by itself.

    Raises
    ------
    ValueError
        If the data are unusable, or lack a shape that was asked for.

    Examples
    --------
    >>> s = Spline([0, 1, 2, 3], [0, 1, 4, 9])
    >>> s([0.5, 2.5])
    array([0.25, 6.25])
    >>> s.shapes
    ('non-negative', 'increasing', 'convex')
    >>> s.solve(2.25)
    array([1.5])
    """

    x: Array
    """The knots."""
    axis: int
    """The axis of `y` that goes with `x`, counted from 0."""
    extrapolate: Extrapolate
    """What calls do outside the data, unless they say otherwise. It may be set."""

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        axis: SupportsIndex = 0,
        extrapolate: Extrapolate | None = None,
        *,
        shape: str | Iterable[str] | None = None,
        smooth: Literal["c1", "c2"] = "c2",
        scheme: _sources.Source | None = None,
        parameters: Mapping[str, SupportsFloat] | None = None,
        ends: Literal["cubic", "parabola", "natural", "periodic"] | _Pair | None = None,
        slopes: ArrayLike | None = None,
        bounds: _Pair | None = None,
        skip_missing: bool = False,
    ) -> None:
        knots, values, self.axis = _arguments.points(x, y, axis, skip_missing)
        given = None if slopes is None else _arguments.real("slopes", slopes)
        if given is not None and given.shape != values.shape:
            raise ValueError("The shapes of `y` and `slopes` must be identical.")
        chosen_ends = ends if ends is None or isinstance(ends, str) else _pair("ends", ends)
        if extrapolate is None:
            extrapolate = "periodic" if chosen_ends == "periodic" else True
        self.extrapolate = _arguments.extrapolation(extrapolate)
        low, high = (None, None) if bounds is None else _pair("bounds", bounds)
        names = shape.split(",") if isinstance(shape, str) else shape
        options = {
            "shape": None if names is None else [name.strip() for name in names],
            "smooth": smooth,
            "scheme": None if scheme is None else _sources.scheme(scheme),
            "parameters": [(name, float(value)) for name, value in (parameters or {}).items()],
            "ends": chosen_ends,
            "bounds": (-math.inf if low is None else low, math.inf if high is None else high),
            "skip_missing": bool(skip_missing),
        }
        self._curves, summaries = _core.fit(
            _arguments.rows(knots, 0),
            _arguments.rows(values, self.axis),
            None if given is None else _arguments.rows(given, self.axis),
            options,
        )
        self.x = knots[~np.isnan(knots)]
        self.x.flags.writeable = False
        self._columns: tuple[int, ...] = values.shape[: self.axis] + values.shape[self.axis + 1 :]
        self._smoothness: list[tuple[str | None, list[tuple[float, str, str]]]]
        self._smoothness = [(overall, joints) for overall, joints, _ in summaries]
        lost = dict.fromkeys(name for *_, names in summaries for name in names)
        _warn_of(lost, "the data are {}, but this scheme could not keep that")

    def __call__(
        self, x: ArrayLike, nu: int = 0, extrapolate: Extrapolate | None = None
    ) -> NDArray[np.float64]:
        """The values at `x`, or the derivatives of order `nu`.

        The result has the shape of `y`, with that of `x` in place of `axis`. At a knot a
        derivative is that from the right, and at the last knot that from the left.
        """
        curves = self._curves
        if nu != 0:
            if nu < 0:
                raise ValueError("Order of derivative cannot be negative")
            curves = curves.derivative(int(nu))
        if isinstance(x, float) and not self._columns:
            return np.array(curves.value(x, self._rule(extrapolate, x)))
        points = np.asarray(x, dtype=np.float64, order="C")
        if not points.flags.aligned:
            points = points.copy()
        values = np.empty(points.shape + self._columns)
        curves.evaluate(points, values, self._rule(extrapolate, points))
        if self.axis == 0:
            return values
        return np.moveaxis(values, range(points.ndim), range(self.axis, self.axis + points.ndim))

    def derivative(self: _Self, nu: SupportsIndex = 1) -> _Self:
        """The derivative of order `nu`, taken piece by piece. If `nu` < 0, an antiderivative."""
        order = operator.index(nu)
        derived = copy.copy(self)
        derived._curves = self._curves.derivative(order)
        if order < 0 and self.extrapolate == "periodic":
            derived.extrapolate = False
        return derived

    def antiderivative(self: _Self, nu: SupportsIndex = 1) -> _Self:
        """The antiderivative of order `nu` that is 0 at the first knot. If `nu` < 0, a derivative.

        That of a periodic spline is not periodic, so its `extrapolate` is `False`.
        """
        return Spline.derivative(self, -operator.index(nu))

    def integrate(
        self, a: float, b: float, extrapolate: Extrapolate | None = None
    ) -> NDArray[np.float64]:
        """The integral from `a` to `b`, in the shape of `y` without `axis`."""
        if math.isnan(a) or math.isnan(b):
            raise ValueError("Integral bounds not in order: one is NaN")
        integrals = self._curves.integrate(a, b, self._rule(extrapolate, (a, b)))
        return np.array(integrals, dtype=np.float64).reshape(self._columns)

    def solve(
        self, y: float = 0.0, discontinuity: bool = True, extrapolate: Extrapolate | None = None
    ) -> NDArray[Any]:
        """Every x at which the value is `y`, rising.

        An interval on which it is `y` throughout is listed as its start and then NaN. With
        `discontinuity`, a knot at which a derivative jumps across `y` counts too. For several
        curves the result is an array of objects, each the array of one curve's solutions.
        """
        found = self._curves.solve(float(y), bool(discontinuity), self._rule(extrapolate))
        return found[0] if not self._columns else self._of_each(found)

    def roots(
        self, discontinuity: bool = True, extrapolate: Extrapolate | None = None
    ) -> NDArray[Any]:
        """Every x at which the value is 0, as `solve` gives them."""
        return self.solve(0.0, discontinuity, extrapolate)

    def inverse(self, y: ArrayLike) -> NDArray[np.float64]:
        """The least x at which one increasing or decreasing curve takes each value of `y`."""
        levels = _arguments.real("y", y)
        return self._single("inverse").inverse(levels.flatten()).reshape(levels.shape)

    def inflections(self) -> NDArray[Any]:
        """The points at which the second derivative changes sign, laid out as by `solve`."""
        found = [np.array(own, dtype=np.float64) for own in self._fit("inflections").inflections()]
        return found[0] if not self._columns else self._of_each(found)

    def control(
        self: _Self,
        at: float,
        *,
        value: float | None = None,
        slope: float | None = None,
        bend: Literal["inflection", "convex", "concave"] | None = None,
        vary: str | None = None,
    ) -> _Self:
        """A new spline that takes a `value` or a `slope`, or has a `bend`, at the point `at`.

        One parameter changes, on the interval that holds the point: `vary`, or else the one with
        which the most shapes are kept. It is found exactly and then rounded. The knots' values and
        slopes stay, so the curve is C1 at that interval's ends.

        Raises `ValueError`, with the reachable range, if the target is out of reach. Gives a
        `ShapeWarning` if the new curve lacks a shape or a bound that this one has.

        >>> s = Spline([0, 1], [3, 6], slopes=[-1, 2], scheme="karim-2014", shape="none",
        ...            parameters={"alpha": 1.5, "beta": 0.5})
        >>> s.control(0.5, value=4).parameters["gamma"]
        array([2.])
        """
        if [value, slope, bend].count(None) != 2:
            raise TypeError("give exactly one of `value`, `slope` and `bend`")
        if bend not in (None, "inflection", "convex", "concave"):
            raise ValueError(f"`bend` cannot be {bend!r}: choose inflection, convex or concave")
        target = bend or ("slope" if value is None else "value")
        level = value or slope or 0.0
        request = {"at": float(at), "target": target, "level": float(level), "vary": vary}
        steered = copy.copy(self)
        steered._curves, i = self._single("control").control(request)
        (overall, joints), knots = self._smoothness[0], self._curves.knots().tolist()
        if overall == "C2":
            ends = {knot: (knot, "C1", "control") for knot in knots[1:-1][max(i - 1, 0) : i + 1]}
            joints = sorted((ends | {joint[0]: joint for joint in joints}).values())
        steered._smoothness = [(overall, joints)]
        lost = [name for name in self.shapes if name not in steered.shapes]
        lost += ["within its bounds"] * (steered.bounds != self.bounds)
        _warn_of(lost, "the steered curve is no longer {}")
        return steered

    @property
    def shapes(self) -> tuple[str, ...]:
        """The shapes that are proved for every curve, from the first knot to the last.

        They are from "positive", "non-negative", "negative", "non-positive", "increasing",
        "decreasing", "monotone" (on each interval), "convex" and "concave". A derivative or an
        antiderivative has none.
        """
        each = self._curves.shapes() if self._curves.orders() == (0, 0) else []
        implied = [{*own, *(_WEAKER.get(name, name) for name in own)} for own in each]
        names = dict.fromkeys(n for own in each[:1] for s in own for n in (s, _WEAKER.get(s, s)))
        shared = [name for name in names if all(name in own for own in implied)]
        return tuple(name for name in shared if name not in map(_WEAKER.get, shared))

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        """The lower and the upper bound that are proved, as they were asked for."""
        each = self._curves.bounds() if self._curves.orders() == (0, 0) else []
        return (each[0][0], each[0][1]) if each else (None, None)

    @property
    def smoothness(self) -> str | None:
        """The fit's smoothness away from `joints`, such as "C2". `None` for a loaded curve."""
        return min((overall for overall, _ in self._smoothness if overall), default=None)

    @property
    def joints(self) -> tuple[Joint, ...]:
        """The knots at which some fitted curve is less smooth, rising."""
        return tuple(sorted({Joint(*joint) for _, own in self._smoothness for joint in own}))

    @property
    def scheme(self) -> str | None:
        """The scheme's name."""
        return self._curves.scheme()

    @property
    def parameters(self) -> dict[str, NDArray[np.float64]]:
        """Each of the scheme's parameters on each interval, or `{}` for several curves."""
        return {} if self._columns else dict(self._curves.parameters())

    def to_json(self) -> str:
        """One curve as `knotary fit --save` writes it, and as `knotary eval` reads it."""
        return self._single("to_json").to_json(self._rule(None))[0]

    @classmethod
    def from_json(cls: type[_Self], text: str) -> _Self:
        """Reads a saved curve, and proves its shapes again."""
        spline = cls.__new__(cls)
        spline._curves, rule = _core.Curves.from_json([text])
        spline.extrapolate = True if rule == "linear" else _arguments.extrapolation(rule)
        spline.x, spline.axis = spline._curves.knots(), 0
        spline.x.flags.writeable = False
        spline._columns, spline._smoothness = (), [(None, [])]
        return spline

    def __repr__(self) -> str:
        several = f", curves of shape {self._columns}" if self._columns else ""
        down, up = self._curves.orders()
        facts = [f"derivative {down}"] * (down > 0) + [f"antiderivative {up}"] * (up > 0)
        facts = facts or [*filter(None, [self.smoothness]), *self.shapes]
        return f"<{type(self).__name__}: {', '.join([f'{len(self.x)} knots{several}', *facts])}>"

    def __copy__(self: _Self) -> _Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        twin = memo[id(self)] = copy.copy(self)
        # These two never change.
        memo.update({id(self._curves): self._curves, id(self.x): self.x})
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        saved = (_PICKLE_FORMAT, self._curves.to_json("error"), *self._curves.orders())
        return vars(self) | {"_curves": saved}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["_curves"][0] != _PICKLE_FORMAT:
            raise ValueError("this spline was pickled by a later version of knotary")
        _, texts, down, up = state["_curves"]
        curves = _core.Curves.from_json(texts)[0].derivative(down).derivative(-up)
        vars(self).update(state, _curves=curves)
        self.x.flags.writeable = False

    def _rule(self, choice: Extrapolate | None, points: ArrayLike = ()) -> str:
        """The native name of an extrapolation, which must allow the `points`."""
        if choice is None:
            choice = self.extrapolate
        if choice is True:
            return "linear"
        chosen = _arguments.extrapolation(choice)
        if chosen == "error":
            array, first, last = np.asarray(points), self.x[0], self.x[-1]
            for point in array[(array < first) | (array > last)][:1]:
                raise ValueError(f"{point} is outside the data, which run from {first} to {last}")
        return chosen if isinstance(chosen, str) else "linear" if chosen else "error"

    def _of_each(self, arrays: list[Array]) -> NDArray[Any]:
        objects = np.empty(len(arrays), dtype=object)
        for k, array in enumerate(arrays):
            objects[k] = array
        return objects.reshape(self._columns)

    def _fit(self, method: str) -> _core.Curves:
        if self._curves.orders() != (0, 0):
            raise ValueError(f"`{method}` needs the fitted spline, not one derived from it")
        return self._curves

    def _single(self, method: str) -> _core.Curves:
        if self._columns:
            raise ValueError(f"`{method}` needs a spline with one-dimensional `y`")
        return self._fit(method)


# What each of these shapes implies.
_WEAKER = {
    "positive": "non-negative",
    "negative": "non-positive",
    "increasing": "monotone",
    "decreasing": "monotone",
}


def _pair(name: str, pair: _Pair) -> tuple[float | None, float | None]:
    if len(pair) != 2:
        raise ValueError(f"`{name}` must be a pair, of numbers or None")
    first, last = (None if number is None else float(number) for number in pair)
    return first, last


def _warn_of(lost: Iterable[str], sentence: str) -> None:
    if names := " and ".join(lost):
        warnings.warn(sentence.format(names), ShapeWarning, stacklevel=3)
