"""Messages in an invented lab over two years, as people join and projects come and go."""

from datetime import date, timedelta

import networkx as nx
import numpy as np

FIRST_DAY, DAYS, MESSAGES_A_DAY = date(2023, 1, 1), 730, 3
PROJECTS = {"Aster": 0, "Birch": 0, "Cedar": 0, "Dahlia": 120, "Elm": 380, "Fern": 560}
"""Each one's first day."""
PEOPLE_A_PROJECT, FOUNDERS = 40, 12
"""With fewer, most colleagues share contacts, and counting those predicts as well as a fit."""
STRAY_SHARE = 0.06


def graph(days: int = DAYS) -> nx.MultiGraph:
    """An edge for each message of the first `days`, with its date."""
    rng, count = np.random.default_rng(0), len(PROJECTS) * PEOPLE_A_PROJECT
    project = rng.permutation(count) % len(PROJECTS)
    begins = np.array([*PROJECTS.values()])[project]
    founder = rng.random(count) < FOUNDERS / PEOPLE_A_PROJECT
    joins = np.where(founder, begins, rng.uniform(begins, DAYS - 20))
    zeal, names = rng.gamma(3, size=count), [f"P{number + 1:03}" for number in range(count)]
    messages = nx.MultiGraph()
    for day in np.sort(rng.integers(DAYS, size=DAYS * MESSAGES_A_DAY)).tolist():
        if day >= days:
            break
        # People are busiest soon after they join.
        busy = zeal * (joins <= day) * (0.1 + np.exp(-np.abs(day - joins) / 90))
        source = rng.choice(count, p=busy / busy.sum())
        wanted = busy * np.where(project == project[source], 1, STRAY_SHARE / 3)
        wanted[source] = 0
        target = rng.choice(count, p=wanted / wanted.sum())
        messages.add_edge(names[source], names[target], date=str(FIRST_DAY + timedelta(day)))
    nx.set_node_attributes(
        messages, {n: [*PROJECTS][p] for n, p in zip(names, project, strict=True)}, "project"
    )
    return messages
