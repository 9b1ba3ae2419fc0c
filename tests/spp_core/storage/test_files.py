import io
import json
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

import spp_core as spp
from spp_core import InputError
from spp_core.models.chain import Chain, advance
from spp_core.storage import files
from spp_core.storage.chains import chain_from_arrays, chain_to_arrays
from spp_core.storage.checking import Stored
from spp_core.storage.files import read_arrays, write_arrays
from spp_core.storage.parts import json_to_array
from spp_core.storage.splits import data_from_arrays, data_to_arrays
from spp_core.storage.state_index import unpack
from tests.spp_core.results.fits import fitted


def numbers_in(path):
    return read_arrays(path, "sample").array("numbers", "i8", ["any"]).tolist()


def test_a_stored_chain_goes_on_exactly_as_the_original(tmp_path):
    fit = fitted("category")
    write_arrays(tmp_path / "chain", "chain", chain_to_arrays(fit.chains[0]))
    data = data_from_arrays(Stored("split", data_to_arrays(fit.data)), fit.network, fit.settings)
    chain = chain_from_arrays(read_arrays(tmp_path / "chain", "chain"), fit.settings, data)
    original = advance(fit.data, fit.settings, fit.chains[0], 3)
    again = advance(data, fit.settings, chain, 3)
    assert np.array_equal(again.scores, original.scores)
    assert (list(again.early), list(again.draws)) == (list(original.early), list(original.draws))


def test_a_chain_that_has_not_started_stays_so():
    fit = fitted("category")
    chain = chain_from_arrays(Stored("chain", chain_to_arrays(Chain(3))), fit.settings, fit.data)
    assert (chain.index, chain.state, chain.draws) == (3, None, {})


@pytest.mark.parametrize("compress", [False, True])
def test_any_damage_is_refused_or_harmless(tmp_path, compress):
    path = tmp_path / "file"
    write_arrays(path, "sample", {"numbers": np.arange(5)}, compress)
    whole, refused = path.read_bytes(), 0
    for place in range(len(whole)):
        flipped = whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]
        for damaged in (whole[:place], flipped):
            path.write_bytes(damaged)
            try:
                assert numbers_in(path) == [0, 1, 2, 3, 4]
            except InputError:
                refused += 1
    assert refused > len(whole)


def test_a_file_says_who_wrote_it_and_shows_a_later_change(tmp_path):
    path = tmp_path / "file.npz"
    write_arrays(path, "sample", {"numbers": np.arange(3)}, compress=True)
    arrays = dict(np.load(path))
    stamp = json.loads(arrays["format"].tobytes())
    assert (stamp["version"], stamp["written_by"]) == (2, spp.__version__)
    np.savez(path, **arrays)
    assert numbers_in(path) == [0, 1, 2]
    np.savez(path, **arrays | {"numbers": np.array([0, 2, 1])})
    with pytest.raises(InputError, match=r"file\.npz is damaged: numbers was changed"):
        numbers_in(path)
    np.savez(path, format=arrays["format"])
    with pytest.raises(InputError, match="numbers is missing"):
        numbers_in(path)


@pytest.mark.parametrize("entry_lies", [False, True])
def test_a_declared_size_is_refused_before_it_is_allocated(tmp_path, entry_lies):
    path, header, claimed = tmp_path / "file.npz", io.BytesIO(), 10**9
    np.savez_compressed(path, format=json_to_array({"kind": "sample", "version": 1}))
    declared = {"descr": "|u1", "fortran_order": False, "shape": (claimed,)}
    np.lib.format.write_array_header_1_0(header, declared)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("numbers.npy", header.getvalue())
    if entry_lies:
        content = bytearray(path.read_bytes())
        struct.pack_into("<I", content, content.rfind(b"PK\1\2") + 24, claimed + header.tell())
        path.write_bytes(content)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="claims more" if entry_lies else "it declares"):
            numbers_in(path)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "index",
    [
        [[0, [["rates", "<f8", [10**7, 10**7], 0]]]],
        [[0, [["rates", "<f8", [-1], 0]]]],
        [[0, [["rates", "|O", [2], 0]]]],
        [[0, [["rates", "<f8", [2], 0]]]] * 2,
        [[0, [["rates", "<f8", [1], 0]]]],
    ],
)
def test_an_index_must_account_for_each_byte_once(index):
    arrays = {"index": json_to_array(index), "content": np.zeros(16, np.uint8)}
    with pytest.raises(InputError, match="damaged: index"):
        list(unpack(Stored("chain", arrays)))


def test_another_kind_and_a_newer_format_are_refused(tmp_path, monkeypatch):
    write_arrays(tmp_path / "file", "chain", {})
    with pytest.raises(InputError, match="not a fit"):
        read_arrays(tmp_path / "file", "fit")
    monkeypatch.setattr(files, "FORMAT_VERSION", 1)
    with pytest.raises(InputError, match="Upgrade"):
        read_arrays(tmp_path / "file", "chain")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_arrays(tmp_path / "file", "sample", {"numbers": np.arange(2)})
    with pytest.raises(ValueError, match="allow_pickle"):
        write_arrays(tmp_path / "file", "sample", {"objects": np.array([{}])})
    assert numbers_in(tmp_path / "file") == [0, 1]
    assert len(list(tmp_path.iterdir())) == 1
