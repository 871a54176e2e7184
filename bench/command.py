"""Times `knotary fit` on a million rows beside pandas with SciPy, and prints Markdown.

The argument is the knotary binary. Both read the same CSV, fit it, and evaluate
101 points. A time is the least processor time of several runs; Python's own
start and imports are left out.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

ROWS = 1_000_000
RUNS = 7


def peer(path: Path) -> float:
    start = time.process_time()
    table = pd.read_csv(path)
    x, y = table["x"].to_numpy(), table["y"].to_numpy()
    PchipInterpolator(x, y)(np.linspace(x[0], x[-1], 101))
    return time.process_time() - start


def own(binary: str, path: Path) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = spent()
    subprocess.run([binary, "fit", path], check=True, capture_output=True)
    return spent() - start


def main() -> None:
    random = np.random.default_rng(1)
    x = np.cumsum(0.1 + random.random(ROWS))
    columns = {
        "Smooth": (x + 9 * np.sin(x / 10), "%.17g"),
        "Smooth, 6 decimals": (x + 9 * np.sin(x / 10), "%.6f"),
        "Rough": (np.cumsum(1e-6 + random.random(ROWS)), "%.17g"),
        "Noise": (random.standard_normal(ROWS), "%.17g"),
    }
    print("\nThe command on a CSV of 1e6 rows, in ms:\n")
    print("| Data | pandas with SciPy | `knotary fit` | Over the peers |")
    print("|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for name, (y, digits) in columns.items():
            np.savetxt(path, np.c_[x, y], digits, ",", header="x,y", comments="")
            theirs = min(peer(path) for _ in range(RUNS)) * 1e3
            ours = min(own(sys.argv[1], path) for _ in range(RUNS)) * 1e3
            print(f"| {name} | {theirs:.0f} | {ours:.0f} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    main()
