import subprocess
import sys

import pytest

SCRIPT = """
import os, resource, sys
import dimod, numpy as np
from fasthare_ocean import reduce_bqm

rows, columns = np.triu_indices(400, 1)
couplers = rows, columns, np.random.default_rng(0).normal(size=len(rows))
bqm = dimod.BQM.from_numpy_vectors(np.ones(400), couplers, 0, "SPIN")
for megabytes in range(2, 30, 2):
    if os.fork() == 0:
        with open("/proc/self/statm") as status:
            limit = int(status.read().split()[0]) * resource.getpagesize() + (megabytes << 20)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        try:
            reduce_bqm(bqm, sys.argv[1:])
        except MemoryError:
            os._exit(3)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_running_out_of_memory_raises():
    codes = subprocess.check_output([sys.executable, "-c", SCRIPT, "roof", "convex"], text=True)
    assert set(codes.split()) - {"0"} == {"3"}
