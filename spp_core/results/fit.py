"""The result of a fit, as Python users meet it."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, get_args

from spp_core.errors import InputError
from spp_core.links.probabilities import expected_values
from spp_core.numerics.arrays import Array
from spp_core.numerics.metrics import average_precision
from spp_core.posterior.shown import shown_state
from spp_core.results import ahead, saving, scoring
from spp_core.results.exploring import Explorer
from spp_core.results.grouping import agreement, between, node_table, renaming
from spp_core.results.grouping.changes import Changes, changes
from spp_core.results.grouping.grouping import grouping_of
from spp_core.results.grouping.view import View, chosen_view, view_of
from spp_core.results.layers import layer_names
from spp_core.results.outcome import Outcome
from spp_core.results.overview import Layer, Level, Order, Summary, Theme
from spp_core.results.patches import catalogue
from spp_core.results.prediction import predictions
from spp_core.results.prediction.pairs import cells_named, pairs_named
from spp_core.results.prediction.suggestions import Suggestions
from spp_core.results.prediction.wanted import Limit, Wanted, blocks_of
from spp_core.results.records import (
    Agreement,
    Community,
    MissingLink,
    PatchRow,
    Role,
    Side,
    Suggestion,
)
from spp_core.scoring.intervals import auc_interval
from spp_core.settings import GroupingChoice
from spp_core.storage.files import read_arrays, write_arrays

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fit(Outcome):
    """A fitted network: its communities, predictions, scores and pictures.

    `spp_core.fit` and `spp_core.load` return one. `network` and `settings` say what was fitted.
    In the examples, `fit` is a fit of `networkx.karate_club_graph()`.

    >>> fit  # doctest: +ELLIPSIS
    <Fit of spp-dc: 34 nodes, 78 links, AUC 0...>
    """

    @property
    def auc(self) -> float | None:
        """The chance that a held-out link scores above a held-out non-link.

        None if the held-out pairs are all links, or none is.

        >>> 0.5 < fit.auc <= 1
        True
        """
        return scoring.auc(self) if any(chain.state for chain in self.chains) else None

    @property
    def auc_interval(self) -> tuple[float, float] | None:
        """Where the AUC lies with 95% confidence, given how few pairs were hidden.

        >>> low, high = fit.auc_interval
        >>> low < fit.auc < high
        True
        """
        return auc_interval(scoring.held_out_probabilities(self), self.data.tested.truth)

    @property
    def average_precision(self) -> float | None:
        """The mean precision at each held-out link, down the ranked pairs; None where `auc` is.

        >>> 0 < fit.average_precision <= 1
        True
        """
        return average_precision(scoring.held_out_probabilities(self), self.data.tested.truth)

    @property
    def n_patches(self) -> int:
        """How many patches the state shown has, weak ones included.

        >>> fit.n_patches >= 2
        True
        """
        return shown_state(self.final).n_patches

    def summary(self) -> Summary:
        """Scores, settings and the verdict on whether to run longer, as in summary.json.

        >>> summary = fit.summary()
        >>> advice = summary.verdict.headline
        >>> summary.n_nodes, summary.n_links
        (34, 78)
        """
        return scoring.summary(self)

    def levels(self, grouping: GroupingChoice = "communities") -> list[Level]:
        """Up to five nested levels of communities or of roles, from the coarsest.

        Methods that take a `level` use the default one without it. With `groups=N` instead, they
        give N groups, or warn that they cannot. A random network has no levels.

        >>> coarsest = fit.levels()[0]
        >>> coarsest.level, coarsest.n_communities
        (1, 2)
        """
        return view_of(self, grouping).grouping.levels()

    def communities(
        self, level: int | None = None, *, groups: int | None = None
    ) -> list[Community]:
        """Sets of nodes that link to each other: those of one of the `levels`, the largest first.

        Each has a `rank`, which is its number, a `name`, a `support` from 0 to 1, and `members`
        with their probabilities.

        >>> first = fit.communities()[0]
        >>> members = {member.node: member.probability for member in first.members}
        >>> first.rank, len(fit.communities(groups=3))
        (1, 3)
        """
        return catalogue.communities(*self._view("communities", level, groups)[:2])

    def roles(self, level: int | None = None, *, groups: int | None = None) -> list[Role]:
        """Sets of nodes that link to the same others. They are listed as `communities` are.

        Each also has its `ties`: the roles that it links to most. `summary().grouping` says
        whether roles or communities describe the network better.

        >>> [(role.rank, role.size > 0) for role in fit.roles(groups=2)]
        [(1, True), (2, True)]
        """
        view = self._view("roles", level, groups)
        return between.roles(view.grouping, view.listed, view.level, None)

    def nodes(
        self,
        level: int | None = None,
        *,
        groups: int | None = None,
        grouping: GroupingChoice = "communities",
    ) -> list[dict[str, Any]]:
        """The rows of nodes.csv, with None for an empty cell; ready for `pandas.DataFrame`.

        Each has a `community` and a `role`. `grouping` says which `level` or `groups` is of.

        >>> main = {row["node"]: row["community"] for row in fit.nodes()}
        >>> main["0"] == main["33"]
        False
        """
        columns = node_table.node_columns(self._view(grouping, level, groups))
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def agreement(
        self,
        label: str,
        level: int | None = None,
        *,
        groups: int | None = None,
        grouping: GroupingChoice = "communities",
    ) -> Agreement:
        """The groups against a node attribute: a score, a cross-table, and who disagrees.

        It is of the level that agrees best, unless one is asked for.

        >>> found = fit.agreement("club")
        >>> found.best_level, found.score > 0.6
        (1, True)
        """
        view = self._view(grouping, level, groups)
        return agreement.agreement(view.grouping, label, view.level if level or groups else None)

    def patches(self) -> list[PatchRow]:
        """Every patch of the state shown, and any community of the default level that has none.

        >>> fit.patches()[0].rank
        1
        """
        return catalogue.patches(grouping_of(self, "communities"))

    def rename(
        self,
        rank: int,
        name: str,
        *,
        groups: int | None = None,
        grouping: GroupingChoice = "communities",
    ) -> None:
        """Name a community, a role or a patch, for figures, exports and `save`.

        Args:
            rank: Its `rank`, from 1. One that nothing has raises an `InputError`.
            name: The new name. An empty one brings back the default.
            groups: If the rank is from a list that was asked for with `groups`: that number.
            grouping: Whether the rank is a community's or a role's.

        >>> fit.rename(1, "Officers")
        >>> fit.patches()[0].name
        'Officers'
        """
        among = self._view(grouping, None, groups).grouping
        entry = catalogue.Catalogue(among).entry_numbered(rank)
        self.given_names = renaming.renamed(among, entry, name)

    def predict(
        self, pairs: Iterable[tuple[Any, ...]], *, join: bool = True, layer: str | None = None
    ) -> Array:
        """An array with the probability of a link for each pair, given all other pairs.

        Args:
            pairs: (source, target) pairs of node names; `7` and `"7"` are the same node.
                A name that the network lacks raises an `InputError`.
            join: False gives the patches alone, without local evidence such as shared neighbours.
            layer: For a fit of layers: a link in this one, and not in any. A pair may also name its
                own, as (source, target, layer).

        >>> in_one_camp, across = fit.predict([(14, 15), (14, 16)])
        >>> bool(in_one_camp > across)
        True
        """
        return predictions.predicted_in(self, *cells_named(self, pairs, layer), join)

    def predict_values(self, pairs: Iterable[tuple[Any, Any]]) -> Array:
        """Each pair's expected count or weight, or a probability for each of `network.type_names`.

        With layers, it is a probability for each of `network.layers.names`, by the patches alone.
        For a fit with `values` other than "binary". `pairs` is as in `predict`.

        >>> import spp_core as spp
        >>> calls = [[0, 5, 1, 0], [5, 0, 2, 0], [1, 2, 0, 4], [0, 0, 4, 0]]
        >>> counted = spp.fit(calls, values="count", holdout=0, chains=1, sweeps=20, quiet=True)
        >>> counted.predict_values([(0, 1), (0, 3)]).shape
        (2,)
        """
        return expected_values(self.final, pairs_named(self, pairs))

    def missing_links(
        self,
        count: int = 100,
        *,
        join: bool = True,
        from_label: str | None = None,
        to_label: str | None = None,
        within: str | None = None,
        layer: str | None = None,
    ) -> list[MissingLink]:
        """The `count` likeliest pairs that are not known to be linked, the likeliest first.

        Each has its `source`, `target` and `probability`, its `chance` of being right, its
        `reasons`, and the `precision` that was measured at its depth of the list.

        Args:
            count: How many.
            join: As in `predict`.
            from_label: Only links from nodes with this label, such as "type=drug".
            to_label: Only links to nodes with this label.
            within: Only links whose nodes are alike in this attribute, such as "department".
            layer: Only links in this layer. Without it, each link of a fit of layers names its own.

        >>> best, second = fit.missing_links(2)
        >>> best.probability >= second.probability
        True
        """
        if count < 1:
            raise InputError("count must be at least 1.")
        limit = Limit.checked(
            from_label=from_label, to_label=to_label, within=within, in_layer=layer
        )
        found = predictions.top_predictions(self, max(count, predictions.PREDICTIONS), join, limit)
        return predictions.explained(grouping_of(self, "communities"), found.take(slice(count)))

    def suggestions(
        self,
        count: int | None = None,
        nodes: Iterable[Any] | None = None,
        *,
        side: Side | None = None,
        join: bool = True,
        from_label: str | None = None,
        to_label: str | None = None,
        within: str | None = None,
        layer: str | None = None,
    ) -> list[Suggestion]:
        """Each node's likeliest new links: the rows of suggestions.csv, node after node.

        Each has its `node`, `rank`, `suggestion`, `probability` and `chance`. In a directed
        network they are links that the node would send.

        Args:
            count: How many for each node. By default the setting `per_node`, or else 20.
            nodes: Their names. All nodes by default.
            side: "row" or "column", for the nodes of one side of a bipartite network.
            join: As in `predict`.
            from_label: Only for nodes with this label, such as "type=drug".
            to_label: Suggest only nodes with this label.
            within: Suggest only nodes that are alike in this attribute, such as "department".
            layer: Suggest links in this layer. Without it, pairs that are linked in none.

        >>> [(each.node, each.rank) for each in fit.suggestions(2, nodes=[11], within="club")]
        [('11', 1), ('11', 2)]
        """
        limit = Limit.checked(
            from_label=from_label, to_label=to_label, within=within, in_layer=layer
        )
        return Suggestions.of(self, count, nodes, side, limit, join).records()

    def changes(self, grouping: GroupingChoice = "communities") -> Changes:
        """For a fit with `start_from`: which groups were born, grew, split, merged or ended.

        The result has a `headline` and the `communities`; `export` also lists who moved.

        >>> import spp_core as spp
        >>> update = spp.fit(fit.network, start_from=fit, quiet=True)
        >>> update.changes().new_links
        0
        """
        return changes(view_of(self, grouping).grouping)

    def figure(
        self,
        patches: int | None = None,
        *,
        layer: Layer = "links",
        order: Order = "fitted",
        theme: Theme = "light",
        label: str | None = None,
        level: int | None = None,
        groups: int | None = None,
        grouping: GroupingChoice | None = None,
        in_layer: str | None = None,
    ) -> "Figure":
        """The sorted matrix, as a matplotlib figure.

        Args:
            patches: Outline only so many: communities first, then other patches.
            layer: What the cells show: links, probability or held-out.
            order: The order of the nodes: the fit's, the file's, or by community.
            theme: Light or dark.
            label: A node attribute, to show as colour strips along the axes.
            level: Which of the `levels` to draw.
            groups: Or how many groups.
            grouping: Communities or roles. Without it, those that lead; but communities
                if a `level` or `groups` is given.
            in_layer: For a fit of layers: show only this one. All have the same order.

        >>> fit.figure(3, label="club").savefig("matrix.pdf")
        """
        from spp_core.results.pictures.figure import matrix_figure  # matplotlib is slow to import

        if layer not in get_args(Layer) and layer in layer_names(self):  # the word has two senses
            layer, in_layer = "links", layer
        for choice, choices in ((layer, Layer), (order, Order), (theme, Theme)):
            if choice not in get_args(choices):
                raise InputError(f"{choice!r} is not one of {', '.join(get_args(choices))}.")
        view = self._view(grouping, level, groups)
        return matrix_figure(
            view.grouping, patches, layer, order, theme, label, view.level, in_layer
        )

    def export(
        self,
        folder: str | PathLike[str],
        *names: str,
        level: int | None = None,
        groups: int | None = None,
        grouping: GroupingChoice | None = None,
        per_node: int | None = None,
        from_label: str | None = None,
        to_label: str | None = None,
        within: str | None = None,
        layer: str | None = None,
    ) -> list[Path]:
        """Write the files of `spp export`, and return their paths.

        Args:
            folder: Where to write. It is made if need be, and files of the same name are replaced.
            *names: Write only these, which may be extra ones such as "network.gexf".
            level: Which of the `levels` the files list.
            groups: Or how many groups.
            grouping: Communities or roles. Without it, those that lead; but communities
                if a `level` or `groups` is given.
            per_node: Also write suggestions.csv, with so many for each node.
            from_label: Limits the lists of links, as in `missing_links`.
            to_label: Likewise.
            within: Likewise.
            layer: Likewise.

        >>> [path.name for path in fit.export("results", "patches.csv")]
        ['patches.csv']
        """
        from spp_core.results.exports import files, writing

        if unknown := [name for name in names if name not in files.FILES]:
            raise InputError(f"There is no file {unknown[0]!r}: choose {', '.join(files.FILES)}.")
        wanted = Wanted.checked(
            per_node=per_node,
            from_label=from_label,
            to_label=to_label,
            within=within,
            in_layer=layer,
        )
        blocks_of(self, wanted.limit)  # a wrong label is refused before any file is written
        if not names:
            ahead.beside_the_groups(self)
        view = self._view(grouping, level, groups)
        written = list(names) or files.standard_for(self, wanted)
        return writing.write_files(view, Path(folder), written, wanted)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the whole fit as one file, with no pickles, which `spp_core.load` opens.

        >>> fit.save("karate.npz")
        """
        write_arrays(Path(path), "fit", saving.fit_to_arrays(self), compress=True)

    def explore(self, browser: bool = True) -> Explorer:
        """Open the fit in the explorer, which runs beside Python until that ends.

        The result has the `url`, shows as a link in a notebook, and stops with `close()`.

        Args:
            browser: Whether to open a browser tab too.
        """
        shown = self.title, self.given_names
        running, opened_as = vars(self).get("_explorer", (None, None))
        if not (running and running.running and opened_as == shown):
            running = Explorer(self.save)
            vars(self)["_explorer"] = running, shown
        if browser:
            running.open()
        return cast(Explorer, running)

    def _view(self, grouping: GroupingChoice | None, level: int | None, groups: int | None) -> View:
        view = chosen_view(self, grouping, level, groups)
        if view.note:
            warnings.warn(view.note, stacklevel=3)
        return view

    def _repr_html_(self) -> str:
        from spp_core.results.exports.notebook import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        facts = [f"{self.network.n_nodes:,} nodes", f"{self.network.n_links:,} links"]
        facts += [] if self.auc is None else [f"AUC {self.auc:.3f}"]
        return f"<Fit of {self.settings.model}: {', '.join(facts)}>"


def load(path: str | PathLike[str]) -> Fit:
    """Open a saved fit.

    Args:
        path: A file that `Fit.save` wrote, or a folder that `spp fit` wrote.

    Raises:
        InputError: The file is missing, damaged, or from a newer version.

    >>> fit.save("karate.npz")
    >>> load("karate.npz").auc == fit.auc
    True
    """
    file = Path(path, "fit.npz") if Path(path).is_dir() else Path(path)
    try:
        stored = read_arrays(file, "fit")
    except OSError as error:
        raise InputError(f"Cannot open {file}: {error.strerror}.") from error
    return saving.fit_from_arrays(stored, Fit)
