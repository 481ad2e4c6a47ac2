"""Whatever the bytes, a reader returns something sound or a ValueError that names the file."""

import json
import lzma

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from fasthare_ocean.formats import _source, read_model
from fasthare_ocean.formats._formats import FORMATS
from fasthare_ocean.formats.saved.samples import read_samples
from tests.damage import FUZZ, damaged_bytes, damaged_json
from tests.formats.clean import BQPJSON, FILES, JSON_MODEL, npz, saved
from tests.formats.test_dimod import binary

pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:dimod")

SEEDS = {format: (name, text.encode()) for format, (name, text, _) in FILES.items()} | {
    "bqm": ("m.bqm", binary(JSON_MODEL)),
    "labelled": ("q.csv", b',a,"b c",3\na,1,2,3\n"b c",0,4.5,5\n3,0,0,-6\n'),
    "headed": ("g.csv", b"4,4\nw,i,j,kind\n5,1,2,a\n7,2,3\n4,1,3,b\n2,3,4,c\n"),
    "tiny": ("q.csv", b"0,1\n1,2\n3,4\n"),
    "edges": ("g.el", b"0 1\n1 2\n2 3\n0 3\n"),
    "counted": ("m.txt", b"# vartype=SPIN\n# scale: 2\n3\n0 0 1\n0 1 -2\n1 2 3\n0 2 1\n"),
    "ising": ("j.txt", b"# vartype=SPIN\n0 1 2 3\n0 0 4 5\n0 0 0 6\n0 0 0 0\n"),
    "pair": ("q.txt", b"({((0, 'a'), np.int64(1)): np.float64(2.0), (1, 1): -3}, 4.5)"),
    "xz": ("g.xz", lzma.compress(FILES["maxcut"][1].encode(), preset=0)),
    "npy": ("q.npy", saved(np.save, np.eye(4))),
    "npz": ("q.npz", npz(i=[0, 1], j=[1, 2], values=[1.5, 2])),
}
SPARSE = {"shape": [2, 2], "data": [1.0, 2.0], "indices": [0, 1], "indptr": [0, 1, 2]}
SPARSE |= {"row": [0, 1], "col": [1, 1], "offsets": [0], "h": [1, 2], "offset": 1}
SAMPLES = dimod.SampleSet.from_samples_bqm([{"a": 1, "b": -1}, {"a": -1, "b": -1}], JSON_MODEL)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_source, "MAX_VARIABLES", 1000)  # a damaged header may ask for millions
        yield tmp_path_factory.mktemp("fuzz")


def check_model(path, content, format=None):
    path.write_bytes(content)
    try:
        bqm = read_model(path, format).bqm
    except ValueError as error:
        assert str(error).startswith(str(path))
        return
    linear, (_, _, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    assert np.isfinite([*linear, *quadratic, offset]).all()
    assert len(set(bqm.variables)) == len(linear)


def check_samples(path, content):
    path.write_bytes(content)
    try:
        samples, _ = read_samples(path, ["a", "b"], dimod.SPIN)
    except ValueError as error:
        assert str(error).startswith(str(path))
        return
    assert np.isin(samples.record.sample, [-1, 1]).all()
    assert (samples.record.num_occurrences >= 0).all()


@pytest.mark.parametrize("seed", SEEDS)
@FUZZ
@given(data=st.data(), format=st.none() | st.sampled_from(list(FORMATS)))
def test_damaged_models(folder, seed, data, format):
    name, content = SEEDS[seed]
    check_model(folder / name, data.draw(damaged_bytes(content)), format)


@FUZZ
@given(document=damaged_json(JSON_MODEL.to_serializable()))
def test_damaged_json_models(folder, document):
    check_model(folder / "m.json", json.dumps(document).encode())


@FUZZ
@given(document=damaged_json(BQPJSON))
def test_damaged_bqpjson(folder, document):
    check_model(folder / "m.json", json.dumps(document).encode())


@FUZZ
@given(
    layout=st.sampled_from(["coo", "csr", "bsr", "dia"]),
    name=st.sampled_from([*SPARSE, "format", "vartype", "coords"]),
    array=arrays(
        st.sampled_from(["i1", "u8", "f8", "c8", "U1"]),
        array_shapes(min_dims=0, min_side=0, max_side=2),
    ),
)
def test_unsound_arrays(folder, layout, name, array):
    content = npz(**SPARSE | {"format": layout, "vartype": "BINARY", name: array})
    check_model(folder / "m.npz", content)


@pytest.mark.parametrize("seed", ["qbsolv", "qs", "labelled", "bqpjson"])
@FUZZ
@given(data=st.data())
def test_damaged_files_in_small_pieces(folder, seed, data):
    """Which makes each a long file, to be surveyed before it is read."""
    name, content = SEEDS[seed]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_source, "_CHUNK", 24)
        check_model(folder / name, data.draw(damaged_bytes(content)))


@pytest.mark.parametrize(
    "content",
    [
        b"a,b,energy,num_occurrences\n1,-1,0.5,2\n-1,-1,3,1\n",
        b""",sample,num_occurrences\n0,"{'a': np.int8(1), 'b': -1}",2\n""",
        b'{"sample": {"0": {"a": 1, "b": -1}}, "num_occurrences": {"0": 2}}',
        b'{"columns": ["a", "b", ["energy", ""]], "data": [[1, -1, 2]]}',
    ],
)
@FUZZ
@given(data=st.data())
def test_damaged_samples(folder, content, data):
    check_samples(folder / "s.csv", data.draw(damaged_bytes(content)))


@pytest.mark.parametrize("packed", [True, False])
@FUZZ
@given(data=st.data())
def test_damaged_sample_sets(folder, packed, data):
    document = data.draw(damaged_json(SAMPLES.to_serializable(pack_samples=packed)))
    check_samples(folder / "s.json", json.dumps(document).encode())
