import sys
from collections import namedtuple
from types import ModuleType
from typing import NamedTuple

import pytest

from spp_core.numerics import compiled, linking
from spp_core.numerics.compiled import inner, kernel
from spp_core.numerics.kernel_cache import KernelCache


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


class Span(NamedTuple):
    start: int
    end: int


def length(span):
    return span.end - span.start


def test_a_named_tuple_from_elsewhere_with_its_fields_reordered_is_compiled_anew():
    turned = namedtuple("Span", "end start")
    assert kernel(length)(Span(start=1, end=5)) == kernel(length)(turned(start=1, end=5)) == 4


CALLEE = """
from spp_core.numerics.compiled import inner
FACTOR = 3
@inner
def scaled(value):
    return FACTOR * value
def unused():
    return 1
"""


@pytest.mark.parametrize(
    ("old", "new", "result", "kept"),
    [
        ("FACTOR = 3", "FACTOR = 4", 8, False),
        ("FACTOR * value", "FACTOR + value", 5, False),
        ("return 1", "return 2  # of no bearing", 6, True),
    ],
)
@pytest.mark.parametrize("call", ["scaled", "callee.scaled"])
def test_a_kernel_is_compiled_anew_just_when_an_edit_bears_on_it(old, new, result, kept, call):
    def caller(source):
        callee = ModuleType("project.one.callee")
        exec(source, vars(callee))
        names = {"__name__": "project.other.caller", "callee": callee, "scaled": callee.scaled}
        return kernel(eval(f"lambda value: {call}(value)", names))

    assert caller(CALLEE)(2) == 6
    edited = caller(CALLEE.replace(old, new))
    assert (edited(2), bool(edited.stats.cache_hits)) == (result, kept)


def without_a_module(monkeypatch):
    monkeypatch.delattr("spp_core.numerics.linking")
    monkeypatch.setitem(sys.modules, "spp_core.numerics.linking", None)


def without_a_method(monkeypatch):
    monkeypatch.setattr(linking._Part, "_gone_from_numba", lambda self: None, raising=False)


def failing_to_compile(monkeypatch):
    monkeypatch.setattr(linking._Part, "_optimize_functions", lambda self: None)


def asking_more_of_the_cache(monkeypatch):
    monkeypatch.delattr(KernelCache, "load_overload")


@pytest.mark.parametrize(
    "change", [without_a_module, without_a_method, failing_to_compile, asking_more_of_the_cache]
)
def test_a_changed_numba_gives_one_warning_and_plain_kernels(monkeypatch, change):
    change(monkeypatch)
    with pytest.warns(UserWarning, match="Fits still work") as warned:
        monkeypatch.setattr(compiled, "_compile", compiled._compiler())
        part = inner(doubled)
        assert kernel(lambda value: part(value) + 1)(2) == 5
    assert len(warned) == 1


def test_the_installed_numba_needs_no_fallback():
    assert compiled._compiler() is linking.linked


def test_kernels_run_when_they_cannot_be_written_out(cache, monkeypatch):
    monkeypatch.delattr("numba.core.compiler.CompileResult._reduce")
    assert compiles(1)
    assert not list(cache.rglob("*.kernel"))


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
