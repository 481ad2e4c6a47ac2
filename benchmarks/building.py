"""The time to build a wheel from a clean clone, for each git revision given."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import print_table

ROOT = Path(__file__).resolve().parent.parent


def build(revision: str) -> tuple[float, float]:
    """Seconds on the clock, and of CPU time. setuptools and Cython must be installed."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "-q", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "-q", revision], cwd=folder, check=True)
        command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "--no-build-isolation"]
        start = os.times()
        subprocess.run([*command, "."], cwd=folder, check=True)
        _, _, user, system, elapsed = (b - a for a, b in zip(start, os.times(), strict=True))
    return elapsed, user + system


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revisions", nargs="+")
    revisions = parser.parse_args().revisions
    rows = ([revision, *(f"{t:.0f}" for t in build(revision))] for revision in revisions)
    print_table(["revision", "seconds", "CPU seconds"], rows)
