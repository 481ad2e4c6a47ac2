"""Edge lists, QUBO triangles, qbsolv and COO: their meaning, quirks and errors."""

import gzip
import itertools

import dimod
import pytest
from dimod.serialization import coo

from tests.formats.clean import FILES, GRAPH, QUBO, assert_same

MAXCUT = FILES["maxcut"][2]


def test_max_cut_energy_is_minus_the_cut(read):
    edges = [line.split() for line in GRAPH.splitlines()[1:]]
    model = read(GRAPH)
    assert "minus the cut" in model.description
    for state in itertools.product([-1, 1], repeat=5):
        cut = sum(float(w) for i, j, w in edges if state[int(i) - 1] != state[int(j) - 1])
        assert model.bqm.energy(dict(enumerate(state, 1))) == -cut


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (GRAPH.replace("5 4", "5 4 0"), "minus the cut"),
        (GRAPH + "16 0.0 0.1 -0.2 0.4 1\n17 97\n", "from line 6 on"),
        ("Five towns\n" + GRAPH, "above line 2"),
        (GRAPH.replace("5 4", "5 5") + "4 5 0.000\n", "minus the cut"),
        (GRAPH.replace("5 4", "5 5").replace("2 3 4", "2 3 1\n3 2 3"), "repeat a pair (1)"),
    ],
)
def test_quirks_of_published_graphs(read, text, note):
    model = read(text)
    assert_same(model.bqm, MAXCUT)
    assert note in model.description


def test_a_graph_may_have_no_edges(read):
    assert read("3 0\n").bqm.shape == (3, 0)


@pytest.mark.parametrize("name", ["q.txt", "q.mc", "q.net", "q.qubo"])
def test_diagonal_entries_need_the_option(read, name):
    with pytest.raises(ValueError, match=r"line 2: .*diagonal.*--format orlib.*--format biqmac"):
        read(QUBO, name)


@pytest.mark.parametrize("format", ["orlib", "biqmac"])
def test_the_option_overrides_the_name(read, format):
    assert_same(read(QUBO, "q.sparse", format=format).bqm, FILES[format][2])


def test_loops_cut_nothing_and_are_constant_in_a_net(read):
    graph = read(GRAPH.replace("5 4", "5 5") + "2 2 9\n", format="maxcut")
    assert graph.bqm == MAXCUT
    assert "Diagonal entries were skipped" in graph.description
    assert read("2 2\n0 1 1\n1 1 9\n", format="net").bqm.energy({0: 1, 1: -1}) == 1 - 9


@pytest.mark.parametrize(
    ("text", "name", "options"),
    [
        (FILES["net"][1], "g.txt", "--format net"),
        (FILES["net"][1], "g.mc", "--format net"),
        (GRAPH, "g.sparse", "--format maxcut"),
        (GRAPH, "g.qubo", "--format maxcut"),
        ("3 2 0\n1 2 1\n2 3 1\n", "g.txt", "--format matrix"),
        ("4 6\n1 2\n", "g.txt", "--format matrix"),
        ("0 0 1\n0 1 2\n1 2 3\n2 2 4\n", "m.txt", "--format coo with --vartype"),
        ("0 0 1\n0 1 2\n1 2 3\n", "m.coo", "--vartype"),
    ],
)
def test_a_shared_layout_is_never_guessed(read, text, name, options):
    with pytest.raises(ValueError, match=options):
        read(text, name)


@pytest.mark.parametrize(("name", "format"), [("g.mc", "maxcut"), ("G.CSV.gz", "matrix")])
def test_an_extension_decides_what_the_content_cannot(read, name, format):
    assert read(gzip.compress(b"3 2 0\n1 2 1\n2 3 1\n"), name).format == format


@pytest.mark.parametrize("format", ["qbsolv", "coo", "json", "matrix", "orlib"])
def test_the_content_outranks_the_extension(read, format):
    assert read(FILES[format][1], "misnamed.mc").format == format


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5 4\n1 2 1\n\n2 3 1\n", "line 4: the file is truncated: it ends after 2 entries"),
        (GRAPH[:-6], "line 5: expected 3 values .* truncated"),
        (GRAPH + "4 5 1\n", "line 6: one entry too many"),
        (GRAPH.replace("2 3 4", "2 6 4"), "line 4: index '6' is out of range"),
        (GRAPH.replace("2 3 4", "-2 3 4"), "line 4: index '-2' is out of range"),
        (GRAPH.replace("2 3 4", "2.5 3 4"), "line 4: index '2.5' is out of range"),
        (GRAPH.replace("2 3 4", "0 5 4"), "line 4: index '0' is out of range"),
        (GRAPH.replace("2 3 4", "2 3 4 5"), "line 4: expected 3 values"),
        (GRAPH.replace("2 3 4", "2 3 nan"), "line 4: 'nan' is not a finite number"),
        (GRAPH.replace("2 3 4", "2 3 -inf"), "line 4: '-inf' is not a finite number"),
        (GRAPH.replace("2 3 4", "2 3 1e999"), "line 4: '1e999' is not a finite number"),
        (GRAPH.replace("2 3 4", "2 3 4e"), "line 4: '4e' is not a finite number"),
        ("4000000000 1\n1 2 1\n", "line 1: 4,000,000,000 variables are beyond the limit"),
        ("9 900000000000\n1 2 1\n", "line 1: 900,000,000,000 entries are beyond the limit"),
        ("2\n" + QUBO + QUBO, "line 1: the file announces '2' problems"),
        ("1\n3 2\n1 2 1\n2 1 1\n", "line 4: this pair is listed twice"),
        ("1\n2 1\n1 2 1e308\n", "overflows"),
        ("p qubo 0 3 1 2\n0 0 1\n0 1 1\n", "line 3: the file is truncated"),
        ("p qubo 0 3 0 1\n0 3 1\n", "line 2: index '3' is out of range"),
        ("c\np qubo 0 3 1\n0 0 1\n", "line 2: expected 'p qubo"),
        ("p qubo 0 99999999999 0 0\n", "line 1: .* beyond the limit"),
        ("# vartype=INTEGER\n0 1 1\n", "line 1: expected the vartype SPIN or BINARY"),
        ("# vartype=SPIN\n0 1 1\n# vartype=BINARY\n", "line 3: expected the vartype SPIN"),
        ("# vartype=SPIN\n0 1 1\n#REF! 2 1\n", "line 3: '#REF!' is not a finite number"),
        ("# vartype=SPIN\n0 1 1\n1 2\n", "line 3: expected 3 values"),
        ("# vartype=SPIN\n0 9007199254740993 1\n", "line 2: index .* out of range"),
    ],
)
def test_damage_is_refused_by_file_and_line(read, text, message):
    with pytest.raises(ValueError, match=f"model.txt.*{message}"):
        read(text)


@pytest.mark.parametrize("format", ["maxcut", "net", "biqmac", "orlib", "qbsolv", "matrix"])
def test_a_file_cut_before_its_last_number_is_refused(read, format):
    name, text, _ = FILES[format]
    for end in range(text.rindex(" ") + 1):
        with pytest.raises(ValueError, match=name):
            read(text[:end], name)


@pytest.mark.parametrize("header", [True, False])
def test_coo_as_dimod_writes_it(read, header):
    bqm = dimod.generators.ran_r(5, 6, seed=0)
    assert read(coo.dumps(bqm, vartype_header=header), vartype=dimod.SPIN).bqm == bqm


def test_coo_with_a_colon_and_zero_biases(read):
    bqm = read("# vartype: BINARY\n\n0 4 0.000000\n1000000000 4 -1.000000\n", "m.qubo").bqm
    assert (list(bqm.variables), bqm.num_interactions) == ([0, 4, 10**9], 1)


def test_a_vartype_does_not_turn_a_header_into_an_entry(read):
    assert read(GRAPH.replace("5 4", "5 4 0"), vartype="SPIN").bqm == MAXCUT


@pytest.mark.parametrize("format", ["coo", "maxcut"])
def test_a_vartype_that_the_file_contradicts_is_refused(read, format):
    with pytest.raises(ValueError, match="SPIN variables, not BINARY"):
        read(FILES[format][1], vartype="BINARY")


def test_an_unknown_format_lists_the_known(read):
    with pytest.raises(ValueError, match="unknown format 'gset'; choose from maxcut"):
        read(GRAPH, format="gset")
