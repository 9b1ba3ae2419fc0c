"""What an update changed: among the communities of the default level, and for single nodes."""

from collections import defaultdict
from typing import Literal, NamedTuple, get_args

import numpy as np
from pydantic import BaseModel, Field

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.earlier import Earlier
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.outcome import Outcome
from spp_core.results.text import as_csv, listed

Fate = Literal["born", "split", "merged", "ended", "grew", "shrank", "same"]


class Change(BaseModel):
    """One community, of the earlier fit or of this one. Sizes count main members."""

    community: int = Field(description="Its number.")
    name: str
    color: str
    change: Fate
    size_before: int = Field(description="0 if it is new.")
    size: int = Field(description="0 if it is no more.")
    joined: int = Field(description="Nodes that came, from elsewhere or as new ones.")
    left: int = Field(description="Nodes that went, elsewhere or out of the network.")
    came_from: list[int] = Field(description="Those that it split off from, or took in.")
    went_to: list[int] = Field(description="Those that split off from it, or took it in.")
    n_members: int = Field(description="Its size in the list of groups: shared members count too.")


class Move(BaseModel):
    node: str
    change: Literal["moved", "new", "gone"]
    before: int | None = Field(description="Its main community's number, if it had one.")
    after: int | None


class Changes(BaseModel):
    headline: str
    new_nodes: int
    gone_nodes: int
    new_links: int
    gone_links: int
    moved_nodes: int
    n_communities: int = Field(description="Of both fits together.")
    kept_share: float = Field(description="Of the nodes in both fits: those with the same number.")
    communities: list[Change] = Field(description="The greatest changes first.")


class Homes(NamedTuple):
    """For each node, those that have gone too: its main community's number, or 0."""

    before: Array
    after: Array
    new: Array
    gone: Array

    @property
    def moved(self) -> Array:
        return np.asarray((self.before != self.after) & ~self.new & ~self.gone)


def earlier(fit: Outcome) -> Earlier:
    if fit.earlier is None:
        raise InputError("This fit is no update, so it has no changes. Fit with start_from.")
    return fit.earlier


def changes(grouping: Grouping) -> Changes:
    old, homes, found = earlier(grouping.fit), _homes(grouping), _of_communities(grouping)
    moved, stayed = int(homes.moved.sum()), int((~homes.new & ~homes.gone).sum())
    fates = {fate: sum(each.change == fate for each in found) for fate in get_args(Fate)}
    words = {"same": "stayed the same size"}
    counts = [f"{count:,} {words.get(fate, fate)}" for fate, count in fates.items() if count]
    headline = (
        f"{_counted(len(old.new_nodes), 'node')} and {_counted(old.new_links, 'link')} are new; "
        f"{_counted(len(old.gone_nodes), 'node')} and {_counted(old.gone_links, 'link')} have "
        f"gone. {grouping.kind.capitalize()}: {listed(counts or ['none'])}. "
        f"{_counted(moved, 'node')} moved."
    )
    return Changes(
        headline=headline,
        new_nodes=len(old.new_nodes),
        gone_nodes=len(old.gone_nodes),
        new_links=old.new_links,
        gone_links=old.gone_links,
        moved_nodes=moved,
        n_communities=len(found),
        kept_share=1 - moved / stayed,
        communities=found,
    )


def changed_nodes(grouping: Grouping) -> Array:
    """Those that moved, then the new ones, then those that have gone."""
    homes = _homes(grouping)
    return np.concatenate([np.flatnonzero(which) for which in (homes.moved, homes.new, homes.gone)])


def moves(grouping: Grouping, nodes: Array) -> list[Move]:
    homes, network = _homes(grouping), grouping.fit.network
    columns = network.columns.names if network.kind == "bipartite" else ()
    names = (*network.rows.names, *columns, *earlier(grouping.fit).gone_nodes)
    return [
        Move(
            node=names[node],
            change="new" if homes.new[node] else "gone" if homes.gone[node] else "moved",
            before=homes.before[node] or None,
            after=homes.after[node] or None,
        )
        for node in nodes.tolist()
    ]


def changes_csv(grouping: Grouping) -> bytes:
    columns = [name for name in Change.model_fields if name not in ("color", "n_members")]
    found = _of_communities(grouping) if grouping.fit.earlier else []
    rows = ([getattr(change, name) for name in columns] for change in found)
    spelled = ([" ".join(map(str, x)) if isinstance(x, list) else x for x in row] for row in rows)
    return as_csv([grouping.noun, *columns[1:]], spelled)


def moves_csv(grouping: Grouping) -> bytes:
    found = moves(grouping, changed_nodes(grouping)) if grouping.fit.earlier else []
    rows = (list(dict(move).values()) for move in found)
    return as_csv(list(Move.model_fields), rows)


@once
def _homes(grouping: Grouping) -> Homes:
    old = earlier(grouping.fit)
    groups = old.groups[grouping.kind]
    before, tree = np.append(groups.numbers, 0)[groups.mains[groups.default]], grouping.tree
    after = np.append(grouping.numbers[tree.main(tree.default)], np.zeros(len(old.gone_nodes), int))
    nodes = np.arange(len(before))
    return Homes(
        before, after, np.isin(nodes, old.new_nodes), nodes >= grouping.fit.network.n_nodes
    )


def _of_communities(grouping: Grouping) -> list[Change]:
    """A new community split off, and a lost one merged, if one other holds most of its nodes."""
    old, (before, after, _, _) = earlier(grouping.fit), _homes(grouping)
    count = int(max(before.max(), after.max())) + 1
    had, has, stayed = (
        np.bincount(x, minlength=count) for x in (before, after, after[before == after])
    )
    came_from, went_to = defaultdict(list), defaultdict(list)
    fates: dict[int, Fate] = {}
    flows, sizes = np.unique(before.astype(np.int64) * count + after, return_counts=True)
    for flow, size in zip(flows.tolist(), sizes.tolist(), strict=True):
        source, target = divmod(flow, count)
        split = not had[target] and 2 * size > has[target]
        merged = not has[source] and 2 * size > had[source]
        if source and target and (split or merged):
            came_from[target].append(source)
            went_to[source].append(target)
            fates[source] = fates[target] = "merged" if merged else "split"
    _, numbers, _, _, names, colors = old.groups[grouping.kind]
    looks = dict(zip(numbers.tolist(), zip(names, colors, strict=True), strict=True))
    tags = map(grouping.tag, grouping.tree.at(grouping.tree.default).tolist())
    looks |= {tag.rank: (tag.name, tag.color) for tag in tags}
    n_members = dict(zip(grouping.numbers.tolist(), grouping.tree.sizes.tolist(), strict=False))
    found = [
        Change(
            community=number,
            name=looks[number][0],
            color=looks[number][1],
            change=fates.get(number) or _by_size(had[number], has[number]),
            size_before=had[number],
            size=has[number],
            joined=has[number] - stayed[number],
            left=had[number] - stayed[number],
            came_from=came_from[number],
            went_to=went_to[number],
            n_members=n_members[number] if has[number] else 0,
        )
        for number in (np.flatnonzero((had + has)[1:]) + 1).tolist()
    ]
    order = get_args(Fate)
    return sorted(found, key=lambda each: (order.index(each.change), -each.joined - each.left))


def _by_size(before: int, now: int) -> Fate:
    if not (before and now):
        return "born" if now else "ended"
    return "grew" if now > before else "shrank" if now < before else "same"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
