"""What a comparison is, how far it has come, and what can be done with it."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from spp_frontend import api, wording
from spp_frontend.components import icon, notice, status_badge

Results = dict[str, Any]
DOWNLOADS = {
    "csv": "Every split, as CSV",
    "tex": "The table, as LaTeX",
    "png": "The figure, as PNG",
}


def description(results: Results) -> str:
    settings = results["settings"]
    size = wording.count(results["n_nodes"], "node"), wording.count(results["n_links"], "link")
    length = "its model's own number of sweeps"
    if settings["seconds"]:
        length = f"{settings['seconds']:g} s of computing time"
    elif settings["sweeps"]:
        length = wording.count(settings["sweeps"], "sweep")
    return (
        f"{', '.join(size)}, {results['kind']}. {wording.count(settings['splits'], 'split')}: a "
        f"split hides a random {wording.percent(settings['holdout'])} of the pairs of nodes, and "
        f"each model guesses which of them are linked. Each fit gets {length}."
    )


def progress(results: Results) -> list[Any]:
    if results["status"] == "done":
        return []
    fits = results["fits"]
    said = (
        f"{sum(fit['status'] == 'done' for fit in fits)} of {wording.count(len(fits), 'fit')} done"
    )
    if results["seconds_left"]:
        said += f", about {wording.duration(results['seconds_left'])} left"
    label: dict[str, Any] = {"aria-label": "Progress"}
    bar = dmc.Progress(value=100 * results["progress"], size="sm", **label)
    parts = [status_badge(results["status"]), bar, html.Span(said, className="hint")]
    failure = [notice(results["error"], "error", "A fit failed")] if results["error"] else []
    return [html.Div(parts, className="compare-bar"), *failure]


def actions(results: Results) -> dmc.Group:
    path = f"/comparisons/{results['id']}/comparison"
    files = [
        dmc.MenuItem(title, href=api.url(f"{path}.{form}"), refresh=True)
        for form, title in DOWNLOADS.items()
    ]
    download = dmc.Menu(
        [
            dmc.MenuTarget(_button("Download", "download", id="compare-download")),
            dmc.MenuDropdown(files),
        ]
    )
    question = f"Delete this comparison and its {wording.count(len(results['fits']), 'fit')}?"
    confirm = dmc.Button("Delete for good", id="compare-delete", color="red", size="xs", mt="xs")
    delete = dmc.Popover(
        [
            dmc.PopoverTarget(_button("Delete", "trash")),
            dmc.PopoverDropdown([dmc.Text(question, size="sm"), confirm]),
        ],
        position="bottom-end",
        trapFocus=True,
        shadow="md",
    )
    cancel = _button("Stop", "square", id="compare-cancel", display="none")
    resume = _button("Resume", "play", id="compare-resume", display="none")
    return dmc.Group([cancel, resume, download, delete], gap="xs")


def _button(label: str, symbol: str, **props: Any) -> dmc.Button:
    return dmc.Button(label, leftSection=icon(symbol), variant="default", **props)
