"""Dense matrices, with their labels in every place that programs put them."""

import itertools

import dimod
import numpy as np
import pytest

Q = np.array([[1.5, 2, 0, -0.0], [1, -3, 0, 7], [0, 0, 0, 0.25], [4, -7, 0, 5]])
TOWNS = ["Zürich", "New York", "c", "=1+1"]


def table(above=None, side=None, corner=None, separator=","):
    rows = [list(map(str, row)) for row in Q.tolist()]
    if side:
        rows = [[str(label), *row] for label, row in zip(side, rows, strict=True)]
    if above:
        rows.insert(0, [*([] if corner is None else [corner]), *map(str, above)])
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize("name", ["q.csv", "q.txt"])
@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (table(), range(4)),
        ("4\n" + table(separator=" "), range(4)),
        (table(TOWNS, TOWNS, ""), TOWNS),
        (table(TOWNS, TOWNS, "town"), TOWNS),
        (table(TOWNS, TOWNS, "", "\t"), TOWNS),
        (table(TOWNS, TOWNS, "", ";").replace(".", ","), TOWNS),
        (table(TOWNS, TOWNS, "").encode("cp1252"), TOWNS),
        (table(TOWNS, ["Zu\u0308rich", *TOWNS[1:]], ""), TOWNS),
        ("Prices,2024\n\n" + table(TOWNS, TOWNS, ""), TOWNS),
        (table(TOWNS), TOWNS),
        (table(None, TOWNS), TOWNS),
        (table(TOWNS, range(4), ""), TOWNS),
        (table(range(4), TOWNS, ""), TOWNS),
        (table(range(4), range(4), ""), range(4)),
        (table([9, 7, 30, 2], [9, 7, 30, 2], ""), [9, 7, 30, 2]),
        (table([9, 7, 30, 2], [9, 7, 30, 2], "id"), [9, 7, 30, 2]),
        (table(range(4)), range(4)),
        (table(None, range(1, 5)), range(1, 5)),
        (table(["01", "02", "03", "x"], ["01", "02", "03", "x"], ""), ["01", "02", "03", "x"]),
        (table(['"a, b"', '"c ""d"""', "e", "f"]), ["a, b", 'c "d"', "e", "f"]),
        (table(*[['"a b"', '"c"', '"d"', '"e"']] * 2, separator=" "), ["a b", "c", "d", "e"]),
    ],
)
def test_energy_is_x_q_x_under_the_files_labels(read, text, labels, name):
    model = read(text, name)
    assert (model.format, list(model.bqm.variables)) == ("matrix", list(labels))
    assert model.bqm.num_interactions == 3
    states = np.array(list(itertools.product([0, 1], repeat=4)))
    expected = np.einsum("si,ij,sj->s", states, Q, states)
    assert (model.bqm.energies((states, list(labels))) == expected).all()


@pytest.mark.parametrize(
    ("text", "name", "shape"),
    [
        ("1,2\n0,3\n", "q.csv", (2, 1)),
        ("-1 2\n0 3\n", "q.txt", (2, 1)),
        ("1 2 3\n0 -4 5\n0 0 6\n", "q.txt", (3, 3)),
        ("a,b\n1,2\n0,3\n", "q.csv", (2, 1)),
        (",a\na,5\n", "q.csv", (1, 0)),
        (",a,b\na,1,2\nb,0,3\n", "q.txt", (2, 1)),
        (",0,1\n0,1,2\n1,0,3\n", "q.csv", (2, 1)),
        (",a,b,c\na,1,2,3\nb,0,3,0\nc,0,0,1\n", "q.txt", (3, 2)),
    ],
)
def test_matrices_as_narrow_as_an_edge_list(read, text, name, shape):
    assert read(text, name).bqm.shape == shape


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table().rsplit("\n", 2)[0], "line 3: a matrix of 4 columns needs as many rows.*truncated"),
        (table(range(4), range(4), "").rsplit("\n", 2)[0], "line 4: .* truncated"),
        (table() + "1,2,3,4\n", "line 5: a matrix of 4 columns needs as many rows, not 5"),
        (table().replace("-3.0,", ""), "line 2: expected 4 values"),
        (table().replace("1.5", "NaN"), "line 1: 'NaN' is not a finite number"),
        (table().replace("1.5", "#DIV/0!"), "line 1: '#DIV/0!' is not a finite number"),
        (table().replace("1.5", ""), "line 1: an empty cell"),
        (table("abcd", "abdc", ""), "line 4: row 'd' stands where the columns have 'c'"),
        (table("abca"), "line 1: the label 'a' occurs more than once"),
        (table("ab", "abcd", ""), "line 1: expected 4 labels"),
        (table("abcd", ['"a\nz"', *"bcd"], ""), "line 2: a quoted cell runs over"),
        ("0," * 20_000, "line 1: 20,000 columns are beyond the limit"),
        ("0," * 10_001, "line 1: 10,001 columns are beyond the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_damage_is_refused_by_line(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "q.csv")


@pytest.mark.parametrize(
    ("comment", "options"),
    [
        ("# vartype=SPIN\n", {}),
        ("# vartype=SPIN\n", {"format": "matrix"}),
        ("", {"vartype": "SPIN"}),
    ],
)
@pytest.mark.parametrize(
    "j", [Q - np.diag(Q.diagonal()), np.array([[0, -1, 2], [-1, 0, 3], [2, 3, 0]])]
)
def test_an_ising_matrix_is_read_as_dimod_reads_it(read, j, comment, options):
    model = read(comment + "\n".join(" ".join(map(str, row)) for row in j), **options)
    assert model.bqm == dimod.BQM(j, "SPIN")
    assert "Ising matrix" in model.description


def test_the_diagonal_of_an_ising_matrix_needs_the_option(read):
    text = "# vartype=SPIN\n" + table()
    with pytest.raises(ValueError, match=r"--format ising .* --format matrix"):
        read(text)
    s = np.array([1, -1, -1, 1])
    assert read(text, format="matrix").bqm.energy(dict(enumerate(s))) == s @ Q @ s
    fields = s @ Q @ s - Q.trace() + Q.diagonal() @ s
    assert read(text, format="ising").bqm.energy(dict(enumerate(s))) == fields


@pytest.mark.parametrize(
    "text",
    [
        "0,1,-5\n0,2,3\n1,2,-2\n",
        "1,2,-2\n0,2,3\n0,1,-5\n",
        "0;1;-5\r\n0;2;3,0\r\n1;2;-2\r\n",
        "i,j,q\n0,1,-5\n0,2,3\n1,2,-2\n",
        "from node,to node,Weight\n0,1,-5\n0,2,3\n1,2,-2\n",
    ],
)
def test_three_triples_need_the_option(read, text):
    with pytest.raises(ValueError, match=r"--format matrix .* --format coo with --vartype"):
        read(text, "Q.CSV")
    terms = {(0, 1): -5, (0, 2): 3, (1, 2): -2}
    assert read(text, "Q.CSV", format="coo", vartype="BINARY").bqm == dimod.BQM.from_qubo(terms)
    assert read(text, "Q.CSV", format="matrix").bqm.num_variables == 3


@pytest.mark.parametrize(
    "text", ["1,2,3\n0,4,5\n0,0,6\n", "2,1,0\n1,2,1\n0,1,2\n", "a,b,c\n0,1,-5\n0,2,3\n1,2,-2\n"]
)
def test_a_square_that_no_program_writes_as_a_list_is_a_matrix(read, text):
    assert read(text, "q.csv").format == "matrix"


def test_a_vartype_comment_does_not_make_a_small_ising_matrix_a_list(read):
    text = "# vartype=SPIN\n0 1 2\n0 0 3\n0 0 0\n"
    with pytest.raises(ValueError, match=r"--format matrix .* --format coo"):
        read(text)
    assert read(text, format="matrix").bqm.energy({0: 1, 1: 1, 2: -1}) == 1 - 2 - 3


def test_entries_under_row_numbers_are_no_matrix(read):
    text = ",i,j,value\n0,0,0,1\n1,0,1,-2\n2,1,2,3\n"
    with pytest.raises(ValueError, match=r"--format matrix .* --format coo"):
        read(text, "q.csv")
    assert list(read(text, "q.csv", format="matrix").bqm.variables) == ["i", "j", "value"]
    bqm = read(text + "3,2,2,1\n", "q.csv", vartype="SPIN").bqm
    assert bqm == dimod.BQM({0: 1, 2: 1}, {(0, 1): -2, (1, 2): 3}, 0, "SPIN")


@pytest.mark.parametrize(
    "text", ["a,b,c\n0,1,-5\n0,2,3\n1,2,-2\n", ",0,1,2\n0,0,1,-5\n1,0,2,3\n2,1,2,-2\n"]
)
def test_a_labelled_square_that_could_be_entries_says_so(read, text):
    assert "If its rows are entries" in read(text, "q.csv").description
