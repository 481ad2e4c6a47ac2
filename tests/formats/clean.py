"""One small, clean file of each text format, beside the model that it means."""

import json

import dimod


def spins(linear, quadratic, offset=0):
    return _model(linear, quadratic, offset, "SPIN")


def bits(linear, quadratic):
    return _model(linear, quadratic, 0, "BINARY")


def _model(linear, quadratic, offset, vartype):
    bqm = dimod.BQM(vartype)
    bqm.add_linear_from(linear)  # first, which fixes the variables' order
    bqm.add_quadratic_from(quadratic)
    bqm.offset = offset
    return bqm


GRAPH = "5 4\n1 2 1.5\n3 1 -2\n2 3 4\n3 4 0.25\n"
QUBO = "4 4\n1 1 1.5\n1 2 -2\n2 4 3\n3 3 -0.25\n"
JSON_MODEL = spins({"a": 1.5, "b": -2}, {("a", "b"): 0.25}, 3)

# The format, the file's name and text, and the model.
FILES = {
    "maxcut": (
        "graph.txt",
        GRAPH,
        spins(
            dict.fromkeys(range(1, 6), 0),
            {(1, 2): 0.75, (1, 3): -1, (2, 3): 2, (3, 4): 0.125},
            -1.875,
        ),
    ),
    "net": (
        "graph.net",
        "4 4\n0 1 1.5\n1 2 -2\n2 3 4\n0 3 1\n",
        spins(dict.fromkeys(range(4), 0), {(0, 1): -1.5, (1, 2): 2, (2, 3): -4, (0, 3): -1}),
    ),
    "biqmac": ("q.sparse", QUBO, bits({1: 1.5, 2: 0, 3: -0.25, 4: 0}, {(1, 2): -4, (2, 4): 6})),
    "orlib": (
        "q.txt",
        "1\n" + QUBO,
        bits({1: -1.5, 2: 0, 3: 0.25, 4: 0}, {(1, 2): 4, (2, 4): -6}),
    ),
    "qbsolv": (
        "q.qubo",
        "c four bits\np qubo 0 4 2 2\n0 0 1.5\n2 2 -2\nc couplers\n0 1 3\n1 2 0.25\n",
        bits({0: 1.5, 1: 0, 2: -2, 3: 0}, {(0, 1): 3, (1, 2): 0.25}),
    ),
    "coo": (
        "m.txt",
        "# vartype=SPIN\n7 7 1.5\n7 2 -2\n0 2 0.25\n",
        spins({0: 0, 2: 0, 7: 1.5}, {(2, 7): -2, (0, 2): 0.25}),
    ),
    "matrix": (
        "q.dat",
        "1.5 2 0 0\n1 -3 0 0\n0 0 0 0.25\n4 0 0 5\n",
        bits({0: 1.5, 1: -3, 2: 0, 3: 5}, {(0, 1): 3, (2, 3): 0.25, (0, 3): 4}),
    ),
    "json": ("m.txt", json.dumps(JSON_MODEL.to_serializable(), indent=1) + "\n", JSON_MODEL),
}
TABLES = [name for name in FILES if name != "json"]


def assert_same(bqm, expected):
    assert bqm == expected
    assert bqm.vartype is expected.vartype
    assert list(bqm.variables) == list(expected.variables)
