from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.backend.api import serving


@pytest.fixture
def client(tmp_path):
    """An empty service. Its workers are threads, which start at once."""
    with serving(tmp_path / "data", ThreadPoolExecutor(3), workers=2) as client:
        yield client


@pytest.fixture(scope="module")
def module_client(tmp_path_factory):
    """The same, shared by the tests of a file."""
    with serving(tmp_path_factory.mktemp("data"), ThreadPoolExecutor(3), workers=2) as client:
        yield client
