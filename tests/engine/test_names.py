"""Files that are included into one module share their names, so each must say what it takes."""

from pathlib import Path

import pytest

from tests.engine.names import files_of, names_of

ENGINE = Path(__file__).resolve().parents[2] / "fasthare_ocean" / "_engine"
MODULES = sorted(ENGINE.glob("*/*.pyx"))


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.stem)
def test_each_file_names_what_it_takes_from_others(module):
    files = files_of(module)
    shared = set().union(*(names_of(f).defined | names_of(f).imported for f in files))
    for file in files:
        _, imported, used, taken = names_of(file)
        own = set().union(*(names_of(f).defined for f in files if f.stem == file.stem))
        assert used & shared - own - imported == taken.keys(), file.name
        for name, source in taken.items():
            assert any(name in names_of(f).defined for f in files if f.stem == source), name


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.stem)
def test_a_module_is_one_folder(module):
    folders = [module.parent, *[ENGINE / "local"] * (module.stem == "core")]
    sources = {path for folder in folders for path in folder.glob("*.p[xy][xdi]")}
    assert module.stem == module.parent.name
    assert set(files_of(module)) == sources - {module.with_suffix(".pyi")}
