"""Files that are mistaken for models, and what to tell whoever has one."""

import re

_ENCODE = "and pass that to fasthare_ocean.encode, or give the file to 'fasthare-ocean solve'"
CONSTRAINTS = f"constraints, which a QUBO cannot hold: load the LP with dimod.lp.load {_ENCODE}"
ARCHIVE = "a zip archive or a workbook; unpack it, or save the sheet as CSV"
_SAVE_MODEL = "save it with bqm.to_file() or bqm.to_serializable()"
_SAVE_ARRAY = "and save the matrix with numpy.save"

_BINARY_KINDS = {
    rb"PK\x03\x04": ARCHIVE,
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    rb"BZh[1-9]1AY": "compressed with bzip2; unpack it, or use gzip or xz",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it, or use gzip or xz",
    rb"\x1f\x8b|\xfd7zXZ": "compressed twice; unpack it",
    rb"(?s).{257}ustar(\x0000|  \0)": "a tar archive; unpack it",
    rb"\x5d\0\0": "compressed as .lzma; unpack it, or use gzip or xz",
    rb"\x80[\x02-\x05]": "a Python pickle, which can run code and so is never opened",
    rb"(?s)(.{512}|.{1024}|.{2048})?\x89HDF\r\n": f"an HDF5 file; load it with h5py, {_SAVE_ARRAY}",
    rb"MATLAB 5\.0 MAT": f"a MATLAB file; load it with scipy.io.loadmat, {_SAVE_ARRAY}",
    rb"\x93NUMPY": "a NumPy array, not text",
    rb"DIMODBQM": "a binary dimod model, not text",
    rb"DIMODCQM": f"a CQM, not a binary quadratic model; load it with CQM.from_file {_ENCODE}",
    rb"DIMOD": "a dimod model, but not a binary quadratic one",
    rb"(?s)FASTHARE..\0\0": (
        "a saved reduction; give it to 'fasthare-ocean expand' as REDUCTION, or open it with "
        "Reduction.from_file"
    ),
}

_GAP = r'[ \t",;|\xa0]'
_COMMENTS = rf"(?:{_GAP}*+(?:[c#%].*+)?\n)*+"
_PROBLEM_LINE = rf"(?i){_COMMENTS}(?:.*+\n{_COMMENTS})??{_GAP}*+p{_GAP}++"  # a title or none
_REMARKS = r"(?:\s*[!#%].*\n)*+\s*"
_QPLIB = rf"(?i){_REMARKS}\S.*\n{_REMARKS}[LDCQ][CBMIG]{{}}\b.*\n{_REMARKS}m(in|ax)imi[sz]e\b"
_STARRED = r"(?:\s*+\*(?! *#variable=).*+)*+\s*+"
_TERM = r"[-+]?\d++(?:\s++~?x\d++)++\s*+"
_NOTES = r"(?:\s*+(?:%.*+|/\*(?s:.*?)\*/))*+\s*+"  # MiniZinc's
_ZINC_TYPE = r"var\s[^:\n]++|array\s*\[[^:\n]++|(par\s+)?(set of )?(int|float|bool)\s*"
_ZINC_MODEL = rf'include\s*"|(predicate|enum)\s+\w+\s*[(=;]|({_ZINC_TYPE}):\s*[A-Za-z]\w*+\s*+[=;:]'
_ZINC_DATA = rf"(?:\w++\s*+=[^;\[]*+;{_NOTES})++\w+\s*=\s*(\[|array\d)|\w+\s*=\s*(\[\s*\||array\d)"
_CONVERT = "build its model with dimod, and save that with bqm.to_file()"
_TEXT_KINDS = {
    r"\s*version https://(git-lfs|hawser)\.": (
        "a Git LFS pointer, not the file that it stands for; fetch that with 'git lfs pull'"
    ),
    r"(?i)\s*<(!doctype html|html)\b": "a web page; download the raw file",
    r"\s*(BinaryQuadraticModel|BQM)\(\{": f"a printed dimod model; {_SAVE_MODEL}",
    r"\s*(h\s*=\s*|\()?\{(?!\s*\()[^{}]*+\}[\s,]*(J\s*=\s*)?\{\s*\(": (
        f"a printed Ising model, h and J; build it with dimod.BQM.from_ising and {_SAVE_MODEL}"
    ),
    r"\s*((array|matrix)\(\[\[|\[\[ *-?\d[-+.e\d]* +-?\d)": (
        "a printed NumPy array, whose numbers may be rounded or left out; write it with "
        "numpy.save or numpy.savetxt"
    ),
    r"\s*%%MatrixMarket": (
        "a Matrix Market file; if the matrix is a QUBO, load it with scipy.io.mmread and write "
        "it with scipy.sparse.save_npz"
    ),
    rf"{_PROBLEM_LINE}(w?cnf|sat){_GAP}+\d": (
        "a DIMACS CNF formula, whose clauses are not a quadratic model; turn them into a QUBO first"
    ),
    rf"{_PROBLEM_LINE}(edges?|col|clq|sp|max|min|tw|td|ds){_GAP}+\d+{_GAP}+\d": (
        "a DIMACS graph, which states no objective; build a model of it, as with "
        "dimod.generators.maximum_independent_set or vertex_coloring"
    ),
    _QPLIB.format("[NB]"): "a QPLIB file, which cannot be read; use the instance's LP file",
    _QPLIB.format("[LDCQ]"): (
        f"a QPLIB file. Its instance comes as an LP file too, and has {CONSTRAINTS}"
    ),
    rf"{_STARRED}(\* *#variable=|m(in|ax): *{_TERM}|(?:{_TERM})++[<>]?=)": (
        f"an OPB file, of a pseudo-Boolean problem; {_CONVERT}"
    ),
    rf"{_NOTES}({_ZINC_MODEL}|{_ZINC_DATA})": f"MiniZinc, a model or its data; {_CONVERT}",
    r"(?:\s*+\*.*+)*+\s*+NAME\b(?:.*+\n){1,4}ROWS\s": "an MPS file; convert it to an LP file",
}


def kind_of(head: bytes, opening: str) -> str | None:
    """What the first bytes, or the same as text, show the file to be, if that is no model."""
    binary = (kind for mark, kind in _BINARY_KINDS.items() if re.match(mark, head))
    text = (kind for mark, kind in _TEXT_KINDS.items() if re.match(mark, opening))
    return next(binary, None) or next(text, None)
