"""Seeded penalty models: small ones for brute force, and large ones whose optimum is known."""

import itertools

import dimod
import networkx as nx
import numpy as np

# Against costs of at most 3. The weak ones let a broken constraint win, or tie.
PENALTIES = [1, 2, 3, 4, 7, 1e10, 1e13]
# Integers; tenths, whose ties round; and costs without a common step.
SCALES = [1, 1, 0.1, None]


def add_equation(bqm, terms, total, penalty):
    bqm.add_linear_equality_constraint(list(terms), penalty, -total)


def _one_hot(bqm, cost, penalty, rng):
    sizes = rng.integers(2, 5, 3)
    groups = [[(g, i) for i in range(size)] for g, size in enumerate(sizes)]
    for group in groups:
        add_equation(bqm, ((v, 1) for v in group), 1, penalty)
    for u, v in itertools.combinations(bqm.variables, 2):
        if u[0] != v[0] and rng.random() < 0.4:
            bqm.add_quadratic(u, v, cost())
    bqm.add_linear_from((v, cost()) for v in list(bqm.variables))


def _tour(bqm, cost, penalty, rng):
    for line in range(3):
        add_equation(bqm, (((line, t), 1) for t in range(3)), 1, penalty)
        add_equation(bqm, (((c, line), 1) for c in range(3)), 1, penalty)
    for a, b in itertools.permutations(range(3), 2):
        distance = abs(cost())
        bqm.add_quadratic_from(((a, t), (b, (t + 1) % 3), distance) for t in range(3))


def _colouring(bqm, cost, penalty, rng):
    """Often with too few colours for any feasible state."""
    nodes, colours = [(4, 3), (5, 2), (3, 4)][rng.integers(3)]
    for node in range(nodes):
        add_equation(bqm, (((node, c), 1) for c in range(colours)), 1, penalty)
    for a, b in itertools.combinations(range(nodes), 2):
        clash = rng.choice([0, penalty, penalty, cost()])
        bqm.add_quadratic_from(((a, c), (b, c), clash) for c in range(colours))


def _independent_set(bqm, cost, penalty, rng):
    weighted = rng.random() < 0.5
    graph = nx.gnp_random_graph(11, rng.choice([0.25, 0.4, 0.6]), seed=int(rng.integers(2**31)))
    bqm.add_linear_from((v, -abs(cost()) if weighted else -1) for v in graph)
    soft = rng.choice([0, 0, 0.2])
    for u, v in graph.edges:
        bqm.add_quadratic(u, v, cost() if rng.random() < soft else penalty)


def _knapsack(bqm, cost, penalty, rng):
    terms = [*enumerate(rng.integers(1, 6, 7).tolist()), *((("slack", k), 2**k) for k in range(3))]
    add_equation(bqm, terms, int(rng.integers(4, 14)), min(penalty, 1e10))
    bqm.add_linear_from((item, -abs(cost())) for item in range(7))


def _choice(bqm, cost, penalty, rng):
    """Choose k of 10, or an impossible two and a half."""
    add_equation(bqm, ((v, 1) for v in range(10)), rng.choice([1, 2, 2.5, 5]), penalty)
    bqm.add_quadratic_from((u, v, cost()) for u, v in itertools.combinations(range(10), 2))


FAMILIES = [_one_hot, _tour, _colouring, _independent_set, _knapsack, _choice]


def small_penalty_model(seed):
    """A model, and whether its sums are exact."""
    rng = np.random.default_rng(seed)
    scale, penalty = SCALES[rng.integers(len(SCALES))], rng.choice(PENALTIES)

    def cost():
        return rng.uniform(-3, 3) if scale is None else float(rng.integers(-3, 4))

    bqm = dimod.BQM("BINARY")
    FAMILIES[seed % len(FAMILIES)](bqm, cost, penalty if scale == 1 else min(penalty, 1e10), rng)
    bqm.scale(scale or 1)
    return (disguised(bqm, seed) if rng.random() < 0.5 else bqm), scale == 1


def disguised(bqm, seed):
    """The same model in spins, with other labels, order and signs. Its energies stay."""
    rng = np.random.default_rng(seed)
    fields, (rows, columns, couplings), offset = bqm.change_vartype(
        "SPIN", inplace=False
    ).to_numpy_vectors(sort_labels=False)
    signs, places = rng.choice([-1, 1], len(fields)), rng.permutation(len(fields))
    couplers = places[rows], places[columns], couplings * signs[rows] * signs[columns]
    return dimod.BQM.from_numpy_vectors(
        (fields * signs)[places.argsort()], couplers, offset, "SPIN"
    )


def planted_squares(size, equations, seed, scale=1):
    """|A x - A x*|^2, whose minimum is 0."""
    rng = np.random.default_rng(seed)
    matrix, planted = rng.integers(-9, 10, (equations, size)), rng.integers(0, 2, size)
    bqm = dimod.BQM(np.triu(2.0 * matrix.T @ matrix, 1), "BINARY")
    target = matrix @ planted
    bqm.add_linear_from_array((matrix * matrix).sum(axis=0) - 2.0 * target @ matrix)
    bqm.offset = target @ target
    return bqm * scale


def knapsack(items, seed, penalty=1000):
    """A knapsack with binary slack, and its minimum by dynamic programming over the weight."""
    rng = np.random.default_rng(seed)
    weights, values = rng.integers(5, 60, (2, items)).tolist()
    capacity = sum(weights) // 2
    bqm = dimod.BQM({item: -value for item, value in enumerate(values)}, {}, 0, "BINARY")
    slack = [(("slack", k), 2**k) for k in range(capacity.bit_length())]
    add_equation(bqm, [*enumerate(weights), *slack], capacity, penalty)
    best = np.zeros(capacity + 1, int)
    for weight, value in zip(weights, values, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return bqm, -int(best[-1])


def independent_set(size, density, seed, penalty=20):
    """A weighted independent set, and its minimum by NetworkX's search for cliques."""
    graph = nx.gnp_random_graph(size, density, seed=seed)
    weights = np.random.default_rng(seed).integers(5, 10, size).tolist()
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, dict(enumerate(weights)), "weight")
    linear = {v: -weight for v, weight in enumerate(weights)}
    bqm = dimod.BQM(linear, dict.fromkeys(graph.edges, penalty), 0, "BINARY")
    return bqm, -nx.max_weight_clique(complement)[1]


def planted_colouring(nodes, colours, degree, seed):
    """A graph that has a colouring, so that the minimum is 0."""
    graph = nx.gnm_random_graph(nodes, nodes * degree // 2, seed=seed)
    graph.remove_edges_from([(u, v) for u, v in graph.edges if (u - v) % colours == 0])
    return dimod.generators.vertex_coloring(graph, range(colours)) + nodes


def tour(cities, seed, penalty=300):
    """A tour through random points, and its minimum by Held and Karp's recursion."""
    points = np.random.default_rng(seed).integers(0, 100, (cities, 2))
    distances = np.abs(points[:, None] - points).sum(axis=2).tolist()
    bqm = dimod.BQM("BINARY")
    for line in range(cities):
        add_equation(bqm, (((line, t), 1) for t in range(cities)), 1, penalty)
        add_equation(bqm, (((c, line), 1) for c in range(cities)), 1, penalty)
    for (a, b), t in itertools.product(itertools.permutations(range(cities), 2), range(cities)):
        bqm.add_quadratic((a, t), (b, (t + 1) % cities), distances[a][b])
    paths = {(1, 0): 0}
    for _ in range(cities - 1):
        longer = {}
        for ((seen, last), length), city in itertools.product(paths.items(), range(cities)):
            if not seen >> city & 1:
                key = seen | 1 << city, city
                longer[key] = min(longer.get(key, np.inf), length + distances[last][city])
        paths = longer
    return bqm, min(length + distances[last][0] for (_, last), length in paths.items())


def chain_of_choices(groups, choices, seed, penalty=1000):
    """One-hot groups coupled in a row, and the minimum by dynamic programming along it."""
    rng = np.random.default_rng(seed)
    bqm, best = dimod.BQM("BINARY"), np.zeros(choices)
    for group in range(groups):
        add_equation(bqm, (((group, c), 1) for c in range(choices)), 1, penalty)
        if group:
            costs = rng.integers(-9, 10, (choices, choices))
            for (a, b), cost in np.ndenumerate(costs):
                bqm.add_quadratic((group - 1, a), (group, b), cost)
            best = (best[:, None] + costs).min(axis=0)
    return bqm, best.min()


def assignment(costs, penalty):
    bqm = dimod.BQM(dict(enumerate(costs.ravel().tolist())), {}, 0, "BINARY")
    cells = np.arange(costs.size).reshape(costs.shape)
    for line in [*cells.tolist(), *cells.T.tolist()]:
        add_equation(bqm, ((v, 1) for v in line), 1, penalty)
    return bqm
