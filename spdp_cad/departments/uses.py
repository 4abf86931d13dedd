"""Rooms that no vehicle need serve, known by what they are called."""

from __future__ import annotations

import functools
import re
import unicodedata
from typing import Literal

from spdp_cad.departments.texts import name_in

Use = Literal["toilet", "stair", "lift", "shaft", "corridor"]

# A * stands for the rest of a word.
_WORDS: dict[Use, str] = {
    "toilet": """wc wcs toilet* restroom* washroom* bathroom* bath lavatory lavatories lav men mens
        women womens ladies gents unisex shower* urinal* damen herren dusche* bad sanitar*
        sanitaire* douche* aseo* bano bagno bagni banheiro* sanitario* toalet* туалет* санузел
        душ душевая 卫生间 洗手间 厕 廁 男卫 女卫 トイレ 便所 화장실""",
    "stair": """stair* strs *treppe *treppen treppenhaus treppenraum escalier* escalera* escada*
        scala scale trappe* trappa trapphus schody лестн* 楼梯 樓梯 階段 계단""",
    "lift": """lift lifts elevator* elev *aufzug *aufzuge fahrstuhl ascenseur* ascensor*
        montacarg* elevador* hiss winda лифт* 电梯 電梯 货梯 客梯 エレベータ 엘리베이터""",
    "shaft": """shaft* riser* void voids *schacht luftraum gaine* tremie* cavedio patinillo шахта
        管井 电井 风井 水井 吹抜""",
    "corridor": """corridor* korridor* corridoi* corredor* hallway* passage passageway* walkway*
        gangway* circulation* circulacion aisle* flur flure gang *fahrweg couloir* degagement*
        allee pasillo* corsia korytarz chodba коридор* проезд 走廊 走道 过道 通道 通路 廊下 복도""",
}
_QUALIFIERS = """room rooms raum s area zone core well case way main cross side service goods
    freight passenger public staff visitor visitors accessible disabled ada pmr male female fire
    emergency escape exit north south east west central upper lower rear front agv forklift
    and und et de du des hommes femmes dames up down dn no nr flor patt"""
"""Words that may stand beside those. With any other it is a department, as 'Shaft grinding' is."""
_LOBBIES = "hall lobby foyer entrance vestibule atrium eingang entree vestibulo atrio"
_AISLE = re.compile(
    r"(?:(?:main|cross|agv|forklift|service)\W+)?(?:aisle|gangway|(?:haupt)?fahrweg|allée|corsia"
    r"|проезд|主?通道|通路)(?:\W*\w?\d*)?",
    re.I,
)


def use_of(name: str, layer: str | None = None) -> Use | None:
    """What a room is for, if it is a toilet, a stair, a lift, a shaft or a corridor.

    Args:
        name: The room's name. A number in it, as in 'Stair 2' or 'WC (1)', does not matter.
        layer: The layer of its outline, which is asked only where the name holds no word.
    """
    words = _words(name) or _words(re.split(r"[$|]", layer or "")[-1])
    uses = [_use_of_word(word) for word in words if word not in _QUALIFIERS.split()]
    return uses[-1] if uses and all(uses) else None


def is_aisle(text: str) -> bool:
    """Whether it names a way that is kept free for vehicles."""
    return _AISLE.fullmatch(text.strip()) is not None


def is_open_plan(text: str) -> bool:
    """Whether it names a space that often has no wall between it and the next."""
    words = _words(name_in(text))
    return use_of(name_in(text)) == "corridor" or (len(words) == 1 and words[0] in _LOBBIES.split())


def plain(text: str) -> str:
    """In small letters, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(c for c in letters if not "\u0300" <= c < "\u0370"))


def word_pattern(words: str) -> str:
    """A regular expression for any of these words, in `plain` text."""
    patterns = []
    for word in plain(words).split():
        if unicodedata.east_asian_width(word[0]) == "W":
            word = f"*{word}*"  # These scripts put no space between words.
        patterns.append(word.replace("*", r"\w*"))
    return "|".join(patterns)


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\W\d_]+", plain(text).replace("w.c", "wc"))
    return [word for word in words if len(word) > 1 or not word.isascii()]


@functools.lru_cache(maxsize=4096)
def _use_of_word(word: str) -> Use | None:
    return next((use for use, words in _WORDS.items() if _matcher(words).fullmatch(word)), None)


@functools.cache
def _matcher(words: str) -> re.Pattern[str]:
    return re.compile(word_pattern(words))
