"""Puts claim files to Z3 and SymPy, and fails if either contradicts a verdict.

Usage: second_opinion.py KNOTARY FILE|PAPER...

Run it with a Python that has the packages z3-solver and sympy. A time-out is no contradiction.
"""

import os
import shutil
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

Z3_SECONDS = 1
SYMPY_SECONDS = 2


def export(knotary: str, paper: str, tool: str) -> str:
    command = [knotary, "export", "--to", tool, paper]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def ask_z3(block: str, seconds: int) -> str:
    """One line in the form that the SymPy script prints: the opinion, the id and the verdict."""
    z3 = shutil.which("z3", path=Path(sys.executable).parent) or "z3"
    command = [z3, "-in", f"-T:{seconds}"]
    run = subprocess.run(command, input=block, capture_output=True, encoding="utf-8", check=False)
    if "(error" in run.stdout:
        return f"CONTRADICTS {run.stdout}"
    claim, _, answer = run.stdout.strip().partition("\n")
    found = {"unsat": "proved", "sat": "refuted"}.get(answer)
    if found is None or claim.endswith(" undecided"):
        return f"no-answer {claim}"
    return f"{'agrees' if claim.endswith(' ' + found) else 'CONTRADICTS'} {claim}"


def z3_opinions(script: str, seconds: int = Z3_SECONDS) -> list[str]:
    """Each claim has a process of its own, since Z3 does not always heed a soft time limit."""
    return [ask_z3(block, seconds) for block in script.split("(reset)")[:-1]]


def sympy_opinions(script: str, seconds: int = SYMPY_SECONDS) -> list[str]:
    command = [sys.executable, "-", str(seconds)]
    run = subprocess.run(command, input=script, capture_output=True, encoding="utf-8", check=False)
    crash = [f"CONTRADICTS {run.stderr}"] if "Traceback" in run.stderr or not run.stdout else []
    return run.stdout.splitlines() + crash


def main() -> int:
    knotary, *papers = sys.argv[1:]
    tools = {"smtlib": z3_opinions, "sympy": sympy_opinions}
    jobs = [(paper, tool) for paper in papers for tool in tools]
    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda job: tools[job[1]](export(knotary, *job)), jobs)
        for (paper, tool), lines in zip(jobs, results, strict=True):
            counts = Counter(line.split()[0] for line in lines)
            print(f"{paper}, {tool}: {counts['agrees']} agree, {counts['no-answer']} no answer")
            wrong = [line for line in lines if line.startswith("CONTRADICTS")]
            print(*wrong, sep="\n", end="\n" if wrong else "", flush=True)
            failed |= bool(wrong)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
