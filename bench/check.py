"""Times `knotary check` beside SymPy and Z3 on the same claims, and prints Markdown.

Usage, from the root of the repository: PYTHONPATH=.ci python bench/check.py KNOTARY
"""

import subprocess
import sys
import time
from collections.abc import Callable

from second_opinion import export, sympy_opinions, z3_opinions

FILES = ["tests/claims/abbas-2012-monotone-by-cell.toml", "tests/claims/edeo-2015-by-cell.toml"]
RUNS = 10
PEER_SECONDS = 20


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_check(knotary: str, files: list[str]) -> float:
    def check() -> None:
        subprocess.run([knotary, "check", *files], check=True, stdout=subprocess.DEVNULL)

    return min(seconds(check) for _ in range(RUNS))


def main() -> None:
    knotary = sys.argv[1]
    own, papers = best_check(knotary, FILES), best_check(knotary, [])
    scripts = {
        tool: [export(knotary, file, tool) for file in FILES] for tool in ("sympy", "smtlib")
    }
    sympy = seconds(lambda: [sympy_opinions(text, PEER_SECONDS) for text in scripts["sympy"]])
    z3 = seconds(lambda: [z3_opinions(text, PEER_SECONDS) for text in scripts["smtlib"]])
    print("Checking claims, in seconds:\n")
    print("| Files | knotary | SymPy | Z3 | Times the two |\n|---|--:|--:|--:|--:|")
    print(
        f"| Two papers, by cell | {own:.2f} | {sympy:.1f} | {z3:.1f} | {(sympy + z3) / own:.0f} |"
    )
    print(f"| The five built-in papers | {papers:.2f} | | | |\n")


if __name__ == "__main__":
    main()
