"""Times SciPy's PchipInterpolator for the benchmark, which starts this script.

Arguments: the least number of runs, the number of knots, and the number of points.
Standard input holds x, y and the points as little-endian doubles. The output is the
best time in seconds: to evaluate the points, or to fit if there are none.
"""

import sys
import time
import timeit

import numpy as np
from scipy.interpolate import PchipInterpolator


def main() -> None:
    runs, knots, count = (int(argument) for argument in sys.argv[1:])
    numbers = np.frombuffer(sys.stdin.buffer.read(), dtype="<f8").copy()
    x, y, points = np.split(numbers, [knots, 2 * knots])
    curve = PchipInterpolator(x, y)

    def work() -> object:
        return curve(points) if count else PchipInterpolator(x, y)

    times: list[float] = []
    start = time.perf_counter()
    while len(times) < runs or time.perf_counter() - start < 1:
        times.append(timeit.timeit(work, timer=time.thread_time, number=1))
    print(min(times))


if __name__ == "__main__":
    main()
