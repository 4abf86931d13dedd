"""The reader of ASCII and binary DXF."""

from __future__ import annotations

import contextlib
import dataclasses
import gc
from collections.abc import Iterator
from pathlib import Path

from spdp_cad.dxf.document import Document, load_dxf
from spdp_cad.dxf.drawn_path import find_drawn_path
from spdp_cad.dxf.linking import Linker
from spdp_cad.dxf.marks import OTHER_LAYERS, still_ours
from spdp_cad.dxf.placing import Placer
from spdp_cad.dxf.source import read_source
from spdp_cad.errors import Finding
from spdp_cad.model import Drawing
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.stages import Context

_OUR_LAYERS = (OPTIONS["path_layer"].default, *OTHER_LAYERS)


class DxfReader:
    """ASCII and binary DXF, R12 to R2018."""

    def read(self, source: Path, context: Context, /) -> Drawing:
        content = read_source(source)
        with _no_garbage_collection():
            drawing = drawing_of(load_dxf(content, source), context)
        return dataclasses.replace(drawing, content=content)


def drawing_of(document: Document, context: Context) -> Drawing:
    """A document's model space in world coordinates, with our own entities set apart."""
    linker = Linker(document, context)
    linker.link()
    made = {key for key, layer in document.layers.items() if layer.made_by_us}
    entities = document.model.entities
    ours = [each for each in entities if each.mark and still_ours(each.mark, each.layer, made)]
    ignored = (made | {name.casefold() for name in _OUR_LAYERS}) - _named_layers(context.settings)
    # An earlier path may serve as the lanes that are already built.
    built = {name.casefold() for name in context.settings.existing_layer}
    left_out = {id(entity) for entity in ours if entity.layer.casefold() not in built}
    placer = Placer(linker, ignored, context)
    placer.place(entity for entity in entities if id(entity) not in left_out)
    _report_doubts(document, context)
    return Drawing(
        curves=tuple(placer.curves[0]),
        labels=tuple(placer.labels[0]),
        layers=placer.layers(),
        dimensions=tuple(placer.dimensions),
        hidden_curves=tuple(placer.curves[1]),
        hidden_labels=tuple(placer.labels[1]),
        units=document.units,
        source=document.path,
        drawn_path=find_drawn_path(document, ours, placer.flattener, context),
    )


def _named_layers(settings: Settings) -> set[str]:
    """The layers that options name in full. A glob never brings in one of ours."""
    options = [name for name in OPTIONS if name.endswith("layer") and name != "path_layer"]
    return {layer.casefold() for option in options for layer in getattr(settings, option)}


def _report_doubts(document: Document, context: Context) -> None:
    if document.clipped:
        message = (
            "A block or reference is clipped in CAD (XCLIP), and is read whole. If that brings in "
            "departments that do not belong, leave them out with --window."
        )
        context.report(Finding("clip-ignored", message))
    layer = document.layers.get(context.settings.path_layer.casefold())
    if layer is not None and (layer.off or layer.frozen):
        message = f"The layer '{layer.name}' is off or frozen. Turn it on in CAD to see the path."
        context.report(Finding("path-layer-hidden", message, layer=layer.name))


@contextlib.contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Reading makes millions of objects and no cycles; collecting would add half to its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
