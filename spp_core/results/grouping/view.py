"""Which groups a user asks to see: of which kind, and at which level or how many."""

from typing import Any, NamedTuple, get_args

import numpy as np

from spp_core.errors import InputError
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.grouping.grouping import Grouping, grouping_of, leading
from spp_core.results.grouping.trees import exactly, kept_groups
from spp_core.results.outcome import Outcome
from spp_core.results.overview import Groupings
from spp_core.results.text import side_names
from spp_core.settings import GroupingChoice, GroupKind


class View(NamedTuple):
    grouping: Grouping
    level: int
    """0 if there are no such groups."""
    note: str | None = None
    """Why there are not as many groups as were asked for."""

    def of(self, kind: GroupKind) -> "View":
        """This one, if it is of that kind, and else the default."""
        return self if kind == self.grouping.kind else view_of(self.grouping.fit, kind)

    @property
    def listed(self) -> Array:
        return self.grouping.tree.at(self.level)


def view_of(
    fit: Outcome, kind: GroupingChoice, level: int | None = None, groups: int | None = None
) -> View:
    if kind not in get_args(GroupingChoice):
        raise InputError(f"grouping is one of {', '.join(get_args(GroupingChoice))}, not {kind!r}.")
    if level is not None and groups is not None:
        raise InputError("Give a level or a number of groups, not both.")
    if groups is not None and groups < 1:
        raise InputError("groups must be at least 1.")
    grouping = grouping_of(fit, leading(fit) if kind == "auto" else kind)
    if groups is not None:
        return _with_so_many(grouping, groups)
    n_levels = grouping.tree.n_levels
    if level is not None and not 1 <= level <= n_levels:
        has = {0: f"found no {grouping.kind}", 1: "has only level 1"}
        how_many = has.get(n_levels, f"has levels 1 to {n_levels}")
        raise InputError(f"There is no level {level}: this fit {how_many}.")
    return View(grouping, grouping.tree.default if level is None else level)


@once
def _with_so_many(grouping: Grouping, count: int) -> View:
    fit, wanted = grouping.fit, grouping.counted(count)
    sizes = np.array([each.n_communities for each in grouping.levels()])
    if len(sizes) == 0:
        return View(
            grouping, 0, f"Cannot list {wanted}: this fit found none. {kept_groups(fit).reason}"
        )
    nearest = int(np.maximum(sizes / count, count / sizes).argmin())
    if sizes[nearest] == count:
        return View(grouping, nearest + 1)
    if fit.running:
        return View(grouping, nearest + 1, f"Until the fit ends, this is the nearest to {wanted}.")
    tree, numbers = exactly(fit, grouping.kind, count)
    why = "the links do not divide any further"
    if len(tree) > count:
        why = "each side of a bipartite network has its own"
    note = f"Cannot list {wanted}, because {why}. There are {len(tree):,} instead."
    return View(Grouping(fit, tree, np.append(numbers, 0)), 1, None if len(tree) == count else note)


def chosen_view(
    fit: Outcome, kind: GroupingChoice | None, level: int | None, groups: int | None
) -> View:
    """For files and figures. Without a kind, a level or a count is of communities."""
    return view_of(
        fit, kind or ("auto" if level is None and groups is None else "communities"), level, groups
    )


def group_facts(view: View) -> dict[str, Any]:
    """What a summary says of the groups."""
    fit, communities, roles = view.grouping.fit, view.of("communities"), view.of("roles")
    return {
        "n_communities": len(communities.listed),
        "n_unplaced": communities.grouping.tree.unplaced(communities.level),
        "level": communities.level or None,
        "levels": communities.grouping.levels(),
        "grouping": leading(fit),
        "grouping_reason": kept_groups(fit).reason,
        "n_roles": len(roles.listed),
        "role_level": roles.level or None,
        "role_levels": roles.grouping.levels(),
    }


def groupings(fit: Outcome) -> Groupings:
    levels = {kind: grouping_of(fit, kind).levels() for kind in get_args(GroupKind)}
    sides = side_names(fit.network)
    return Groupings(
        leading=leading(fit), reason=kept_groups(fit).reason, levels=levels, sides=sides
    )
