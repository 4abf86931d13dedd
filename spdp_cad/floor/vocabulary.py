"""What the name of a layer or a block says that it holds."""

from __future__ import annotations

import functools
import re
import unicodedata

from spdp_cad.floor import words
from spdp_cad.floor.kinds import ROLES, WALLS, Kind
from spdp_cad.model.floor import Role

# Two characters for the agent, six for the element, and two for the presentation.
_ISO_13567 = re.compile(r"[A-Z][A-Z\d_-](\d\d)[A-Z\d_-]{4}([A-Z])[A-Z\d_-]")
_ISO_PRESENTATIONS = {"H": Kind.PATTERN} | dict.fromkeys("ATDJKGUBFVINCS", Kind.ANNOTATION)
_WORD = re.compile(r"[^\W\d_]{3}|[^\W\d_a-zA-Z]{2}|\bWC\b")
_TAG = re.compile(r"[A-Z]{1,5}[-_./#]?\d[\w./-]*")
_TITLE = re.compile(
    r"\b(?:scale|ma(?:ß|ss)stab|[ée]chelle|escala|scala|schaal|масштаб)\b\W*(?:\d|$)"
    r"|^\W*(?:drawn|checked|gezeichnet|geprüft|dessiné|sheet \d)|比例|图号|縮尺",
    re.I | re.M,
)
_CAPTION = re.compile(
    r"\b(?:view|elevation|section|plan|\w*ansicht|\w*schnitt|grundriss|vue|coupe|fa[cç]ade|vista"
    r"|alzado|prospetto|sezione|вид|фасад|разрез)\b|[立剖平]面|视图",
    re.I,
)


def role_named(name: str) -> Role | None:
    """The role that a name suggests, if any."""
    kind = kind_named(name)
    return None if kind is Kind.UNKNOWN else ROLES[kind]


@functools.lru_cache(maxsize=8192)
def kind_named(name: str) -> Kind:
    """The last telling word decides: 'Office furniture' is furniture, 'Machine shop' a zone."""
    found = kinds_named(name)
    if _holds(words.LETTERING, name):
        return Kind.ANNOTATION
    if Kind.DOOR in found:
        if Kind.WINDOW in found:
            return Kind.WINDOW  # The doors among them are known by their swings.
        if found[-1] is not Kind.MARGIN and Kind.OBSTACLE not in found:
            return Kind.DOOR
    if _holds(words.ALOFT, name):
        return Kind.OVERHEAD
    if Kind.PATTERN in found:
        return Kind.PATTERN
    if found[-1:] == (Kind.ANNOTATION,) and _holds("frame rail rails *rahmen", name):
        # The frame of a window is no sheet's, and a guard rail is not sunk into the floor.
        return next((kind for kind in found if ROLES[kind] in ("wall", "obstacle")), found[-1])
    return found[-1] if found else _iso_kind(name)


@functools.lru_cache(maxsize=8192)
def kinds_named(name: str) -> tuple[Kind, ...]:
    """What each telling word of a name stands for."""
    return tuple(kind for word in _words_of(name) for kind in _kinds().find(word))


def kind_filled(layer: str) -> Kind:
    """What the hatches on a layer of patterns fill: those on A-WALL-PATT are walls."""
    solid = (*WALLS, Kind.COLUMN, Kind.OBSTACLE, Kind.MARKING)
    return next((kind for kind in kinds_named(layer) if kind in solid), Kind.PATTERN)


@functools.lru_cache(maxsize=8192)
def names_place(text: str) -> bool:
    """Whether a label may name a room or a zone: it has a word, and not one for a machine."""
    first = text.strip().partition("\n")[0]
    has_word = _WORD.search(first) is not None and _TAG.fullmatch(first) is None
    return has_word and kinds_named(first)[-1:] not in ((Kind.OBSTACLE,), (Kind.COLUMN,))


def is_caption(text: str) -> bool:
    """Whether a label reads like the caption of a view."""
    return _CAPTION.search(text) is not None


def is_title(text: str) -> bool:
    """Whether a label reads like a field of a title block."""
    return _TITLE.search(text) is not None


@functools.lru_cache(maxsize=8192)
def is_outdoors(text: str) -> bool:
    """Whether a label ends in a word such as 'courtyard': a 'Garden store' is indoors."""
    return any(_listed(words.OUTDOORS).find(word) for word in _words_of(text)[-1:])


def _iso_kind(name: str) -> Kind:
    match = _ISO_13567.match(name.upper())
    if match is None or match[1] not in words.SFB_ELEMENTS:
        return Kind.UNKNOWN
    return _ISO_PRESENTATIONS.get(match[2], words.SFB_ELEMENTS[match[1]])


def _holds(listed: str, name: str) -> bool:
    return any(_listed(listed).find(word) for word in _words_of(name))


class _Lexicon:
    """Words as `words` lists them, each with a kind."""

    def __init__(self, lists: dict[Kind, str]) -> None:
        self._kinds = {w: kind for kind, each in lists.items() for w in _plain(each).split()}
        # Chinese, Japanese and Korean names do not part their words.
        self._unspaced = [w for w in self._kinds if unicodedata.east_asian_width(w[0]) == "W"]
        self._within = [w for w in self._kinds if w[0] == w[-1] == "*"]
        self.find = functools.lru_cache(maxsize=8192)(self._find)

    def _find(self, word: str) -> list[Kind]:
        """The kind of the entry that fits best: the end of a compound counts before its start."""
        cuts = range(len(word) - 1)
        forms = [word, *(entry for entry in self._within if entry[1:-1] in word)]
        forms += [f"*{word[k:]}" for k in cuts]
        forms += [f"{word[: len(word) - k]}*" for k in cuts]
        if word.isascii() or not (parts := re.findall("|".join(self._unspaced) or "$^", word)):
            parts = [form for form in forms if form in self._kinds][:1]
        return [self._kinds[part] for part in parts]


@functools.cache
def _listed(listed: str) -> _Lexicon:
    return _Lexicon({Kind.UNKNOWN: listed})


@functools.cache
def _kinds() -> _Lexicon:
    return _Lexicon(words.WORDS)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


@functools.lru_cache(maxsize=8192)
def _words_of(name: str) -> list[str]:
    own = re.split(r"[$|]", name)[-1][:255]  # An external reference prefixes its file's name.
    return re.sub(r"[\W\d_]+", " ", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own))).split()
