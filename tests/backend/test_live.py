from dataclasses import replace

import pytest

from spp_backend import live
from spp_backend.live import LiveFit
from tests.backend.api import ended, reached, serving, start
from tests.executors import Held
from tests.spp_core.results.fits import fitted


def running(seconds):
    return replace(fitted("undirected"), running=True, seconds=seconds)


def test_the_requests_of_one_picture_see_one_state():
    first, second = running(5), running(6)
    held = LiveFit(first)
    assert held.at("7") is first
    held.latest = second
    assert [held.at(version) for version in ("7", "8", None)] == [first, second, second]
    assert [held.at(version) for version in ("9", "10", "7")] == [second] * 3


@pytest.mark.parametrize(
    ("seconds", "most_links", "found"), [(0.1, 10**6, 0), (5, 10**6, 3), (5, 9, 0)]
)
def test_an_early_or_large_picture_does_without_communities(
    monkeypatch, seconds, most_links, found
):
    monkeypatch.setattr(live, "MOST_LINKS", most_links)
    held = LiveFit(running(seconds))
    assert len(held.at("1").communities()) == found
    assert len(held.at(None).communities()) == 3


def test_only_a_request_with_a_version_waits_for_the_communities(tmp_path, monkeypatch):
    monkeypatch.setattr(live, "WAIT", 1000)
    executor = Held(at=10)
    with serving(tmp_path, executor) as client:
        job_id = start(client, chains=1)
        version = reached(client, job_id, lambda job: job["sweep"] == 10)["version"]

        def total(route, **query):
            return client.get(f"/jobs/{job_id}/{route}", params=query).json()["total"]

        assert (total("communities", version=version), total("communities")) == (0, 3)
        assert total("patches", version=version) >= 3
        executor.gate.set()
        ended(client, job_id)
        assert total("communities", version=version) == 3
