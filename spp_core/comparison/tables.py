"""A comparison as CSV, as LaTeX and as plain text."""

from collections.abc import Sequence

from spp_core.comparison.standings import Standing
from spp_core.comparison.trials import Score
from spp_core.results.text import as_csv

HEADER = ("Method", "AUC", "Average precision", "Blocks", "Seconds", "Splits")


def csv_table(scores: Sequence[Score]) -> bytes:
    names = list(Score.model_fields)
    return as_csv(names, ([getattr(score, name) for name in names] for score in scores))


def latex_table(ranked: list[Standing]) -> bytes:
    """Plain `tabular`, which needs no package. The best AUC is bold."""
    rows = [_cells(standing, r"$\pm$", "--") for standing in ranked]
    if ranked and ranked[0].auc is not None:
        rows[0][1] = rf"\textbf{{{rows[0][1]}}}"
    head, *body = [" & ".join(cells) + r" \\" for cells in (HEADER, *rows)]
    lines = [r"\begin{tabular}{lrrrrr}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""]).encode()


def text_table(ranked: list[Standing]) -> str:
    rows = [HEADER, *(_cells(standing, "+/-", "-") for standing in ranked)]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )


def auc_text(standing: Standing, sign: str = "±", missing: str = "–") -> str:
    spread = "" if standing.auc_sd is None else f" {sign} {standing.auc_sd:.3f}"
    return _number(standing.auc, 3, missing) + spread


def _cells(standing: Standing, sign: str, missing: str) -> list[str]:
    return [
        standing.title,
        auc_text(standing, sign, missing),
        _number(standing.average_precision, 3, missing),
        _number(standing.blocks, 0, missing),
        _number(standing.seconds, 1, missing),
        str(standing.splits),
    ]


def _number(value: float | None, digits: int, missing: str) -> str:
    return missing if value is None else f"{value:.{digits}f}"
