"""Every file that a fit can be written as, one row each."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from spp_core.results.attributes.scores import attributes_csv
from spp_core.results.drawing.figure import network_figure
from spp_core.results.drawing.role_figure import role_figure
from spp_core.results.exports import graphs, tables
from spp_core.results.exports.methods import methods_md
from spp_core.results.exports.report import report_html
from spp_core.results.grouping import changes
from spp_core.results.grouping.grouping import Grouping, grouping_of
from spp_core.results.grouping.view import View
from spp_core.results.outcome import Outcome
from spp_core.results.overview import Theme
from spp_core.results.pictures.figure import matrix_figure
from spp_core.results.pictures.plotting import rendered
from spp_core.results.prediction.wanted import Wanted
from spp_core.results.saving import fit_to_arrays
from spp_core.storage.files import dump_arrays, replacing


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
    """Whether `content` gets the fit and what is `Wanted` instead."""

    def made(self, view: View, wanted: Wanted, **look: Any) -> bytes:
        if self.lists_links:
            return self.content(view.grouping.fit, wanted)
        return self.content(view, **look if self.follows_view else {})


def _saved(fit: Outcome) -> bytes:
    file = io.BytesIO()
    dump_arrays(file, "fit", fit_to_arrays(fit), compress=True)
    return file.getvalue()


def _of_the_fit(content: Callable[[Outcome], bytes]) -> Callable[[View], bytes]:
    return lambda view: content(view.grouping.fit)


def _of_the_kind(content: Callable[[Grouping], bytes]) -> Callable[[View], bytes]:
    return lambda view: content(grouping_of(view.grouping.fit, view.grouping.kind))


def _figure(form: str) -> Callable[..., bytes]:
    def content(view: View, **look: Any) -> bytes:
        return rendered(matrix_figure(view.grouping, level=view.level, **look), form)

    return content


def _slide(draw: Callable[[View, Theme], Figure], form: str) -> Callable[..., bytes]:
    def content(view: View, theme: Theme = "light", **_: Any) -> bytes:
        return rendered(draw(view, theme), form, dpi=192)

    return content


def _network(view: View, theme: Theme) -> Figure:
    return network_figure(view.grouping, view.level, theme)


def _roles(view: View, theme: Theme) -> Figure:
    return role_figure(*view.of("roles")[:2], theme)


def _has_layers(fit: Outcome) -> bool:
    return fit.data.cells is not None


def _has_roles(fit: Outcome) -> bool:
    return len(grouping_of(fit, "roles").tree) > 0


def _is_update(fit: Outcome) -> bool:
    return fit.earlier is not None


_AT_ONCE, _SLOWEST = 3, ("fit.npz", "suggestions.csv", "predictions.csv")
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
        _figure("png"),
        follows_view=True,
    ),
    "report.html": File(
        "Report", "One page that opens anywhere, offline.", "text/html; charset=utf-8", report_html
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
        _figure("svg"),
        standard=False,
        follows_view=True,
    ),
    **{
        f"network.{form}": File(
            f"Network ({form.upper()})",
            "Its groups, for a slide.",
            media_type,
            _slide(_network, form),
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
            _slide(_roles, form),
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
        graphs.gexf,
        standard=False,
    ),
    "network.graphml": File(
        "Graph (GraphML)",
        "The same, without places and colours.",
        "application/graphml+xml",
        graphs.graphml,
        standard=False,
    ),
    "network_lean.graphml": File(
        "Graph (lean GraphML)",
        "The same, without a column for each community.",
        "application/graphml+xml",
        partial(graphs.graphml, lean=True),
        standard=False,
    ),
}
STANDARD = {name: file for name, file in FILES.items() if file.standard}


def standard_for(fit: Outcome, wanted: Wanted) -> list[str]:
    """What `spp fit` writes."""
    of_roles, of_update = ["roles.png", "roles.svg"], ["changes.csv", "moves.csv"]
    of_nodes = ["suggestions.csv"] * bool(wanted.per_node or fit.settings.per_node)
    extra = of_roles * _has_roles(fit) + ["layers.csv", "group_layers.csv"] * _has_layers(fit)
    return [*STANDARD, *of_nodes, *extra, *of_update * _is_update(fit)]


def write_files(view: View, folder: Path, names: list[str], wanted: Wanted) -> list[Path]:
    """A file that cannot be written costs none of the others: its error is raised at the end."""
    folder.mkdir(parents=True, exist_ok=True)
    paths, failures = [], []
    for name, content in _contents(view, names, wanted):
        try:
            paths.append(_write(folder / name, content.result()))
        except OSError as failure:
            failures.append(failure)
    if failures:
        raise failures[0]
    return paths


def _contents(view: View, names: list[str], wanted: Wanted) -> Iterator[tuple[str, Future[bytes]]]:
    """Made side by side: the missing links and the communities do not wait for each other."""
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        begun = sorted(set(names), key=lambda name: (name not in _SLOWEST, names.index(name)))
        making = {name: pool.submit(FILES[name].made, view, wanted) for name in begun}
        for name in dict.fromkeys(names):
            yield name, making.pop(name)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _write(path: Path, content: bytes, may_move: bool = True) -> Path:
    """Windows lets nobody replace a file that is open in Excel, so the new one goes beside it."""
    try:
        with replacing(path) as file:
            file.write(content)
    except OSError:
        if not (may_move and path.exists()):
            raise
        other = _write(path.with_stem(f"{path.stem}.new"), content, may_move=False)
        warnings.warn(
            f"{path.name} is out of date: it could not be replaced, and may be open in another "
            f"program. The new one is {other.name}.",
            stacklevel=4,
        )
        return other
    return path


def zipped(view: View, wanted: Wanted) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, made in _contents(view, standard_for(view.grouping.fit, wanted), wanted):
            archive.writestr(name, made.result())
    return content.getvalue()
