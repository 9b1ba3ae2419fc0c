"""The fastest finders of communities, each from a file of numbered links to a file of groups.

Run as `python -m benchmarks.fastest METHOD LINKS GROUPS`, so that its time is a whole command's.
"""

import random
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path


def _infomap(links: str) -> Iterable[int]:
    from infomap import Infomap

    finder = Infomap(two_level=True, silent=True, seed=1)
    finder.read_file(links)
    finder.run()
    return (module for _, module in sorted(finder.get_modules().items()))


def _networkit(method: str, links: str) -> Iterable[int]:
    import networkit

    networkit.setSeed(1, False)
    graph = networkit.readGraph(links, networkit.Format.EdgeListSpaceZero)
    return list(getattr(networkit.community, method)(graph).run().getPartition().getVector())


def _igraph(links: str) -> Iterable[int]:
    import igraph

    random.seed(1)
    graph = igraph.Graph.Read_Edgelist(links, directed=False)
    return list(graph.community_leiden("modularity").membership)


METHODS: dict[str, Callable[[str], Iterable[int]]] = {
    "Infomap, two-level": _infomap,
    "igraph's Leiden": _igraph,
    "NetworKit's Louvain (PLM)": partial(_networkit, "PLM"),
    "NetworKit's label propagation (PLP)": partial(_networkit, "PLP"),
}

if __name__ == "__main__":
    name, source, target = sys.argv[1:]
    Path(target).write_text("".join(f"{group}\n" for group in METHODS[name](source)))
