"""Whether a directed network looks like an undirected one that was read the wrong way."""

from typing import NamedTuple

import numpy as np

from spp_core.numerics.arrays import Kind, Pairs, find

NEARLY_SYMMETRIC = 0.95


class Doubt(NamedTuple):
    mutual_share: float
    """The share of the links whose reverse is a link too."""
    likelier: Kind
    warning: str


def mutual_share(links: Pairs, n_nodes: int) -> float:
    """`links` are sorted."""
    returned = find(links.codes(n_nodes), np.sort(links.mirrored().codes(n_nodes))) >= 0
    return float(returned.mean()) if links.size else 0.0


def direction_doubt(kind: Kind, links: Pairs, n_nodes: int) -> Doubt | None:
    """None unless the network is directed, and either no link or nearly every link is mutual."""
    if kind != "directed":
        return None
    share = mutual_share(links, n_nodes)
    if share == 0:
        warning = (
            "The network is fitted as directed, but no pair is linked both ways. If it lists each "
            "undirected link once, set kind to undirected: communities and scores will be better."
        )
    elif share >= NEARLY_SYMMETRIC:
        lone = round((1 - share) * links.size)
        most = f"all but {lone:,} of its {links.size:,} links" if lone else "all of its links"
        warning = (
            f"The network is fitted as directed, but {most} are returned. The reverse link then "
            "gives a hidden link away, so the AUC will be high whatever the patches are worth. "
            "If direction means nothing here, set kind to undirected."
        )
    else:
        return None
    return Doubt(share, "undirected", warning)
