"""Times `knotary.Spline` beside SciPy's `PchipInterpolator`, both called from Python."""

import time
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

import knotary

KNOTS = 1000
POINTS = 1_000_000
ROUNDS = 15


def compare(name: str, work: Callable[[Any], object], sides: list[Any], calls: int = 1) -> None:
    """Prints the least processor time of each side. They take turns, so that load hits both."""

    def seconds(side: Any) -> float:
        return timeit.timeit(lambda: work(side), timer=time.process_time, number=calls) / calls

    ours, theirs = np.min([[seconds(side) for side in sides] for _ in range(ROUNDS)], axis=0)
    print(f"| {name} | {ours * 1e6:,.1f} | {theirs * 1e6:,.1f} | {theirs / ours:.1f} |")


def main() -> None:
    random = np.random.default_rng(1)
    x, y = np.cumsum(random.uniform(0.1, 1, (2, KNOTS)), axis=1)
    shuffled = random.uniform(x[0], x[-1], POINTS)
    rising, one = np.sort(shuffled), float(shuffled[0])
    classes: list[Any] = [knotary.Spline, PchipInterpolator]
    curves = [cls(x, y) for cls in classes]
    integrals = [curve.antiderivative() for curve in curves]
    print(f"| From Python, {KNOTS:,} knots | knotary, µs | SciPy, µs | Times SciPy |")
    print("|---|--:|--:|--:|")
    compare("1e6 sorted points", lambda s: s(rising), curves)
    compare("1e6 points in random order", lambda s: s(shuffled), curves)
    compare("One point", lambda s: s(one), curves, calls=10_000)
    compare("One point in a list", lambda s: s([one]), curves, calls=10_000)
    compare("Fit", lambda cls: cls(x, y), classes, calls=100)
    compare("Slopes at 1e6 sorted points", lambda s: s(rising, 1), curves)
    compare("Antiderivative at 1e6 sorted points", lambda s: s(rising), integrals)
    compare("Solve", lambda s: s.solve(y.mean()), curves, calls=10)


if __name__ == "__main__":
    main()
