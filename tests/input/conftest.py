import pytest

from tests.input.bench import Bench


@pytest.fixture
def bench(home):
    with Bench(home / "vendor") as bench:
        yield bench
