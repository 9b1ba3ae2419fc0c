"""Which pairs a list may hold, by the labels of their nodes."""

import numpy as np
from pydantic import Field, field_validator

from spp_core.errors import InputError
from spp_core.links.predictor import Predictor
from spp_core.links.suggesting import Block
from spp_core.numerics.arrays import Array
from spp_core.posterior.memo import once
from spp_core.results.labels import attribute_named, attributes, carried_by_node
from spp_core.results.layers import layer_named
from spp_core.results.outcome import Outcome, predictor
from spp_core.results.text import listed, shortened
from spp_core.settings import MOST_PER_NODE, Checked

_NAMED = 8


class Limit(Checked):
    from_label: str | None = Field(
        default=None, description="List only links from nodes with this label, such as type=drug."
    )
    to_label: str | None = Field(
        default=None, description="List only links to nodes with this label, such as type=disease."
    )
    within: str | None = Field(
        default=None,
        description="List only links whose nodes are alike in this attribute, such as department.",
    )

    in_layer: str | None = Field(default=None, description="Only this layer's links.")

    @field_validator("in_layer", mode="before")
    @classmethod
    def _number_as_text(cls, given: object) -> object:
        return str(given) if type(given) is int else given

    def __bool__(self) -> bool:
        """Whether it limits the nodes."""
        return bool(self.from_label or self.to_label or self.within)


class Wanted(Limit):
    """What the files of links list."""

    per_node: int | None = Field(
        default=None, ge=1, le=MOST_PER_NODE, description="Suggestions for each node."
    )

    @property
    def limit(self) -> Limit:
        return Limit(**self.model_dump(include=set(Limit.model_fields)))


ANY = Limit()


def predictor_for(fit: Outcome, limit: Limit) -> Predictor:
    return predictor(fit, layer_named(fit, limit.in_layer))


def blocks_of(fit: Outcome, limit: Limit, asked: Array | None = None) -> list[Block]:
    """The nodes that links may come from, of those `asked` for, each with where they may go."""
    layer_named(fit, limit.in_layer)
    sources, targets = (_having(fit, label) for label in (limit.from_label, limit.to_label))
    if asked is not None:
        sources &= np.bincount(asked, minlength=len(sources)) > 0
    if limit.within:
        alike = _alike(fit, limit.within)
        blocks = [Block(nodes[sources[nodes]], among[targets[among]]) for nodes, among in alike]
    else:
        blocks = [
            Block(np.flatnonzero(sources), np.flatnonzero(targets) if limit.to_label else None)
        ]
    return [block for block in blocks if len(block.nodes)]


def _having(fit: Outcome, label: str | None) -> Array:
    """By node. The attribute's name may be left out where only one has that value."""
    if not label:
        return np.ones(fit.network.n_nodes, bool)
    known = attributes(fit)
    named = [(name, label[len(name) + 1 :]) for name in known if label.startswith(f"{name}=")]
    found = [(name, value) for name, value in named if value in known[name].labels]
    found = found[:1] or [(name, label) for name in known if label in known[name].labels]
    if len(found) == 1:
        name, value = found[0]
        carried = carried_by_node(fit, known[name])
        return np.asarray(carried[:, [known[name].labels.index(value)]].toarray()[:, 0] > 0)
    if found:
        ways = " or ".join(f"{name}={value}" for name, value in found)
        raise InputError(f"Several attributes have the label {label!r}: write {ways}.")
    if not known:
        raise InputError(f"No node has the label {label!r}: the nodes have no labels. Add some.")
    names = [name for name, _ in named] or list(known)
    every = [f"{name}={value}" for name in names for value in known[name].labels]
    some = listed([repr(shortened(each, 40)) for each in every[:_NAMED]], len(every))
    raise InputError(f"No node has the label {label!r}. There are {some}.")


@once
def _alike(fit: Outcome, name: str) -> list[tuple[Array, Array]]:
    """The nodes with each set of labels, and all that have one of those labels."""
    carried = carried_by_node(fit, attribute_named(fit, name))
    members, by_labels = carried.T.tocsr(), dict[tuple[int, ...], list[int]]()
    for node, labels in enumerate(np.split(carried.indices, carried.indptr[1:-1])):
        by_labels.setdefault(tuple(labels.tolist()), []).append(node)
    by_labels.pop((), None)
    return [
        (np.array(nodes), np.unique(members[list(labels)].indices))
        for labels, nodes in by_labels.items()
    ]
