"""The example networks that ship in the package."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

from spp_core.data.network import Network
from spp_core.reading import read
from spp_core.settings import Values
from spp_sample_data import growing, planted, stdlib_imports


@dataclass(frozen=True)
class Example:
    id: str
    title: str
    description: str
    credit: str
    graph: Callable[[], nx.Graph]
    values: Values = "binary"
    """What the example is meant to be read and fitted as."""
    time: str | None = None
    """The attribute with each link's time."""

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
            return read(file, values=self.values, time=self.time)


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
        "Drawn from the model, then shuffled. The labels hold the truth: see how much is found.",
        "Drawn by spp_sample_data.planted.",
        planted.graph,
    ),
    Example(
        "stdlib-imports",
        "Python's standard library",
        "Which module imports which, labelled by package.",
        _PYTHON,
        stdlib_imports.graph,
    ),
    Example(
        "les-miserables",
        "Les Misérables",
        "The characters of Victor Hugo's novel, linked when they appear in one chapter.",
        _KNUTH,
        nx.les_miserables_graph,
    ),
    Example(
        "karate",
        "Zachary's karate club",
        "Friendships in a club that split in two, labelled by the side that each member took.",
        "W. W. Zachary, An Information Flow Model for Conflict and Fission in Small Groups "
        "(1977); from networkx.",
        nx.karate_club_graph,
    ),
    Example(
        "davis",
        "Southern women",
        "Which of 18 women went to which of 14 social events: a bipartite network.",
        "A. Davis, B. B. Gardner and M. R. Gardner, Deep South (1941); from networkx.",
        _davis,
    ),
    Example(
        "growing-lab",
        "A growing lab",
        "Two years of dated messages, as people and projects join. Who will talk next?",
        "Invented by spp_sample_data.growing.",
        growing.graph,
        time="date",
    ),
    Example(
        "les-miserables-counts",
        "Les Misérables, with counts",
        "How often each two characters appear together.",
        _KNUTH,
        nx.les_miserables_graph,
        values="count",
    ),
    Example(
        "stdlib-import-types",
        "Python's imports, by type",
        "Among the best-connected modules: is a module imported whole, for some of its names, "
        "or only inside a function?",
        _PYTHON,
        stdlib_imports.typed_core,
        values="category",
    ),
)
