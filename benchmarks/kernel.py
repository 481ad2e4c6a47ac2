"""States per second of the window kernel, beside its scalar version, on generated tori."""

import argparse
import math
from collections.abc import Iterator
from functools import partial

import dimod
import networkx as nx
import numpy as np
from common import print_table, race

from fasthare_ocean._arrays import ModelArrays
from fasthare_ocean._engine.core.clock import Clock
from fasthare_ocean._engine.core.graph import Graph
from fasthare_ocean._engine.rules.windows.enumeration import Enumeration
from fasthare_ocean._engine.rules.windows.window import Window


def rows() -> Iterator[list[object]]:
    edges = list(nx.grid_2d_graph(24, 24, periodic=True).edges)
    gaussian = np.random.default_rng(0).normal(size=len(edges))
    for kind, weights in ("+-1", np.sign(gaussian)), ("Gaussian", gaussian):
        bqm = dimod.BQM({}, dict(zip(edges, weights, strict=True)), 0, "SPIN")
        graph = Graph(*ModelArrays.from_bqm(bqm).ising(), False, False, Clock(math.inf, None))
        for size in 18, 22:
            kernels = [Enumeration(Window(graph), vectorised) for vectorised in (False, True)]
            kernels[1].survey(size)
            states = kernels[1].states_seen
            scalar, vector = race(*(partial(kernel.survey, size) for kernel in kernels))
            rates = (f"{states / seconds / 1e9:.2f}" for seconds in (scalar, vector))
            yield [kind, size, *rates, f"{scalar / vector:.1f}x"]


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_table(["torus", "window", "scalar, 10^9 states/s", "AVX2", "ratio"], rows())
