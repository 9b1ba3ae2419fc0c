"""The example networks that ship in the package."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

from spp_core.data.network import Network
from spp_core.reading import read
from spp_core.settings import Values
from spp_sample_data import firm, growing, planted, stdlib_imports


@dataclass(frozen=True)
class Example:
    id: str
    title: str
    description: str
    """The question that it answers, and what it is."""
    lesson: str
    """Where the fit's page shows the answer."""
    credit: str
    graph: Callable[[], nx.Graph]
    values: Values = "binary"
    """What the example is meant to be read and fitted as."""
    time: str | None = None
    """The attribute with each link's time."""
    features: tuple[str, ...] = ()
    """The nodes' attributes that inform the fit."""

    @property
    def file_name(self) -> str:
        return f"{self.id}.graphml"

    def write(self, path: Path) -> Path:
        """Save it as an ordinary GraphML file, which holds its kind, values and labels."""
        nx.write_graphml(self.graph(), path)
        return path

    def load(self) -> Network:
        with TemporaryDirectory() as folder:
            file = self.write(Path(folder) / self.file_name)
            return read(file, values=self.values, time=self.time, features=self.features or None)


def _davis() -> nx.Graph:
    graph = nx.davis_southern_women_graph()
    graph.graph.clear()  # lists of names, which GraphML cannot hold
    return graph


_KNUTH = "D. E. Knuth, The Stanford GraphBase (1993); from networkx."
_PYTHON = "Made from the source of CPython 3.11 by spp_sample_data.make_imports."

EXAMPLES = (
    Example(
        "planted",
        "Planted patches",
        "Does it work? A made-up network, shuffled, with each node's true role as its label.",
        "watch the patches appear. Then scroll to Agreement, to see how closely the roles that "
        "were found match the true ones.",
        "Drawn by spp_sample_data.planted.",
        planted.graph,
    ),
    Example(
        "stdlib-imports",
        "Python's standard library",
        "Groups within groups. Which of Python's own modules imports which.",
        "press the buttons under Levels, and see a few large communities divide into Python's "
        "packages.",
        _PYTHON,
        stdlib_imports.graph,
    ),
    Example(
        "les-miserables",
        "Les Misérables",
        "Who bridges the groups? The characters of Victor Hugo's novel, linked when they share "
        "a chapter.",
        "open the Bridges tab, to see which characters tie the novel's storylines together.",
        _KNUTH,
        nx.les_miserables_graph,
    ),
    Example(
        "karate",
        "Zachary's karate club",
        "Check groups against what you know. Friendships in a club that later split in two.",
        "scroll to Agreement, which compares the communities with the side that each member took.",
        "W. W. Zachary, An Information Flow Model for Conflict and Fission in Small Groups "
        "(1977); from networkx.",
        nx.karate_club_graph,
    ),
    Example(
        "davis",
        "Southern women",
        "Two kinds of node. Which of 18 women went to which of 14 social events.",
        "rows and dots are women, columns and squares are events. Click a community to see a "
        "circle of women with their events.",
        "A. Davis, B. B. Gardner and M. R. Gardner, Deep South (1941); from networkx.",
        _davis,
    ),
    Example(
        "growing-lab",
        "A growing lab",
        "Who will talk next? Two years of dated messages, as people and projects join.",
        "the links have dates, so the tab Next links lists who is likely to talk next.",
        "Invented by spp_sample_data.growing.",
        growing.graph,
        time="date",
    ),
    Example(
        "law-firm",
        "A law firm",
        "Use what you know of the nodes. Who works with whom, with each person's practice, office "
        "and interests.",
        "each group says what marks it out. Find “New hire 1”, who has no link yet, and scroll "
        "down to see which attributes go with the links.",
        "Invented by spp_sample_data.firm.",
        firm.graph,
        features=firm.COLUMNS,
    ),
    Example(
        "les-miserables-counts",
        "Les Misérables, with counts",
        "Strong and weak links. The same characters, with how often each two appear together.",
        "the matrix shades each link by its count, and the Missing links tab gives the count to "
        "expect.",
        _KNUTH,
        nx.les_miserables_graph,
        values="count",
    ),
    Example(
        "stdlib-import-types",
        "Python's imports, by type",
        "Links of several types. A module is imported whole, for some of its names, or inside "
        "a function.",
        "the matrix shows each type of import in its own colour. Click “Type of link” under it "
        "for the key.",
        _PYTHON,
        stdlib_imports.typed_core,
        values="category",
    ),
)
