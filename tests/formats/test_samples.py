"""Tables and JSON of samples, written by this package and by others."""

import csv
import io
import itertools
import json

import dimod
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fasthare_ocean.formats.saved.samples import read_samples
from fasthare_ocean.formats.saved.write import SAMPLE_WRITERS, samples_as_csv

LABELS = ["é", 7, ("x", 1)]
ROWS = [[1, -1, 1], [-1, -1, 1]]
CLEAN = "é,7,\"('x', 1)\"\n1,-1,1\n-1,-1,1\n"
RISKY = ["=1+1", "+a", "-a", "@a", "\t=a", "\r=a", " =a", "007", "1e5", "1/2", "TRUE", "Mar1"]


def sampleset(labels, rows, vartype="SPIN", **vectors):
    energies = [0.5] * len(rows)
    return dimod.SampleSet.from_samples(
        (rows, labels), vartype, energies, sort_labels=False, **vectors
    )


def values(samples, labels):
    return samples.record.sample[:, [samples.variables.index(v) for v in labels]].tolist()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace("7", "7.000e+00"),
        "Run 7\n\n" + CLEAN,
        "('x', 1);7;é;Energy\n1,0;-1,0;1,0;-2,5\n1;-1;-1;0\n",
        "é\t7\t('x', 1)\r\n1\t-1\t+1\r\n-1\t-1\t1e0\r\n",
        ",é,7,\"('x', 1)\",energy,num_occurrences\n0,1,-1,1,n/a,1\n1,-1,-1,1,2.5,1\n",
        json.dumps([dict(zip(map(str, LABELS), row, strict=True)) for row in ROWS]),
        json.dumps(sampleset(LABELS, ROWS).to_serializable()),
        json.dumps(sampleset(LABELS, ROWS).change_vartype("BINARY").to_serializable()),
    ],
)
def test_samples_as_others_save_them(save, content):
    assert values(read_samples(save(content), LABELS, dimod.SPIN)[0], LABELS) == ROWS


# Labels, the heading that pandas gives them in CSV and in JSON, and the padding of a vector's name.
FRAMES = [
    ([0, 1], "0,1,energy,num_occurrences", ["0", "1"], "{}"),
    (["é", "it's: 1, b"], 'é,"it\'s: 1, b",energy,num_occurrences', ["é", "it's: 1, b"], "{}"),
    ([(0, 1), (0, 2)], "0,0,energy,num_occurrences\n1,2,,", ["(0, 1)", "(0, 2)"], "('{}', '')"),
    ([(1,), (0,)], "1,0,energy,num_occurrences", ["(1,)", "(0,)"], "('{}',)"),
    (
        [("x", 0, 1), ("y", 2)],
        "x,y,energy,num_occurrences\n0,2,,\n1,nan,,",
        ["('x', 0, 1)", "('y', 2, nan)"],
        "('{}', '', '')",
    ),
]
FRAME = [[1, -1, 0.5, 2], [-1, -1, 1.0, 3]]


def as_csv(heading, rows):
    """With and without the index, by each separator."""
    for index, separator in itertools.product([0, 1], ",;\t"):
        text = io.StringIO()
        lines = [[""] * index + line for line in csv.reader(heading.splitlines())]
        lines += [[number] * index + row for number, row in enumerate(rows)]
        csv.writer(text, delimiter=separator).writerows(lines)
        yield text.getvalue()


def as_json(names, rows):
    """In each orientation of to_json that has names."""
    records = [dict(zip(names, row, strict=True)) for row in rows]
    yield "\n".join(map(json.dumps, records))
    yield json.dumps(records)
    yield json.dumps(dict(enumerate(records)))
    yield json.dumps({name: {k: r[name] for k, r in enumerate(records)} for name in names})
    yield json.dumps({"columns": names, "index": [0, 1], "data": rows})
    yield json.dumps({"schema": {}, "data": [{"index": k} | r for k, r in enumerate(records)]})


@pytest.mark.parametrize(("labels", "heading", "keys", "vector"), FRAMES)
def test_samples_as_pandas_saves_them(save, labels, heading, keys, vector):
    vectors = ["energy", "num_occurrences"]
    dicts = [dict(zip(labels, map(np.int8, row[:2]), strict=True)) for row in FRAME]
    printed = [[str(d), *row[2:]] for d, row in zip(dicts, FRAME, strict=True)]
    nested = [[dict(zip(map(str, labels), row[:2], strict=True)), *row[2:]] for row in FRAME]
    for text in [
        *as_csv(heading, FRAME),
        *as_csv("sample,energy,num_occurrences", printed),
        *as_json([*keys, *map(vector.format, vectors)], FRAME),
        *as_json(["sample", *vectors], nested),
    ]:
        samples, notes = read_samples(save(text), labels, dimod.SPIN)
        assert (values(samples, labels), notes) == ([[1, -1], [-1, -1]], []), text
        assert samples.record.num_occurrences.tolist() == [2, 3], text
    for text in [*as_csv(heading, []), *as_csv("sample,energy", []), "[]"]:
        assert len(read_samples(save(text), labels, dimod.SPIN)[0]) == 0, text


def test_a_solved_model_takes_a_table_of_other_variables(save):
    assert read_samples(save("a,b\n1,-1\n"), [], dimod.SPIN)[0].record.sample.shape == (1, 0)


def test_a_nested_sample_may_have_variables_named_like_vectors(save):
    labels = ["num_occurrences", "sample"]
    path = save('[{"sample": {"num_occurrences": 1, "sample": 0}, "num_occurrences": 7}]')
    samples, _ = read_samples(path, labels, dimod.BINARY)
    assert (values(samples, labels), samples.record.num_occurrences.tolist()) == ([[1, 0]], [7])


def test_objects_that_could_be_rows_or_columns_are_not_guessed(save):
    with pytest.raises(ValueError, match="orient='records'"):
        read_samples(save('{"0": {"0": 1, "1": 0}, "1": {"0": 1, "1": 1}}'), [0, 1], dimod.BINARY)


def test_vectors_are_kept_and_skipped_columns_are_named(save):
    path = save("a,who,Num_Occurrences,chain_break_fraction\n1,me,3,0.25\n")
    samples, notes = read_samples(path, ["a"], dimod.BINARY)
    assert samples.record.num_occurrences.tolist() == [3]
    assert samples.record.chain_break_fraction.tolist() == [0.25]
    assert notes == ["Columns of no variable of the reduced model were skipped: 'who'."]


def unpacked(**changes):
    document = sampleset(["a", "b"], [[1, -1]]).to_serializable(pack_samples=False)
    document["sample_data"] |= changes
    return json.dumps(document)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,c\n1,1\n", "line 1: variable 'b' of the reduced model is missing"),
        ("1,-1\n1,1\n", "line 1: variable 'a' .* must name their variables"),
        ("a,b,a\n1,1,1\n", "line 1: the heading 'a' occurs more than once"),
        ("a,b\n1,1\n1,0\n", "line 3: '0' under 'b' is neither -1 nor 1"),
        ("a,b\n1,1\n#N/A,1\n", "line 3: '#N/A' is not a finite number"),
        ("a,b\n1,1\n1", "line 3: expected 2 values .* truncated"),
        ("a,b,num_occurrences\n1,1,-2\n", "line 2: '-2' under 'num_occurrences' is not a count"),
        ('[{"a": 1, "b": 1}, {"a": 1}]', "missing variable 'b'"),
        ('{"a": 1, "b": 0.5}', "0.5 is neither -1 nor 1"),
        ('{"a": 1, "b": 1, "num_occurrences": 1.5}', "sample 1, .* 1.5 is not a count"),
        ('{"sample": {"a": 1}, "energy": 0}', "variable 'b' of the reduced model is missing$"),
        ("sample\n\"{'a': 1, 'b': 1}\"\n\"{'a': 1, 'b\n", "line 3: expected a whole sample"),
        ('{"columns": ["a", "b"], "data": [[1]]}', "a value for each column"),
        ("[[1, 1]]", "objects that map labels to values"),
        (unpacked(data=[[1, 1.5]]), "1.5 is neither -1 nor 1"),
        (unpacked(shape=[5, 5]), "not a sound dimod sample set"),
    ],
)
def test_unsound_samples(save, text, message):
    with pytest.raises(ValueError, match=f"samples.csv.*{message}"):
        read_samples(save(text, "samples.csv"), ["a", "b"], dimod.SPIN)


def test_labels_stay_text_in_a_spreadsheet():
    labels = [*RISKY, "plain", "x[1]", 3]
    heading = next(csv.reader(io.StringIO(samples_as_csv(sampleset(labels, [[1] * len(labels)])))))
    assert all(name.startswith("'") for name in heading[: len(RISKY)])
    assert heading[len(RISKY) :] == ["plain", "x[1]", "3", "energy", "num_occurrences"]


def test_no_piece_of_a_heading_is_a_formula_wherever_the_line_is_split():
    labels = ["x;=1+1", "a\t@b", 'q;"+1', "=a;-b", ("x;=1", 2), "sep=,"]
    heading = samples_as_csv(sampleset(labels, [[1] * len(labels)])).splitlines()[0]
    assert ";" not in heading and "\t" not in heading
    assert heading.startswith("'x\\x3b=1+1,")


def test_semicolons_in_the_headings_of_release_0_1(save):
    labels = ["x;=1+1", "=a;b", ("c;", 1)]
    path = save("x;=1+1,'=a;b,\"('c;', 1)\",energy\n1,-1,1,0\n-1,-1,1,0\n")
    assert values(read_samples(path, labels, dimod.SPIN)[0], labels) == ROWS


awkward = st.sampled_from(
    [*RISKY, "1", 1, "'1", "energy", "#a", "%a", "", "a ", "a\\x20", "[a", "sep=", "a;", "a\\x3b"]
)
texts = st.text("a1 ,;\"'\n\xa0é\\|#", max_size=4) | st.text(max_size=3)
labels = awkward | texts | st.integers(-3, 3) | st.tuples(texts, st.integers(0, 3))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(labels, min_size=1, max_size=5, unique=True), st.sampled_from(list(SAMPLE_WRITERS)))
def test_written_samples_come_back_under_any_labels(tmp_path_factory, labels, suffix):
    rows = [[1 if up == down else -1 for up in range(len(labels))] for down in range(len(labels))]
    path = tmp_path_factory.getbasetemp() / f"samples{suffix}"
    with path.open("wb") as file:
        SAMPLE_WRITERS[suffix](sampleset(labels, rows, num_occurrences=[2] * len(rows)), file)
    samples, notes = read_samples(path, labels, dimod.SPIN)
    assert (values(samples, labels), notes) == (rows, [])
    assert samples.record.num_occurrences.tolist() == [2] * len(rows)
