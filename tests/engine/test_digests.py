"""The record and both bounds of seeded models, which must be the same on every processor.

After a change that is meant to alter them, and that benchmarks/losses.py shows to lose no model,
write them again with `python -m tests.engine.test_digests`.
"""

import hashlib
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from fasthare_ocean import reduce_bqm
from tests import circuits, penalties, programs
from tests.models import on_graph, torus

STORED = Path(__file__).with_name("digests.json")


def glass(graph, kind, fields=0.0, vartype="SPIN"):
    return on_graph(graph, kind, np.random.default_rng(0), fields, vartype)


def sparse(size, degree, kind, fields=0.0):
    return glass(nx.gnm_random_graph(size, size * degree // 2, seed=0), kind, fields)


def dense(size, kind, vartype="SPIN"):
    return glass(nx.complete_graph(size), kind, 1, vartype)


def program(parts, penalty=200):
    return programs.as_bqm(*parts, penalty)


def costs(size):
    return np.random.default_rng(0).integers(1, 90, (size, size))


# A name, the model, and the options. Between them they reach every rule.
CASES = {
    "paper": (lambda: sparse(2000, 4, "integers", 0.5), {"rules": "paper"}),
    "paper in tenths": (lambda: sparse(2000, 4, "tenths", 0.5), {"rules": "paper"}),
    "quick": (lambda: sparse(1000, 4, "signs"), {"rules": "quick"}),
    "quick and huge": (lambda: sparse(500, 5, "huge-tenths", 1), {"rules": "quick"}),
    "windows": (lambda: torus(16, 16, "signs", 0), {"rules": "quick"}),
    "roof": (lambda: sparse(600, 3, "integers", 1), {"rules": ["roof"]}),
    "probing": (lambda: sparse(150, 5, "integers", 1), {"rules": ["probing"]}),
    "strict torus": (lambda: torus(9, 9, "tenths", 0), {"strict": True}),
    "strict tour": (lambda: penalties.tour(6, 0)[0], {"strict": True}),
    "torus": (lambda: torus(24, 24, "signs", 1), {}),
    "cube": (lambda: glass(nx.grid_graph([5] * 3, periodic=True), "integers"), {}),
    "cycles": (lambda: torus(14, 14, "tenths", 0), {"rules": ["cycles"]}),
    "unsolved and sparse": (lambda: sparse(400, 10, "signs"), {"effort": 0.1}),
    "unsolved and dense": (lambda: dense(130, "integers"), {"effort": 0.1}),
    "dense": (lambda: dense(45, "signs"), {}),
    "dense in tenths": (lambda: dense(60, "tenths", "BINARY"), {}),
    "triangles": (lambda: sparse(80, 10, "signs"), {"rules": ["convex"]}),
    "ellipsoid": (lambda: dense(30, "integers"), {"rules": ["ellipsoid"]}),
    "least squares": (lambda: penalties.planted_squares(60, 80, 0), {}),
    "knapsack": (lambda: penalties.knapsack(50, 0)[0], {}),
    "independent set": (lambda: penalties.independent_set(70, 0.2, 0)[0], {}),
    "colouring": (lambda: penalties.planted_colouring(60, 4, 6, 0), {}),
    "tour": (lambda: penalties.disguised(penalties.tour(9, 0)[0], 0), {}),
    "chain of choices": (lambda: penalties.chain_of_choices(30, 12, 0)[0], {}),
    "assignment": (lambda: penalties.assignment(costs(20), 300), {}),
    "assignment and huge": (lambda: penalties.assignment(costs(12) / 10, 1e9), {}),
    "program": (lambda: program(programs.random_program(30, 8, 0, top=3)), {}),
    "schedule": (lambda: program(programs.one_machine(4, 0)), {}),
    "clauses": (lambda: circuits.max_3sat(circuits.random_clauses(40, 180, 0)), {}),
    "factoring": (lambda: circuits.factoring(59 * 53, 6), {"rules": ["gates"]}),
    "components": (lambda: glass(nx.disjoint_union_all([nx.complete_graph(26)] * 9), "signs"), {}),
}


def digest(*arrays):
    data = b"".join(np.asarray(array, "<f8").tobytes() for array in arrays)
    return hashlib.sha256(data).hexdigest()[:16]


def outcome(name):
    build, options = CASES[name]
    bqm = build()
    linear, couplers, offset = bqm.to_numpy_vectors(sort_labels=False)
    reduction = reduce_bqm(bqm, **options)
    figures = {key: reduction.stats[key] for key in ("lower_bound", "upper_bound")}
    return {
        "model": digest(linear, *couplers, offset),
        "record": digest(reduction._record),
        "left": len(reduction.bqm),
        **figures,
    }


@pytest.mark.parametrize("name", CASES)
def test_the_result_is_the_stored_one(name):
    found, stored = outcome(name), json.loads(STORED.read_text())[name]
    if found["model"] != stored["model"]:
        pytest.skip("this NumPy, NetworkX or dimod draws another model from the seed")
    assert found == stored


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(outcome(name))}" for name in CASES)
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
