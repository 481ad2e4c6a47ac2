"""One small, clean file of each text format, beside the model that it means."""

import io
import json

import dimod
import numpy as np


def spins(linear, quadratic, offset=0):
    return _model(linear, quadratic, offset, "SPIN")


def bits(linear, quadratic, offset=0):
    return _model(linear, quadratic, offset, "BINARY")


def _model(linear, quadratic, offset, vartype):
    bqm = dimod.BQM(vartype)
    bqm.add_linear_from(linear)  # first, which fixes the variables' order
    bqm.add_quadratic_from(quadratic)
    bqm.offset = offset
    return bqm


GRAPH = "5 4\n1 2 1.5\n3 1 -2\n2 3 4\n3 4 0.25\n"
QUBO = "4 4\n1 1 1.5\n1 2 -2\n2 4 3\n3 3 -0.25\n"
JSON_MODEL = spins({"a": 1.5, "b": -2}, {("a", "b"): 0.25}, 3)
BQPJSON = {
    "version": "1.0.0",
    "id": 0,
    "metadata": {},
    "variable_ids": [2, 7, 9],
    "variable_domain": "spin",
    "scale": 2.0,
    "offset": 1.5,
    "linear_terms": [{"id": 7, "coeff": -1}],
    "quadratic_terms": [{"id_tail": 2, "id_head": 7, "coeff": 0.25}],
}
LP = "Minimize\n obj: 1.5 a - 2 b + [ 6 a * b - 4 c ^ 2 ]/2 + 7\nSubject To\nBinary\n a b c\nEnd\n"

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
    "qs": (
        "q.qs",
        "# ObjectiveOffset 1.5\n" + QUBO,
        bits({1: 1.5, 2: 0, 3: -0.25, 4: 0}, {(1, 2): -4, (2, 4): 6}, 1.5),
    ),
    "qubist": (
        "m.qh",
        "16 4\n0 0 1.5\n4 4 -2\n0 4 0.25\n4 12 1\n",
        spins({0: 1.5, 4: -2, 12: 0}, {(0, 4): 0.25, (4, 12): 1}),
    ),
    "coordinate": (
        "m.txt",
        "# vartype=BINARY\n4 4 4\n1 1 1.5\n1 2 -2\n2 4 0.25\n4 4 3\n",
        bits({1: 1.5, 2: 0, 3: 0, 4: 3}, {(1, 2): -2, (2, 4): 0.25}),
    ),
    "dict": (
        "q.txt",
        "{('a', 'a'): 1.5,\n ('a', 'b'): -2,\n ('b', 'a'): 0.25}\n",
        bits({"a": 1.5, "b": 0}, {("a", "b"): -1.75}),
    ),
    "bqpjson": (
        "m.json",
        json.dumps(BQPJSON, indent=1) + "\n",
        spins({2: 0, 7: -2, 9: 0}, {(2, 7): 0.5}, 3),
    ),
    "lp": ("m.txt", LP, bits({"a": 1.5, "b": -2, "c": -2}, {("a", "b"): 3}, 7)),
}
TABLES = [name for name in FILES if name not in ("json", "dict", "bqpjson", "lp")]


def saved(save, *arrays, **named):
    """The bytes that one of NumPy's or SciPy's writers makes."""
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def npz(*arrays, **named):
    return saved(np.savez_compressed, *arrays, **named)


def assert_same(bqm, expected):
    assert bqm == expected
    assert bqm.vartype is expected.vartype
    assert list(bqm.variables) == list(expected.variables)
