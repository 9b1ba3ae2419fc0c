"""One nested block model, fitted by graph-tool. Run by Debian's python3, through `rivals.py`.

Usage: python3 graph_tool_fit.py TASK.npz RESULT.npz
"""

import sys
import time
from typing import Any

import graph_tool as gt
import numpy as np
from graph_tool.inference import minimize_nested_blockmodel_dl


def block_rates(levels: list[Any], links: Any, outgoing: Any, incoming: Any) -> Any:
    """Links per unit of degree product between the lowest blocks.

    Each level is shrunk by one link towards the level above, which ranks the many empty block
    pairs that the bare estimate would tie at zero.
    """
    rates, above = np.array([[len(links) / outgoing.sum() / incoming.sum()]]), 0 * levels[0]
    for blocks in reversed(levels):
        size = blocks.max() + 1
        counts = np.zeros((size, size))
        np.add.at(counts, (blocks[links[:, 0]], blocks[links[:, 1]]), 1)
        parent = np.zeros(size, dtype=int)
        parent[blocks] = above
        exposure = np.outer(np.bincount(blocks, outgoing), np.bincount(blocks, incoming))
        rates, above = (counts + 1) / (exposure + 1 / rates[np.ix_(parent, parent)]), blocks
    return rates


def main(task_path: str, result_path: str) -> None:
    task = np.load(task_path)
    links, side, directed = task["links"], task["side"], bool(task["directed"])
    gt.openmp_set_num_threads(1)
    gt.seed_rng(int(task["seed"]) + 1)  # 0 would ask for a random seed
    np.random.seed(int(task["seed"]))
    graph = gt.Graph(directed=directed)
    graph.add_vertex(len(side))
    graph.add_edge_list(links)
    keep_sides = {"pclabel": graph.new_vp("int", vals=side)} if side.any() else {}

    began = time.process_time()
    state = minimize_nested_blockmodel_dl(graph, state_args=keep_sides)
    seconds = time.process_time() - began

    blocks, levels = np.arange(len(side)), []
    for level in state.get_bs():
        blocks = np.asarray(level)[blocks]
        levels.append(np.unique(blocks, return_inverse=True)[1])
    if not directed:
        links = np.vstack([links, links[:, ::-1]])
    outgoing, incoming = (np.bincount(ends, minlength=len(side)) + 0.5 for ends in links.T)
    rows, columns = task["pairs"].T
    rates = block_rates(levels, links, outgoing, incoming)[levels[0][rows], levels[0][columns]]
    scores = -np.expm1(-outgoing[rows] * incoming[columns] * rates)
    np.savez(result_path, scores=scores, seconds=seconds, levels=levels, nats=state.entropy())


if __name__ == "__main__":
    main(*sys.argv[1:])
