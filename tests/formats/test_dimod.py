"""dimod's JSON and binary files, against dimod's own writers."""

import gzip
import itertools
import json
import struct

import dimod
import numpy as np
import pytest

from tests.formats.clean import JSON_MODEL, assert_same

LABELS = [range(4), [3, 1, 0, 2], ["é", ("x", (1, 2)), 2.5, -7], []]


def model(labels, dtype=np.float64):
    bqm = dimod.BQM("BINARY", dtype=dtype)
    bqm.add_linear_from((label, 0.5 + place) for place, label in enumerate(labels))
    bqm.add_quadratic_from((u, v, -1.25) for u, v in itertools.pairwise(labels))
    bqm.offset = 3
    return bqm


def binary(bqm, **options):
    with bqm.to_file(**options) as file:
        return file.read()


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("labels", LABELS)
def test_binary_files(read, labels, dtype, version):
    found = read(gzip.compress(binary(model(labels, dtype), version=version)))
    assert found.format == "bqm"
    assert_same(found.bqm, model(labels))


@pytest.mark.parametrize("labels", LABELS)
def test_json(read, labels):
    assert read(json.dumps(model(labels).to_serializable())).bqm == model(labels)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quadratic_head": [2]}, "index is out of range"),
        ({"quadratic_head": [-1]}, "index is out of range"),
        ({"quadratic_head": [1], "quadratic_tail": [1]}, "two different variables"),
        ({"quadratic_head": []}, "differ in length"),
        ({"linear_biases": [1, float("nan")]}, "'linear_biases' holds NaN"),
        ({"linear_biases": [1, 10**400]}, "'linear_biases' holds NaN or an infinite"),
        ({"offset": "3"}, "'offset' is missing or holds something other"),
        ({"variable_labels": ["a"]}, "2 variable labels"),
        ({"variable_labels": ["a", "a"]}, "'a' occurs more than once"),
        ({"variable_labels": ["a", None]}, "label is not a string"),
        ({"variable_type": "INTEGER"}, "SPIN or BINARY"),
        ({"version": {"bqm_schema": "4.0.0"}}, "this has 4.0.0"),
    ],
)
def test_unsound_json(read, change, message):
    with pytest.raises(ValueError, match=message):
        read(json.dumps(JSON_MODEL.to_serializable() | change))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"linear_biases": [1,\n', "line 2: this is not valid JSON, or it is truncated"),
        ('by me\n{"a": 1}', "line 1: this is not valid JSON"),
        ('{"nodes": []}', "not a model written by dimod"),
        ("[" * 100_000, "cannot be read"),
    ],
    ids=lambda value: value[:12],
)
def test_other_json(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_truncated_binary_file(read):
    content = binary(model(LABELS[2]))
    for end in range(8, len(content)):
        with pytest.raises(ValueError, match="truncated"):
            read(content[:end])


def test_unsound_binary_files(read):
    content = binary(model(range(4)))
    huge = content.replace(b"[4, 3]", b"[4000000000, 3]").replace(b"\n" + b" " * 9, b"\n", 1)
    for damaged, message in [
        (content[:8] + b"\x03" + content[9:], "versions 1 and 2"),
        (huge, "beyond the limit"),
        (content[:-12] + struct.pack("<id", -1, 1), "out of range"),
        (content[:-8] + struct.pack("<d", np.nan), "NaN"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(damaged)
