import pytest

from spp_core.numerics.compiled import inner, kernel
from spp_core.numerics.kernel_cache import _digest, cache_folder


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPP_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def doubled(value):
    return value + value


def compiles(value):
    """Whether a new process would have to."""
    anew = kernel(doubled)
    assert anew(value) == 2 * value
    return not anew.stats.cache_hits


@inner
def tripled(value):
    return 3 * value


def ninefold(value):
    return tripled(tripled(value))


def test_an_inner_part_is_kept_only_within_its_caller(cache):
    assert kernel(ninefold)(2) == 18
    [file] = cache.rglob("*.kernel")
    anew = kernel(ninefold)
    assert (anew(3), "ninefold" in file.name, len(anew.stats.cache_hits)) == (27, True, 1)


def test_a_change_in_any_file_of_a_package_gives_a_new_cache(tmp_path):
    folders = []
    for source in ("x = 1", "x = 2", "x = 1"):
        (tmp_path / "callee.py").write_text(source)
        _digest.cache_clear()
        folders.append(cache_folder(tmp_path))
    assert folders[0] == folders[2] != folders[1]


def flipped_bit(content):
    place = content.index(b"ELF") + 200 if b"ELF" in content else len(content) // 2
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:99], flipped_bit])
def test_a_damaged_cache_is_rebuilt(cache, damage):
    assert compiles(1)
    [file] = cache.rglob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert compiles(1)
    assert not compiles(1)


def test_kernels_run_where_no_cache_can_be_written(cache):
    cache.touch()
    assert compiles(1)
    assert compiles(1)


def test_kernels_run_when_one_file_can_be_neither_read_nor_replaced(cache):
    compiles(1)
    [file] = cache.rglob("*.kernel")
    file.unlink()
    file.mkdir()
    assert compiles(1)
    assert list(file.parent.iterdir()) == [file]


def test_each_form_has_a_file_of_its_own_so_that_two_first_runs_share_no_index(cache):
    assert [compiles(value) for value in (1, 0.25, 1, 0.25)] == [True, True, False, False]
    assert len([path for path in cache.rglob("*") if path.is_file()]) == 2
