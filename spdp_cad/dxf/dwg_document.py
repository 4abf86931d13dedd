"""A DWG file's layers, blocks and model space, as ezdwg's reading API gives them."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from typing import Any

from spdp_cad.dxf.document import MODEL_SPACE, Block, Document, LayerState, units_of_code
from spdp_cad.dxf.dwg_records import records_of
from spdp_cad.dxf.encoding import Encoding
from spdp_cad.dxf.entities import EntityReader
from spdp_cad.dxf.shapes import Look
from spdp_cad.dxf.source import check_source
from spdp_cad.dxf.tags import Record
from spdp_cad.errors import InputError

_IN_PAPER_SPACE, _IN_MODEL_SPACE = 1, 2
_STRUCTURE = ("BLOCK", "DIM_", "ENDBLK", "MULTILEADER", "POLYLINE_2D", "SEQEND", "VERTEX")


def load_dwg(source: Path) -> Document:
    check_source(source)
    try:
        import ezdwg
    except ImportError as error:
        raise InputError(
            "missing-extra",
            f"Reading '{source}' needs the dwg extra. Run pip install \".[dwg]\" in the folder of "
            "spdp-cad's source, or save the drawing as DXF.",
        ) from error
    try:
        return _document(source, ezdwg.read(str(source)))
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


def _document(source: Path, file: Any) -> Document:
    document = Document(source, units=units_of_code(file.insunits))
    reader = EntityReader(Encoding())
    layer_names = {layer.handle: layer.name for layer in file.layers}
    for layer in file.layers:
        name = reader.name(layer.name.encode(errors="replace"))
        look = Look((layer.linetype or "CONTINUOUS").upper(), layer.lineweight, layer.color or 7)
        document.layers[name.casefold()] = LayerState(name, not layer.on, layer.frozen, look=look)
    document.dashed = {
        name.upper() for name, row in file.linetypes().items() if min(row["dashes"], default=0) < 0
    }
    owners: dict[Any, Block] = _blocks(document, file, reader)
    entities = list(file.entities().query())
    _add_spline_tangents(file, entities)
    attributes: dict[int, list[Record]] = defaultdict(list)
    for entity in entities:
        if entity.dxftype == "ATTRIB":
            attributes[entity.dxf.get("owner_handle")] += records_of(entity, layer_names)
    contents = [
        (entity.handle, [*records_of(entity, layer_names), *attributes[entity.handle]])
        for entity in entities
        if entity.dxftype != "ATTRIB"
    ]
    contents += _undecoded(file, {entity.handle for entity in entities}, layer_names)
    # Handles rise in the order of drawing.
    for handle, (record, *members) in sorted(contents, key=lambda content: content[0]):
        space, owner = file.entity_placement(handle) or (_IN_MODEL_SPACE, None)
        block = document.model if space == _IN_MODEL_SPACE else owners.get(owner)
        if block and space != _IN_PAPER_SPACE and (entity := reader.read(record, members)):
            block.entities.append(entity)
    return document


def _blocks(document: Document, file: Any, reader: EntityReader) -> dict[int, Block]:
    """Add the blocks to the document, and return them by the handle that their entities name."""
    names = dict(file.raw.decode_block_header_names(file.decode_path))
    owners = {}
    for row in file.raw.decode_write_blocks(file.decode_path):
        name = reader.name(names.get(row["handle"], row["name"]).encode(errors="replace"))
        block = Block(name, row["base_point"])
        # ezdwg does not tell a reference's path, but CAD names the block after its file.
        if any("xref" in loss for loss in row["losses"]):
            block.reference = f"{name}.dwg"
        if name.casefold() in MODEL_SPACE:
            owners[row["handle"]] = document.model
        else:
            owners[row["handle"]] = block
            document.blocks.setdefault(name.casefold(), block)
    return owners


def _add_spline_tangents(file: Any, entities: list[Any]) -> None:
    rows = {row["handle"]: row for row in file.raw.decode_write_splines(file.decode_path)}
    for entity in entities:
        if row := rows.get(entity.handle):
            entity.dxf.update({name: row.get(name) for name in ("start_tangent", "end_tangent")})


def _undecoded(
    file: Any, decoded: set[int], layer_names: dict[int, str]
) -> list[tuple[int, list[Record]]]:
    """The entities that ezdwg passes over, so that they are counted as unreadable."""
    kinds = {
        handle: kind
        for handle, _, _, _, kind, group in file.raw.list_object_headers_with_type(file.decode_path)
        if group == "E" and handle not in decoded and not kind.startswith(_STRUCTURE)
    }
    layers = dict(file.raw.decode_object_entity_layer_handles(file.decode_path, list(kinds)))
    return [
        (handle, [Record.of(kind, [(8, layer_names.get(layers.get(handle, 0), "0").encode())])])
        for handle, kind in kinds.items()
    ]
