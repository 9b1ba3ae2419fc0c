import numpy as np
import pytest

from spp_core import InputError
from spp_core.models.chain import Chain, advance
from spp_core.storage import stored
from tests.spp_core.results.fits import fitted


def test_a_stored_chain_goes_on_exactly_as_the_original(tmp_path):
    fit = fitted("category")
    stored.write_arrays(tmp_path / "chain", "chain", stored.chain_to_arrays(fit.chains[0]))
    chain = stored.chain_from_arrays(stored.read_arrays(tmp_path / "chain", "chain"))
    data = stored.data_from_arrays(stored.data_to_arrays(fit.data))
    original = advance(fit.data, fit.settings, fit.chains[0], 3)
    again = advance(data, fit.settings, chain, 3)
    assert np.array_equal(again.scores, original.scores)
    assert (list(again.early), list(again.draws)) == (list(original.early), list(original.draws))


def test_a_chain_that_has_not_started_stays_so():
    chain = stored.chain_from_arrays(stored.chain_to_arrays(Chain(3)))
    assert (chain.index, chain.state, chain.draws) == (3, None, {})


@pytest.mark.parametrize("compress", [False, True])
def test_any_damage_is_refused_or_harmless(tmp_path, compress):
    path = tmp_path / "file"
    stored.write_arrays(path, "fit", {"numbers": np.arange(5)}, compress)
    whole, refused = path.read_bytes(), 0
    for place in range(len(whole)):
        flipped = whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]
        for damaged in (whole[:place], flipped):
            path.write_bytes(damaged)
            try:
                assert stored.read_arrays(path, "fit")["numbers"].tolist() == [0, 1, 2, 3, 4]
            except InputError:
                refused += 1
    assert refused > len(whole)


def test_another_kind_and_a_newer_format_are_refused(tmp_path, monkeypatch):
    stored.write_arrays(tmp_path / "file", "chain", {})
    with pytest.raises(InputError, match="not a fit"):
        stored.read_arrays(tmp_path / "file", "fit")
    monkeypatch.setattr(stored, "FORMAT_VERSION", 0)
    with pytest.raises(InputError, match="Upgrade"):
        stored.read_arrays(tmp_path / "file", "chain")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    stored.write_arrays(tmp_path / "file", "fit", {"numbers": np.arange(2)})
    with pytest.raises(ValueError, match="allow_pickle"):
        stored.write_arrays(tmp_path / "file", "fit", {"objects": np.array([{}])})
    assert list(stored.read_arrays(tmp_path / "file", "fit")) == ["numbers"]
    assert len(list(tmp_path.iterdir())) == 1
