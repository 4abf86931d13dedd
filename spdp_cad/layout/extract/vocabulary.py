"""What a layer's name or a label's text suggests. Names mislead, so these are only hints."""

from __future__ import annotations

import functools
import re
import unicodedata
from enum import IntEnum
from typing import Literal

Role = Literal["room", "wall", "opening", "passage", "pattern", "clutter", "unknown"]

# A word with * is a stem. Accents are stripped before matching.
_WORDS: dict[Role, str] = {
    "room": """room* dep dept* depart* area* zone* zona* zonen space* cell* shop* workshop*
        office* lab labs hall halls store* storage warehouse* raum* abteil* bereich* flache* buro*
        halle* lager piece* salle* locaux locali atelier* bureau* sala* recint* repart* stanz* vani
        ruimte* afdeling* rum pomieszcz* mistnost* помещ* цех* зон* участ* комнат*
        房间 区域 车间 部门 部屋 室 구역""",
    "wall": """wall* partition* facade* building* bldg shell wand* wande* *wand *wande *waende
        *mauer* gebaude* mur murs muro* muri cloison* batiment* pared* parede* parete pareti
        tabique* edifici* muur muren vagg* vaeg* scian* stena steny duvar* стен* перегород*
        墙 牆 壁 벽""",
    "opening": """door* window* glaz* glass gate* tur ture* tuer* tor tore fenster* porte* fenetre*
        vitr* puerta* ventana* porta porte finestr* janela* deur* raam ramen okn* drzwi двер* окн*
        ворот* 门 門 窗 窓 扉 ドア""",
    "passage": """aisle* corridor* walkway* circulation void* stair* strs elevator* lift lifts
        shaft* entrance* flur* gang treppe* aufzug* verkehr* couloir* escalier* ascens* allee*
        pasillo* escaler* corridoi* лестн* коридор* проезд* 楼梯 电梯 通道 走廊 階段 通路""",
    "pattern": "patt schraff* hachur*",
    "clutter": """furn* fur chair* desk* table* equip* eqpm machine machines machinery rack*
        pallet* conveyor* crane* rail* column* col cols pillar* grid* axis axes dim dims dimension*
        anno* iden text* txt label* tag tags note* title* ttlb frame* border* sheet* legend*
        legn detail*
        defpoints viewport* symb* elec* light* hvac duct* pipe* piping plumb* sanitar* sanr fixt*
        fire* sprinkler* safe* path* route* flow* parking tree* road* site roof* ceiling*
        agv lane* track* course* fahrkurs* fahrweg*
        mobel* moebel* maschine* einricht* regal* stutze* stuetze* achse* raster* *massung*
        rahmen *rahmen schriftfeld plankopf beschrift* mobili* meuble* poteau* cote cotes cotation*
        cartouche cadre trame mueble* maquina* pilar* eje ejes cota* cajetin arred* macchin*
        pilastr* quote cartiglio мебел* оборуд* колонн* оси ось размер* рамк* штамп* текст*
        家具 设备 設備 轴 柱 标注 图框 文字 电气 寸法 図枠""",
}

# The clutter that stands on the floor.
_OBSTACLES = """column* col cols pillar* equip* eqpm machine machines machinery rack* conveyor*
    maschine* regal* stutze* stuetze* poteau* maquina* pilar* macchin* pilastr*
    оборуд* колонн* 设备 設備 柱"""


def _pattern(word: str) -> str:
    word = _plain(word)
    if unicodedata.east_asian_width(word[0]) == "W":
        return word
    start = "" if word.startswith("*") else r"\b"
    return start + word.strip("*") + (r"\w*" if word.endswith("*") else r"\b")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", "".join(c for c in letters if not "\u0300" <= c < "\u0370"))


@functools.cache
def _roles() -> re.Pattern[str]:
    groups = (
        f"(?P<{role}>{'|'.join(map(_pattern, words.split()))})" for role, words in _WORDS.items()
    )
    return re.compile("|".join(groups))


def _words_of(layer: str) -> str:
    own = re.split(r"[$|]", layer)[-1]  # An external reference prefixes its file's name.
    return re.sub(r"[\W\d_]+", " ", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own)))


def names_obstacles(layer: str) -> bool:
    """Whether its last telling word is one such as 'columns': 'Column grid' holds none."""
    found = [match[0] for match in _roles().finditer(_words_of(layer))]
    obstacle = "|".join(map(_pattern, _OBSTACLES.split()))
    return bool(found) and re.fullmatch(obstacle, found[-1]) is not None


@functools.lru_cache(maxsize=8192)
def layer_role(name: str) -> Role:
    """The last telling word decides: 'Office furniture' is furniture, 'Machine shop' a room."""
    found = [match.lastgroup for match in _roles().finditer(_words_of(name))]
    if "pattern" in found:
        return "room" if "room" in found else "pattern"
    return next((role for role in _WORDS if found[-1:] == [role]), "unknown")


class Wording(IntEnum):
    """How much a text is like a name."""

    FIGURE = 0
    """An area, a level, a dimension or coordinates."""
    CODE = 1
    """A room number, or a machine's tag."""
    WORDS = 2


_NUMBER = r"[-+±]?\d+(?:[.,' ]\d+)*"
_AREA_UNIT = (
    r"(?:[cm]?[mм]\s?(?:²|\^?2)|㎡|qm|sqm|sq\.?\s?(?:m|ft)\.?|sf|ft(?:²|\^?2)"
    r"|кв\.?\s?м\.?|平方?米)"
)
_AREA = re.compile(
    rf"[(\[]?(?:\b\w+\s*[:=]\s*)?(?<![\w.,])\d+(?:[.,']\d+| \d{{3}})*\s*{_AREA_UNIT}(?!\w)[)\]]?",
    re.I,
)
_FIGURE = re.compile(
    rf"(?:\w{{1,8}}\s*[:=]\s*)?(?:[-+±]\s?\d+|{_NUMBER}[.,]\d+"
    rf"|{_NUMBER}\s*(?:[cm]?m|ft|k?w|kg|t|v|['\"°%]))\s*[cm]?m?"
    rf"|{_NUMBER}\s*[cm]?m?\s*[x×]\s*{_NUMBER}\s*[cm]?m?|\d+'[-\s]*[\d/ ]+\""
    rf"|(?:area|fläche|surface)\W*{_NUMBER}",
    re.I,
)
_TAG = re.compile(r"[A-Z]{1,5}[-_ ./#]?\d[\w./-]*|[A-Z]{1,5}-[A-Z]{1,5}-?\d+|\W*\d[\w./-]{0,5}\W*")
_HEADING = re.compile(
    r"\W*(?:l[eé]gend[ae]?|leyenda|zeichenerklärung|(?:general )?not[ae]s|hinweise|anmerkungen"
    r"|примечания|图例|凡例|说明)\W*",
    re.I,
)
_AISLE = re.compile(
    r"(?:(?:main|cross|agv|forklift|service)\W+)?(?:aisle|gangway|(?:haupt)?fahrweg|allée|corsia"
    r"|проезд|主?通道|通路)(?:\W*\w?\d*)?",
    re.I,
)
_CORRIDOR = re.compile(
    r"(?:\w+ )?(?:[ck]orridor|corridoio|hallway|passage(?:way)?|walkway|circulation|flur|gang"
    r"|couloir|pasillo|коридор|走廊|走道|廊下)(?:\W*\w?\d*)?",
    re.I,
)
_TITLE = re.compile(
    r"\b(?:scale|ma(?:ß|ss)stab|[ée]chelle|escala|scala|масштаб)\b\W*(?:\d|$)|\b1\s?:\s?\d+0\b"
    r"|^\W*(?:drawn|checked|approved|date|datum|gezeichnet|geprüft|dessiné|rev|revision|sheet|"
    r"project|projekt|title|dwg|drawing|legend)"
    r"(?:\s+(?:by|no|number|block))?\s*(?:[:.\d]|[A-Z]?$)|^drawn by|比例|图号|縮尺",
    re.I | re.M,
)


def wording(text: str) -> Wording:
    """Of its most name-like line."""
    return max(map(_line_wording, text.splitlines()), default=Wording.FIGURE)


def _line_wording(line: str) -> Wording:
    line = _AREA.sub("", line).strip()
    if not any(map(str.isalnum, line)) or _FIGURE.fullmatch(line):
        return Wording.FIGURE
    letters = sum(1 if c.isascii() else 2 for c in line if c.isalpha())
    return Wording.CODE if letters < 2 or _TAG.fullmatch(line) else Wording.WORDS


def name_in(text: str) -> str:
    """The text on one line, without the figures that accompany the name."""
    lines = [line for line in text.splitlines() if _line_wording(line) > Wording.FIGURE]
    kept = [_AREA.sub("", line).rstrip(" ,;:–-") if _AREA.search(line) else line for line in lines]
    return " ".join(" ".join(kept or [text]).split())


@functools.lru_cache(maxsize=8192)
def is_title_text(text: str) -> bool:
    """Whether it reads like a field of a title block, or the heading of a legend."""
    return _TITLE.search(text) is not None or is_heading(text)


def is_heading(text: str) -> bool:
    """Whether it heads a legend or a box of notes."""
    return _HEADING.fullmatch(text.partition("\n")[0]) is not None


def has_area(text: str) -> bool:
    return _AREA.search(text) is not None


def is_aisle(text: str) -> bool:
    return _AISLE.fullmatch(text.strip()) is not None


def is_corridor(text: str) -> bool:
    return is_aisle(text) or _CORRIDOR.fullmatch(name_in(text)) is not None


def is_north(text: str) -> bool:
    return text.strip().casefold() in ("n", "north", "nord", "norte", "с", "北")
