"""Seeded models with every kind of variable, bound, coefficient and sense, and their optima."""

import math
from itertools import combinations

import dimod
import numpy as np

NUMBERS = {
    "small": lambda rng: int(rng.integers(-3, 4)),
    "whole": lambda rng: int(rng.integers(-40, 41)),
    "even": lambda rng: 6 * int(rng.integers(-4, 5)),
    "decimal": lambda rng: int(rng.integers(-40, 41)) / 10 ** int(rng.integers(1, 3)),
    "thirds": lambda rng: int(rng.integers(-7, 8)) / 3,
    "real": lambda rng: float(rng.normal()),
    "large": lambda rng: int(rng.integers(-9, 10)) * 10 ** int(rng.integers(0, 10)),
    "spread": lambda rng: float(rng.normal()) * 10.0 ** int(rng.integers(-6, 10)),
}
EXACT = ("small", "whole", "even", "decimal", "thirds")


def random_cqm(seed, rows=EXACT, costs=(*EXACT, "real"), most=5):
    rng, cqm, state = np.random.default_rng(seed), dimod.CQM(), {}
    for v in [f"v{k}" if k % 2 else (k, "v") for k in range(rng.integers(1, most + 1))]:
        kind = str(rng.choice(["BINARY", "BINARY", "SPIN", "INTEGER"]))
        low = int(rng.choice([0, 0, -3, 2, -1000]))
        high = low + int(rng.choice([0, 1, 2, 3, 5]))
        bounds = {"lower_bound": low, "upper_bound": high} if kind == "INTEGER" else {}
        cqm.add_variable(kind, v, **bounds)
        state[v] = int(rng.choice({"B": [0, 1], "S": [-1, 1], "I": range(low, high + 1)}[kind[0]]))
    if rng.random() < 0.25:
        cqm.add_discrete(["a", "b", "c"], label="choice")
        state |= {"a": 0, "b": 1, "c": 0}
    variables, number = list(state), NUMBERS[rng.choice(costs)]
    terms = [(v, number(rng)) for v in variables] + [(number(rng),)]
    if rng.random() < 0.5:
        terms += [(u, v, number(rng)) for u, v in combinations(variables, 2) if rng.random() < 0.5]
        terms += [(v, v, number(rng)) for v in variables if cqm.vartype(v) is dimod.INTEGER]
    cqm.set_objective(terms)

    for row in range(rng.integers(0, 5)):
        if row == 0 or rng.random() < 0.8:  # or else the same terms again
            number = NUMBERS[rng.choice(rows)]
            terms = [(v, number(rng)) for v in variables if rng.random() < 0.7]
        factor, offset = int(rng.choice([1, 1, -1, 2])), number(rng) * (rng.random() < 0.3)
        sense = str(rng.choice(["<=", ">=", "=="]))
        rhs = factor * sum(bias * state[v] for v, bias in terms) + offset
        rhs += number(rng) * (rng.random() < (0.15 if sense == "==" else 0.6))
        soft = {}
        if rng.random() < 0.25:
            has_integers = any(cqm.vartype(v) is dimod.INTEGER for v, _ in terms)
            growth = "linear" if has_integers or rng.random() < 0.5 else "quadratic"
            soft = {"weight": float(rng.choice([0.5, 1, 3, 0.7, 20])), "penalty": growth}
        lhs = [(v, factor * bias) for v, bias in terms] + [(offset,)]
        rhs = round(rhs, 11) if abs(rhs) < 1e-11 else rhs
        cqm.add_constraint(lhs, sense, rhs, label=("row", row) if row % 2 else f"r{row}", **soft)
    return cqm


def random_dqm(seed):
    rng, dqm = np.random.default_rng(seed), dimod.DQM()
    number = NUMBERS[rng.choice([*EXACT, "real"])]
    for v in "abcd"[: rng.integers(1, 5)]:
        dqm.add_variable(int(rng.integers(1, 5)), v)
        dqm.set_linear(v, [number(rng) for _ in range(dqm.num_cases(v))])
    for u, v in combinations(dqm.variables, 2):
        for _ in range(rng.integers(0, 8)):
            cases = rng.integers(dqm.num_cases(u)), rng.integers(dqm.num_cases(v))
            dqm.set_quadratic_case(u, cases[0], v, cases[1], number(rng))
    dqm.offset = number(rng)
    return dqm


def random_polynomial(seed):
    rng = np.random.default_rng(seed)
    number, size = NUMBERS[rng.choice([*EXACT, "real"])], int(rng.integers(1, 8))
    terms = {("x0",): number(rng)}
    for _ in range(rng.integers(1, 9)):
        term = rng.choice(size, rng.integers(0, size + 1), replace=False)
        terms[tuple(f"x{v}" for v in term)] = number(rng)
    return dimod.BinaryPolynomial(terms, str(rng.choice(["SPIN", "BINARY"])))


def all_states(model):
    """From dimod's exact solvers. Its default tolerance would let large whole constraints break."""
    if isinstance(model, dimod.DQM):
        return dimod.ExactDQMSolver().sample_dqm(model)
    if isinstance(model, dimod.BinaryPolynomial):
        return dimod.ExactPolySolver().sample_poly(model)
    return dimod.ExactCQMSolver().sample_cqm(model, rtol=1e-13)


def optimum(model):
    """The least energy of a feasible state, which is infinite if there is none."""
    record = all_states(model).record
    is_feasible = record.is_feasible if "is_feasible" in record.dtype.names else slice(None)
    return float(record.energy[is_feasible].min(initial=math.inf))


def energy(model, sample):
    """Infinite if the state is not feasible."""
    if not isinstance(model, dimod.CQM):
        return float(model.energy(sample))
    row = dimod.SampleSet.from_samples_cqm(sample, model).first
    return float(row.energy) if row.is_feasible else math.inf
