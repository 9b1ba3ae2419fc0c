"""What people call the columns of an edge list."""

import re
from collections.abc import Iterable


def _words(text: str) -> list[str]:
    return text.split()


# Each list has its surest words first.
SOURCE = _words(
    "source from src sender origin orig ego citing follower caller regulator tf pre parent bait "
    "von quelle de origen origem fuente start subject send nominator absender herkunft origine "
    "expéditeur emisor remitente remetente mittente bron van nadawca źródło källa источник "
    "отправитель 源 起点 来源 发件人 送信者"
)
TARGET = _words(
    "target to dst dest tgt trg receiver recipient destination alter cited followee followed "
    "callee post child prey nach ziel vers cible destino end object receive recv nominee empfänger "
    "destinataire receptor destinatario destinatário destinazione doel naar odbiorca cel mål цель "
    "получатель 目标 终点 收件人 受信者"
)
ROLES_ALONE = _words("de van von start end subject object pre post")  # also parts of names
DIRECTED = _words(  # sources that cannot be swapped with their targets
    "sender send citing follower caller regulator tf pre parent bait nominator absender winner "
    "loser donor seller buyer exporter importer predator prey manager advisor cited receiver"
)
TWINS = {
    tuple(pair.split("/"))
    for pair in _words(
        "1/2 0/1 a/b i/j x/y u/v one/two first/second left/right home/away home/visitor heim/gast "
        "local/visitante white/black winner/loser reporter/partner country/partner head/tail "
        "exporter/importer seller/buyer lender/borrower predator/prey consumer/resource "
        "plant/pollinator plant/visitor plant/insect host/parasite"
    )
}
ORDINALS = _words(
    "st nd rd th first second third fourth fifth best other erste zweite dritte erster zweiter "
    "dritter premier deuxième troisième primer primera segundo segunda tercer tercera"
)
CHOICES = _words(
    "friend choice nomination nominee alter pick neighbour neighbor contact author member who "
    "participant attendee cast freund wahl autor autoren auteur ami choix amigo"
)
NOBODY = ("0", "-1", "-9", "-99", "99", "999", "9999", "99999")
WEIGHT = _words(
    "weight weights edgeweight value values count counts wt w strength freq frequency nbr number "
    "num n combinedscore score rating amount total visits interactions flow sign gewicht poids "
    "peso anzahl вес 权重"
)
_AMOUNTS = _words(
    "hour minute second duration call message email mail passenger trip trade export import volume "
    "quantity qty contact occurrence abundance correlation corr similarity probability synapse tie"
)
_CODES = _words("type typ tipo kind category class code status group sex gender")
_LABELS = _words("age âge edad idade età born pmid doi isbn zip postcode phone ref reference")
_PARENTS = _words("parent manager mgr boss reports supervisor superior advisor mentor chef jefe")
TYPE = _words(
    "type relation relationship interaction edgetype linktype interactiontype kind category "
    "predicate rel sign value label layer"
)
LAYER = _words("layer layers relation relationship predicate rel")
PLAIN_TIME = _words(
    "time timestamp date datetime unixtime epoch createdat created sentat year ts t when zeit "
    "zeitstempel datum jahr fecha año ano anno année horodateur py"
)
TIME = [*PLAIN_TIME, *_words("timeset start end day week month period")]
INDEX = ["", *_words("id index idx unnamed0 edgeid edge link linkid row rowid suid no nr key x")]
NODE = _words(
    "node id name vertex label user item person people student member author paper book reader "
    "movie film plant pollinator species site host parasite predator gene protein drug disease "
    "word document term customer product company group event country city friend tag character "
    "player team employee manager advisor lower higher head tail actor course col column row "
    "winner loser donor seller buyer exporter importer title respondent pupil"
)
LINKED = _words("label link edge tie linked connected exists y present presence interacts")
THINGS = _words("item book movie film product paper document event course group tag site")
SIF_TYPES = {*_words("pp pd pr rc cr gl pm mp -> -- --> => interacts"), "interacts with"}
MOST_TYPE_NAMES = 1000
_EMPTY = _words(
    "source from src target to dst dest tgt trg start end head tail left right first second one "
    "two node vertex id name label index idx key row col column var variable field level unnamed "
    "von nach quelle ziel de vers cible fuente van naar источник цель 目标"
)

_FILLER = re.compile(r"^(?:node|vertex|id)+(?=.)|(?<=.)(?:node|vertex|id|name|label|index)+$")
_KNOWN = {*SOURCE, *TARGET, *WEIGHT, *TYPE, *TIME, *NODE}
_NODE_WORDS = {*SOURCE, *TARGET, *NODE}
_PLACES_AND_REMARKS = _words("y z lat lon lng latitude longitude name comment note notes")
_BOOKKEEPING = {*TIME, *INDEX, *_PLACES_AND_REMARKS}


def plain(heading: str) -> str:
    """
    >>> plain(" FromNodeId"), plain(":START_ID"), plain("Weight (kg)")
    ('from', 'start', 'weight')
    """
    letters = re.sub(r"(?<=.)\(.*\)|[\W_]", "", heading[:100].casefold())
    return letters if letters in _KNOWN or letters in INDEX else _FILLER.sub("", letters)


def is_known(heading: str) -> bool:
    word = plain(heading)
    return len(word) > 1 and (word in _KNOWN or word.removesuffix("s") in _KNOWN)


def is_bookkeeping(heading: str) -> bool:
    """Whether a column holds ids, times, places or remarks."""
    return plain(heading) in _BOOKKEEPING or not _BOOKKEEPING.isdisjoint(parts(heading))


def if_telling(heading: str) -> str:
    """The heading, if it says what sort of thing stands below it.

    >>> [if_telling(text) for text in ("Plant", "FromNodeId", "V1", "Unnamed: 0", "targets")]
    ['Plant', '', '', '', '']
    """
    said = {word.removesuffix("s") for word in parts(heading) if not re.match(r"\d|[a-z]$", word)}
    is_empty = said <= set(_EMPTY) or plain(heading) in _EMPTY
    return "" if is_empty else " ".join(heading.split())[:100]


def ranked(headings: Iterable[str], words: list[str]) -> list[str]:
    """The headings that are among `words`, best first."""
    matches = [heading for heading in headings if plain(heading) in words]
    return sorted(matches, key=lambda heading: words.index(plain(heading)))


def mentions_time(heading: str) -> bool:
    return not {*TIME, "at", "utc"}.isdisjoint(parts(heading))


def names_a_node(heading: str) -> bool:
    return not _NODE_WORDS.isdisjoint([plain(heading), *parts(heading)[:1]])


def names_an_amount(heading: str) -> bool:
    said = {plain(heading), *parts(heading), *(part.removesuffix("s") for part in parts(heading))}
    return not said.isdisjoint(WEIGHT + _AMOUNTS)


def names_a_parent(heading: str) -> bool:
    return not set(_PARENTS).isdisjoint(parts(heading))


def names_a_code(heading: str) -> bool:
    return not set(_CODES).isdisjoint(parts(heading)[-1:])


def names_a_label(heading: str) -> bool:
    *before, last = ("", *parts(heading))
    is_serial = last == "number" and any(before) and not names_an_amount(" ".join(before))
    return is_serial or names_a_code(heading) or not set(_LABELS).isdisjoint(parts(heading))


def names_choices(heading: str) -> bool:
    return any(part.removesuffix("s") in CHOICES for part in parts(heading))


def name_two_sorts(one: str, other: str, header: Iterable[str] = ()) -> bool:
    """A user who rates something with another sort of heading rates a thing.

    >>> name_two_sorts("userId", "movieId"), name_two_sorts("user", "friend")
    (True, False)
    >>> name_two_sorts("user", "isbn", ["user", "isbn", "rating"])
    True
    """
    one, other = plain(one), plain(other)
    if one in ("user", "customer") and not {"rating", "stars"}.isdisjoint(map(plain, header)):
        return not any(word in other for word in (one, "friend", "trust", "target", "rate"))
    sorts = {one, other} - {"node", "id", "name", "vertex", "label"}
    return len(sorts) == 2 and sorts <= set(NODE) and not sorts.isdisjoint(THINGS)


def parts(heading: str) -> tuple[str, ...]:
    """
    >>> parts("fromUserID"), parts("Empfänger_2")
    (('from', 'user', 'id'), ('empfänger', '2'))
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100])
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))
