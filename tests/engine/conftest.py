import pytest

from fasthare_ocean._engine import catalogue


@pytest.fixture(params=["searched", "bad incumbent"])
def searched(request, monkeypatch):
    """Whether there is a search for the incumbent. Without one, it has every variable off."""
    if request.param != "searched":
        monkeypatch.setattr(catalogue, "LIMITS", catalogue.Limits(incumbent_reads=0))
    return request.param == "searched"
