"""Every file that a fit can be written as, one row each."""

import io
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, cast

from spp_core.results.attributes.scores import attributes_csv
from spp_core.results.exports import tables
from spp_core.results.exports.methods import methods_md
from spp_core.results.grouping import changes
from spp_core.results.grouping.grouping import Grouping, grouping_of
from spp_core.results.grouping.view import View
from spp_core.results.outcome import Outcome
from spp_core.results.prediction.wanted import Wanted
from spp_core.results.saving import fit_to_arrays
from spp_core.storage.files import dump_arrays


class File(NamedTuple):
    title: str
    description: str
    media_type: str
    content: Callable[..., bytes]
    """Gets the `View` of the groups that were asked for."""
    standard: bool = True
    """Whether `spp fit` and the zip hold it."""
    follows_view: bool = False
    """Whether `content` also takes the keywords of `matrix_figure`, to draw what is on screen."""
    offered: Callable[[Outcome], bool] = lambda fit: True
    """Whether a fit's list of downloads shows it."""
    lists_links: bool = False
    """Whether `content` also gets what is `Wanted`."""

    def made(self, view: View, wanted: Wanted, **look: Any) -> bytes:
        if self.lists_links:
            return self.content(view, wanted=wanted)
        return self.content(view, **look if self.follows_view else {})


def _saved(fit: Outcome) -> bytes:
    file = io.BytesIO()
    dump_arrays(file, "fit", fit_to_arrays(fit), compress=True)
    return file.getvalue()


def _of_the_fit(content: Callable[[Outcome], bytes]) -> Callable[[View], bytes]:
    return lambda view: content(view.grouping.fit)


def _of_the_kind(content: Callable[[Grouping], bytes]) -> Callable[[View], bytes]:
    return lambda view: content(grouping_of(view.grouping.fit, view.grouping.kind))


def _later(module: str, function: str, *first: str) -> Callable[..., bytes]:
    """Imported on first use, since matplotlib and networkx take as long as a quick fit."""

    def content(view: View, **look: Any) -> bytes:
        make = getattr(import_module(f"spp_core.results.exports.{module}"), function)
        return cast(bytes, make(*first, view, **look))

    return content


def _has_layers(fit: Outcome) -> bool:
    return fit.data.cells is not None


def _has_roles(fit: Outcome) -> bool:
    return len(grouping_of(fit, "roles").tree) > 0


def _is_update(fit: Outcome) -> bool:
    return fit.earlier is not None


_CSV = "text/csv; charset=utf-8"
_JSON = "application/json"
_PICTURES = {"png": "image/png", "svg": "image/svg+xml"}

# The fit itself comes first: whatever fails later, the rest can be made from it.
FILES = {
    "fit.npz": File(
        "Fit",
        "Opens with spp view, in Python, or on the start page.",
        "application/octet-stream",
        _of_the_fit(_saved),
    ),
    "summary.json": File("Summary", "Scores, verdict and settings.", _JSON, tables.summary_json),
    "communities.csv": File(
        "Communities", "Members and probabilities.", _CSV, tables.communities_csv
    ),
    "nodes.csv": File(
        "Nodes", "Each node's community and role at each level.", _CSV, tables.nodes_csv
    ),
    "levels.csv": File(
        "Levels", "The communities of all levels.", _CSV, partial(tables.levels_csv, "communities")
    ),
    "roles.csv": File(
        "Links between roles",
        "How the roles link to each other.",
        _CSV,
        tables.roles_csv,
        offered=_has_roles,
    ),
    "role_levels.csv": File(
        "Levels of roles",
        "The roles of all levels.",
        _CSV,
        partial(tables.levels_csv, "roles"),
        offered=_has_roles,
    ),
    "layers.csv": File(
        "Layers",
        "How well each is predicted.",
        _CSV,
        _of_the_fit(tables.layers_csv),
        standard=False,
        offered=_has_layers,
    ),
    "group_layers.csv": File(
        "Layers of the groups",
        "In which layers each group's links lie.",
        _CSV,
        tables.group_layers_csv,
        standard=False,
        offered=_has_layers,
    ),
    "patches.csv": File("Patches", "Every patch, weak ones too.", _CSV, tables.patches_csv),
    "predictions.csv": File(
        "Missing links", "The 1,000 likeliest.", _CSV, tables.predictions_csv, lists_links=True
    ),
    "suggestions.csv": File(
        "Suggestions for each node",
        "Every node's likeliest new links.",
        _CSV,
        tables.suggestions_csv,
        standard=False,
        lists_links=True,
    ),
    "reasons.csv": File(
        "Missing links, with reasons",
        "The same, each explained.",
        _CSV,
        tables.reasons_csv,
        lists_links=True,
    ),
    "attributes.csv": File(
        "Attributes",
        "Which go with the links, and what each adds.",
        _CSV,
        _of_the_fit(attributes_csv),
        offered=lambda fit: fit.network.features is not None,
    ),
    "unknown.csv": File(
        "Unknown pairs",
        "A probability for each.",
        _CSV,
        _of_the_fit(tables.unknown_csv),
        offered=lambda fit: fit.network.unknown.size > 0,
    ),
    "changes.csv": File(
        "Changes",
        "What became of each community.",
        _CSV,
        _of_the_kind(changes.changes_csv),
        standard=False,
        offered=_is_update,
    ),
    "moves.csv": File(
        "Moves",
        "The nodes that moved, came or went.",
        _CSV,
        _of_the_kind(changes.moves_csv),
        standard=False,
        offered=_is_update,
    ),
    "order.csv": File("Order", "Each node's row and column.", _CSV, _of_the_fit(tables.order_csv)),
    "matrix.png": File(
        "Matrix (PNG)",
        "The matrix and its groups.",
        "image/png",
        _later("figures", "matrix", "png"),
        follows_view=True,
    ),
    "report.html": File(
        "Report",
        "One page that opens anywhere, offline.",
        "text/html; charset=utf-8",
        _later("report", "report_html"),
        lists_links=True,
    ),
    "methods.md": File(
        "Methods",
        "A paragraph for a paper, with references.",
        "text/markdown; charset=utf-8",
        methods_md,
    ),
    "matrix.svg": File(
        "Matrix (SVG)",
        "Scales to any size.",
        "image/svg+xml",
        _later("figures", "matrix", "svg"),
        standard=False,
        follows_view=True,
    ),
    **{
        f"network.{form}": File(
            f"Network ({form.upper()})",
            "Its groups, for a slide.",
            media_type,
            _later("figures", "network", form),
            standard=False,
            follows_view=True,
        )
        for form, media_type in _PICTURES.items()
    },
    **{
        f"roles.{form}": File(
            f"Diagram of roles ({form.upper()})",
            "How the roles link, for a slide.",
            media_type,
            _later("figures", "roles", form),
            standard=False,
            follows_view=True,
            offered=_has_roles,
        )
        for form, media_type in _PICTURES.items()
    },
    "communities.json": File(
        "Communities (JSON)", "With exact names.", _JSON, tables.communities_json, standard=False
    ),
    "network.gexf": File(
        "Graph (GEXF)",
        "With memberships, for Gephi or Cytoscape.",
        "application/gexf+xml",
        _later("graphs", "gexf"),
        standard=False,
    ),
    "network.graphml": File(
        "Graph (GraphML)",
        "The same, without places and colours.",
        "application/graphml+xml",
        _later("graphs", "graphml"),
        standard=False,
    ),
    "network_lean.graphml": File(
        "Graph (lean GraphML)",
        "The same, without a column for each community.",
        "application/graphml+xml",
        partial(_later("graphs", "graphml"), lean=True),
        standard=False,
    ),
}
STANDARD = {name: file for name, file in FILES.items() if file.standard}


def standard_for(fit: Outcome, wanted: Wanted) -> list[str]:
    """What `spp export` writes."""
    of_roles, of_update = ["roles.png", "roles.svg"], ["changes.csv", "moves.csv"]
    of_nodes = ["suggestions.csv"] * bool(wanted.per_node or fit.settings.per_node)
    extra = of_roles * _has_roles(fit) + ["layers.csv", "group_layers.csv"] * _has_layers(fit)
    return [*STANDARD, *of_nodes, *extra, *of_update * _is_update(fit)]


def after_a_fit(fit: Outcome, folder: Path) -> list[str]:
    """A quick fit leaves out the figures, unless the folder has those of another fit."""
    names = standard_for(fit, Wanted())
    figures = [name for name in names if FILES[name].media_type.startswith(("image", "text/html"))]
    if fit.settings.effort == "quick" and not any((folder / name).exists() for name in figures):
        return [name for name in names if name not in figures]
    return names
