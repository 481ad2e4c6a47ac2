import pytest


@pytest.fixture(params=[False, True], ids=["weak", "strict"])
def strict(request):
    return request.param
