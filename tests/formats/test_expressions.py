"""Printed dicts, LP files and bqpjson."""

import json
import pprint
from collections import defaultdict

import dimod
import numpy as np
import pytest

from tests.formats.clean import BQPJSON, FILES, LP, assert_same, bits

NUMBERED = {(3, 3): -1, (3, 0): 2.5, (0, 3): 1e-07, (10, 0): -4}
LABELLED = {("é", "it's"): 1, ("a\\b}", (0, ("x", -1))): 2.5, ("np.int64(1)", ()): 3, (2.5, 2.5): 1}


@pytest.mark.parametrize("terms", [NUMBERED, LABELLED])
@pytest.mark.parametrize(
    "show",
    [
        str,
        lambda terms: pprint.pformat(terms, width=70, sort_dicts=False),
        lambda terms: pprint.pformat(defaultdict(float, terms), sort_dicts=False),
        lambda terms: f"# by hand\nQ = {str(terms)[:-1]},  # the last\n}}",
        lambda terms: str({key: np.float64(bias) for key, bias in terms.items()}),
    ],
)
def test_a_printed_dict_is_read_as_from_qubo_reads_it(read, terms, show):
    assert read(show(terms)).bqm == dimod.BQM.from_qubo(terms)


def test_a_dict_with_its_offset_numpy_labels_or_spins(read):
    bqm = read(str((NUMBERED, -2.5))).bqm
    assert (bqm, list(bqm.variables)) == (dimod.BQM.from_qubo(NUMBERED, -2.5), [0, 3, 10])
    bqm = read(str({(np.int64(1), np.str_("a")): 2, (1, 1): 3}), vartype="SPIN").bqm
    assert bqm == dimod.BQM({1: 3}, {(1, "a"): 2}, 0, "SPIN")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{(0, 1): 1,\n(1, 2): exit(3)}", "line 2: expected an item"),
        ("{(0, 1): 1 + 1}", "expected an item"),
        ("{(0, 1, 2): 1}", "expected an item"),
        ("{(0, 1): nan}", "expected an item"),
        ("{(0, 1): 1e999}", "infinite"),
        ("{(0, 1): 1, (1, 2): 25", "truncated"),
        ("{(0, 1): 1}\n{(0, 1): 2}", "end with the dict"),
        ("{(0, 1): 1, (0, 1): 2}", r"\(0, 1\) occurs more than once"),
    ],
)
def test_unsound_dicts(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_an_lp_file_as_dimod_writes_it(read):
    bqm = dimod.generators.gnp_random_bqm(list("abcdfg"), 0.6, "BINARY", random_state=0)
    text = dimod.lp.dumps(dimod.ConstrainedQuadraticModel.from_bqm(bqm))
    assert read(text).bqm.is_almost_equal(bqm, places=12)


@pytest.mark.parametrize(
    ("old", "new", "sign"),
    [
        ("Minimize", "\\ Problem: one\n\\* two *\\\nMINIMISE", 1),
        ("Minimize\n", "max", -1),
        ("Binary", "Bounds\n a <= 1\n b <= 1\n 0 <= c <= 1\nGenerals", 1),
        ("7\nSubject To", "7 Constant\nSubject To\nBounds\n Constant = 1", 1),
    ],
)
def test_lp_files_as_solvers_write_them(read, old, new, sign):
    assert_same(read(LP.replace(old, new)).bqm, sign * FILES["lp"][2])


@pytest.mark.parametrize(
    "rest", ["Offset: 3.25\n1.25 * IIZ", "0 1 1\n1 0 1", "Minimize\n a\nSubject to\n a <= 1"]
)
def test_text_after_an_lp_files_end_is_skipped(read, rest):
    model = read(f"\\* two\nlines *\\\n{LP}\n{rest}\nEnd of run\n")
    assert_same(model.bqm, FILES["lp"][2])
    assert "from line 10 on follows End" in model.description


def test_a_bound_fixes_a_binary_variable(read):
    assert read(LP.replace("Binary", "Bounds\n a >= 1\nBinary")).bqm == bits(
        {"b": 1, "c": -2}, {}, 8.5
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Subject To", "Subject To\n one: a + b <= 1", "constraints.*fasthare_ocean.encode"),
        ("Subject To", "st a + b = 1", "constraints"),
        ("End", "SOS\n s: S1:: a:1 b:2\nEnd", "constraints"),
        ("Subject To", "Maximize\n a", "more than one objective"),
        (" a b c", " a b", "'c' is not binary"),
        (" a b c", " a b\nGeneral\n c", "'c' is not binary"),
        ("End", "", "truncated"),
        ("End", "End\n" + LP, "line 7: this LP file goes on to a second End"),
        ("+ 7", "-", "ends in a sign"),
        ("]/2", "]", "cannot parse"),
    ],
)
def test_lp_files_that_are_no_qubo(read, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(LP.replace(old, new))


def test_boolean_bqpjson(read):
    bqm = read(json.dumps(BQPJSON | {"variable_domain": "boolean"})).bqm
    assert_same(bqm, bits({2: 0, 7: -2, 9: 0}, {(2, 7): 0.5}, 3))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"variable_domain": "integer"}, "spin or boolean"),
        ({"variable_ids": [2, 9]}, "not among 'variable_ids'"),
        ({"variable_ids": [2, 7, 7]}, "more than once"),
        ({"scale": None}, "'scale' is missing"),
        ({"linear_terms": [{"id": 2}]}, "that have 'coeff'"),
        ({"quadratic_terms": [{"id_head": 2, "id_tail": 2, "coeff": 1}]}, "to itself"),
    ],
)
def test_unsound_bqpjson(read, change, message):
    with pytest.raises(ValueError, match=message):
        read(json.dumps(BQPJSON | change))


def test_an_offset_in_a_comment(read):
    assert read(f"# offset: 2\n{NUMBERED}").bqm == dimod.BQM.from_qubo(NUMBERED, 2)
    assert read("\\ ObjectiveOffset 7\n" + LP.replace("+ 7", "")).bqm == FILES["lp"][2]
    assert read("\\ ObjectiveOffset 7\n" + LP).bqm == FILES["lp"][2]


def test_a_counter_is_a_dict(read):
    assert read("Counter({(0, 1): 2, (1, 1): -1})").bqm == bits({0: 0, 1: -1}, {(0, 1): 2})


def test_a_dict_named_j_needs_its_vartype(read):
    with pytest.raises(ValueError, match="--vartype SPIN"):
        read("J = {(0, 1): 2}")
    assert read("J = {(0, 1): 2}", vartype="SPIN").bqm == dimod.BQM.from_ising({}, {(0, 1): 2})


def test_what_follows_a_dict_is_shown(read):
    with pytest.raises(ValueError, match=r"found '\} offset = 2'.*in a comment"):
        read("Q = {(0, 1): 2}\noffset = 2\n")


def test_short_headings_mark_an_lp_file(read):
    assert read("min\n x - y\nst\nbin\n x y\nend\n").bqm == bits({"x": 1, "y": -1}, {})
