"""How many cores this process may use. setup.py runs this file too, so it imports none of ours."""

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path


def usable_cores() -> int:
    """The least of what the affinity, a cgroup's quota and Python's own setting allow."""
    counts = [os.cpu_count(), getattr(os, "process_cpu_count", os.cpu_count)(), cgroup_quota()]
    if hasattr(os, "sched_getaffinity"):
        counts.append(len(os.sched_getaffinity(0)))
    with suppress(KeyError, ValueError):  # Python reads this only from 3.13 on
        counts.append(int(os.environ["PYTHON_CPU_COUNT"]))
    return min((count for count in counts if count and count > 0), default=1)


@cache
def cgroup_quota(root: Path = Path("/")) -> int | None:
    """The tightest on the process's groups and their parents, in whole cores."""
    quotas = []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
            group = Path(name.lstrip("/"))
            for folder in group, *group.parents:
                with suppress(OSError, ValueError):  # no such file, or "max"
                    place = root / "sys/fs/cgroup" / controllers / folder
                    quota, period = " ".join((place / f).read_text() for f in files).split()
                    quotas.append(math.ceil(int(quota) / int(period)))
    return min((quota for quota in quotas if quota > 0), default=None)
