"""Mending a file that ezdxf cannot open as it is, one record at a time."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ezdxf.entities import DXFGraphic, factory
from ezdxf.lldxf import repair, types
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.tagger import tag_compiler
from ezdxf.lldxf.types import DXFTag

from spdp_cad.dxf.tags import AsciiFile, TagRecord, open_tags

BROKEN = "SPDP_BROKEN"
"""Stands in for an entity that cannot be loaded. Its two texts are its kind and the cause."""
UNDECODED = "SPDP_UNDECODED_"
"""Before a kind, keeps ezdxf from making sense of an entity that has only its picture."""

Walk = Iterable[tuple[bytes, TagRecord, list[TagRecord]]]
Decode = Callable[[bytes], str]

_STRUCTURE = frozenset({"SECTION", "ENDSEC", "EOF", "TABLE", "ENDTAB", "BLOCK", "ENDBLK"})
_ESSENTIAL = ("LAYER", "LTYPE")
_OF_EVERY_RECORD, _OF_EVERY_ENTITY = (0, 5, 330), (6, 8, 60, 62, 67, 370, 420)
_DECIMAL_COMMA = re.compile(rb"\s*[-+]?\d*,\d+(?:[eE][-+]?\d+)?\s*")
_END, _OWN_SUBCLASS = DXFTag(0, "EOF"), DXFTag(100, "AcDb")


def mended_lines(content: bytes) -> tuple[bytes, list[str]]:
    """An ASCII file without the slips that any program would refuse, and what those were."""
    file = open_tags(content)
    if not isinstance(file, AsciiFile):
        return content, []
    separator, slips = file.newline[-1:], set()
    lines = iter(content[file.start :].split(separator))
    kept: list[bytes] = []
    code, has_entities = None, False
    for line in lines:
        try:
            code = int(line)
        except ValueError:
            if code in (1, 3) and line.strip():
                kept[-1] = kept[-1].rstrip(b"\r") + b" " + line
                slips.add("line breaks within texts")
            elif line.strip(b" \t\r\x00\x1a"):
                return content, []
            else:
                slips.add("empty lines")
            continue
        value = next(lines, b"")
        if types.tag_type(code) is float and _DECIMAL_COMMA.fullmatch(value):
            value = value.replace(b",", b".")
            slips.add("decimal commas")
        kept += line, value
        has_entities |= code == 2 and value.strip() == b"ENTITIES"
        if code == 0 and value.strip(b" \t\r\x00\x1a") == b"EOF":
            break
    else:
        if not (has_entities and kept[-1].strip() == b"ENDSEC"):
            return content, []
        kept += file.encode([(0, b"EOF")]).split(separator)[:2]
        slips = slips - {"empty lines"} | {"no end-of-file mark"}
    if not slips:
        return content, []
    return content[: file.start] + separator.join(kept) + separator, sorted(slips)


def loadable_tags(walk: Walk, decode: Decode, essentials_only: bool) -> Iterator[DXFTag]:
    """Compiled tags, in which every record loads and every sequence has its end."""
    in_block = False
    for section, record, members in walk:
        kind = record.kind
        if in_block and kind in _STRUCTURE:
            in_block = False
            yield DXFTag(0, "ENDBLK")
        if kind == "SECTION":
            yield from (DXFTag(0, kind), DXFTag(2, decode(section)))
            yield from _compiled(record, decode)[2:]
        elif kind == "BLOCK" and section == b"BLOCKS":
            in_block = True
            yield from _loadable(_flat(_compiled(record, decode), essentials_only)) or ()
        elif kind in ("ENDSEC", "EOF"):
            yield DXFTag(0, kind)
        elif section in (b"ENTITIES", b"BLOCKS"):
            known = factory.ENTITY_CLASSES.get(kind, DXFGraphic)
            if kind not in _STRUCTURE and issubclass(known, DXFGraphic):
                yield from _entity(record, members, decode)
        elif not essentials_only or (section == b"TABLES" and kind in _ESSENTIAL):
            yield from _loadable(_flat(_compiled(record, decode), essentials_only)) or ()


def _entity(record: TagRecord, members: list[TagRecord], decode: Decode) -> list[DXFTag]:
    members = [member for member in members if member.kind != "SEQEND"]
    faults: list[str] = []
    parts = [_compiled(each, decode, faults) for each in (record, *members)]
    if record.kind == "3DLINE":
        parts[0][0] = DXFTag(0, "LINE")
    if record.kind == "INSERT":
        # ezdxf takes this flag's word for whether attributes follow.
        parts[0] = _in_subclasses([tag for tag in parts[0] if tag.code != 66])
        parts[0].insert(parts[0].index(_OWN_SUBCLASS) + 1, DXFTag(66, len(members[:1])))
    if members or record.kind == "POLYLINE":
        parts.append([DXFTag(0, "SEQEND")])
    loaded = [_loadable(part) for part in parts]
    if all(loaded) and not faults:
        return list(chain.from_iterable(filter(None, loaded)))
    place = [tag for tag in parts[0] if tag.code in (5, 8, 67, 330)]
    cause = faults[0] if faults else "its numbers make no sense"
    return [DXFTag(0, BROKEN), DXFTag(1, record.kind), DXFTag(1, cause), *place]


def _compiled(record: TagRecord, decode: Decode, faults: list[str] | None = None) -> list[DXFTag]:
    """Tags that make no sense are left out. Those that an entity cannot spare add to `faults`."""
    faults = [] if faults is None else faults
    tags, extended = [DXFTag(0, record.kind)], False
    for code, value in record.tags()[1:]:
        extended |= code >= 1000
        try:
            tags += [DXFTag(code, _value(code, value, decode))] * (code != 999)
        except (ValueError, OverflowError):
            faults += ["a number is misspelt"] * (10 <= code < 60 and not extended)
    ordered = list(repair.tag_reorder_layer([*tags, _END]))
    whole = list(repair.filter_invalid_point_codes(ordered))
    if sum(tag.code in (10, 11) for tag in whole) < sum(tag.code in (10, 11) for tag in tags):
        faults.append("a vertex lacks a coordinate")
    return list(tag_compiler(iter(whole)))[:-1]


def _value(code: int, value: object, decode: Decode) -> object:
    if not isinstance(value, bytes):
        return value
    kind = types.tag_type(code)
    if code in types.BINARY_DATA:
        with contextlib.suppress(ValueError):
            return bytes.fromhex(value.decode()).hex()
        return value.hex()
    if code == 5 and not (types.is_valid_handle(value.decode()) and int(value, 16)):
        raise ValueError("no handle")
    if kind is str:
        return decode(value.rstrip(b"\r") if code in (1, 3, 1000) else value.strip())
    # Older Windows programs print NaN and infinity as 1.#QNAN, -1.#IND or -nan(ind).
    number = float(b"nan" if b".#" in value or b"nan(" in value else value)
    return int(number) if kind is int else number


def _loadable(tags: list[DXFTag]) -> list[DXFTag] | None:
    """The record as it is, or else with its subclass markers set anew, or without any."""
    for arrange in (list, _in_subclasses, _flat):
        with contextlib.suppress(Exception):
            factory.load(ExtendedTags(arrange(tags)))
            return arrange(tags)
    return None


def _flat(tags: list[DXFTag], really: bool = True) -> list[DXFTag]:
    """Without subclass markers and links to other objects."""
    return [tag for tag in tags if tag.code not in (100, 102, 330, 340, 360)] if really else tags


def _in_subclasses(tags: list[DXFTag]) -> list[DXFTag]:
    """The tags of an entity that has one subclass of its own, each where ezdxf looks for it."""
    head: list[DXFTag] = []
    extended: list[DXFTag] = []
    common, own = [DXFTag(100, "AcDbEntity")], [_OWN_SUBCLASS]
    in_group = False
    for tag in tags:
        if extended or tag.code == 1001:
            extended.append(tag)
        elif in_group or tag.code == 102 or (tag.code in _OF_EVERY_RECORD and not own[1:]):
            head.append(tag)
            in_group ^= tag.code == 102
        elif tag.code != 100:
            (common if tag.code in _OF_EVERY_ENTITY else own).append(tag)
    return [*head, *common, *own, *extended]
