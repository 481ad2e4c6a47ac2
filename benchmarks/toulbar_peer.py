"""Read a QUBO as JSON, and print the CPU time in which toulbar2 proves its optimum, or null.

toulbar2 keeps its options and its timer in globals, so each model gets a process of its own.
"""

import json
import sys
import time

import pytoulbar2

linear, couplers, limit = json.load(sys.stdin)
network = pytoulbar2.CFN(resolution=7, vac=1)
for v, bias in enumerate(linear):
    network.AddVariable(f"x{v}", [0, 1])
    network.AddFunction([v], [0, bias])
for u, v, bias in couplers:
    network.AddFunction([u, v], [0, 0, 0, bias])
start = time.process_time()
try:
    network.Solve(timeLimit=limit)
    seconds = time.process_time() - start
except network.SolverOut:
    seconds = limit
print(json.dumps(seconds if seconds < 0.99 * limit else None))
