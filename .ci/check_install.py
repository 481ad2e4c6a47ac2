"""Check an installed copy of the package. Run it with that Python, from outside the checkout."""

import json
import subprocess
import sys
import tempfile
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.metadata import version
from pathlib import Path

import fasthare_ocean

CHECKOUT = Path(__file__).resolve().parent.parent
PACKAGE = Path(fasthare_ocean.__file__).parent
COMMAND = Path(sys.executable).with_name("fasthare-ocean")


def output(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True)


assert CHECKOUT not in PACKAGE.parents, "the checkout's source was imported"
assert (PACKAGE / "py.typed").exists()
for module in PACKAGE.rglob(f"*{EXTENSION_SUFFIXES[0]}"):
    name = module.name.split(".")[0]
    assert name == "cython_utilities" or module.with_name(f"{name}.pyi").exists(), f"no {name}.pyi"

print(output(sys.executable, CHECKOUT / "examples" / "quickstart.py"))
assert version("fasthare-ocean") in output(COMMAND, "--version")
with tempfile.TemporaryDirectory() as folder:
    triangle = Path(folder, "triangle.mc")
    triangle.write_text("3 3\n1 2 1\n2 3 1\n1 3 1\n")
    for start in [COMMAND], [sys.executable, "-m", "fasthare_ocean"]:
        assert json.loads(output(*start, "solve", triangle, "--json"))["energy"] == -2
print("The installed package works.")
