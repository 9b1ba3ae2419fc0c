from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import ttest_rel

from spp_core.comparison.contest import Contest
from spp_core.comparison.figure import comparison_png
from spp_core.comparison.settings import ComparisonSettings
from spp_core.comparison.standings import conclusion, standings
from spp_core.comparison.tables import csv_table, latex_table, text_table
from spp_core.comparison.trials import Trial, mean_course
from tests.networks import from_dense


def ranked(**aucs):
    rest = {"average_precision": 0.5, "blocks": 10, "seconds": 2}
    return standings(
        Trial(model=model, split=split, auc=auc, **rest)
        for model, values in aucs.items()
        for split, auc in enumerate(values, start=1)
    )


def test_gaps_are_paired_so_that_a_steady_lead_counts_though_splits_differ():
    irm, spp = [0.70, 0.80, 0.90], [0.711, 0.809, 0.91]
    best, second = ranked(irm=irm, spp=spp)
    assert (best.model, best.gap) == ("spp", 0)
    assert (second.auc, second.auc_sd) == pytest.approx((0.8, 0.1))
    interval = second.gap - second.gap_margin, second.gap + second.gap_margin
    assert interval == pytest.approx(tuple(ttest_rel(spp, irm).confidence_interval()))
    assert "SPP has the best AUC, 0.810, ahead of IRM by 0.01" in conclusion([best, second])


@pytest.mark.parametrize(
    ("aucs", "words"),
    [
        ({"spp": [0.9, 0.8], "irm": [0.8, 0.88], "mta": [0.5, 0.4]}, "cannot tell it from IRM."),
        ({"spp": [0.9], "irm": [0.8]}, "One split cannot tell"),
        ({"spp": [None], "irm": [None]}, "no AUC"),
        ({}, "No fit"),
    ],
)
def test_the_conclusion_claims_no_more_than_the_splits_show(aucs, words):
    assert words in conclusion(ranked(**aucs))


def test_latex_has_one_row_a_method_with_the_best_in_bold():
    lines = latex_table(ranked(mta=[0.5, 0.7], mondrian=[0.8, 0.8])).decode().splitlines()
    assert lines[4:6] == [
        r"MP-RM & \textbf{0.800 $\pm$ 0.000} & 0.500 & 10 & 2.0 & 2 \\",
        r"MTA-RM & 0.600 $\pm$ 0.141 & 0.500 & 10 & 2.0 & 2 \\",
    ]


def test_a_mean_course_runs_from_the_mean_start_to_the_mean_end():
    course = mean_course([np.array([[0.0, 1, 2], [0, 1, 2]]), np.array([[2.0, 6], [2, 6]])])
    assert course.seconds == course.values == [1, 1.75, 4]


def test_a_network_without_non_links_is_compared_without_an_auc():
    settings = ComparisonSettings(models="IRM, irm", splits=3, sweeps=3)
    contest = Contest(from_dense(np.ones((8, 8))), settings)
    assert list(contest.play(executor=ThreadPoolExecutor(2))) == [1, 2, 3]
    found = standings(contest.trials)
    assert csv_table(contest.trials).splitlines()[1].startswith(b"irm,1,,,")
    assert text_table(found).splitlines()[1].split()[:3] == ["IRM", "-", "-"]
    assert comparison_png(found, contest.first_fits).startswith(b"\x89PNG")
