"""One file's layers, blocks, model space and layouts, before any block is placed."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ezdxf.math import Z_AXIS, Matrix44, Vec3

from spdp_cad.dxf.curves import stated
from spdp_cad.dxf.entities import EntityReader
from spdp_cad.dxf.loading import Loaded, ezdxf_warnings, handle_of
from spdp_cad.dxf.marks import mark_of
from spdp_cad.dxf.shapes import PLAIN, Entity, Look
from spdp_cad.dxf.source import MODEL_SPACE, PAPER_SPACE, UNIT_CODES
from spdp_cad.dxf.xrefs import EXTERNAL, OVERLAY
from spdp_cad.errors import Finding

_FROZEN = 1
_VIEWPORT_OFF = 0x20000


class LayerState(NamedTuple):
    name: str
    off: bool = False
    frozen: bool = False
    made_by_us: bool = False
    look: Look = PLAIN


@dataclass(eq=False)
class Block:
    name: str
    entities: list[Entity] = field(default_factory=list)
    reference: str | None = None
    """The file that holds its entities, as the drawing spells it."""
    overlay: bool = False
    """A reference that is not followed when its own file is referred to."""


class Viewport(NamedTuple):
    """A window on a layout, through which model space is seen from above."""

    box: tuple[float, float, float, float]
    to_model: Matrix44


class LayoutTab(NamedTuple):
    """A layout tab. `block` has the name that the file gives its paper space."""

    name: str
    block: Block
    viewports: list[Viewport]


@dataclass(eq=False)
class Document:
    """Layers and blocks are known by their case-folded names, since CAD ignores case."""

    path: Path
    model: Block = field(default_factory=lambda: Block(""))
    sheets: list[LayoutTab] = field(default_factory=list)
    """The one that was last open comes first."""
    blocks: dict[str, Block] = field(default_factory=dict)
    layers: dict[str, LayerState] = field(default_factory=dict)
    dashed: set[str] = field(default_factory=set)
    """The linetypes that have gaps."""
    units: str | None = None
    base: Vec3 = field(default_factory=Vec3)
    """The point by which other drawings refer to it."""
    view: Vec3 = Z_AXIS
    """From where model space was last seen."""
    findings: list[Finding] = field(default_factory=list)


def document_of(loaded: Loaded, path: Path) -> Document:
    """Takes the entities out of `loaded`, so that a large drawing is never in memory twice."""
    source, reader = loaded.document, EntityReader(loaded)
    document = Document(path, findings=_findings(loaded, path))
    code = source.header.get("$INSUNITS")
    document.units = next((unit for unit, known in UNIT_CODES.items() if known == code), None)
    if isinstance(base := source.header.get("$INSBASE"), tuple):
        document.base = Vec3(base)
    for view in source.viewports.get_config("*Active")[:1] if "*Active" in source.viewports else ():
        document.view = view.dxf.direction
    for layer in source.layers:
        state = _layer(layer, reader)
        # ezdxf adds the layers that every drawing ought to have.
        if handle_of(layer) or state.name not in ("0", "Defpoints") or state.off or state.frozen:
            document.layers.setdefault(state.name.casefold(), state)
    for linetype in source.linetypes:
        if any(tag.code == 49 and tag.value < 0 for tag in linetype.pattern_tags.tags):
            document.dashed.add(reader.name(linetype.dxf.get("name", "")).upper())
    tabs = {layout.block_record_handle: layout.name for layout in source.layouts}
    with ezdxf_warnings():
        for record in source.block_records:
            _add_block(document, record, tabs.get(record.dxf.handle), reader)
    document.sheets.sort(key=lambda sheet: sheet.block.name.casefold() not in PAPER_SPACE)
    return document


def _add_block(document: Document, record: Any, tab: str | None, reader: EntityReader) -> None:
    block = Block(reader.name(record.dxf.get("name", "")))
    key = block.name.casefold()
    on_paper = key.startswith(PAPER_SPACE)
    viewports = [each for each in record.entity_space if on_paper and each.DXFTYPE == "VIEWPORT"]
    if on_paper:
        name = reader.name(tab or block.name)
        document.sheets.append(LayoutTab(name, block, _viewports(viewports)))
    elif key in MODEL_SPACE:
        block = document.model
    else:
        document.blocks.setdefault(key, block)
    flags = record.block.dxf.flags if record.block else 0
    if flags & (EXTERNAL | OVERLAY) and block is not document.model:
        block.reference = reader.name(record.block.dxf.xref_path) or block.name
        block.overlay = bool(flags & OVERLAY)
    block.entities += reader.read_all(_taken(record), loose=on_paper or key in MODEL_SPACE)


def _taken(record: Any) -> Iterator[Any]:
    """Each entity is freed once read: ezdxf's objects refer to each other, and would linger."""
    entities, database = record.entity_space.entities, record.doc.entitydb
    entities.reverse()
    while entities:
        entity = entities.pop()
        yield entity
        for part in (entity, *entity.vertices) if entity.DXFTYPE == "POLYLINE" else (entity,):
            if database.get(handle := part.dxf.handle) is part:
                del database[handle]
            vars(part.dxf).clear()


def _layer(layer: Any, reader: EntityReader) -> LayerState:
    values = stated(layer)
    off, frozen = values.get("color", 0) < 0, bool(values.get("flags", 0) & _FROZEN)
    ours = bool(layer.xdata and mark_of(layer.xdata.data))
    look = reader.look(values).within(PLAIN, PLAIN)
    return LayerState(reader.name(values.get("name", "")) or "0", off, frozen, ours, look)


def _viewports(entities: list[Any]) -> list[Viewport]:
    """The smallest first. The first of a layout is the view of the sheet, unless it has none."""
    if entities and min(entities[0].dxf.get("id", 1), entities[0].dxf.get("status", 1)) <= 1:
        entities = entities[1:]
    viewports = []
    for each in sorted(entities, key=lambda each: each.dxf.width * each.dxf.height):
        with contextlib.suppress(ZeroDivisionError):
            if each.is_top_view and not each.dxf.flags & _VIEWPORT_OFF:
                (low, high), matrix = each.clipping_rect(), each.get_transformation_matrix()
                matrix.inverse()
                viewports.append(Viewport((low.x, low.y, high.x, high.y), matrix))
    return viewports


def _findings(loaded: Loaded, path: Path) -> list[Finding]:
    findings = []
    if loaded.slips:
        message = (
            f"'{path.name}' has {' and '.join(loaded.slips)}, which DXF does not allow. It is "
            "read, and written, with that put right."
        )
        findings.append(Finding("file-mended", message, "info"))
    if loaded.encoding.guessed:
        message = (
            f"'{path.name}' does not declare the code page of its texts, or declares a wrong one. "
            f"They are read as {loaded.encoding.reading[0]}. If names look wrong, save the "
            "drawing as DXF 2007 or later."
        )
        findings.append(Finding("code-page-guessed", message, "info"))
    return findings
