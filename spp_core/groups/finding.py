"""Find both groupings, and decide which of them leads."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spp_core.groups.binding import binding
from spp_core.groups.communities import find_communities, so_many_communities
from spp_core.groups.crossings import crossing_communities
from spp_core.groups.hierarchy import Hierarchy
from spp_core.groups.hubs import hubs, is_tiny, telling
from spp_core.groups.informed import (
    LEAST_MODULARITY,
    find_informed,
    informed_kind,
    so_many_informed,
)
from spp_core.groups.locality import found_in_order
from spp_core.groups.modularity import modularity, shares_inside
from spp_core.groups.newcomers import with_newcomers
from spp_core.groups.partitions import renumbered
from spp_core.groups.portraits import portraits, traits_of
from spp_core.groups.roles import MOST_ASKED, find_roles, role_search, so_many_roles
from spp_core.numerics.arrays import Array
from spp_core.numerics.graph import crossed
from spp_core.numerics.threads import one_thread
from spp_core.posterior.chains import Final
from spp_core.settings import GroupKind

CLEARLY_MODULAR = 0.45
"""From this modularity on, communities lead without a contest."""
ROLES_MARGIN = 1.4
"""Communities are easier to read, so roles must explain so many times as much."""
NEGLIGIBLE = 0.2
"""Communities that explain less than this share of what roles do are not listed."""
DECISIVE = 10
"""In nats. A smaller lead decides nothing."""
MOST_NODES_FOR_IDLE_ROLES = 20_000
DECIDED = 0.9
"""Groups with this mean support stay as the links have them, whatever the attributes say."""
_MOST_COMPARED = 1000

_INFORMED = {
    "communities": "Communities lead, because linked nodes have alike attributes. Those count for "
    "{} here, averaged along the links, and the fitted patches for the rest.",
    "roles": "Roles lead, because nodes with alike attributes do not keep to each other. "
    "The attributes count for {} here, and the fitted patches for the rest.",
}


class Groups(NamedTuple):
    communities: Hierarchy
    roles: Hierarchy
    leading: GroupKind
    reason: str


def find_groups(final: Final, old: Mapping[GroupKind, Array]) -> Groups:
    """`old` has each node's group in an earlier fit. A running fit has no roles yet."""
    with one_thread():
        found = _found(binding(final), old)
        if crossing := crossing_communities(final, found.communities):
            reason = "Communities lead. Those of different layers cross, so these are the overlaps."
            found = Groups(crossing, found.roles, "communities", reason)
        found = _with_attributes(binding(final), found)
    asked = final.settings.grouping
    if asked in ("auto", found.leading):
        return found
    return found._replace(leading=asked, reason=f"{asked.capitalize()} lead, as you asked.")


def _found(final: Final, old: Mapping[GroupKind, Array]) -> Groups:
    data, asked = final.data, final.settings.grouping
    communities = found_in_order(find_communities, final, old.get("communities"))
    inside, by_chance = shares_inside(data, communities.main(communities.default), telling(data))
    clear = inside - by_chance >= CLEARLY_MODULAR or len(communities) > _MOST_COMPARED
    idle = clear and asked != "roles" and data.n_nodes > MOST_NODES_FOR_IDLE_ROLES
    roles = Hierarchy.of("roles", data, [], 0)
    if not (idle or final.running):
        roles = find_roles(final, old.get("roles"))

    if len(communities) and is_tiny(data):
        reason = f"With only {data.links.size} links, these communities prove nothing: "
        return Groups(communities, roles, "communities", reason + "chance often does as well.")
    if not len(roles) and not len(communities):
        reason = "No groups stand out: the links look random, given how many each node has."
        few = f"With only {data.links.size} links, no group can be told from chance."
        return Groups(communities, roles, "communities", few if is_tiny(data) else reason)
    if len(roles) and not clear:
        of_communities, of_roles = (_explained(final, tree) for tree in (communities, roles))
        if not len(communities) or of_communities < NEGLIGIBLE * of_roles - DECISIVE:
            reason = "Roles lead, because alike nodes link to the same others, not to each other."
            if modularity(data, roles.main(roles.default)) >= LEAST_MODULARITY:
                reason = "Roles lead, because the links are too faint to bear out communities."
            none = Hierarchy.of("communities", data, [], 0)
            return Groups(communities if asked == "communities" else none, roles, "roles", reason)
        if of_roles > ROLES_MARGIN * max(of_communities, 0) + DECISIVE:
            reason = "Roles lead, because they explain the links clearly better than communities."
            return Groups(communities, roles, "roles", reason)
    what = "the links lie"
    if final.heaviness is not None:
        main, what = communities.main(communities.default), "the links, by weight, lie"
        inside, by_chance = shares_inside(data, main, telling(data) * final.heaviness)
    reason = (
        f"Communities lead, because {inside:.0%} of {what} within them, "
        f"where chance would put {by_chance:.0%}."
    )
    return Groups(communities, roles, "communities", reason)


def _with_attributes(final: Final, found: Groups) -> Groups:
    if not (traits := traits_of(final)):
        unused = final.data.features and not final.running and final.settings.feature_weight is None
        note = " No attribute goes with the links, so none informs the groups."
        return found._replace(reason=found.reason + note) if unused else found
    trees = {tree.kind: tree for tree in found[:2]}
    leading, lead = found.leading, trees[found.leading]
    decided = len(lead) and lead.mean_support(lead.default) >= DECIDED
    if decided and not final.settings.feature_weight:
        reason = f"{found.reason} The links decide them, so the attributes add little."
    else:
        kind, counted = informed_kind(final), f"{portraits(final).weight:.0%}"
        trees[kind] = find_informed(final)
        reason = f"{found.reason} Attributes inform the {kind}, with a weight of {counted}."
        if kind == "roles" or leading == "communities" or _explained(final, lead) < DECISIVE:
            leading, reason = kind, _INFORMED[kind].format(counted)
    communities, roles = (with_newcomers(tree, final.data, traits) for tree in trees.values())
    return Groups(communities, roles, leading, reason)


def _explained(final: Final, tree: Hierarchy) -> float:
    """The nats that the default level saves beyond setting the hubs apart, times its support."""
    search = role_search(final)
    if len(tree) == 0:
        return 0.0
    apart, main = hubs(final.data)[search.nodes], tree.main(tree.default)[search.nodes]
    bare = crossed(apart, search.model.sides)
    groups = crossed(np.where(apart, -1, main), bare) if tree.kind == "communities" else main
    saved = search.saving(renumbered(groups)) - max(search.saving(bare), 0)
    return saved * tree.mean_support(tree.default)


def so_many(final: Final, tree: Hierarchy, count: int) -> Hierarchy:
    """One level with `count` groups, or as near to that as the links allow."""
    with one_thread():
        bound, traits = binding(final), traits_of(binding(final))
        find = so_many_roles if tree.kind == "roles" else so_many_communities
        informed = traits and informed_kind(bound) == tree.kind and count <= MOST_ASKED
        level = so_many_informed(bound, count) if informed else find(bound, tree, count)
        found = Hierarchy.of(
            tree.kind, final.data, [level], 1, "attributes" if informed else "links"
        )
        return with_newcomers(found, final.data, traits) if traits else found
