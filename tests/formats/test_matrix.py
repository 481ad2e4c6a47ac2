"""Dense matrices, with their labels in every place that programs put them."""

import itertools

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
    ],
    ids=lambda value: value[:20],
)
def test_damage_is_refused_by_line(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "q.csv")
