import re

import pytest

from spp_core import InputError
from spp_core.comparison.settings import ComparisonSettings
from spp_core.data.split import split
from spp_core.models.defaults import area, cautions, default_theta, with_defaults
from spp_core.settings import Settings
from tests.networks import planted_groups


def completed(kind="directed", **given):
    data = split(planted_groups(kind), Settings())
    return with_defaults(Settings.checked(**given), data), data


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"theta": 1}, "theta: Input should be less than 1"),
        ({"tau": float("nan")}, "tau: "),
        ({"sweep": 3}, "sweep: Extra inputs"),
        ({"sampler": "paper", "model": "spp-dc"}, "fits the model spp"),
        ({"sweeps": 5, "seconds": 1}, "not both"),
        ({"kind": "bipartite", "order": "shared"}, "one set of nodes"),
        ({"kind": "undirected", "reciprocity": True}, "directed network"),
    ],
)
def test_bad_settings_name_their_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        completed(**given)


def test_defaults_follow_the_network_and_the_sampler():
    assert completed("undirected")[0].order == "shared"
    assert completed("bipartite")[0].order == "separate"
    paper = completed(sampler="paper")[0]
    assert (paper.model, paper.order, paper.reciprocity) == ("spp", "separate", False)
    assert area((1000, 1000), default_theta(1000)) * 0.5 == pytest.approx(60.39, abs=0.01)


def test_a_gamma_that_cannot_explain_the_links_gets_a_value_that_can():
    (caution,) = cautions(*completed(tau=0.5, gamma=0.01))
    assert "about 25 links" in caution
    advised = float(re.search(r"Try gamma ([^,]+),", caution)[1])
    assert cautions(*completed(tau=0.5, gamma=advised)) == []


def test_a_short_time_budget_gets_fewer_chains_and_a_shorter_warm_up():
    short, long = completed(seconds=0.1)[0], completed(seconds=60)[0]
    assert (short.chains, long.chains, long.sweeps) == (2, 8, None)
    assert short.warmup < long.warmup == completed(effort="thorough")[0].sweeps // 3


def test_efforts_rise_and_the_papers_model_and_comparisons_keep_the_fullest():
    plans = [completed(effort=effort)[0] for effort in ("quick", None, "thorough")]
    assert [plan.effort for plan in plans] == ["quick", "normal", "thorough"]
    assert plans[0].chains * plans[0].sweeps < plans[1].chains * plans[1].sweeps
    assert plans[1].chains * plans[1].sweeps < plans[2].chains * plans[2].sweeps
    assert completed(model="spp")[0].effort == "thorough"
    assert ComparisonSettings().of_fit("spp-dc", 1).effort == "thorough"
    assert completed(effort="quick", sweeps=90, chains=3)[0].sweeps == 90
