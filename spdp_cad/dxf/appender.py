"""Adding records to a DXF file's own bytes, in its own version, encoding and line endings.

Loading and saving with a library would change much else in a drawing that it did not write.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from spdp_cad.dxf.marks import APPLICATION, Mark, read_mark, still_ours
from spdp_cad.dxf.source import MODEL_SPACE, PAPER_SPACE, DxfFile, collector_paused
from spdp_cad.dxf.tags import Tag, TagRecord
from spdp_cad.errors import InputError
from spdp_cad.model.drawing import Space

_SECTIONS = (b"HEADER", b"CLASSES", b"TABLES", b"BLOCKS", b"ENTITIES", b"OBJECTS")
_TABLES = ("VPORT", "LTYPE", "LAYER", "STYLE", "VIEW", "UCS", "APPID", "DIMSTYLE", "BLOCK_RECORD")
_SUBCLASSES = {
    "LTYPE": b"AcDbLinetypeTableRecord",
    "LAYER": b"AcDbLayerTableRecord",
    "APPID": b"AcDbRegAppTableRecord",
}
_R13, _R2000 = "AC1012", "AC1015"
_OLD_NAME_LENGTH, _NOT_IN_OLD_NAMES = 31, re.compile(r"[^A-Za-z0-9$_-]")
_LARGEST_COUNT = 2**15 - 1


@dataclass
class _Table:
    head: TagRecord | None = None
    end: int = 0
    handle: bytes = b"0"
    entries: dict[str, TagRecord] = field(default_factory=dict)
    added: list[bytes] = field(default_factory=list)


class Appender:
    """Takes out what spdp-cad drew before, and adds layers, and entities to one space."""

    def __init__(self, content: bytes, name: str, space: Space | None = None) -> None:
        self.space = space or Space()
        layout = (self.space.layout or "").casefold()
        self._block_names = (
            PAPER_SPACE if layout in PAPER_SPACE else (layout,) if layout else MODEL_SPACE
        )
        self._block_end: int | None = None
        """Where entities go on a layout that was not the last one open."""
        self._file = DxfFile(content, name)
        self._name = self._file.encoding.name
        self.encode = self._file.encoding.encode
        self.r12 = self._file.version < _R13
        self.has_light_polylines = self._file.version > _R13
        self.old_marks: list[Mark] = []
        self._edits: list[tuple[int, int, bytes]] = []
        self._entities: list[bytes] = []
        self._strays: set[int] = set()
        """Where vertices and attributes start that belong to no entity."""
        self._tables: dict[str, _Table] = {}
        self._section_starts: dict[bytes, int] = {}
        self._section_ends: dict[bytes, int] = {}
        self._last_handle = 0
        self._owner = b""
        self._plot_style = b""
        with collector_paused():
            drawn = self._survey()
        self._has_handles = self._last_handle > 0 or not self.r12
        self._last_handle = max(self._last_handle, self._seed())
        for mark, start, end in drawn:
            self.old_marks.append(mark)
            # In a damaged file, strays would otherwise join the entity that stood before ours.
            parting = self._record("SEQEND", self._new_handle(), []) if end in self._strays else b""
            self._edits.append((start, end, parting))

    def layer(self, name: str) -> TagRecord | None:
        return self._tables.get("LAYER", _Table()).entries.get(name.casefold())

    def add_layer(self, name: str, color: int, mark: Mark | None, lineweight: int = -3) -> None:
        """A layer that exists is left as it is."""
        if self._file.version < _R2000 and self.layer(name) is None:
            _check_old_name(name)
        solid = self._entry("LTYPE", "CONTINUOUS", [(3, b"Solid"), (72, 65), (73, 0), (40, 0.0)])
        tags: list[Tag] = [(62, color), (6, solid)]
        if self._file.version >= _R2000:
            tags += [(370, lineweight), (390, self._plot_style or b"0")]
        self._entry("LAYER", name, tags + self._marked(mark))

    def recolor(self, layer: TagRecord, color: int) -> None:
        if 62 in layer.codes:
            sign = -1 if layer.integer(62) < 0 else 1
            self._replace(layer, layer.codes.index(62), sign * color)

    def add_entity(
        self, kind: str, common: Sequence[Tag], own: Sequence[Tag], mark: Mark | None, owner: bytes
    ) -> bytes:
        """Give tags as R13 has them. Returns the handle; an empty `owner` is the space."""
        handle = self._new_handle()
        owner = owner or self._owner
        on_paper = [(67, 1)] * bool(self.space.layout)
        tags = [(330, owner)] * bool(owner) + [(100, b"AcDbEntity"), *on_paper, *common, *own]
        self._entities.append(self._record(kind, handle, tags + self._marked(mark)))
        return handle

    def content(self) -> bytes:
        self._finish_tables()
        if self._block_end is None:
            self._add_to_section(b"ENTITIES", b"".join(self._entities))
        else:
            self._edits.append((self._block_end, self._block_end, b"".join(self._entities)))
        self._raise_seed()
        original, parts, position = memoryview(self._file.tags.content), [], 0
        for start, end, replacement in sorted(self._edits, key=lambda edit: edit[:2]):
            parts += [original[position:start], memoryview(replacement)]
            position = end
        return b"".join([*parts, original[position:]])

    def _survey(self) -> list[tuple[Mark, int, int]]:
        """Note the sections, tables and handles. Returns what we drew, and the bytes it fills."""
        table, in_block = None, False
        listed = self._block_names in (MODEL_SPACE, PAPER_SPACE)
        marked: list[tuple[Mark, str, int, int]] = []
        for section, record, members in self._file.walk():
            kind = record.kind
            if kind == "SECTION":
                self._section_starts.setdefault(section, record.start)
                in_block = False
                continue
            for each in (record, *members):
                self._note_handle(each)
            if kind in ("ENDSEC", "EOF"):
                self._section_ends[section] = record.start
                self._section_starts.setdefault(kind.encode(), record.start)
            elif section == b"TABLES":
                table = self._survey_table(table, record)
            elif kind in ("BLOCK", "ENDBLK") and section == b"BLOCKS":
                if in_block and not listed:
                    self._block_end = record.start
                in_block = self._name(record.word(2)).casefold() in self._block_names
            elif kind == "ACDBPLACEHOLDER":
                self._plot_style = self._plot_style or record.word(5)
            elif kind in ("VERTEX", "ATTRIB"):
                self._strays.add(record.start)
            elif mark := read_mark(record):
                in_space = listed and bool(record.integer(67)) == bool(self.space.layout)
                if in_block or (section == b"ENTITIES" and in_space):
                    end = (members or [record])[-1].end
                    marked.append((mark, self._name(record.word(8)), record.start, end))
        layers = self._tables.get("LAYER", _Table()).entries
        made = {key for key in layers if read_mark(layers[key])}
        return [(mark, start, end) for mark, on, start, end in marked if still_ours(mark, on, made)]

    def _survey_table(self, table: _Table | None, record: TagRecord) -> _Table | None:
        if record.kind == "TABLE":
            table = _Table(record, handle=record.word(5) or b"0")
            self._tables.setdefault(self._name(record.word(2)).upper(), table)
        elif table is not None and record.kind != "ENDTAB":
            name = self._name(record.word(2)).casefold()
            table.entries.setdefault(name, record)
            if record.kind == "BLOCK_RECORD" and name in self._block_names:
                self._owner = record.word(5)
            elif record.kind == "LAYER":
                self._plot_style = self._plot_style or record.word(390)
        if table is None or record.kind == "ENDTAB":
            return None
        table.end = record.end
        return table

    def _note_handle(self, record: TagRecord) -> None:
        # In a DIMSTYLE, group 5 names an arrow and group 105 is the handle.
        if handle := record.word(105 if record.kind == "DIMSTYLE" else 5):
            self._last_handle = max(self._last_handle, _hexadecimal(handle))

    def _seed(self) -> int:
        seed = self._file.header.get("$HANDSEED")
        return _hexadecimal(seed.word(5)) if seed else 0

    def _new_handle(self) -> bytes:
        self._last_handle += 1
        return b"%X" % self._last_handle

    def _record(self, kind: str, handle: bytes, tags: Iterable[Tag], name: bytes = b"") -> bytes:
        opening: list[Tag] = [(0, kind.encode())] + [(2, name)] * bool(name)
        opening += [(5, handle)] * (self._has_handles and not (name and self.r12))
        kept = (tag for tag in tags if not (self.r12 and tag[0] in (100, 330)))
        return self._file.tags.encode([*opening, *kept])

    def _marked(self, mark: Mark | None) -> list[Tag]:
        if mark is None:
            return []
        self._entry("APPID", APPLICATION.decode(), [])
        return mark.tags()

    def _entry(self, kind: str, name: str, tags: list[Tag]) -> bytes:
        """Make sure that a table has an entry, and return its name as the file spells it."""
        if kind not in self._tables:
            self._tables[kind] = _Table(handle=self._new_handle())
            # CAD takes the first application for its own.
            if kind == "APPID":
                self._entry(kind, "ACAD", [])
        table = self._tables[kind]
        if name.casefold() not in table.entries:
            tags = [(2, self.encode(name)), (70, 0), *tags]
            classes = [(100, b"AcDbSymbolTableRecord"), (100, _SUBCLASSES[kind])]
            owned = [(330, table.handle), *classes, *tags]
            table.added.append(self._record(kind, self._new_handle(), owned))
            table.entries[name.casefold()] = TagRecord.of(kind, tags)
        return table.entries[name.casefold()].word(2)

    def _finish_tables(self) -> None:
        unplaced = b""
        for position, kind in enumerate(_TABLES):
            table = self._tables.get(kind)
            if table is None or not table.added:
                continue
            if table.head is not None:
                self._edits.append((table.end, table.end, b"".join(table.added)))
                if 70 in table.head.codes:
                    count = max(table.head.integer(70) + len(table.added), len(table.entries))
                    self._replace(
                        table.head, table.head.codes.index(70), min(count, _LARGEST_COUNT)
                    )
                continue
            tags = [(330, b"0"), (100, b"AcDbSymbolTable"), (70, len(table.added))]
            whole = self._record("TABLE", table.handle, tags, kind.encode()) + b"".join(table.added)
            whole += self._file.tags.encode([(0, b"ENDTAB")])
            # Linetypes must come before the layers that use them, applications before XDATA.
            later = (self._tables.get(each, _Table()).head for each in _TABLES[position + 1 :])
            if starts := [head.start for head in later if head is not None]:
                self._edits.append((min(starts), min(starts), whole))
            else:
                unplaced += whole
        if unplaced:
            self._add_to_section(b"TABLES", unplaced)

    def _add_to_section(self, name: bytes, records: bytes) -> None:
        if name in self._section_ends:
            at = self._section_ends[name]
        else:
            later = (*_SECTIONS[_SECTIONS.index(name) + 1 :], b"EOF")
            at = min(self._section_starts[each] for each in later if each in self._section_starts)
            encode = self._file.tags.encode
            records = encode([(0, b"SECTION"), (2, name)]) + records + encode([(0, b"ENDSEC")])
        self._edits.append((at, at, records))

    def _raise_seed(self) -> None:
        if not self._has_handles:
            return
        header, seed = self._file.header_record, self._new_handle()
        tags = self._file.tags.encode([(9, b"$HANDSEED"), (5, seed)])
        if header is None:
            self._add_to_section(b"HEADER", tags)
            self._edits.insert(0, self._edits.pop())
        elif 5 in header.codes:
            self._replace(header, header.codes.index(5), seed)
        else:
            self._edits.append((header.end, header.end, tags))

    def _replace(self, record: TagRecord, index: int, value: object) -> None:
        offsets = self._file.tags.tag_offsets(record)
        tag = self._file.tags.encode([(record.codes[index], value)])
        self._edits.append((offsets[index], offsets[index + 1], tag))


def _check_old_name(layer: str) -> None:
    allowed = _NOT_IN_OLD_NAMES.sub("_", layer)[:_OLD_NAME_LENGTH]
    if allowed != layer:
        raise InputError(
            "layer-name-invalid",
            f"The drawing is older than DXF 2000, so the name of a layer has at most "
            f"{_OLD_NAME_LENGTH} letters, digits, $, _ and -. Give --path-layer {allowed} instead "
            f"of '{layer}', or save the drawing in a later version.",
            layer=layer,
        )


def _hexadecimal(handle: bytes) -> int:
    """0 for what is no handle, or one so high that none could follow it."""
    with contextlib.suppress(ValueError):
        if (value := int(handle, 16)) < 2**64 - 2**32:
            return value
    return 0
