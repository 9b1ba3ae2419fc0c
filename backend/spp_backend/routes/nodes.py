"""A job's nodes, those that bridge its groups, and how their labels agree with the groups."""

from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query

from spp_backend.dependencies import AskedLevel, AskedLimit
from spp_backend.errors import not_found
from spp_backend.names import NamedFit
from spp_backend.paging import Page, Paging
from spp_core.results import nodes
from spp_core.results.grouping import bridging, node_table
from spp_core.results.grouping.agreement import agreement, disagreeing
from spp_core.results.records import Agreement, Node, NodeDetail, Side

router = APIRouter(prefix="/jobs/{job_id}", tags=["nodes"])

_SORTS = f"One of {', '.join(node_table.SORTS)}, or label:NAME."


@router.get("/nodes")
def list_nodes(
    fit: NamedFit,
    page: Paging,
    asked: AskedLevel,
    q: Annotated[str, Query(description="Part of a name; case, accents and signs aside.")] = "",
    sort: Annotated[str | None, Query(description=_SORTS)] = None,
    descending: Annotated[bool | None, Query(description="By default, only amounts fall.")] = None,
    community: Annotated[int | None, Query(description="Its members; 0 for those of none.")] = None,
    disagrees: Annotated[str | None, Query(description="Those who disagree with a label.")] = None,
) -> Page[Node]:
    """Unless sorted: the best matches first, and among them those with the most links."""
    grouping, level, _ = asked.view(fit)
    tree = grouping.tree
    found = nodes.search(fit, q) if q else np.arange(fit.network.n_nodes)
    if community == 0:
        found = found[tree.main(level)[found] < 0]
    elif community is not None:
        with not_found():
            found = found[np.isin(found, tree.nodes(grouping.numbered(community)))]
    if disagrees is not None:
        found = found[disagreeing(grouping, disagrees, level)[found]]
    if sort or not q:
        found = node_table.sorted_nodes(grouping, found, level, sort or "degree", descending)
    shown = [nodes.table_node(fit, number) for number in page.part(found).tolist()]
    return Page(items=nodes.node_records(grouping, shown, level), total=len(found))


@router.get("/node")
def read_node(
    fit: NamedFit,
    name: str,
    asked: AskedLevel,
    limit: AskedLimit,
    side: Annotated[Side | None, Query(description="If a row and a column share a name.")] = None,
    missing: Annotated[int, Query(ge=0, le=1000, description="Missing links to list.")] = 10,
) -> NodeDetail:
    """Its row and column, its communities, and its likeliest missing links."""
    with not_found():
        node = nodes.node_named(fit, name, side)
    grouping, level, _ = asked.view(fit)
    return nodes.node_detail(grouping, *node, missing, level, limit)


@router.get("/bridging")
def list_bridging_nodes(
    fit: NamedFit, page: Paging, asked: AskedLevel
) -> Page[bridging.BridgingNode]:
    """The nodes that have links with several groups, those that bridge them most first."""
    grouping, level, _ = asked.view(fit)
    found = bridging.ranked(grouping, level)
    return Page(items=bridging.records(grouping, page.part(found), level), total=len(found))


@router.get("/agreement")
def read_agreement(
    fit: NamedFit, label: Annotated[str, Query(description="A label attribute.")], asked: AskedLevel
) -> Agreement:
    """The communities against a label: at the level that agrees best, unless one is asked for."""
    grouping, level, _ = asked.view(fit)
    return agreement(grouping, label, level if asked.level or asked.groups else None)
