"""Seeded integer programs, as `dimod.cqm_to_bqm` writes them, and their optima by HiGHS."""

import itertools

import dimod
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.penalties import add_equation, disguised


def as_bqm(costs, tops, matrix, senses, limits, penalty):
    """Minimise costs'y over integers 0 <= y <= tops, with a row of the matrix for each limit."""
    numbers = [
        dimod.Binary(j) if top == 1 else dimod.Integer(j, upper_bound=top)
        for j, top in enumerate(tops)
    ]

    def total(row):
        return dimod.quicksum(float(a) * y for a, y in zip(row, numbers, strict=True) if a)

    cqm = dimod.CQM()
    cqm.set_objective(total(costs))
    for k, (row, sense, limit) in enumerate(zip(matrix, senses, limits, strict=True)):
        cqm.add_constraint(total(row), sense, int(limit), label=f"row {k}")
    return dimod.cqm_to_bqm(cqm, penalty)[0]


def optimum(costs, tops, matrix, senses, limits):
    senses = np.array(senses)
    rows = LinearConstraint(
        matrix, np.where(senses == "<=", -np.inf, limits), np.where(senses == ">=", np.inf, limits)
    )
    found = milp(
        costs, constraints=rows, integrality=1, bounds=Bounds(0, tops), options={"mip_rel_gap": 0}
    )
    return costs @ found.x.round()


def random_program(size, rows, seed, *, top=1, whole_costs=True, length=8):
    """Overlapping inequalities of both senses and an equality, which one random point keeps."""
    rng = np.random.default_rng(seed)
    tops = rng.integers(1, top + 1, size)
    matrix = np.zeros((rows, size), int)
    for row in matrix:
        row[rng.choice(size, length, replace=False)] = rng.choice([-7, -2, 1, 3, 4, 5, 9], length)
    senses = ["==", *rng.choice(["<=", ">="], rows - 1).tolist()]
    spare = rng.integers(0, 4, rows) * [{"==": 0, "<=": 1, ">=": -1}[sense] for sense in senses]
    costs = rng.integers(1, 20, size) if whole_costs else rng.uniform(1, 20, size)
    costs = costs * rng.choice([-1, 1], size)
    return costs, tops, matrix, senses, matrix @ rng.integers(0, tops + 1) + spare


def one_machine(jobs, seed, horizon=30):
    """Start times in binary, and for each pair of jobs a bit that says which comes first."""
    rng = np.random.default_rng(seed)
    lengths, pairs = rng.integers(2, 6, jobs), list(itertools.combinations(range(jobs), 2))
    matrix, limits, wide = np.zeros((2 * len(pairs), jobs + len(pairs)), int), [], horizon + 6
    for k, (a, b) in enumerate(pairs):
        matrix[2 * k, [a, b, jobs + k]] = 1, -1, wide
        matrix[2 * k + 1, [a, b, jobs + k]] = -1, 1, -wide
        limits += [wide - lengths[a], -lengths[b]]
    costs = np.r_[rng.integers(1, 9, jobs), np.zeros(len(pairs))]
    return costs, [horizon] * jobs + [1] * len(pairs), matrix, ["<="] * len(limits), limits


def transport(sources, sinks, seed):
    """Whole amounts on every route, which meet each demand and stay within each supply."""
    rng = np.random.default_rng(seed)
    routes = sources * sinks
    matrix = np.r_[
        np.tile(np.eye(sinks, dtype=int), sources), np.eye(sources, dtype=int).repeat(sinks, 1)
    ]
    limits = matrix @ rng.integers(0, 6, routes) + np.r_[[0] * sinks, [3] * sources]
    senses = ["=="] * sinks + ["<="] * sources
    return rng.integers(1, 30, routes), [10] * routes, matrix, senses, limits


def small_program(seed):
    """Overlapping squares, often too weak or impossible to meet, and whether sums are exact."""
    rng = np.random.default_rng(seed)
    exact = seed % 3 > 0
    bqm, bits = dimod.BQM("BINARY"), itertools.count()

    def number(*choices):
        return [(next(bits), place) for place in choices[rng.integers(len(choices))]]

    def cost():
        return float(rng.integers(-3, 4)) if exact else rng.choice([0.1, rng.uniform(-3, 3)])

    numbers = [number([1], [1], [1, 2], [1, 1]) for _ in range(4)]
    for digits in numbers:
        price = cost()
        bqm.add_linear_from((bit, price * place) for bit, place in digits)
    for _ in range(2):
        terms = number([], [1, 2], [1, 2, 2], [1, 2, 3], [1, 3])
        for digits, factor in zip(numbers, rng.choice([0, 1, 1, -1, 2, 3], 4), strict=True):
            terms += [(bit, factor * place) for bit, place in digits if factor]
        penalty = rng.choice([1, 2, 5, 40, 1e10]) * (1 if exact else rng.uniform(0.5, 2))
        add_equation(bqm, terms, rng.choice([-1, 1, 2.5, 3, 6, 30]), penalty)
    for _ in range(rng.integers(3)):
        bqm.add_quadratic(*rng.choice(bqm.num_variables, 2, replace=False).tolist(), cost())
    return disguised(bqm, seed), exact


def rings(side):
    """Cover a square lattice with closed paths: a count of bonds, and products for their corners.

    After Micheletti, Hauke and Faccioli (2021). For an even side the minimum is 0.
    """
    sites = list(itertools.product(range(side), repeat=2))
    bonds = [
        (a, b) for a, b in itertools.combinations(sites, 2) if np.hypot(*np.subtract(a, b)) == 1
    ]
    bqm = dimod.BQM("BINARY")
    add_equation(bqm, ((bond, 1) for bond in bonds), side * side, 1)
    for site in sites:
        meeting = itertools.combinations([bond for bond in bonds if site in bond], 2)
        corners = [(a, b) for a, b in meeting if (a[0][0] == a[1][0]) != (b[0][0] == b[1][0])]
        for a, b in corners:
            bqm.add_linear((a, b), 3)
            bqm.add_quadratic_from([(a, b, 1), (a, (a, b), -2), (b, (a, b), -2)])
        for first, second in itertools.combinations(corners, 2):
            bqm.add_quadratic(first, second, bool({*first} & {*second}))
    return bqm
