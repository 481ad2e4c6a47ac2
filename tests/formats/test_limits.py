"""Input beyond a limit is refused before it is loaded, and input at a limit is read."""

import gzip
import json
import lzma
import os
import struct
import threading
import zlib

import dimod
import numpy as np
import pytest

from fasthare_ocean.formats import _source, read_model
from fasthare_ocean.formats.binary import npy
from fasthare_ocean.formats.saved.samples import read_samples
from fasthare_ocean.formats.text import survey
from tests.formats.clean import BQPJSON, FILES, GRAPH, JSON_MODEL, assert_same, npz, saved

LIMITS = {"MAX_VARIABLES": 50, "MAX_ENTRIES": 400, "MAX_MATRIX_SIDE": 30, "MAX_BYTES": 20_000}
LIMITS |= {"MAX_EXPRESSION_BYTES": 1000, "MAX_LINE_BYTES": 1000, "_CHUNK": 256}
SPINS = "# vartype=SPIN\n"


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    for name, limit in LIMITS.items():
        for module in (_source, survey):
            if hasattr(module, name):
                monkeypatch.setattr(module, name, limit)


@pytest.fixture
def nothing_is_loaded(monkeypatch):
    def load(_):
        pytest.fail("the content was loaded")

    monkeypatch.setattr(_source.Source, "data", property(load))
    monkeypatch.setattr(npy.StoredArray, "numbers", load)


def fields(count, step=1, line="{0} {0} 1\n"):
    return SPINS + "".join(line.format(step * k) for k in range(count))


def matrix(size, label=""):
    heading = "".join(f",{label}{k}" for k in range(size)) + "\n" if label else ""
    return heading + "".join(
        f"{label}{k}," * bool(label) + "-1," * size + "\n" for k in range(size)
    )


@pytest.mark.usefixtures("nothing_is_loaded")
@pytest.mark.parametrize(
    "pack", [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))]
)
@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (GRAPH + "\n" * 20_000, "20,000 bytes"),
        ("# long\n51 100\n" + "1 2 1\n" * 100, "50"),
        ("1\n5 401\n" + "1 2 1\n" * 100, "400"),
        ("c long\np qubo 0 51 0 100\n" + "1 2 1\n" * 100, "50"),
        ("c Vars Non-zeros\np 51 100\n" + "1 2 1\n" * 100, "50"),
        ("51 51 100\n" + "1 2 1\n" * 100, "50"),
        ("5 4\n" + "1 2 1\n" * 401, "400"),
        (SPINS + "0 1 1\n" * 401, "400"),
        ("0 1\n" * 401, "400"),
        (fields(51), "50"),
        (fields(51, step=10**9), "50"),
        (fields(51, line='"{0}.0";"{0}";"1,5"\n'), "50"),
        ("0 " * 5000, "30"),
        (matrix(31), "30"),
        (matrix(31, "c"), "30"),
        ("a," * 2000, "1,000 bytes"),
        (json.dumps({"info": '"[', "linear_biases": [0] * 200}), "50"),
        (json.dumps({"quadratic_terms": [{"a": [1, 2]}] * 401}), "400"),
        ("{" + "(0, 1): 1, " * 100, "1,000 bytes"),
        ("Minimize\n obj: a" + " + a" * 300, "1,000 bytes"),
    ],
    ids=lambda value: value[:12],
)
def test_text_beyond_a_limit(read, text, limit, pack):
    with pytest.raises(ValueError, match=f"beyond the limit of {limit}"):
        read(pack(text))


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ("50 400\n" + "1 2 1\n" * 400, 50),
        ("50 400 0\n" + "".join(f"{k % 49 + 1} 50 1\n" for k in range(400)), 50),
        ("p qubo 0 50 0 400\n" + "c one\n1 2 1\n" * 400, 50),
        (SPINS + "0 1 1\n" * 400, 2),
        (SPINS + "# constant\n999\n" + "0 1 1\n" * 400, 2),
        (SPINS + "999\n0 999\n" + "0 1 1\n" * 300, 2),
        ("c Vars Non-zeros Offset\np 50 49 999\n" + fields(50).split("\n", 2)[2], 50),
        (fields(50, step=10**9), 50),
        (GRAPH + "1 " * 200, 5),
        (matrix(30), 30),
        (matrix(30, "c"), 30),
        (json.dumps(BQPJSON | {"metadata": {"a": [0] * 500, "b": "[" + "," * 500}}), 3),
        (json.dumps(JSON_MODEL.to_serializable() | {"info": {"a": [0] * 500}}), 2),
    ],
    ids=lambda value: str(value)[:12],
)
def test_text_at_the_limits(read, text, variables):
    assert read(text).bqm.num_variables == variables


@pytest.mark.usefixtures("nothing_is_loaded")
@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (saved(np.save, np.zeros((31, 31))), "30"),
        (npz(np.zeros((31, 31))), "30"),
        (npz(np.zeros(3000)), "20,000 bytes"),
        (npz(i=[0] * 401, j=[0] * 401, values=[0] * 401), "400"),
        (npz(i=range(51), j=range(51), values=range(51)), "50"),
        (b'DIMODBQM\2\0\0\0\0\0{"shape": [51, 0]}', "50"),
        # The indexes tell the length, so the damage at the start is never reached.
        (b"\xfd7zXZ\0" + lzma.compress(bytes(9000), preset=0) * 3, "20,000 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_binary_files_beyond_a_limit(read, content, limit):
    with pytest.raises(ValueError, match=f"beyond the limit of {limit}"):
        read(content)


def test_an_xz_file_cannot_claim_gigabytes_for_its_dictionary(read):
    content = bytearray(lzma.compress(GRAPH.encode(), preset=0))
    content[16] = 38  # 2 GiB, in the first block's header
    content[20:24] = struct.pack("<I", zlib.crc32(content[12:20]))
    with pytest.raises(ValueError, match="dictionary is beyond the limit"):
        read(bytes(content))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_a_pipe_can_be_surveyed_and_then_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=pipe.write_text, args=[GRAPH + "\n" * 1000])
    writer.start()
    assert_same(read_model(pipe).bqm, FILES["maxcut"][2])
    writer.join()


@pytest.mark.usefixtures("nothing_is_loaded")
def test_samples_beyond_a_limit(save):
    with pytest.raises(ValueError, match="variables are beyond the limit of 50"):
        read_samples(save("a,b\n" + "1," * 500), ["a", "b"], dimod.SPIN)


@pytest.mark.usefixtures("nothing_is_loaded")
@pytest.mark.parametrize("step", [1, 10**9])
@pytest.mark.parametrize(
    "line",
    [
        "{0}\t{0}\t1\n",
        "{0},{0},1,,\n",
        "{0}\t {0}\t1,5\t\n",
        "{0:.18e} {0:.18e} 1\n",
        "{0:.2E} {0}. 1\n",
        "{0} {0} {{'weight': 2}}\n",
    ],
)
def test_indices_are_counted_however_they_are_written(read, line, step):
    with pytest.raises(ValueError, match="variables are beyond the limit of 50"):
        read(fields(51, step, line) + "\n" * 256)


def test_one_index_in_many_spellings_is_one_variable(read):
    lines = ["{0} {0}.0 1\n", '"{0}" {0:.4e} 1\n', "{0:.1e} +{0} 1\n", "{0} {0} {{'weight': 2}}\n"]
    text = "".join(fields(50, 10, line) for line in lines * 2)
    assert dict(read(text).bqm.linear) == dict.fromkeys(range(0, 500, 10), 10)


def test_a_large_gzip_file_is_refused_by_its_stated_length(read, monkeypatch):
    packed = gzip.compress(bytes(20_001))
    monkeypatch.setattr(_source, "_LARGE_GZIP", 20)
    with pytest.raises(ValueError, match=r"last bytes.* limit of 20,000 bytes"):
        read(packed)
    assert_same(read(gzip.compress(GRAPH.encode())).bqm, FILES["maxcut"][2])


@pytest.mark.parametrize("length", [255, 256, 257, 512, 5000])
def test_gzip_members_and_padding_are_joined(read, length):
    text = GRAPH.rjust(length, "\n").encode()
    packed = gzip.compress(text[:-9]) + gzip.compress(b"") + bytes(3) + gzip.compress(text[-9:])
    assert_same(read(packed + bytes(9)).bqm, FILES["maxcut"][2])
    for damaged in (packed[:-1], packed + b"more", packed[:-8] + bytes(8)):
        with pytest.raises(ValueError, match="truncated or damaged"):
            read(damaged)
