"""Seeded models of the problems that people send to a QPU, in their textbook formulations.

`python benchmarks/application_models.py FOLDER` writes them, a subfolder for each family, so that
the scripts which take a folder can run on them. The penalties are not tuned.
"""

import argparse
import itertools
import shutil
from collections.abc import Callable, Hashable, Iterable, Iterator
from pathlib import Path

import dimod
import networkx as nx
import numpy as np
from common import Instance
from dimod import generators
from numpy.random import Generator

Family = Callable[[int, Generator], dimod.BQM]
FAMILIES: dict[str, tuple[Family, tuple[int, ...]]] = {}


def family(*sizes: int) -> Callable[[Family], Family]:
    def register(build: Family) -> Family:
        FAMILIES[build.__name__] = build, sizes
        return build

    return register


def application_models(seed: int = 0) -> Iterator[Instance]:
    """Each family at its sizes, with 20 to 400 variables numbered from 0."""
    for name, (build, sizes) in FAMILIES.items():
        for size in sizes:
            bqm = build(size, np.random.default_rng([seed, size, *name.encode()]))
            bqm.relabel_variables_as_integers()  # dimod names slack variables at random
            yield Instance(f"{name}_{size}", name, bqm, {})


def draw_seed(rng: Generator) -> int:
    return int(rng.integers(2**31))


def random_graph(nodes: int, degree: float, rng: Generator) -> nx.Graph:
    return nx.gnm_random_graph(nodes, int(nodes * degree / 2), seed=draw_seed(rng))


def distances(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points[:, None] - points, axis=2)


def squared_error(matrix: np.ndarray, target: np.ndarray, vartype: str = "BINARY") -> dimod.BQM:
    """|matrix x - target|^2."""
    bqm = dimod.BQM(-2.0 * target @ matrix, 1.0 * matrix.T @ matrix, 0, vartype)
    bqm.offset += target @ target
    return bqm


def choose(
    bqm: dimod.BQM, groups: Iterable[Iterable[Hashable]], penalty: float, k: int = 1
) -> dimod.BQM:
    """Ask for exactly k variables of each group."""
    for group in groups:
        bqm.add_linear_equality_constraint([(v, 1) for v in group], penalty, -k)
    return bqm


def rows_of(count: int, length: int) -> list[list[int]]:
    return np.arange(count * length).reshape(count, length).tolist()


def permutation(costs: np.ndarray, size: int, penalty: float) -> dimod.BQM:
    rows = rows_of(size, size)
    return choose(dimod.BQM(costs, "BINARY"), [*rows, *zip(*rows, strict=True)], penalty)


@family(50, 125)
def independent_set(nodes: int, rng: Generator) -> dimod.BQM:
    graph = random_graph(nodes, nodes / 10, rng)
    return generators.maximum_independent_set(graph.edges, graph.nodes)


@family(60, 150)
def clique(nodes: int, rng: Generator) -> dimod.BQM:
    strangers = nx.complement(random_graph(nodes, nodes / 2, rng))
    return generators.maximum_independent_set(strangers.edges, strangers.nodes)


@family(80, 170)
def vertex_cover(nodes: int, rng: Generator) -> dimod.BQM:
    """On a graph with hubs and triangles, as social networks have."""
    bqm = dimod.BQM(dict.fromkeys(range(nodes), 1), {}, 0, "BINARY")
    for u, v in nx.powerlaw_cluster_graph(nodes, nodes // 25, 0.5, seed=draw_seed(rng)).edges:
        bqm.update(dimod.BQM({u: -2, v: -2}, {(u, v): 2}, 2, "BINARY"))
    return bqm


@family(30, 80)
def matching(nodes: int, rng: Generator) -> dimod.BQM:
    """Of the greatest weight, with a variable for each edge."""
    conflicts = nx.convert_node_labels_to_integers(nx.line_graph(random_graph(nodes, 5, rng)))
    weights = enumerate(rng.integers(1, 30, len(conflicts)).tolist())
    return generators.maximum_weight_independent_set(sorted(conflicts.edges), weights)


@family(20, 60)
def colouring(nodes: int, rng: Generator) -> dimod.BQM:
    return generators.vertex_coloring(random_graph(nodes, 6, rng), range(5))


@family(34, 120)
def graph_partitioning(nodes: int, rng: Generator) -> dimod.BQM:
    """The smallest cut into equal halves."""
    graph = random_graph(nodes, 4, rng)
    bqm = squared_error(np.ones((1, nodes)), np.zeros(1), "SPIN")
    bqm.scale(max(degree for _, degree in graph.degree) / 4)
    bqm.add_quadratic_from((u, v, -0.5) for u, v in graph.edges)
    bqm.offset += graph.number_of_edges() / 2
    return bqm


@family(34, 80)
def community_detection(nodes: int, rng: Generator) -> dimod.BQM:
    """The two communities of the highest modularity."""
    graph = nx.planted_partition_graph(2, nodes // 2, 10 / nodes, 2 / nodes, seed=draw_seed(rng))
    links = nx.to_numpy_array(graph)
    degrees = links.sum(axis=0)
    return dimod.BQM(np.outer(degrees, degrees) / degrees.sum() - links, "SPIN")


@family(30, 75)
def clustering(points: int, rng: Generator) -> dimod.BQM:
    """Three clusters with the least distance inside them."""
    apart = distances(rng.normal(size=(points, 4)) + 3 * np.eye(3, 4)[np.arange(points) % 3])
    bqm = dimod.BQM(np.kron(np.triu(apart), np.eye(3)), "BINARY")
    return choose(bqm, rows_of(points, 3), apart.sum(axis=0).max() / 3)


@family(8, 15)
def tsp(cities: int, rng: Generator) -> dimod.BQM:
    lengths = distances(rng.uniform(0, 100, (cities, 2))).round()
    next_stop = np.roll(np.eye(cities), 1, axis=1)
    return permutation(np.kron(lengths, next_stop), cities, 2 * lengths.max())


@family(6, 12)
def qap(sites: int, rng: Generator) -> dimod.BQM:
    flows = np.triu(rng.integers(0, 10, (sites, sites)), 1)
    costs = np.kron(flows + flows.T, distances(rng.uniform(0, 10, (sites, 2))).round())
    return permutation(costs, sites, 2 * flows.max() * sites * 14)  # no site is over 14 away


@family(8, 20)
def queens(size: int, _: Generator) -> dimod.BQM:
    down, across = np.divmod(np.arange(size * size), size)
    on_diagonal = abs(down[:, None] - down) == abs(across[:, None] - across)
    return permutation(np.triu(on_diagonal, 1) * 1.0, size, 1)


@family(3, 4)
def job_shop(size: int, rng: Generator) -> dimod.BQM:
    """As many machines as jobs, a deadline, and a variable for each start of each task."""
    lengths = rng.integers(1, 4, (size, size))
    machines = np.array([rng.permutation(size) for _ in range(size)])
    loads = np.bincount(machines.ravel(), lengths.ravel())
    deadline = int(1.4 * max(loads.max(), lengths.sum(axis=1).max()))
    starts = [
        [
            (job, step, t)
            for t in range(lengths[job, :step].sum(), deadline - lengths[job, step:].sum() + 1)
        ]
        for job, step in itertools.product(range(size), repeat=2)
    ]
    bqm = choose(dimod.BQM("BINARY"), starts, 1)
    for u, v in itertools.combinations(itertools.chain(*starts), 2):
        starts_early = v[2] < u[2] + lengths[u[:2]]
        follows = v[:2] == (u[0], u[1] + 1)
        shares = u[0] != v[0] and machines[u[:2]] == machines[v[:2]]
        if starts_early and (follows or (shares and u[2] < v[2] + lengths[v[:2]])):
            bqm.add_quadratic(u, v, 1)
    return bqm


@family(3, 8)
def nurse_scheduling(nurses: int, _: Generator) -> dimod.BQM:
    """One nurse a day, four days for each, and no two of them in a row."""
    days = 4 * nurses
    bqm = dimod.BQM(3.5 * np.kron(np.eye(nurses), np.eye(days, k=1)), "BINARY")
    rosters = rows_of(nurses, days)
    return choose(choose(bqm, zip(*rosters, strict=True), 1.3), rosters, 0.3, k=4)


@family(15, 60)
def traffic_flow(cars: int, rng: Generator) -> dimod.BQM:
    """Each car takes one of three routes on a grid, and a street costs the square of its cars."""
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8))
    streets = {frozenset(edge): place for place, edge in enumerate(grid.edges)}
    uses = np.zeros((len(streets), 3 * cars))
    for car in range(cars):
        routes = nx.shortest_simple_paths(grid, *rng.choice(64, 2, replace=False).tolist())
        for choice, route in enumerate(itertools.islice(routes, 3)):
            uses[[streets[frozenset(s)] for s in itertools.pairwise(route)], 3 * car + choice] = 1
    overlaps = uses.T @ uses
    penalty = 2 * overlaps.sum(axis=0).max() / 3
    return choose(dimod.BQM(overlaps, "BINARY"), rows_of(cars, 3), penalty)


@family(20, 100)
def query_optimisation(queries: int, rng: Generator) -> dimod.BQM:
    """One of three plans for each query. Plans of different queries may share work."""
    plans = 3 * queries
    query = np.arange(plans) // 3
    is_shared = (rng.random((plans, plans)) < 4 / plans) & (query[:, None] < query)
    savings = is_shared * rng.integers(1, 6, (plans, plans))
    bqm = dimod.BQM(np.diag(rng.integers(10, 30, plans)) - savings, "BINARY")
    return choose(bqm, rows_of(queries, 3), 30 + (savings + savings.T).sum(axis=0).max())


@family(15, 60)
def side_chains(residues: int, rng: Generator) -> dimod.BQM:
    """One of five rotamers for each residue, with energies between those that touch."""
    touches = np.triu(distances(rng.uniform(0, residues ** (1 / 3), (residues, 3))) < 1.3, 1)
    size = 5 * residues
    contacts = np.kron(touches, np.ones((5, 5))) * rng.normal(size=(size, size))
    bqm = dimod.BQM(contacts + np.diag(rng.normal(0, 2, size)), "BINARY")
    return choose(bqm, rows_of(residues, 5), 8 + abs(contacts + contacts.T).sum(axis=0).max() / 2)


@family(20, 70)
def knapsack(items: int, rng: Generator) -> dimod.BQM:
    return dimod.cqm_to_bqm(generators.random_knapsack(items, seed=draw_seed(rng)))[0]


@family(8, 20)
def multi_knapsack(items: int, rng: Generator) -> dimod.BQM:
    return dimod.cqm_to_bqm(generators.random_multi_knapsack(items, 3, seed=draw_seed(rng)))[0]


@family(6, 14)
def bin_packing(items: int, rng: Generator) -> dimod.BQM:
    return dimod.cqm_to_bqm(generators.random_bin_packing(items, seed=draw_seed(rng)))[0]


@family(40, 100)
def set_packing(sets: int, rng: Generator) -> dimod.BQM:
    members = 1.0 * (rng.random((sets, sets)) < 4 / sets)
    overlaps = np.triu(members @ members.T, 1) > 0
    return dimod.BQM(40.0 * overlaps - np.diag(rng.integers(1, 21, sets)), "BINARY")


@family(30, 85)
def portfolio(assets: int, rng: Generator) -> dimod.BQM:
    """Ten assets by mean and variance, with returns that follow three factors."""
    returns = rng.normal(0, 0.02, (250, 3)) @ rng.uniform(0, 1, (3, assets))
    returns += rng.normal(0.002, 0.03, returns.shape)
    costs = np.cov(returns.T) - np.diag(returns.mean(axis=0))
    return choose(dimod.BQM(costs, "BINARY"), [range(assets)], 20 * abs(costs).max(), k=10)


@family(30, 60)
def feature_selection(features: int, rng: Generator) -> dimod.BQM:
    """A quarter of the features, correlated with the target and not with each other."""
    data = rng.normal(size=(300, 6)) @ rng.normal(size=(6, features + 1))
    strength = abs(np.corrcoef((data + rng.normal(size=data.shape)).T))
    k = features // 4
    costs = np.triu(strength[1:, 1:], 1) / k - np.diag(strength[0, 1:])
    return choose(dimod.BQM(costs, "BINARY"), [range(features)], 2, k)


@family(24, 48)
def mimo(transmitters: int, rng: Generator) -> dimod.BQM:
    sizes = {"num_transmitters": transmitters, "num_receivers": 2 * transmitters}
    return generators.mimo("BPSK", SNRb=10, seed=draw_seed(rng), **sizes)


@family(40, 80)
def least_squares(unknowns: int, rng: Generator) -> dimod.BQM:
    matrix = rng.normal(size=(2 * unknowns, unknowns))
    noise = rng.normal(0, 0.5, 2 * unknowns)
    return squared_error(matrix, matrix @ rng.integers(0, 2, unknowns) + noise)


@family(24, 100)
def number_partitioning(count: int, rng: Generator) -> dimod.BQM:
    return squared_error(rng.integers(1, count**2, (1, count)), np.zeros(1), "SPIN")


@family(4, 6)
def market_split(products: int, rng: Generator) -> dimod.BQM:
    demands = rng.integers(0, 100, (products, 10 * (products - 1)))
    return squared_error(demands, demands.sum(axis=1) // 2)


@family(4, 8)
def factoring(bits: int, rng: Generator) -> dimod.BQM:
    """A multiplier whose product is fixed to that of two primes."""
    primes = [n for n in range(2 ** (bits - 1), 2**bits) if all(n % d for d in range(2, n))]
    product = int(rng.choice(primes, 2, replace=False).prod())
    bqm = generators.multiplication_circuit(bits)
    bqm.fix_variables({f"p{place}": product >> place & 1 for place in range(2 * bits)})
    return bqm


@family(20, 70)
def max_3sat(variables: int, rng: Generator) -> dimod.BQM:
    """The clauses that fail, at 4.26 clauses a variable, with one more variable for each."""
    bqm = dimod.BQM(variables, "BINARY")
    for clause in range(int(4.26 * variables)):
        bits = map(dimod.Binary, rng.choice(variables, 3, replace=False).tolist())
        a, b, c = (x if rng.random() < 0.5 else 1 - x for x in bits)
        extra = dimod.Binary(variables + clause)
        bqm.update(1 - (1 + extra) * (a + b + c) + a * b + a * c + b * c + 2 * extra)
    return bqm


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for name, group, bqm, _ in application_models(arguments.seed):
        path = arguments.folder / group / f"{name}.bqm"
        path.parent.mkdir(parents=True, exist_ok=True)
        with bqm.to_file() as content, path.open("wb") as file:
            shutil.copyfileobj(content, file)
        print(f"{path}: {bqm.num_variables} variables, {bqm.num_interactions:,} couplers")


if __name__ == "__main__":
    main()
