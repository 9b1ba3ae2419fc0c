"""Who works with whom in an invented law firm, with a table about its people."""

import networkx as nx
import numpy as np

PEOPLE, NEW_HIRES, LINKS_A_PERSON = 180, 4, 9
OFFICES = ("Boston", "Denver", "Seattle")
INTERESTS = {
    "litigation": "appeals arbitration discovery juries settlements",
    "corporate": "mergers securities startups financing governance",
    "tax": "audits estates pensions charities treaties",
}
DRINKS = ("coffee", "tea", "water")
"""They have nothing to do with the links."""
COLUMNS = ("practice", "office", "years", "interests", "drink")


def graph() -> nx.Graph:
    """People link within their practice and office, and to peers. The new hires have no link."""
    rng = np.random.default_rng(0)
    practice, office = rng.integers(3, size=(2, PEOPLE))
    years, topics = rng.integers(1, 31, PEOPLE), " ".join(INTERESTS.values()).split()
    own = np.arange(len(topics)) // 5 == practice[:, None]
    keen = np.argsort(-rng.random(own.shape) * np.where(own, 3, 1))[:, :3]
    is_keen = (keen[:, :, None] == np.arange(len(topics))).sum(axis=1)
    years[-NEW_HIRES:], zeal = (
        0,
        rng.gamma(8, size=PEOPLE) * (np.arange(PEOPLE) < PEOPLE - NEW_HIRES),
    )
    pull = 1.8 * np.equal.outer(practice, practice) + 2.6 * np.equal.outer(office, office)
    pull += 0.5 * is_keen @ is_keen.T - np.abs(np.subtract.outer(years, years)) / 10
    rates = np.triu(np.outer(zeal, zeal) * np.exp(pull), 1)
    rates *= LINKS_A_PERSON * PEOPLE / 2 / rates.sum()
    names = [f"L{number + 1:03}" for number in range(PEOPLE - NEW_HIRES)]
    names += [f"New hire {number + 1}" for number in range(NEW_HIRES)]
    firm = nx.Graph()
    for k, name in enumerate(names):
        interests = "; ".join(topics[topic] for topic in keen[k])
        row = [*INTERESTS][practice[k]], OFFICES[office[k]], int(years[k]), interests
        firm.add_node(name, **dict(zip(COLUMNS, (*row, DRINKS[rng.integers(3)]), strict=True)))
    firm.add_edges_from((names[a], names[b]) for a, b in np.argwhere(rng.poisson(rates)))
    return firm
