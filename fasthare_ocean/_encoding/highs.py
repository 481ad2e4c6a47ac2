"""Solve a program whose objective is linear with HiGHS, in floats and to its tolerances."""

import math
import threading
from concurrent.futures import Future

import numpy as np
import scipy.optimize

from fasthare_ocean._encoding.matrices import hashes
from fasthare_ocean._encoding.program import Program

# At an effort of 1 it may search this many nodes, over the number of entries and variables.
NODE_WORK, FEWEST_NODES, MOST_NODES = 1e7, 50, 20_000
MOST_SECONDS = 30  # at an effort of 1, since nodes do not limit the work at the root
# Beyond these sizes its verdicts are not taken for proofs. It lets integers be off by a millionth,
# and has returned a false optimum for coefficients near a million.
SMALLEST_TERM, LARGEST_TERM, LARGEST_SUM, LARGEST_COST = 2.0**-8, 2.0**16, 2.0**30, 2.0**36


def solve(
    program: Program, step: float, tie: float, effort: float, seconds: float
) -> tuple[np.ndarray | None, float]:
    """Its best point, unchecked, and a lower bound, which is infinite if no point is feasible."""
    offset, costs, is_quadratic = program.costs()
    if is_quadratic.any() or program.is_squared.any() or not len(costs):
        return None, -math.inf
    unit = step or 1e4 * tie  # it stops at a gap of a millionth of this
    order = np.lexsort((program.lower, program.upper, hashes(program.matrix)))
    matrix, outcome = program.matrix[order], Future[scipy.optimize.OptimizeResult]()
    nodes = np.clip(NODE_WORK / (matrix.nnz + len(costs)), FEWEST_NODES, MOST_NODES) * effort
    seconds = min(seconds, MOST_SECONDS * effort)
    limits = {"node_limit": math.ceil(min(nodes, 2**30)), "time_limit": seconds, "mip_rel_gap": 0}
    problem = {
        "c": np.clip(costs / unit, -1e15, 1e15),
        "integrality": np.arange(len(costs)) < program.own,
        "bounds": (program.low, program.high),
        "constraints": (matrix, program.lower[order], program.upper[order]),
    }

    def work() -> None:
        try:
            outcome.set_result(scipy.optimize.milp(**problem, options=limits))
        except Exception as error:
            outcome.set_exception(error)

    # HiGHS does not hear Ctrl-C, so it gets a thread that can be left to reach its limit.
    threading.Thread(target=work, daemon=True).start()
    result = outcome.result()
    point = None if result.x is None else np.rint(result.x).clip(program.low, program.high)
    terms, values = abs(matrix), np.maximum(np.abs(program.low), np.abs(program.high))
    if (
        ((terms.data < SMALLEST_TERM) | (terms.data > LARGEST_TERM)).any()
        or (terms @ values > LARGEST_SUM).any()
        or np.abs(costs) @ values > LARGEST_COST * unit
    ):
        return point, -math.inf
    if result.status == 2 and "is infeasible" in result.message:
        return None, math.inf
    bound = result.mip_dual_bound
    return point, -math.inf if bound is None else bound * unit - (step or tie) / 2 + offset
