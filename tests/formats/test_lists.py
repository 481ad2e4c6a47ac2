"""Lists with a size line or none, and the offsets and scales in their comments."""

import re

import dimod
import networkx as nx
import pytest

from tests.formats.clean import FILES, GRAPH, QUBO, assert_same, bits, saved, spins

TERMS = "0 0 1.5\n0 1 -2\n1 2 3\n2 3 1\n0 3 4\n"
ISING = spins({0: 1.5, 1: 0, 2: 0, 3: 0}, {(0, 1): -2, (1, 2): 3, (2, 3): 1, (0, 3): 4})
SIZED = "5 5 4\n1 1 -1\n1 2 2\n2 5 -3\n3 4 1\n"
EDGES = "1 2 1.5\n3 1 -2\n2 3 4\n3 4 0.25\n"


@pytest.mark.parametrize("sizes", ["4 5", "4", "5"])
def test_a_size_line_is_no_entry(read, sizes):
    assert_same(read(f"# vartype=SPIN\n{sizes}\n{TERMS}").bqm, ISING)
    assert_same(read(f"{sizes}\n{TERMS}", vartype="SPIN").bqm, ISING)


def test_announced_variables_count_unless_they_are_a_chips_sites(read):
    assert list(read("# vartype=SPIN\n6 5\n" + TERMS).bqm.variables) == list(range(6))
    assert list(read("# vartype=SPIN\n3 2\n3 3 1\n2 3 1\n").bqm.variables) == [1, 2, 3]
    assert_same(read("6 5\n" + TERMS, "m.qh").bqm, ISING)


@pytest.mark.parametrize("name", ["q.qs", "q.txt", "q.mc"])
def test_a_qs_file_without_a_diagonal_is_a_qubo(read, name):
    bqm = read("# ObjectiveOffset -1\n3 2\n1 2 2\n2 3 -4\n", name).bqm
    assert_same(bqm, bits({1: 0, 2: 0, 3: 0}, {(1, 2): 4, (2, 3): -8}, -1))


def test_the_name_alone_makes_a_qs_file(read):
    assert read(GRAPH, "Q.QS").bqm.quadratic[1, 2] == 3


@pytest.mark.parametrize(
    ("text", "name", "energies"),
    [
        ("4 5\n" + TERMS, "m.txt", {"qubist": 7.5, "coo": 7.5}),
        ("4\n" + TERMS, "m.txt", {"coo": 7.5}),
        (SIZED, "m.txt", {"coordinate": -1, "coo": 3}),
        ("# vartype=BINARY\n" + SIZED, "m.coo", {"coordinate": -1, "coo": 3}),
        ("4 4 4\n" + EDGES, "m.txt", {"coordinate": 3.75, "coo": 7.75, "maxcut": 0}),
        (EDGES, "g.wel", {"coo": 3.75, "maxcut": 0}),
        ("0 1\n1 2\n2 3\n0 3\n", "g.el", {"maxcut": 0}),
        (QUBO, "q.txt", {"orlib": -3.25, "biqmac": 3.25, "qubist": 2.25, "coo": 2.25}),
        (FILES["net"][1], "g.txt", {"net": -4.5, "maxcut": 0, "qubist": 4.5, "coo": 4.5}),
    ],
)
def test_each_option_that_an_error_names_works(read, text, name, energies):
    with pytest.raises(ValueError) as error:
        read(text, name)
    found = {}
    for format, vartype in re.findall(
        r"--format (\w+)(?: with --vartype (\w+))?", str(error.value)
    ):
        bqm = read(text, name, format=format, vartype=vartype or None).bqm
        found[format] = bqm.energy(dict.fromkeys(bqm.variables, 1))
    assert found == energies


def test_a_vartype_does_not_turn_a_size_line_into_an_entry(read):
    with pytest.raises(ValueError, match="--format coordinate"):
        read(SIZED, vartype="BINARY")
    with pytest.raises(ValueError, match="truncated"):
        read(SIZED.replace("5 5 4", "5 5 9"), vartype="BINARY")
    bqm = read(SIZED.replace("3 4 1", "5 5 1"), vartype="BINARY").bqm
    assert_same(bqm, bits({1: -1, 2: 0, 3: 0, 4: 0, 5: 1}, {(1, 2): 2, (2, 5): -3}))


@pytest.mark.parametrize(
    "text", ["0 0 0\n", "0 2 0\n0 1 1\n3 4 1\n", "0 0 2\n0 1 1\n1 2 1\n2 3 1\n"]
)
def test_a_first_entry_stays_an_entry(read, text):
    assert 0 in read("# vartype=SPIN\n" + text).bqm.variables


@pytest.mark.parametrize("data", [True, False, ["weight"]])
@pytest.mark.parametrize("first", [0, 1])
def test_edge_lists_as_networkx_writes_them(read, data, first):
    graph = nx.convert_node_labels_to_integers(nx.karate_club_graph(), first)
    text = saved(lambda file: nx.write_edgelist(graph, file, data=data))
    bqm = read(text, format="maxcut").bqm
    side = set(range(first, 34, 3))
    cut = nx.cut_size(graph, side, weight="weight" if data else None)
    assert list(bqm.variables) == list(graph)
    assert bqm.energy({v: 1 if v in side else -1 for v in graph}) == -cut


def test_pairs_under_a_header(read):
    bqm = read("5 3\n1 2\n2 3\n1 4\n", format="maxcut").bqm
    assert (bqm.shape, bqm.offset) == ((5, 3), -1.5)


@pytest.mark.parametrize("text", ["5 6 0\n" + EDGES, "4 9 1\n" + EDGES, "4 9\n1 2\n2 3\n1 4\n"])
def test_a_truncated_graph_does_not_pass_for_a_headerless_one(read, text):
    with pytest.raises(ValueError, match="truncated"):
        read(text, format="maxcut")


@pytest.mark.parametrize(
    ("comments", "scale", "offset"),
    [
        ("# offset: -2.5\n", 1, -2.5),
        ("% Energy offset = 1e1\n", 1, 10),
        ("# Offset (constant term): +3\n", 1, 3),
        ("#scale=2, offset=-3\n", 2, -3),
        ("# vartype=SPIN offset=4\n", 1, 4),
        ('"# scale : 0,5";;\n', 0.5, 0),
        ("offset: 7\n", 1, 7),
        ("Offset 7\n", 1, 7),
        ("Scale 20\n", 1, 0),
        ("// const = 7\n", 1, 7),
        ("* total_offset 7\n", 1, 7),
        ("# The energy shift is 7.\n", 1, 7),
        ("# n=4, ising_offset=7, seed: 1\n", 1, 7),
        ("# {'offset': np.float64(7.0), 'scale': 2}\n", 2, 7),
        ("# offset: 7" + "," * 600 + "\n", 1, 7),
        ("# Constant term of objective = 40.50\n", 1, 40.5),
        ("# constant part of the Hamiltonian: -2\n", 1, -2),
        ("# Objective function constant 3\n", 1, 3),
        ("# additive constant equals 3\n", 1, 3),
        ("# offset to be added to the energy: 3\n", 1, 3),
        ("# Const. term: 4\n", 1, 4),
        ("# constant_term_of_objective -> 4\n", 1, 4),
        ("# Constant:\n4\n", 1, 4),
        ('"# energy offset",,\n\n-1e1,,\n', 1, -10),
        ("# couplings are constant\n4\n", 1, 0),
        ("# vartype: Vartype.SPIN, offset=4\n", 1, 4),
        ("# a scale-free graph of 4 nodes\n# upscale 3\n", 1, 0),
    ],
)
def test_offsets_and_scales_in_comments(read, comments, scale, offset):
    model = read(comments + TERMS, vartype="SPIN")
    assert model.bqm == scale * (ISING + offset)
    assert "not applied" not in model.description


@pytest.mark.parametrize("separator", [" ", ",", ";", "\t"])
def test_the_scale_and_offset_of_qbsolv(read, separator):
    name, text, expected = FILES["qbsolv"]
    text = ("c id : 3\nc scale : 0.5\nc offset : -6\n" + text).replace(" ", separator)
    assert read(text, name).bqm == 0.5 * (expected - 6)


@pytest.mark.parametrize(
    "comment",
    [
        "# scaling factor: 2",
        "# shift=2",
        "# 2.5 offset",
        "# offset:\n# 2.5",
        "# index_offset=1",
        "# qubo offset: 2",
        "# weights: offset=2 n=4",
        "# loc=0 scale=2",
        "# constant factor 2",
        "# constant term of the QUBO: 2",
        "# scale of the problem: 20",
        "# penalty constant 2",
        "# ObjectiveOffset n/a",
        "# " + "word " * 200 + "offset: 2",
        "Model with the offset 2 left out",
    ],
    ids=lambda comment: comment[:20],
)
def test_a_comment_that_may_give_a_term_is_named(read, comment):
    model = read(f"{comment}\n{TERMS}", vartype="SPIN")
    assert model.bqm == ISING
    assert "line 1 may give an offset" in model.description


@pytest.mark.parametrize(
    "comment",
    [
        "% vartype=SPIN",
        "# vartype SPIN",
        "vartype: spin",
        "# vartype=Vartype.SPIN",
        "# vartype Vartype.SPIN",
        "# vartype dimod.SPIN",
        f"# bqm.vartype {dimod.SPIN!r}",
        f"# {dimod.SPIN}",
        "# The vartype is 'SPIN'.",
        "# Variable type: Ising",
        "# Vartype of the model: SPIN (-1/+1), 4 variables",
        "c variable_domain : spin",
        "% n 4 var_type spins seed 1",
    ],
)
def test_other_spellings_of_the_vartype(read, comment):
    assert read(f"{comment}\n{TERMS}").bqm == ISING
    matrix = f"{comment}\n0 1 0 0\n0 0 2 0\n0 0 0 3\n0 0 0 0\n"
    assert read(matrix).bqm.vartype is dimod.SPIN
    with pytest.raises(ValueError, match="SPIN variables, not BINARY"):
        read(f"{comment}\n{TERMS}", vartype="BINARY")


def test_a_vartype_that_is_only_mentioned_is_reported(read):
    model = read("# converted from the vartype BINARY\n" + TERMS, vartype="SPIN")
    assert model.bqm == ISING
    assert "vartype BINARY does not fit" in model.description


def test_a_sense_or_a_vartype_that_is_not_followed_is_reported(read):
    name, text, expected = FILES["qbsolv"]
    model = read("c sense: maximize\nc vartype=SPIN\n" + text, name)
    assert model.bqm == expected
    assert "Line 1 speaks of maximising" in model.description
    assert "vartype SPIN does not fit" in model.description


def test_a_scale_counts_beside_a_models_own_offset(read):
    assert read("# scale: 2\n# offset: 3\n({(0, 0): 1}, 3)").bqm == bits({0: 2}, {}, 6)
    model = read("\\ scale: 2\n\\ offset: 5\nMinimize\n x + 3\nBinary\n x\nEnd\n")
    assert model.bqm == bits({"x": 2}, {}, 6)
    assert "offset was not applied" in model.description


def test_what_is_not_applied_is_reported(read):
    model = read("# the offset of 3 was left out\n" + TERMS, vartype=dimod.SPIN)
    assert model.bqm == ISING
    assert "line 1 may give an offset" in model.description
    graph = read("# offset 3\n" + GRAPH)
    assert graph.bqm == FILES["maxcut"][2]
    assert "offset 3 is not in the energy" in graph.description


@pytest.mark.parametrize(
    ("comments", "message"),
    [
        ("# offset 1\n# offset 2\n", "line 2: a second offset contradicts"),
        ("# offset: nan\n", "line 1: 'nan' cannot be the offset"),
        ("# offset: 1,250\n", "ambiguous"),
        ("# scale: 0\n", "cannot be the scale"),
        ("# scale: 1e308\n", "overflows"),
    ],
)
def test_unsound_comments(read, comments, message):
    with pytest.raises(ValueError, match=message):
        read(comments + TERMS, vartype="SPIN")


@pytest.mark.parametrize(("comment", "name"), [("", "q.qs"), ("# ObjectiveOffset 0\n", "q.txt")])
def test_a_qs_file_may_count_from_zero(read, comment, name):
    bqm = read(comment + "3 2\n0 1 2\n2 2 -4\n", name).bqm
    assert_same(bqm, bits({0: 0, 1: 0, 2: -4}, {(0, 1): 4}))


def test_a_first_line_that_could_be_something_else_is_reported(read):
    assert "Line 1 was taken as the header" in read("4 4 1\n" + EDGES, format="maxcut").description
    model = read("0,1,2\n" + TERMS.replace(" ", ","), "q.csv", vartype="SPIN")
    assert "Line 1 could be a heading" in model.description


def test_three_entries_of_dimod_that_form_a_triangle_are_still_entries(read):
    model = read("# vartype=SPIN\n1 2 3\n0 1 2\n0 0 5\n")
    assert model.bqm == dimod.BQM({0: 5}, {(1, 2): 3, (0, 1): 2}, 0, "SPIN")
    assert "--format matrix" in model.description


LINEAR, QUADRATIC = "1 3\n2 -2\n4 0.5\n", "1 2 -4\n2 4 5\n1 3 1.5\n"
SECTIONS = bits({1: 3, 2: -2, 3: 0, 4: 0.5}, {(1, 2): -4, (2, 4): 5, (1, 3): 1.5})


@pytest.mark.parametrize("separator", " ,\t")
@pytest.mark.parametrize(
    ("top", "offset"),
    [("", 0), ("12.000\n", 12), ("-0.5\n", -0.5), ("0\n", 0), ("1\n", 1), ("# constant\n4\n", 4)],
)
def test_a_constant_above_linear_and_quadratic_terms(read, top, offset, separator):
    text = f"{top}# linear\n{LINEAR}# quadratic\n{QUADRATIC}".replace(" ", separator)
    for format in (None, "coo"):
        assert_same(read(text, format=format, vartype="BINARY").bqm, SECTIONS + offset)
    with pytest.raises(ValueError, match="--format coo with --vartype"):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-7\n" + TERMS, ISING - 7),
        ("# constant\n7\n1 3.0\n0 1 2\n", spins({1: 3}, {(0, 1): 2}, 7)),
        ("2 3.0\n1 2.0\n0 1.0\n", spins({0: 1, 1: 2, 2: 3}, {})),
        ("7\n" + LINEAR, spins({1: 3, 2: -2, 4: 0.5}, {}, 7)),
        ("7\n0 2\n0 1 3\n1 2 1\n2 3 1\n", spins({0: 2}, {(0, 1): 3, (1, 2): 1, (2, 3): 1}, 7)),
        ("# offset 7\n7\n" + LINEAR, spins({1: 3, 2: -2, 4: 0.5}, {}, 7)),
    ],
)
def test_sections_may_be_short_or_missing(read, text, expected):
    assert read(text, vartype="SPIN").bqm == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4\n" + LINEAR + QUADRATIC, "line 1: this could be the number of variables or a constant"),
        ("0,0,\n" + QUADRATIC.replace(" ", ","), "line 2: one entry too many"),
        ("0.5 0 1\n" + QUADRATIC, "a list needs just the columns 'i j bias'"),
        ("5 6\n" + LINEAR + QUADRATIC, "line 2: expected 3 values"),
        ("9\n" + LINEAR + QUADRATIC + "3 1\n", "line 8: expected 3 values"),
        ("5\n0 1\n1 2\n2 3\n3 4\n", "announces '5' problems"),
    ],
)
def test_sizes_and_edges_do_not_pass_for_sections(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, vartype="BINARY")


@pytest.mark.parametrize("name", ["q.qs", "q.txt"])
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("sizes_mark", ["", "p "])
@pytest.mark.parametrize("mark", "#c")
@pytest.mark.parametrize(
    "top",
    [
        "{0} ObjectiveOffset -7.5\n{0} Vars Non-zeros\n{1}3 2",
        "{0} Vars Non-zeros Offset\n{1}3 2 -7.5",
    ],
)
def test_qubos_as_zimpl_writes_them(read, top, mark, sizes_mark, first, name):
    a, b, c = range(first, first + 3)
    model = read(f"{top.format(mark, sizes_mark)}\n{a} {b} 1.5\n{mark} next\n{b} {c} -1\n", name)
    assert model.format == "qs"
    assert_same(model.bqm, bits({a: 0, b: 0, c: 0}, {(a, b): 3, (b, c): -2}, -7.5))


def test_what_a_header_leaves_open_is_not_guessed(read):
    model = read(QUBO.replace("4 4", "4 4 7"), "q.qs")
    assert model.bqm == FILES["biqmac"][2]
    assert "third number was skipped" in model.description
    assert read("p " + QUBO, "q.qs").bqm == model.bqm
    assert read("p 2 2\n1 1 1\n1 2 3\n", "q.qs").bqm == bits({1: 1}, {(1, 2): 6})
    assert read("p 2 2\nq 0 1\n").bqm == bits({"p": 2, "q": 1}, {("p", "q"): 2})
    with pytest.raises(ValueError, match=r"--format orlib .* --format biqmac"):
        read("p " + GRAPH)
