import gzip

import dimod
import numpy as np
import pytest

from fasthare_ocean.formats._read import ConstrainedFile, read_any

LP = """\\ Pack a bag
Maximize
 value: 3 a + 2 b + n + 1
Subject To
 weight: 2 a + b + n <= 4
 pair: a + b >= 1
Bounds
 n <= 5
Binary
 a b
General
 n
End
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "model"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_any(path, None, None)

    return read


def saved(cqm, **keywords):
    with cqm.to_file(**keywords) as file:
        return file.read()


@pytest.mark.parametrize(
    "text",
    [
        LP,
        LP.replace("\n", "\r\n").encode("utf-16"),
        LP.replace("<= 4", "< 4").replace(">= 1", "=> 1"),
        LP.replace("4\n pair", "4e0 pair"),
        LP.replace("+ n <= 4", "+ n\n + c <=\n 6").replace("Bounds", "Bounds\n c = 2"),
    ],
)
def test_an_lp_file_keeps_its_constraints(read, text):
    model = read(text)
    states = dimod.ExactCQMSolver().sample_cqm(model.cqm).filter(lambda row: row.is_feasible)
    assert (model.format, model.is_maximised) == ("lp", True)
    assert (len(states), states.first.energy) == (9, -7)


def test_integers_alone_make_a_constrained_model(read):
    assert isinstance(read("Minimize\n n\nBounds\n n <= 5\nGeneral\n n\nEnd\n"), ConstrainedFile)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("End", "SOS\n s: S1:: a:1 b:2\nEnd", "SOS"),
        ("<= 4\n pair:", "<= 4 b\n", "must end in a number, not in '= 4 b'"),
        ("<= 4\n pair:", "<= 4 - b\n", "must end in a number"),
        ("pair: a", "pair: 0 <= a", "one sense"),
    ],
)
def test_what_dimod_would_misread_is_refused(read, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(LP.replace(old, new))


def test_a_cqm_file_reads_packed_or_not(read):
    cqm = dimod.generators.random_multi_knapsack(4, 2, seed=0)
    for content in saved(cqm), saved(cqm, compress=True), gzip.compress(saved(cqm)):
        assert read(content).cqm.is_equal(cqm)


def test_a_damaged_cqm_file_is_refused_or_unharmed(read):
    cqm, rng = dimod.generators.random_multi_knapsack(3, 2, seed=0), np.random.default_rng(0)
    content, refused = saved(cqm), 0
    for at in [*range(8, 260), *rng.integers(260, len(content), 100)]:
        flipped = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
        for damaged in content[:at], flipped:
            try:
                assert read(damaged).cqm.is_equal(cqm)
            except ValueError:
                refused += 1
    assert refused > 600
