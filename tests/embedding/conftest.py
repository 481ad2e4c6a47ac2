import pytest

from fasthare_ocean._embedding import choose, shorten
from tests.embedding.chips import CHIPS


@pytest.fixture(params=CHIPS)
def chip(request):
    return CHIPS[request.param]


@pytest.fixture(autouse=True)
def short_annealing(monkeypatch):
    monkeypatch.setattr(choose, "_EFFORT", 2000)
    monkeypatch.setattr(shorten, "_LEAST_MOVES", 0)
