"""One file's layers, blocks and model space, before any block is placed."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, field
from pathlib import Path

from spdp_cad.dxf import numbers
from spdp_cad.dxf.entities import EntityReader
from spdp_cad.dxf.marks import read_mark
from spdp_cad.dxf.shapes import PLAIN, Entity, Look
from spdp_cad.dxf.source import DxfFile
from spdp_cad.dxf.tags import Record, whole
from spdp_cad.dxf.transform import Vector

UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "yd": 10, "dm": 14, "us-ft": 21}
MODEL_SPACE = ("*model_space", "$model_space")

_EXTERNAL, _OVERLAY = 4, 8
_ORIGIN = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class LayerState:
    name: str
    off: bool = False
    frozen: bool = False
    made_by_us: bool = False
    look: Look = PLAIN


@dataclass(eq=False)
class Block:
    name: str
    base: Vector = _ORIGIN
    entities: list[Entity] = field(default_factory=list)
    reference: str | None = None
    """The file that holds its entities, as the drawing spells it."""
    overlay: bool = False
    """A reference that is not followed when its own file is referred to."""


@dataclass(eq=False)
class Document:
    """Layers and blocks are known by their case-folded names, since CAD ignores case."""

    path: Path
    model: Block = field(default_factory=lambda: Block(""))
    blocks: dict[str, Block] = field(default_factory=dict)
    layers: dict[str, LayerState] = field(default_factory=dict)
    dashed: set[str] = field(default_factory=set)
    """The linetypes that have gaps."""
    units: str | None = None
    clipped: bool = False
    """Whether CAD shows only a part of some block or reference."""


def units_of_code(code: object) -> str | None:
    return next((unit for unit, known in UNIT_CODES.items() if known == code), None)


def load_dxf(content: bytes, path: Path) -> Document:
    file = DxfFile(content, str(path))
    document, reader = Document(path), EntityReader(file.encoding)
    if "$INSUNITS" in file.header:
        document.units = units_of_code(integer(file.header["$INSUNITS"], 70))
    if "$INSBASE" in file.header:
        document.model.base = _base_point(file.header["$INSBASE"])
    block = None
    for section, record, members in file.walk():
        if record.kind in ("SECTION", "ENDSEC", "ENDBLK", "EOF"):
            block = document.model if section == b"ENTITIES" else None
        elif record.kind == "BLOCK" and section == b"BLOCKS":
            block = read_block(record, reader)
            # Some programs keep model space in its block, and leave ENTITIES empty.
            if block.name.casefold() in MODEL_SPACE:
                block = document.model
            else:
                document.blocks.setdefault(block.name.casefold(), block)
        elif block is not None:
            if block is document.model and in_paper_space(record):
                continue
            if members and members[-1].kind == "SEQEND":
                members = members[:-1]
            if entity := reader.read(record, members):
                block.entities.append(entity)
        elif record.kind == "LAYER" and section == b"TABLES":
            layer = read_layer(record, reader)
            document.layers.setdefault(layer.name.casefold(), layer)
        elif record.kind == "LTYPE":
            with contextlib.suppress(ValueError):
                if any(float(length) < 0 for length in record.every(49)):
                    document.dashed.add(reader.name(record.word(2)).upper())
        elif record.kind == "SPATIAL_FILTER" and integer(record, 71):
            document.clipped = True
    return document


def read_block(record: Record, reader: EntityReader) -> Block:
    block = Block(reader.name(record.word(2) or record.word(3)), _base_point(record))
    flags = integer(record, 70)
    if flags & (_EXTERNAL | _OVERLAY):
        block.reference = reader.name(record.word(1)) or block.name
        block.overlay = bool(flags & _OVERLAY)
    return block


def read_layer(record: Record, reader: EntityReader) -> LayerState:
    off, frozen = integer(record, 62) < 0, bool(integer(record, 70) & 1)
    name, look = reader.name(record.word(2)) or "0", reader.look(record.fields())
    return LayerState(name, off, frozen, bool(read_mark(record)), look.within(PLAIN, PLAIN))


def in_paper_space(record: Record) -> bool:
    return 67 in record.codes and integer(record, 67) != 0


def integer(record: Record, code: int) -> int:
    """A flag or count of a table or the header; 0 where it is missing or garbled."""
    with contextlib.suppress(ValueError, OverflowError):
        return whole(record.fields().get(code, 0))
    return 0


def _base_point(record: Record) -> Vector:
    with contextlib.suppress(ValueError):
        return numbers.vector(record.fields(), 10, 0.0)
    return _ORIGIN
