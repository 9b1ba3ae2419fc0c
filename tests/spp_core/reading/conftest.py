import pytest

import spp_core as spp


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file whose name gives nothing away."""

    def save(content, name="network"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda content, name="network", **options: spp.read(saved(content, name), **options)
