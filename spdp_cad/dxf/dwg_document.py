"""A DWG file, decoded by ezdwg and handed to ezdxf as the records of a DXF file.

ezdwg's own conversion mislabels units, loses the states of layers and adds entities.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spdp_cad.dxf.document import Document, document_of
from spdp_cad.dxf.dwg_pictures import picture_in
from spdp_cad.dxf.dwg_records import records_of, tags_of, undecoded
from spdp_cad.dxf.encoding import Encoding
from spdp_cad.dxf.loading import Loaded, recovered
from spdp_cad.dxf.source import MODEL_SPACE, PAPER_SPACE, check_source
from spdp_cad.dxf.tags import TagRecord
from spdp_cad.dxf.xrefs import EXTERNAL
from spdp_cad.errors import Finding, InputError

_Step = tuple[bytes, TagRecord, list[TagRecord]]

_IN_PAPER_SPACE, _IN_MODEL_SPACE = 1, 2
_STRUCTURE = ("BLOCK", "DIM_", "ENDBLK", "POLYLINE_2D", "SEQEND", "VERTEX")


def load_dwg(source: Path) -> Document:
    import ezdwg

    check_source(source)
    try:
        file = ezdwg.read(str(source))
        objects = file.raw.list_object_headers_with_type(file.decode_path)
        steps = [*_tables(file), *_blocks(file, objects), (b"", TagRecord.of("EOF", []), [])]
    except BaseException as error:
        # A panic in ezdwg's Rust core is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "damaged-file",
            f"'{source}' cannot be read as DWG ({error}). Open it in CAD and save it as DXF.",
        ) from error
    finally:
        # ezdwg remembers files by their path, and would miss a later change.
        ezdwg.clear_decode_caches()
    loaded = Loaded(recovered(lambda: steps, file.version, "utf-8", str(source)), Encoding())
    document = document_of(loaded, source)
    if any(kind == "SPATIAL_FILTER" for *_, kind, _ in objects):
        message = (
            f"A block or reference of '{source.name}' is clipped in CAD (XCLIP), and is read "
            "whole. If that brings in what does not belong, save the drawing as DXF."
        )
        document.findings.append(Finding("clip-ignored", message))
    return document


def _step(section: bytes, kind: str, *tags: tuple[int, Any]) -> _Step:
    spelled = (tag for code, value in tags for tag in tags_of(code, value))
    return section, TagRecord.of(kind, spelled), []


def _tables(file: Any) -> Iterator[_Step]:
    yield _step(b"HEADER", "SECTION", (2, "HEADER"), (9, "$INSUNITS"), (70, file.insunits or 0))
    yield _step(b"HEADER", "ENDSEC")
    yield _step(b"TABLES", "SECTION", (2, "TABLES"))
    for name, linetype in file.linetypes().items():
        dashes = ((49, length) for length in linetype["dashes"])
        yield _step(b"TABLES", "LTYPE", (2, name), (72, 65), *dashes)
    for layer in file.layers:
        color = (abs(layer.color or 7)) * (1 if layer.on else -1)
        look = (62, color), (6, layer.linetype), (370, layer.lineweight)
        head = (5, f"{layer.handle:X}"), (2, layer.name), (70, int(layer.frozen))
        yield _step(b"TABLES", "LAYER", *head, *look)
    yield _step(b"TABLES", "ENDSEC")


def _blocks(file: Any, objects: list[Any]) -> Iterator[_Step]:
    """Model space and the layouts are blocks too."""
    contents = _contents(file, objects)
    names = dict(file.raw.decode_block_header_names(file.decode_path))
    last_open = [each["block_record_handle"] for each in file.layouts().values() if each["active"]]
    blocks: dict[str, list[Any]] = {"*Model_Space": [], "*Paper_Space": []}
    yield _step(b"BLOCKS", "SECTION", (2, "BLOCKS"))
    heads: dict[str, list[Any]] = {name: [(2, name)] for name in blocks}
    for row in file.raw.decode_write_blocks(file.decode_path):
        handle = row["handle"]
        name = names.get(handle, row["name"])
        if name.casefold() in MODEL_SPACE:
            name = "*Model_Space"
        elif name.casefold().startswith(PAPER_SPACE):
            name = "*Paper_Space" + ("" if handle in last_open else str(handle))
        elif name in blocks:
            continue
        blocks.setdefault(name, []).extend(contents[handle])
        heads[name] = [(2, name), (10, row["base_point"])]
        # ezdwg does not tell a reference's path, but CAD names the block after its file.
        if any("xref" in loss for loss in row["losses"]):
            heads[name] += (70, EXTERNAL), (1, f"{name}.dwg")
    for name, own in blocks.items():
        yield _step(b"BLOCKS", "BLOCK", *heads[name])
        # Handles rise in the order of drawing.
        for _, (record, *members) in sorted(own + contents[name], key=lambda each: each[0]):
            yield b"BLOCKS", record, members
    yield _step(b"BLOCKS", "ENDSEC")


def _contents(file: Any, objects: list[Any]) -> dict[Any, list[tuple[int, list[TagRecord]]]]:
    """Each entity's handle and records, by the handle of its block or the name of its space."""
    layers = {layer.handle: layer.name for layer in file.layers}
    entities = list(file.entities().query())
    splines = {row["handle"]: row for row in file.raw.decode_write_splines(file.decode_path)}
    records: dict[int, list[TagRecord]] = {}
    for entity in sorted(entities, key=lambda entity: entity.dxftype == "ATTRIB"):
        if spline := splines.get(entity.handle):
            entity.dxf.update({name: spline.get(name) for name in ("start_tangent", "end_tangent")})
        if entity.dxftype == "ATTRIB":
            records.get(entity.dxf.get("owner_handle"), []).extend(records_of(entity, layers))
        elif not entity.dxftype.startswith(("VERTEX", "SEQEND")):
            records[entity.handle] = records_of(entity, layers)
    # What ezdwg passes over may have a picture, and otherwise counts as unreadable.
    known = {entity.handle for entity in entities}
    unread = {
        handle: kind
        for handle, _, _, _, kind, group in objects
        if group == "E" and handle not in known and not kind.startswith(_STRUCTURE)
    }
    on = dict(file.raw.decode_object_entity_layer_handles(file.decode_path, list(unread)))
    for handle, *_, raw in file.raw.read_object_records_by_handle(file.decode_path, list(unread)):
        picture = picture_in(bytes(raw), file.version)
        records[handle] = [undecoded(unread[handle], handle, layers.get(on.get(handle)), picture)]
    contents = defaultdict(list)
    for handle, own in records.items():
        space, owner = file.entity_placement(handle) or (_IN_MODEL_SPACE, None)
        spaces = {_IN_MODEL_SPACE: "*Model_Space", _IN_PAPER_SPACE: "*Paper_Space"}
        contents[spaces.get(space, owner)].append((handle, own))
    return contents
