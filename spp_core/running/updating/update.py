"""Plan a run that goes on from an old fit."""

import math
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from spp_core.data.masked import Data
from spp_core.data.network import Caution, Network, Nodes
from spp_core.errors import InputError
from spp_core.models.defaults import with_defaults
from spp_core.numerics.arrays import find
from spp_core.reading import ReadOptions, as_network, with_attributes
from spp_core.reading.assemble import degrees
from spp_core.reading.subsets import with_nodes
from spp_core.results.layers import layer_names
from spp_core.results.outcome import Outcome, predictor, scored
from spp_core.results.text import listed, shortened
from spp_core.running.run import Run
from spp_core.running.updating.mapping import Mapping, renumbered
from spp_core.running.updating.remembering import earlier_of, names_of
from spp_core.running.updating.starts import Start
from spp_core.running.updating.unseen import unseen_split
from spp_core.scoring.direction import direction_doubt
from spp_core.settings import Settings

FIXED = ("model", "sampler", "values", "order", "reciprocity")
"""What a state is made for. An update cannot change these."""
INHERITED = (
    "effort",
    "theta",
    "tau",
    "gamma",
    "patches",
    "seed",
    "grouping",
    "feature_weight",
    "join",
    "per_node",
)
LEAST_IN_COMMON = 0.25
"""Of the smaller network's nodes; and a twentieth of the larger one's."""
LEAST_EFFORT, LEAST_SWEEPS = 0.2, 15
_NO_TIMES = (
    "The earlier fit forecast the next links, but no times were read from this file, so this one "
    "lists missing links, and their scores do not compare. If it has times, name their column."
)


def reading_like(old: Outcome, options: ReadOptions) -> ReadOptions:
    """Counts or types are read again, without the user's saying so."""
    if options.values != "binary":
        return options
    return options.model_copy(update={"values": old.settings.values})


def update_of(old: Outcome, network: Network, options: ReadOptions, given: dict[str, Any]) -> Run:
    """`given` are the settings that the user named. The old fit is only read."""
    if not (old.settings.has_patches and old.settings.sampler == "fast"):
        raise InputError(
            "start_from needs a fit of spp-dc or spp by the fast sampler, and this one is of "
            f"{old.settings.model}{' by the sampler paper' * old.settings.has_patches}."
        )
    if not any(chain.state for chain in old.chains):
        raise InputError("start_from: the earlier fit has no result yet.")
    network = _of_the_same_kind(old.network, network, kind_given=options.kind is not None)
    network = _with_what_was_added(old.network, _with_old_features(old.network, network))
    if network.events:
        given = given | {"holdout_by": given.get("holdout_by") or old.settings.holdout_by}
    elif predictor(old).history:
        network = replace(network, notes=(*network.notes, Caution(_NO_TIMES)))
    mapping, settings = (
        Mapping.of(old.network, network),
        _settings(old.settings, given | {"values": options.values}),
    )
    _check_names(old.network, network, mapping)
    data = unseen_split(network, settings, old, mapping)
    # The chains that saw all links can be the start only where nothing is to be scored.
    source = scored(old) if len(data.tested.held_out) or data.later else old.final
    states = [chain.state for chain in source.chains if chain.state]
    run = Run.on(network, _with_effort(settings, data, old, mapping, network), data)
    types = renumbered(network.type_names, old.network.type_names)
    if data.cells and network.layers:
        types = renumbered(network.layers.names, layer_names(old))
    if data.coding.grading:  # a grade keeps its number
        types = np.arange(data.n_types, dtype=np.int32)
        types[old.data.n_types :] = -1
    run.starts = [Start(state, mapping, types) for state in states[: len(run.chains)]]
    run.earlier, run.given_names = earlier_of(old, network, mapping), names_of(old, mapping)
    return run


def _settings(old: Settings, given: dict[str, Any]) -> Settings:
    given = {name: value for name, value in given.items() if value is not None}
    for name in FIXED:
        if given.get(name, getattr(old, name)) != getattr(old, name):
            raise InputError(
                f"An update keeps the earlier fit's {name}, which is {getattr(old, name)}, "
                f"not {given[name]}. Leave it out, or fit afresh."
            )
    inherited = old.model_dump(include={*FIXED, *INHERITED}) | {"holdout": old.holdout or None}
    return Settings.checked(**inherited | given)


def _with_effort(
    settings: Settings, data: Data, old: Outcome, mapping: Mapping, network: Network
) -> Settings:
    """A share of a fresh fit's sweeps, which rises where most of the links are news."""
    if settings.sweeps or settings.seconds or settings.warmup is not None:
        fresh = with_defaults(settings, data)
        warmup = (fresh.warmup or 0) // 2 if settings.warmup is None else settings.warmup
        return settings.model_copy(update={"warmup": warmup})
    known = mapping.codes(old.data.links, network)
    common = np.count_nonzero(find(data.links.codes(data.shape[1]), known) >= 0)
    news = 1 - common / max(data.links.size, len(known), 1)
    full = with_defaults(settings, data).sweeps or 0
    if not old.earlier:  # where a fresh fit stopped early, so would the next
        full = min(full, old.settings.sweeps or full)
    sweeps = max(min(LEAST_SWEEPS, full), math.ceil(full * max(LEAST_EFFORT, news**2)))
    return settings.model_copy(update={"sweeps": sweeps, "warmup": sweeps // 10})


def _of_the_same_kind(old: Network, new: Network, kind_given: bool) -> Network:
    """A list with each link once says nothing of direction, so it is read as the old one was."""
    if (old.kind, new.kind, kind_given) == ("undirected", "directed", False):
        doubt = direction_doubt(new.kind, new.links, new.shape[0])
        if doubt:
            new = as_network(new, kind="undirected", values=new.values)
            return replace(new, notes=(*new.notes, "Read as undirected, like the earlier fit."))
    if old.kind != new.kind:
        raise InputError(
            f"The earlier fit is of a{'n' * (old.kind == 'undirected')} {old.kind} network, and "
            f"this one is read as {new.kind}. If it is the same network, set kind to {old.kind}; "
            "if not, fit it afresh."
        )
    return new


def _with_old_features(old: Network, new: Network) -> Network:
    """Unless it has its own, or labels of those names. Nodes known only by them stay too."""
    if new.features or not old.features:
        return new
    used = [column.name for column in old.features.columns]
    if {*new.rows.labels, *new.columns.labels}.issuperset(used):
        return with_attributes(new, None, used, None)
    waiting = (degrees(old) == 0) & old.features.known
    sides = (old.rows, new.rows, waiting), (old.columns, new.columns, waiting[-old.shape[1] :])
    names = [
        dict.fromkeys([*(now.names[k] for k in now.file_order), *compress(before.names, stays)])
        for before, now, stays in sides
    ]
    new = with_nodes(new, *names)
    moves = list(zip(Mapping.of(old, new), new.shape, strict=True))
    features = old.features.of_moved(moves[: 1 + (new.kind == "bipartite")])
    note = "Attributes: kept those of the earlier fit. New nodes have none."
    return replace(new, features=features, notes=(*new.notes, note))


def _with_what_was_added(old: Network, new: Network) -> Network:
    """The old labels, unless it has its own of those names; and the wish for a forecast."""

    def labelled(before: Nodes, now: Nodes) -> Nodes:
        places = renumbered(now.names, before.names).tolist() if before.labels else []
        kept = {
            name: tuple(texts[place] if place >= 0 else "" for place in places)
            for name, texts in before.labels.items()
        }
        return replace(now, labels=kept | now.labels, heading=now.heading or before.heading)

    rows, events = labelled(old.rows, new.rows), new.events
    columns = labelled(old.columns, new.columns) if new.kind == "bipartite" else rows
    if events and old.events and old.events.clock.asked:
        events = events._replace(clock=events.clock._replace(asked=True))
    return replace(new, rows=rows, columns=columns, events=events)


def _check_names(old: Network, new: Network, mapping: Mapping) -> None:
    for known, before, now in zip(
        mapping, (old.rows, old.columns), (new.rows, new.columns), strict=True
    ):
        common, (few, many) = np.count_nonzero(known >= 0), sorted((len(before), len(now)))
        if common < max(LEAST_IN_COMMON * few, many / 20):
            theirs, ours = (
                listed([repr(shortened(name, 30)) for name in nodes.names[:3]])
                for nodes in (before, now)
            )
            raise InputError(
                f"Too few names in common for an update: {common:,} of the earlier fit's "
                f"{len(before):,} nodes are among this network's {len(now):,}. It had names such "
                f"as {theirs}, and this has {ours}. Check the file and its columns, or fit afresh."
            )
