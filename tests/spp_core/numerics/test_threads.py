from concurrent.futures import ThreadPoolExecutor
from threading import Event

from threadpoolctl import threadpool_info, threadpool_limits

import spp_core as spp
from spp_core.numerics.threads import one_thread
from spp_core.running import slices
from spp_core.running.workers import InProcess
from tests.networks import planted_groups


def counts():
    return {
        library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"
    }


def test_overlapping_users_keep_one_thread_and_then_give_the_others_back():
    with threadpool_limits(2):
        before, first, second = counts(), one_thread(), one_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert counts() == {1}
        second.__exit__(None, None, None)
        assert counts() == before != {1}


def test_two_fits_in_threads_sample_with_one_thread_and_give_the_others_back(monkeypatch):
    def fit(seed):
        spp.fit(
            planted_groups(), seed=seed, sweeps=3, chains=1, executor=InProcess(), progress=False
        )
        first_done.set()

    def overlapping(data, settings, *rest):
        """The first to begin is the first to end, which nested limits would get wrong."""
        if not first_began.is_set():
            first_began.set()
            assert second_began.wait(60)
        elif settings.seed == 2:
            second_began.set()
            assert first_done.wait(60)
        during.update(counts())
        return advance(data, settings, *rest)

    first_began, second_began, first_done = Event(), Event(), Event()
    during, advance = set(), slices.advance
    fit(0)  # loads every library
    first_done.clear()
    monkeypatch.setattr(slices, "advance", overlapping)
    # From a thread that ends, since threadpoolctl heeds only the one that holds a limit.
    with ThreadPoolExecutor(1) as thread:
        users = thread.submit(threadpool_limits, 2).result()
    try:
        with ThreadPoolExecutor(2) as threads:
            first = threads.submit(fit, 1)
            assert first_began.wait(60)
            threads.submit(fit, 2).result()
            first.result()
        assert (during, counts()) == ({1}, {2})
    finally:
        with users:
            pass
