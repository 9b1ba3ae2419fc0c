"""A sparse network of equal planted groups, of any size."""

from pathlib import Path

import numpy as np

from spp_core.numerics.arrays import Array

GROUP_SIZE = 50
LINKS_A_NODE = 5
STRAY_SHARE = 0.2


def write_planted(path: Path, n_nodes: int, seed: int = 0) -> Array:
    """An undirected edge list whose nodes are named by number. Returns each node's group."""
    rng, wanted = np.random.default_rng(seed), LINKS_A_NODE * n_nodes
    ends = rng.integers(n_nodes, size=(2, wanted * 5 // 4))
    inside = rng.random(ends.shape[1]) > STRAY_SHARE
    ends[1, inside] = (ends[0] - ends[0] % GROUP_SIZE + ends[1] % GROUP_SIZE)[inside]
    names = rng.permutation(n_nodes)
    low, high = np.sort(names[ends], axis=0)
    codes = rng.permutation(np.unique((low * n_nodes + high)[low < high]))[:wanted]
    lines = map("{},{}\n".format, *(end.tolist() for end in np.divmod(codes, n_nodes)))
    path.write_text("source,target\n" + "".join(lines))
    return np.argsort(names) // GROUP_SIZE
