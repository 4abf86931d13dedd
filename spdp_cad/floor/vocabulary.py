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
    return tuple(Kind[match.lastgroup or ""] for match in _any_kind().finditer(_words_of(name)))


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


def is_title(text: str) -> bool:
    """Whether a label reads like a field of a title block."""
    return _TITLE.search(text) is not None


@functools.lru_cache(maxsize=8192)
def is_outdoors(text: str) -> bool:
    """Whether a label ends in a word such as 'courtyard': a 'Garden store' is indoors."""
    return any(_any_of(words.OUTDOORS).fullmatch(word) for word in _words_of(text).split()[-1:])


def _iso_kind(name: str) -> Kind:
    match = _ISO_13567.match(name.upper())
    if match is None or match[1] not in words.SFB_ELEMENTS:
        return Kind.UNKNOWN
    return _ISO_PRESENTATIONS.get(match[2], words.SFB_ELEMENTS[match[1]])


def _holds(listed: str, name: str) -> bool:
    return _any_of(listed).search(_words_of(name)) is not None


@functools.cache
def _any_of(listed: str) -> re.Pattern[str]:
    return re.compile(_pattern(listed))


@functools.cache
def _any_kind() -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{k.name}>{_pattern(w)})" for k, w in words.WORDS.items()))


def _pattern(listed: str) -> str:
    plain = _plain(listed).split()
    # Chinese, Japanese and Korean names do not part their words.
    unspaced = [word for word in plain if unicodedata.east_asian_width(word[0]) == "W"]
    spaced = "|".join(word.replace("*", r"\w*") for word in plain if word not in unspaced)
    return "|".join([rf"\b(?:{spaced})\b", *unspaced])


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def _words_of(name: str) -> str:
    own = re.split(r"[$|]", name)[-1][:255]  # An external reference prefixes its file's name.
    return re.sub(r"[\W\d_]+", " ", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own)))
