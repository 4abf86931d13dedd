"""Finding the block behind each INSERT, and refusing what would never finish expanding."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from spdp_cad.dxf import limits, xrefs
from spdp_cad.dxf.document import Block, Document, document_of
from spdp_cad.dxf.dwg_document import load_dwg
from spdp_cad.dxf.loading import load
from spdp_cad.dxf.shapes import Entity, Insert
from spdp_cad.dxf.source import read_source
from spdp_cad.errors import Finding, InputError
from spdp_cad.stages import Context
from spdp_cad.text import listing

_POINTS_PER_BEND = 12


@dataclass(frozen=True, eq=False)
class Scope:
    """A file as one reference sees it. CAD shows its layers as REFERENCE|LAYER."""

    document: Document
    prefix: str = ""


@dataclass(frozen=True)
class _Load:
    entities: int
    vertices: int
    depth: int


class Linker:
    def __init__(self, document: Document, context: Context) -> None:
        self.top = Scope(document)
        self._context = context
        self._targets: dict[tuple[Scope, str], tuple[Block, Scope] | None] = {}
        self._documents: dict[Path, Document] = {document.path.resolve(): document}
        self._scopes: dict[tuple[Document, str], Scope] = {}
        self._loads: dict[tuple[Block, Scope], _Load] = {}
        self._spelled_entities = self._spelled_vertices = 0
        self._missing: dict[str, Entity] = {}

    def link(self) -> None:
        """Follow every INSERT once, however often it is repeated, and check the limits."""
        self._weigh(self.top.document.model, self.top, [], None)
        if self._missing:
            first = next(iter(self._missing.values()))
            message = (
                f"The drawing inserts blocks that it does not define: {listing(self._missing)}. "
                "What they show is missing. Run AUDIT in CAD, and save the drawing again."
            )
            self._context.report(
                Finding("block-missing", message, layer=first.layer, handle=first.handle)
            )

    def target(self, insert: Insert, scope: Scope) -> tuple[Block, Scope] | None:
        return self._targets[scope, insert.block]

    def _weigh(self, block: Block, scope: Scope, trail: list[Block], top: Entity | None) -> _Load:
        if (block, scope) not in self._loads:
            trail = [*trail, block]
            shapes = [s for e in block.entities if isinstance(e.content, list) for s in e.content]
            entities, depth = max(len(block.entities), len(shapes)), 0
            vertices = sum(len(s.points) + _POINTS_PER_BEND * len(s.bends or ()) for s in shapes)
            self._spelled_entities += entities
            self._spelled_vertices += vertices
            for entity in block.entities:
                if isinstance(content := entity.content, Insert):
                    inner = self._weigh_insert(entity, content, scope, trail, top or entity)
                    copies = content.columns * content.rows
                    entities += copies * (inner.entities + len(content.attributes) + 1) - 1
                    vertices, depth = vertices + copies * inner.vertices, max(depth, inner.depth)
                    added = entities - self._spelled_entities, vertices - self._spelled_vertices
                    _check_load(*added, self._spelled_entities, top or entity)
            self._loads[block, scope] = _Load(entities, vertices, depth + 1)
        return self._loads[block, scope]

    def _weigh_insert(
        self, entity: Entity, insert: Insert, scope: Scope, trail: list[Block], top: Entity
    ) -> _Load:
        if (scope, insert.block) not in self._targets:
            self._targets[scope, insert.block] = self._find(entity, insert, scope, trail)
        target = self._targets[scope, insert.block]
        if target is None:
            return _Load(0, 0, 0)
        if target[0] in trail:
            raise InputError(
                "block-cycle",
                f"The block '{insert.block}' includes itself, so it has no end. "
                "Run AUDIT in CAD, or remove that block.",
                layer=top.layer,
                handle=top.handle,
            )
        load = self._weigh(*target, trail, top) if len(trail) <= limits.NESTING else None
        if load is None or len(trail) + load.depth - 1 > limits.NESTING:
            raise InputError(
                "blocks-too-deep",
                f"Blocks are nested deeper than the limit of {limits.NESTING}, at the block "
                f"'{insert.block}'. Explode the outer ones in CAD.",
                layer=top.layer,
                handle=top.handle,
            )
        return load

    def _find(
        self, entity: Entity, insert: Insert, scope: Scope, trail: list[Block]
    ) -> tuple[Block, Scope] | None:
        block = scope.document.blocks.get(insert.block.casefold())
        if block is None:
            self._missing.setdefault(insert.block, entity)
            return None
        if block.reference is None:
            return block, scope
        if block.overlay and scope is not self.top:
            return None
        path = xrefs.locate(block.reference, scope.document.path, self.top.document.path.parent)
        cause = "It is not in the drawing's folder."
        if path is not None:
            try:
                document = self._document(path)
            except InputError as error:
                cause = str(error)
            else:
                # CAD breaks a circle of references where it closes.
                if document.model in trail:
                    return None
                inner = Scope(document, f"{block.name}|")
                return document.model, self._scopes.setdefault((document, block.name), inner)
        message = (
            f"The external reference '{block.name}' ({block.reference}) was not read, so what it "
            f"shows looks like free floor. {cause} Bind it in CAD (XREF, Bind), or put it beside "
            "the drawing as DXF."
        )
        location = insert.matrix.origin.xyz[:2] if len(trail) == 1 else None
        self._context.report(
            Finding("xref-missing", message, "warning", location, entity.layer, entity.handle)
        )
        return block, scope

    def _document(self, path: Path) -> Document:
        if path.resolve() not in self._documents:
            if path.suffix.lower() == ".dwg":
                document = load_dwg(path)
            else:
                document = document_of(load(read_source(path), str(path)), path)
            self._documents[path.resolve()] = document
            for finding in document.findings:
                self._context.report(finding)
        return self._documents[path.resolve()]


def _check_load(entities: int, vertices: int, spelled: int, culprit: Entity) -> None:
    most = min(limits.ENTITIES, limits.FEW_ENTITIES + limits.COPIES * spelled)
    most_vertices = limits.VERTICES_PER_ENTITY * most
    if entities > most or vertices > most_vertices:
        raise InputError(
            "drawing-too-large",
            f"Expanded, the blocks and arrays of the drawing pass the limit of "
            f"{most:,} entities or {most_vertices:,} vertices, at an INSERT on the "
            f"layer '{culprit.layer}'. Export the floor plan alone, with WBLOCK.",
            layer=culprit.layer,
            handle=culprit.handle,
        )
