"""Opens knotary's HTML report in headless Chromium, wide and narrow, and checks what it shows.

Usage: python3 tests/browser/check_report.py PATH/TO/knotary
Chromium is taken from $CHROMIUM or the PATH.
"""

import html
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
QUIET_BROWSER = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium() -> str:
    for name in (
        os.environ.get("CHROMIUM"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    ):
        if name and (path := shutil.which(name)):
            return path
    sys.exit("Chromium was not found: install it, or set CHROMIUM")


def results(knotary: str, folder: Path) -> list[str]:
    """The lines that harness.html writes, one for each check."""
    subprocess.run([knotary, "report", "--out", folder / "papers"], check=True)
    subprocess.run(
        [knotary, "report", HERE / "markup.toml", "--out", folder / "markup"],
        check=True,
    )
    harness = Path(shutil.copy(HERE / "harness.html", folder))
    command = [find_chromium(), *QUIET_BROWSER, f"--user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    command += ["--allow-file-access-from-files", "--dump-dom", harness.as_uri()]
    page = subprocess.run(command, check=True, capture_output=True, text=True, timeout=300)
    found = re.search(r'<pre id="results">(.*?)</pre>', page.stdout, re.DOTALL)
    return html.unescape(found.group(1)).splitlines() if found else []


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        lines = results(sys.argv[1], Path(folder))
    print("\n".join(lines))
    passed = lines[-1:] == ["ok done"] and all(line.startswith("ok ") for line in lines)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
