"""Arrays as NumPy and SciPy write them."""

import gzip

import dimod
import numpy as np
import pytest
import scipy.sparse

from tests.formats.clean import npz, saved

Q = np.array([[1, 2, 0, 0], [1, -3, 0, 7], [0, 0, 0, 0], [4, 0, 0, 5]])
J = np.triu(Q, 1)
ROWS, COLUMNS = np.nonzero(Q)


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, Q),
        saved(np.save, np.asfortranarray(Q.astype(">f4"))),
        gzip.compress(saved(np.save, Q.astype(np.int8))),
        saved(np.savez, Q),
        gzip.compress(npz(Q=Q, best_solution=[0, 1, 0, 0], name="four")),
        npz(i=ROWS, j=COLUMNS, values=Q[ROWS, COLUMNS], shape=Q.shape),
        npz(Q=Q - np.diag(Q.diagonal()), linear=Q.diagonal()),
        *(
            saved(scipy.sparse.save_npz, scipy.sparse.coo_array(Q).asformat(layout))
            for layout in ("coo", "csr", "csc", "dia")
        ),
        saved(scipy.sparse.save_npz, scipy.sparse.bsr_matrix(Q, blocksize=(2, 1))),
    ],
    ids=lambda _: "",
)
def test_a_matrix_is_a_qubo(read, content):
    model = read(content)
    assert (model.format, model.bqm) == ("numpy", dimod.BQM(Q, "BINARY"))


@pytest.mark.parametrize("vartype", [None, "SPIN"])
def test_indices_and_values(read, vartype):
    content = npz(row=[1, 1, 8], col=[1, 8, 3], data=[2, -1, 0.5], offset=3)
    expected = dimod.BQM({1: 2}, {(1, 8): -1, (3, 8): 0.5}, 3, vartype or "BINARY")
    assert read(content, vartype=vartype).bqm == expected


@pytest.mark.parametrize("order", "CF")
def test_rows_of_entries_need_the_option(read, order):
    content = saved(np.save, np.array([[0, 1, 2.5], [1, 1, -1]], order=order))
    with pytest.raises(ValueError, match="--format coo with --vartype"):
        read(content)
    bqm = read(content, format="coo", vartype="SPIN").bqm
    assert bqm == dimod.BQM({1: -1}, {(0, 1): 2.5}, 0, "SPIN")


def test_ising_models(read):
    expected = dimod.BQM(Q.diagonal(), J, 0, "SPIN")
    assert read(npz(h=Q.diagonal(), J=J)).bqm == expected
    assert read(saved(np.save, J + np.diag(Q.diagonal())), format="ising").bqm == expected
    assert read(npz(J=J), vartype="SPIN").bqm == read(npz(J, vartype="SPIN")).bqm
    with pytest.raises(ValueError, match=r"--format ising .* --format matrix"):
        read(saved(np.save, Q), vartype="SPIN")


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the file was unpickled",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (saved(np.save, np.array([[Trap()]])), "pickled"),
        (npz(Q=np.array([[Trap()]])), "pickled"),
        (saved(np.save, np.array({(0, 1): Trap()})), "pickled"),
        (saved(np.save, Q * 1j), "complex128"),
        (saved(np.save, Q * np.nan), "NaN"),
        (saved(np.save, Q[:2]), "not square"),
        (saved(np.save, Q)[:-1], "truncated"),
        (saved(np.save, Q) * 2, "more data follows"),
        (npz(Q)[:-30], "archive is truncated"),
        (npz(Q, Q), "expected one square matrix"),
        (npz(Q.diagonal(), J), "'arr_0' may be a part of the model"),
        (npz(J=J), "--vartype SPIN"),
        (npz(i=[0], j=[1], Jij=[1]), "--vartype SPIN"),
        (npz(i=[0], j=[-1], values=[1]), "out of range"),
        (npz(i=[0], j=[1, 2], values=[1]), "differ in shape"),
        (saved(scipy.sparse.save_npz, scipy.sparse.csr_array(Q[:2])), "square"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unsound_arrays(read, content, message):
    with pytest.raises(ValueError, match=f"model.txt.*{message}"):
        read(content)


def test_three_rows_of_entries_need_the_option(read):
    rows = np.array([[0, 1, -5], [0, 2, 3], [1, 2, -2]])
    content = saved(np.save, rows)
    with pytest.raises(ValueError, match=r"--format matrix, or --format coo"):
        read(content)
    terms = {(i, j): bias for i, j, bias in rows.tolist()}
    assert read(content, format="coo", vartype="BINARY").bqm == dimod.BQM.from_qubo(terms)
    assert read(content, format="matrix").bqm == dimod.BQM(rows, "BINARY")
    assert read(saved(np.save, np.triu(abs(rows)))).bqm.quadratic[0, 2] == 5
