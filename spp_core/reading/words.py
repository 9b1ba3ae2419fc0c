"""What people call the columns of an edge list."""

import re
from collections.abc import Iterable

SOURCE = (
    "source from src sender origin orig start tail ego citing follower caller regulator parent "
    "subject bait actor von quelle de origen origem fuente"
).split()
TARGET = (
    "target to dst dest tgt trg receiver recipient destination end head alter cited followee "
    "followed callee child object prey recip nach ziel vers cible destino"
).split()
WEIGHT = (
    "weight weights value values count counts wt w strength freq frequency n nbr number num "
    "score combinedscore rating amount total visits interactions flow sign gewicht poids peso"
).split()
TYPE = (
    "type relation relationship interaction edgetype linktype kind category predicate sign "
    "value label"
).split()
TIME = "time timestamp date datetime year t ts timeset start end day week month".split()
INDEX = ["", *"id index idx unnamed0 edgeid edge row rowid no nr key x".split()]
NODE = (
    "node nodes id name vertex label user item person people student member author paper book "
    "reader movie film plant pollinator species site host parasite predator gene protein drug "
    "disease word document term customer product company group event country city friend tag "
    "character player team employee manager advisor lower higher"
).split()
MOST_TYPE_NAMES = 1000

_FILLER = re.compile(r"^(?:node|vertex|id)+(?=.)|(?<=.)(?:node|vertex|id|name|label|index)+$")
_KNOWN = {*SOURCE, *TARGET, *WEIGHT, *TYPE, *TIME, *NODE}


def plain(heading: str) -> str:
    """
    >>> plain(" FromNodeId"), plain(":START_ID"), plain("Weight (kg)")
    ('from', 'start', 'weight')
    """
    letters = re.sub(r"\(.*\)|[\W_]", "", heading[:100].casefold())
    return letters if letters in _KNOWN or letters in INDEX else _FILLER.sub("", letters)


def is_known(heading: str) -> bool:
    word = plain(heading)
    return len(word) > 1 and (word in _KNOWN or word.removesuffix("s") in _KNOWN)


def ranked(headings: Iterable[str], words: list[str]) -> list[str]:
    """The headings that are among `words`, best first."""
    matches = [heading for heading in headings if plain(heading) in words]
    return sorted(matches, key=lambda heading: words.index(plain(heading)))


def are_twins(one: str, other: str) -> bool:
    """Whether two headings name the first and the second of one thing.

    >>> are_twins("Neuron 1", "Neuron 2"), are_twins("gene_a", "gene_b"), are_twins("a", "b")
    (True, True, False)
    """
    one, other = one.casefold(), other.casefold()
    return (
        any(
            len(one) > 1 and one[-1] + other[-1:] == ends and one[:-1] == other[:-1]
            for ends in ("12", "01", "ab", "ij", "xy", "uv")
        )
        and not one.isdigit()
    )
