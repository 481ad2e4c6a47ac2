"""Exact solvers that share no code with the engine, and the invariants checked against them."""

import numpy as np
from dwave.samplers import TreeDecompositionSolver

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
