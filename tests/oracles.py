"""Exact solvers that share no code with the engine, and the invariants checked against them."""

from fractions import Fraction

import networkx as nx
import numpy as np
from dwave.samplers import TreeDecompositionSolver
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from fasthare_ocean import reduce_bqm
from tests.models import BIASES, EXACT, SHAPES, medium_graph, on_graph, small_model


def all_states(bqm):
    size = bqm.num_variables
    bits = (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(np.int8)
    return (2 * bits - 1 if bqm.vartype.name == "SPIN" else bits), list(bqm.variables)


def rounding(bqm):
    linear, (_, _, quadratic), offset = bqm.to_numpy_vectors()
    return 2.0**-48 * (np.abs(linear).sum() + np.abs(quadratic).sum() + abs(offset))


def check_against_brute_force(bqm, reduction, *, exact=True, strict=False):
    """Invariants 1 to 3."""
    slack = 0 if exact else rounding(bqm)
    reduced = reduction.bqm
    states, labels = all_states(reduced)
    expanded = reduction.expand((states, labels))
    energies = bqm.energies(expanded)
    assert np.abs(energies - expanded.record.energy).max() <= slack
    assert np.abs(energies - reduced.energies((states, labels))).max() <= slack

    full = all_states(bqm)
    spectrum = bqm.energies(full)
    assert energies.min() <= spectrum.min() + slack
    if strict:
        ground_states = full[0][spectrum <= spectrum.min() + slack / 8]
        assert set(map(bytes, ground_states)) <= set(map(bytes, expanded.record.sample))

    assert reduced.vartype is bqm.vartype
    assert all(reduced.quadratic.values())
    columns = [expanded.variables.index(v) for v in labels]
    assert (expanded.record.sample[:, columns] == states).all()
    assert sum(reduction.stats["removed"].values()) == len(bqm.variables) - len(labels)


def check_small_models(rules, *, strict, count, kinds=tuple(BIASES), **options):
    """Check `count` models of each kind, and return the removals by rule over all of them."""
    removed = {}
    for number, kind in enumerate(kinds):
        for seed in range(number * count, (number + 1) * count):
            bqm = small_model(kind, seed)
            reduction = reduce_bqm(bqm, rules, strict=strict, **options)
            try:
                check_against_brute_force(bqm, reduction, exact=kind in EXACT, strict=strict)
            except AssertionError as error:
                error.add_note(f"small_model({kind!r}, {seed})")
                raise
            _add(removed, reduction)
    return removed


def ground_states(bqm, count=1, order=None):
    """Up to `count` states of least energy."""
    if not bqm.num_variables:
        return [{}]
    bqm = bqm.copy()
    bqm.remove_interactions_from([pair for pair, bias in bqm.quadratic.items() if bias == 0])
    found = TreeDecompositionSolver().sample(bqm, num_reads=count, elimination_order=order)
    return found.lowest(rtol=0, atol=1e-9)


def check_medium_models(rules, kind, *, strict, count):
    """Compare with a tree decomposition on lattices and sparse graphs, with and without fields."""
    removed = {}
    for seed in range(count):
        rng = np.random.default_rng([seed, strict, list(BIASES).index(kind)])
        graph = medium_graph(SHAPES[seed % len(SHAPES)], rng)
        bqm = on_graph(graph, kind, rng, fields=[0, 0.2, 0, 1][seed // len(SHAPES) % 4])
        reduction = reduce_bqm(bqm, rules, strict=strict)
        optima = ground_states(bqm, 6 if strict else 1)
        best = reduction.expand(ground_states(reduction.bqm))
        assert abs(bqm.energies(best)[0] - optima.first.energy) < 1e-9, f"seed {seed}"
        if strict:
            restored = reduction.expand(reduction.project(optima))
            columns = [optima.variables.index(v) for v in restored.variables]
            assert (restored.record.sample == optima.record.sample[:, columns]).all(), seed
        _add(removed, reduction)
    return removed


def _add(removed, reduction):
    for name, count in reduction.stats["removed"].items():
        removed[name] = removed.get(name, 0) + count


def removed_by(rules, bqm, **options):
    """How many variables these rules remove from a small model, pinning aside, once checked."""
    reduction = reduce_bqm(bqm, rules, **options)
    check_against_brute_force(bqm, reduction, strict=options.get("strict", False))
    removed = reduction.stats["removed"]
    return sum(removed.values()) - removed["pin"]


def exact_energy(bqm, state):
    """Without rounding. `state` has a value for each of the variables 0..n-1."""
    linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(range(len(state)))
    terms = np.r_[offset, linear * state, quadratic * state[rows] * state[columns]]
    values, counts = np.unique(terms, return_counts=True)
    return sum(Fraction(x) * n for x, n in zip(values.tolist(), counts.tolist(), strict=True))


def only_state(reduction):
    """The state that a solved model expands to, by variable."""
    assert reduction.bqm.num_variables == 0
    expanded = reduction.expand([{}])
    return expanded.record.sample[0, np.argsort(list(expanded.variables))].astype(int)


def check_keeps(reduction, state):
    """A valid reduction still holds a model's only ground state."""
    labels = list(range(len(state)))
    restored = reduction.expand(reduction.project((state[None].astype(np.int8), labels)))
    assert (restored.record.sample[0] == state[list(restored.variables)]).all()


def transfer_matrix(bqm, width):
    """The least energy of an integer SPIN model whose couplers span at most `width` labels."""
    states = np.arange(2**width)  # bit i is set if the spin i + 1 places back is -1
    spins = (1 - 2 * (states[:, None] >> np.arange(width) & 1)).astype(object)
    least = np.zeros(2**width, object)
    for v in range(bqm.num_variables):
        pull = int(bqm.get_linear(v))
        for u, bias in bqm.iter_neighborhood(v):
            if u < v:
                pull = pull + int(bias) * spins[:, v - u - 1]
        extended = np.column_stack([least + pull, least - pull]).reshape(2, -1)
        least = extended.min(axis=0)
    return least.min()


def minimum_cut(bqm):
    """The least energy of a SPIN model on 0..n-1 without positive couplers, for any floats."""
    biases = [*bqm.linear.values(), *bqm.quadratic.values()]
    scale = max((Fraction(bias).denominator for bias in biases), default=1)
    network = nx.Graph()
    network.add_nodes_from(["up", "down"])
    for v, field in bqm.linear.items():
        network.add_edge("up" if field < 0 else "down", v, capacity=abs(Fraction(field)) * scale)
    for u, v, coupling in bqm.iter_quadratic():
        assert coupling <= 0
        network.add_edge(u, v, capacity=-Fraction(coupling) * scale)
    capacities = {edge: int(c) for edge, c in nx.get_edge_attributes(network, "capacity").items()}
    nx.set_edge_attributes(network, capacities, "capacity")
    cut = nx.maximum_flow_value(network, "up", "down")
    return Fraction(bqm.offset) + Fraction(2 * cut - sum(capacities.values()), scale)


def integer_minimum_cut(bqm):
    """The same for small integers, fast enough for large models."""
    fields, (rows, columns, couplings), offset = bqm.to_numpy_vectors()
    size = len(fields)
    up, down = np.flatnonzero(fields < 0), np.flatnonzero(fields > 0)
    tails = np.r_[rows, columns, np.full(len(up), size), down]
    heads = np.r_[columns, rows, up, np.full(len(down), size + 1)]
    capacities = np.r_[-couplings, -couplings, -fields[up], fields[down]]
    assert (capacities == capacities.astype(np.uint16)).all()
    network = csr_array((capacities.astype(np.int32), (tails, heads)), (size + 2, size + 2))
    cut = int(maximum_flow(network, size, size + 1).flow_value)
    return offset + 2 * cut + couplings.sum() - np.abs(fields).sum()
