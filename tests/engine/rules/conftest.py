import pytest

from fasthare_ocean._engine.rules.bounds.survey import Survey


@pytest.fixture(params=["searched", "bad incumbent"])
def searched(request, monkeypatch):
    """Whether there is a search for the incumbent. Without one, it has every variable off."""

    def without_search(graph, deep):
        survey = Survey(graph, deep)
        survey.incumbent_reads = 0
        return survey

    if request.param != "searched":
        monkeypatch.setattr("fasthare_ocean._engine.run.Survey", without_search)
    return request.param == "searched"
