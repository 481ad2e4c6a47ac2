"""Time and memory at 1,000,000 variables against 100,000, with fields. Memory needs Linux."""

import argparse
import ctypes
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from common import KINDS, paper_model, print_table, race

from fasthare_ocean import reduce_bqm


def megabytes(field: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+) kB", status)[0]) * 1024 / 1e6


def extra_memory(call: partial) -> float:
    """The peak resident size during a call, less the size before it."""
    ctypes.CDLL(None).malloc_trim(0)  # or the call would reuse freed pages unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets this process's peak
    before = megabytes("VmRSS")
    call()
    return megabytes("VmHWM") - before


def rows() -> Iterator[list[str]]:
    for kind in (*KINDS, "star", "path"):
        models = [paper_model(kind, size, fields=True) for size in (100_000, 1_000_000)]
        for rules in "paper", "default":
            calls = [partial(reduce_bqm, bqm, rules) for bqm in models]
            memory = extra_memory(calls[1])
            small, large = race(*calls, rounds=3, patience=10)
            ratio = f"{large / small:.1f}x"
            yield [kind, rules, f"{small:.3f} s", f"{large:.2f} s", ratio, f"{memory:.0f} MB"]


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table(["model", "rules", "100,000", "1,000,000", "ratio", "beyond the model"], rows())
