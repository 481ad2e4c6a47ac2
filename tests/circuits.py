"""Seeded models that are made of clauses and gates."""

import itertools

import dimod
import numpy as np


def random_clauses(variables, count, seed, planted=False):
    """Three pairs of a variable and the value that satisfies it, for each clause."""
    rng = np.random.default_rng(seed)
    solution, clauses = rng.integers(0, 2, variables), []
    while len(clauses) < count:
        members, values = rng.choice(variables, 3, replace=False), rng.integers(0, 2, 3)
        if not planted or (solution[members] == values).any():
            clauses.append(list(zip(members.tolist(), values.tolist(), strict=True)))
    return clauses


def max_3sat(clauses, weights=None):
    """With the best value of each clause's own variable, the weight of the broken clauses."""
    bqm = dimod.BQM("BINARY")
    for number, clause in enumerate(clauses):
        own = ("clause", number)
        gadget = dimod.BQM({own: 2}, {}, 1, "BINARY")
        gadget.add_linear_from((v, -1) for v, _ in clause)
        gadget.add_quadratic_from((v, own, -1) for v, _ in clause)
        gadget.add_quadratic_from((u, v, 1) for (u, _), (v, _) in itertools.combinations(clause, 2))
        for v, value in clause:
            if not value:
                gadget.flip_variable(v)
        gadget.scale(1 if weights is None else weights[number])
        bqm.update(gadget)
    return bqm


def factoring(product, bits):
    """The minimum is 0 if the product has two factors of this many bits."""
    bqm = dimod.generators.multiplication_circuit(bits)
    bqm.fix_variables({f"p{k}": product >> k & 1 for k in range(2 * bits)})
    return bqm


def circuit(inputs, gates, seed):
    """Random gates, each on earlier wires. Every input has a state of energy 0."""
    rng = np.random.default_rng(seed)
    kinds = [
        (dimod.generators.and_gate, 2, 1),
        (dimod.generators.or_gate, 2, 1),
        (dimod.generators.xor_gate, 2, 2),
        (dimod.generators.halfadder_gate, 2, 2),
        (dimod.generators.fulladder_gate, 3, 2),
    ]
    bqm, wires = dimod.BQM("BINARY"), inputs
    for _ in range(gates):
        gate, reads, writes = kinds[rng.integers(len(kinds))]
        sources = rng.choice(wires, reads, replace=False).tolist()
        bqm.update(gate(*sources, *range(wires, wires + writes)))
        wires += writes
    return bqm
