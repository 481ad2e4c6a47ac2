"""A list's columns are found by their names, and a refusal names its true cause."""

import itertools

import dimod
import pytest

from tests.formats.clean import FILES, GRAPH, assert_same, bits

EDGES = [(1, 2, 5), (2, 3, 7), (1, 3, 9), (3, 4, 2), (1, 4, 6)]
QUBO = bits(dict.fromkeys(range(1, 5), 0), {(i, j): w for i, j, w in EDGES})
CUT = dimod.BQM({}, {(i, j): w / 2 for i, j, w in EDGES}, -14.5, "SPIN")


def listed(heading, line, edges=EDGES):
    rows = [line.format(i=i, j=j, w=w, n=n) for n, (i, j, w) in enumerate(edges)]
    return "\n".join([heading, *rows, ""])


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "names",
    [
        "source target weight",
        "I J Q_ij",
        "i j J",
        "u v w",
        "row col data",
        "FromNodeId ToNodeId Length",
        "node_1 node_2 Cost(EUR)",
        "qubit_i qubit_j coupling",
    ],
)
def test_columns_in_any_order(read, names, separator):
    for order in itertools.permutations(zip(names.split(), ["{i}", "{j}", "{w}"], strict=True)):
        heading, line = map(separator.join, zip(*order, strict=True))
        for mark in ("", "# "):
            text = listed(mark + heading, line)
            assert read(text, "roads.csv", format="maxcut").bqm == CUT
            assert_same(read(text, "terms.csv", vartype="BINARY").bqm, QUBO)


@pytest.mark.parametrize(
    "text",
    [
        listed("weight,here,there", "{w},{i},{j}"),
        listed("Roads,,\n,,\nweight,source,target\n-,-,-", "{w},{i},{j}"),
        listed("# i j w\nweight,source,target", "{w},{i},{j}"),
        listed("# columns: weight source target", "{w},{i},{j}"),
        listed("weight,source,target", "{w} {i} {j}"),
        listed("4 5\nw i j", "{w} {i} {j}"),
        listed("w i j\n4 5", "{w} {i} {j}"),
        listed("# w i j\n4 5", "{w} {i} {j}"),
        listed("i j w\n4 5", "{i} {j} {w}") + "seed 3\n",
        listed(",source,target,weight", "{n},{i},{j},{w}"),
        listed("\tNode 1\tNode 2\tlength", "{n}\t{i}\t{j}\t{w}"),
        listed("km,from,to", "{w},{i},{j}"),
        listed("# i < j", "{i} {j} {w}"),
        listed("# pairs i j", "{i} {j} {w}"),
        listed("Cost,2024,EUR", "{i},{j},{w}"),
        listed("#,u,v,w", "{n},{i},{j},{w}"),
        listed("a,b,c,d,i,j,bias", "so,many,words,here,{i},{j},{w}"),
        listed("remark\ti\tj\tbias", "route 66 or 67\t{i}\t{j}\t{w}"),
        listed("i,j,bias,remark", "{i},{j},{w}").replace("7", "7,new"),
        listed("i,j,weight,year", "{i},{j},{w},").replace("7,", "7,2024"),
        listed("source_name,target_name,source_id,target_id,weight", "a,b,{i},{j},{w}"),
        listed("Weight of roads", "{i} {j} {w}"),
        listed("foo,bar,baz", "{i},{j},{w}"),
    ],
    ids=lambda text: text[:24],
)
def test_headings_as_people_write_them(read, text):
    assert read(text, format="maxcut").bqm == CUT
    assert read(text, format="coo", vartype="BINARY").bqm == QUBO


def test_the_description_says_which_columns_were_read(read):
    model = read(listed("cost,to,from,year", "{w},{i},{j},2024"), format="maxcut")
    assert "'to', 'from', 'cost' were read, as line 1" in model.description
    model = read(listed("foo,bar,baz", "{i},{j},{w}"), format="maxcut")
    assert "Line 1 may be a heading" in model.description
    model = read(listed("0,1,2", "{i},{j},{w}"), "g.csv", format="maxcut")
    assert "Line 1 could be a heading" in model.description


def test_linear_biases_do_not_put_an_unknown_heading_in_doubt(read):
    bqm = read("a,b,c\n0,0,5\n0,1,7\n1,1,3\n1,2,4\n", vartype="BINARY").bqm
    assert_same(bqm, bits({0: 5, 1: 3, 2: 0}, {(0, 1): 7, (1, 2): 4}))


def test_row_numbers_are_no_weights(read):
    bqm = read(listed("id,source,target", "{n},{i},{j}"), format="maxcut").bqm
    assert list(bqm.quadratic.values()) == [0.5] * 5


def test_the_first_row_under_a_heading_is_an_edge_though_it_fits_as_a_header(read):
    text = listed("source,target,weight", "{i},{j},{w}", [(5, 4, 1), *EDGES[:4]])
    assert read(text, format="maxcut").bqm.quadratic[4, 5] == 0.5


def test_a_square_under_the_names_of_a_list_needs_the_option(read):
    text = listed("weight,source,target", "{w},{i},{j}", EDGES[:3])
    with pytest.raises(ValueError, match=r"--format matrix .* --format maxcut"):
        read(text, "g.csv")
    assert read(text, "g.csv", format="maxcut").bqm.offset == -10.5
    assert read(text, "g.csv", format="matrix").bqm.linear["weight"] == 5


@pytest.mark.parametrize(
    "text", [",u,v,w\nu,1,2,3\nv,0,1,0\nw,0,0,1\n", "u,v,w\n-1,2,3\n0,1,0\n0,0,1\n"]
)
def test_a_matrix_may_have_variables_named_like_columns(read, text):
    assert read(text, "q.csv").bqm.quadratic["u", "w"] == 3


@pytest.mark.parametrize("options", [{"format": "maxcut"}, {"vartype": "SPIN"}])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listed("Gewicht,von,nach", "{w},{i},{j}"), "line 1: the weights seem not to come last"),
        (listed("# km u v", "{w} {i} {j}"), "line 1: the weights seem not to come last"),
        (listed("a b c", "-{w}.5 {i} {j}"), "line 1: the weights seem not to come last"),
        (listed("i,j,k,bias", "{i},{j},{n},{w}"), "line 1: the heading does not single out"),
        (listed("u,v,km,year", "{i},{j},{w},2024"), "line 1: the heading does not single out"),
        (listed("i,j,h,J", "{i},{j},1,{w}"), "line 1: the heading does not single out"),
        (listed("weight,source", "{w},{i}"), "line 1: the heading does not single out"),
        (listed("source,target,weight", "{i},{j},"), "line 2: an empty cell stands in column 3"),
        (listed("w,from,to", "{w},n{i},n{j}"), "line 2: 'n1' stands in column 2"),
        (listed("w,i,j", "{w},{i},{j}").replace("7", "n/a"), "line 3: 'n/a' is not a finite"),
        (listed("w,i,j", "{w},{i},{j}").replace("7,2", "7,-2"), "line 3: index '-2' is out of"),
        (listed("w,i,j", "{w},{i},{j}").replace("7", "7,5"), "line 3: expected 3 values"),
        (listed("i,j,w,year", "{i},{j},{w},1").replace("7,", ""), "line 3: expected 4 values"),
        ("source,target,weight\n", "line 1: the file holds no numbers, only a heading"),
        ("1\n2\n3\n4\n", "a single column of numbers"),
        ("bias\n-1.5\n2\n3\n", "a single column of numbers"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_the_cause(read, text, message, options):
    with pytest.raises(ValueError, match=message):
        read(text, "model.csv", **options)


@pytest.mark.parametrize("options", [{}, {"format": "maxcut"}, {"format": "coo"}])
@pytest.mark.parametrize("header", ["", "4,5"])
def test_a_column_of_text_without_a_heading_is_named(read, header, options):
    with pytest.raises(ValueError, match=r"'road' (stands )?in column 4"):
        read(listed(header, "{i},{j},{w},road"), vartype="SPIN", **options)


def test_text_between_a_header_and_its_entries_is_not_blamed_on_the_count(read):
    with pytest.raises(ValueError, match="line 2: expected 3 values"):
        read(GRAPH.replace("5 4\n", "5 4\nRoads\n"))


def test_a_truncated_matrix_is_no_list_though_i_and_j_are_among_its_variables(read):
    with pytest.raises(ValueError, match="truncated"):
        read("f,g,h,i,j\n1,2,0,3,1\n0,1,4,0,2\n", "q.csv", vartype="BINARY")


def test_units_do_not_hide_the_order_of_a_matrixs_labels(read):
    with pytest.raises(ValueError, match="line 3: row 'a' stands where the columns have 'b'"):
        read(",b,a\nunit\na,1,2\nb,0,3\n", "q.csv")


def test_json_in_a_code_fence(read):
    _, text, expected = FILES["json"]
    assert_same(read(f"```json\n{text}```\n").bqm, expected)


# Either pair of columns would make a simple graph of seven vertices.
EVEN = [(1, 2, 5), (2, 3, 7), (4, 6, 1), (3, 5, 2), (6, 7, 4), (1, 4, 3)]


@pytest.mark.parametrize(
    "heading", ["km,a,b", "c,n1,n2", "gain;cityA;cityB", "cost a b", "# cost,x,y", "# w s t"]
)
def test_successive_names_in_the_last_columns_are_not_read_as_an_end_and_a_weight(read, heading):
    with pytest.raises(ValueError, match="line 1: the weights seem not to come last"):
        read(listed(heading, "{w},{i},{j}", EVEN), format="maxcut")


@pytest.mark.parametrize(
    "heading",
    ["a,b,km", "a,b,c", "x1,x2,x3", "node,v,w", "# edge a b", "p,q,J", "v,w,cost", "p,q,weight"],
)
def test_successive_names_with_the_weight_last(read, heading):
    bqm = read(listed(heading, "{i},{j},{w}", EVEN), format="maxcut").bqm
    assert bqm == dimod.BQM({}, {(i, j): w / 2 for i, j, w in EVEN}, -11, "SPIN")
