from threadpoolctl import threadpool_info, threadpool_limits

from spp_core.numerics.threads import _libraries, one_thread


def counts():
    return {library["num_threads"] for library in threadpool_info()}


def test_overlapping_users_keep_one_thread_and_then_give_the_others_back():
    _libraries.cache_clear()
    with threadpool_limits(2):
        before, first, second = counts(), one_thread(), one_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert counts() == {1}
        second.__exit__(None, None, None)
        assert counts() == before != {1}
