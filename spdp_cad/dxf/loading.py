"""Loading a file with ezdxf: as it is if it is sound, and otherwise repaired."""

from __future__ import annotations

import contextlib
import io
import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity
from ezdxf.lldxf.const import MANAGED_SECTIONS
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader, tag_compiler
from ezdxf.lldxf.types import DXFTag
from ezdxf.recover import Recover
from ezdxf.tools.codepage import toencoding

from spdp_cad.dxf.encoding import Encoding, clean_name
from spdp_cad.dxf.repair import Walk, loadable_tags, mended_lines
from spdp_cad.dxf.source import DxfFile
from spdp_cad.dxf.tags import AsciiFile
from spdp_cad.errors import InputError
from spdp_cad.text import printable

_R2000, _R2007 = "AC1015", "AC1021"
_VARIABLES = ("$INSUNITS", "$INSBASE")
# ezdxf gives a handle to whatever has none. Starting it here tells those from the file's own.
_MADE_UP = "7E57" + "0" * 12


@dataclass(frozen=True)
class Loaded:
    document: Drawing
    encoding: Encoding
    codec: str = "utf-8"
    """What the strings in `document` were decoded with."""
    content: bytes = b""
    """The file without its `slips`, which CAD too would refuse."""
    slips: tuple[str, ...] = ()

    def characters(self, value: str) -> str:
        """A string of the document as its author saw it, with its escapes still in it."""
        if not value.isascii():
            with contextlib.suppress(UnicodeError):
                return self.encoding.characters(value.encode(self.codec, "surrogateescape"))
        return value

    def name(self, value: str) -> str:
        return clean_name(self.characters(value))


def handle_of(entity: DXFEntity) -> str | None:
    """As the file gives it."""
    handle = vars(entity.dxf).get("handle")
    if not handle or (len(handle) == len(_MADE_UP) and handle.startswith(_MADE_UP[:4])):
        return None
    return handle if handle.isalnum() else printable(handle.strip())


def load(content: bytes, name: str) -> Loaded:
    with contextlib.suppress(InputError):
        if loaded := _as_it_is(DxfFile(content, name)):
            return loaded
    content, slips = mended_lines(content)
    file = DxfFile(content, name)
    if slips and (loaded := _as_it_is(file)):
        return Loaded(loaded.document, loaded.encoding, loaded.codec, content, tuple(slips))
    codec = file.encoding.reading[0]
    document = recovered(file.walk, file.version, codec, name)
    return Loaded(document, file.encoding, codec, content, tuple(slips))


def _as_it_is(file: DxfFile) -> Loaded | None:
    """None if ezdxf fails, or passes over a part of the file."""
    content, codec = file.tags.content, file.encoding.reading[0]
    if isinstance(file.tags, AsciiFile):
        stream = io.BytesIO(content)
        stream.seek(file.tags.start)
        tags = ascii_tags_loader(io.TextIOWrapper(stream, codec, "surrogateescape"))
    else:
        codec = "utf-8" if file.version >= _R2007 else toencoding(file.code_page)
        tags = binary_tags_loader(content)
    with ezdxf_warnings() as warnings:
        document = _attempt(lambda: Drawing.from_tags(_headed(tag_compiler(tags), file.version)))
    if document is None or warnings or _passed_over(document):
        return None
    return Loaded(document, file.encoding, codec, content)


def _passed_over(document: Drawing) -> bool:
    """Whether ezdxf has set aside a misspelt section or entity, or a block that lacks its end."""
    sections = (str(each.entities[0][1].value).strip().upper() for each in document.stored_sections)
    kinds = Counter(entity.DXFTYPE for entity in document.entitydb.values())
    return (
        not MANAGED_SECTIONS.isdisjoint(sections)
        or any(kind != kind.upper() or kind == "3DLINE" for kind in kinds)
        or kinds["BLOCK"] > kinds["ENDBLK"]
    )


def recovered(walk: Callable[[], Walk], version: str, codec: str, name: str) -> Drawing:
    """The document of some records: with all its objects, or failing that with none."""

    def attempt(essentials_only: bool) -> Drawing:
        tags = loadable_tags(
            walk(), lambda value: value.decode(codec, "surrogateescape"), essentials_only
        )
        return Drawing.from_tags(_restructured(_headed(tags, version)))

    with ezdxf_warnings():
        document = _attempt(lambda: attempt(False)) or _attempt(lambda: attempt(True))
    if document is None:
        raise InputError(
            "damaged-file",
            f"The tables or blocks of '{name}' make no sense. Repair it in CAD with RECOVER, and "
            "save it as DXF.",
        )
    return document


def _attempt(loading: Callable[[], Drawing]) -> Drawing | None:
    try:
        return loading()
    except (InputError, MemoryError):
        raise
    # On a damaged file ezdxf fails in any way, from KeyError to ZeroDivisionError.
    except Exception:
        return None


def _headed(tags: Iterator[DXFTag], version: str) -> Iterator[DXFTag]:
    """The tags with a header of the few variables that matter, which cannot trip ezdxf."""
    start = [next(tags), next(tags)]
    kept: list[DXFTag] = []
    if start[1].value == "HEADER":
        for variable, value in pairwise(tags):
            if value.code == 0 or variable.code == 0:
                start = [
                    tag for tag in (variable, value) if tag.code == 0 and tag.value != "ENDSEC"
                ]
                break
            if variable.value in _VARIABLES and value.code in (10, 70):
                kept += variable, value
    # Told that a file is R12, ezdxf overlooks whatever follows a subclass marker.
    version = max(version if version.startswith("AC10") else "", _R2000)
    own = [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, version), (9, "$HANDSEED")]
    own += [(5, _MADE_UP)]
    return chain((DXFTag(*tag) for tag in own), kept, [DXFTag(0, "ENDSEC")], start, tags)


def _restructured(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    """ezdxf's recovery of sections and tables. Its audit would delete entities without a word."""
    tool = Recover()
    tool.load_section_dict(tool.rebuild_sections(tags))
    if "TABLES" in tool.section_dict:
        tool.section_dict["TABLES"] = tool.rebuild_tables(tool.section_dict["TABLES"])  # type: ignore
    tool.recover_rootdict()
    for section in tool.section_dict.values():
        yield from chain.from_iterable(section)
        yield DXFTag(0, "ENDSEC")
    yield DXFTag(0, "EOF")


@contextlib.contextmanager
def ezdxf_warnings() -> Iterator[list[logging.LogRecord]]:
    """Collects what ezdxf would print on the terminal."""
    records: list[logging.LogRecord] = []
    handler, logger = logging.Handler(logging.WARNING), logging.getLogger("ezdxf")
    handler.emit = records.append  # type: ignore[method-assign, assignment]
    logger.addHandler(handler)
    try:
        yield records
    finally:
        logger.removeHandler(handler)
