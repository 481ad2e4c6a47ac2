import pytest

from fasthare_ocean.formats import read_model


@pytest.fixture
def save(tmp_path):
    def save(content, name="model.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    def read(content, name="model.txt", **options):
        return read_model(save(content, name), **options)

    return read
