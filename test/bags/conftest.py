import pytest
from support import record

from headway.bench.scenario.loading import load_cases


@pytest.fixture(scope="session")
def drive(tmp_path_factory):
    """A bag of the first seconds of `sandwich`. Copy it before changing it."""
    return record(
        load_cases("sandwich", {"duration": 8})[0].scenario, tmp_path_factory.mktemp("drive") / "bag"
    )
