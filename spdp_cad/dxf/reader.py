"""The reader of ASCII and binary DXF, and the steps that DWG shares with it."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from spdp_cad.dxf import _hush  # noqa: F401
from spdp_cad.dxf.document import Document, document_of
from spdp_cad.dxf.drawn_path import find_drawn_path
from spdp_cad.dxf.leaders import follow_leaders
from spdp_cad.dxf.linking import Linker
from spdp_cad.dxf.loading import load
from spdp_cad.dxf.marks import OTHER_LAYERS, still_ours
from spdp_cad.dxf.pieces import joined
from spdp_cad.dxf.placing import Placer
from spdp_cad.dxf.source import collector_paused, read_source
from spdp_cad.dxf.tangles import untangled
from spdp_cad.dxf.views import PlanView, names_on_sheets, sheet_with_the_plan, view_of
from spdp_cad.errors import Finding
from spdp_cad.model import Drawing
from spdp_cad.model.drawing import Space
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.stages import Context
from spdp_cad.text import listing

_OUR_LAYERS = (OPTIONS["path_layer"].default, *OTHER_LAYERS)


class DxfReader:
    """ASCII and binary DXF, R12 to R2018."""

    def read(self, source: Path, context: Context, /) -> Drawing:
        with collector_paused():
            return _read(source, context)


def _read(source: Path, context: Context) -> Drawing:
    loaded = load(read_source(source), str(source))
    drawing = drawing_of(document_of(loaded, source), context)
    return dataclasses.replace(drawing, content=loaded.content)


def drawing_of(document: Document, context: Context) -> Drawing:
    """What CAD shows of a document, seen from above, with our own entities set apart."""
    for finding in document.findings:
        context.report(finding)
    if sheet := sheet_with_the_plan(document, context):
        document.model = sheet.block
    linker = Linker(document, context)
    linker.link()
    made = {key for key, layer in document.layers.items() if layer.made_by_us}
    entities = document.model.entities
    ours = [each for each in entities if each.mark and still_ours(each.mark, each.layer, made)]
    ignored = (made | {name.casefold() for name in _OUR_LAYERS}) - _named_layers(context.settings)
    # An earlier path may serve as the lanes that are already built.
    built = {name.casefold() for name in context.settings.existing_layer}
    left_out = {id(entity) for entity in ours if entity.layer.casefold() not in built}
    theirs = [entity for entity in entities if id(entity) not in left_out]
    view = PlanView(Space(sheet.block.name)) if sheet else view_of(theirs, linker, context)
    placer = Placer(linker, ignored)
    placer.place(theirs, view.matrix)
    placer.report_faults(context)
    curves = untangled(placer.curves[0], context)
    labels = joined(placer.labels[0], placer.pieces, curves)
    labels, curves = follow_leaders(labels, curves, placer.leaders)
    if view.space == Space():
        labels += names_on_sheets(linker, not labels, context)
    _report_hidden(document, placer, context)
    return Drawing(
        curves=tuple(curves),
        labels=tuple(labels),
        layers=placer.layers(),
        dimensions=tuple(placer.dimensions),
        hidden_curves=tuple(placer.curves[1]),
        hidden_labels=tuple(placer.labels[1]),
        units=document.units,
        source=document.path,
        space=view.space,
        drawn_path=find_drawn_path(document, ours, view.matrix, placer.flattener, context),
    )


def _named_layers(settings: Settings) -> set[str]:
    """The layers that options name in full. A glob never brings in one of ours."""
    options = [name for name in OPTIONS if name.endswith("layer") and name != "path_layer"]
    return {layer.casefold() for option in options for layer in getattr(settings, option)}


def _report_hidden(document: Document, placer: Placer, context: Context) -> None:
    shown, hidden = placer.curves
    if hidden and not shown and not context.settings.layer:
        message = (
            "CAD shows no line of this drawing, because its layers are off or frozen: "
            f"{listing(sorted({curve.layer for curve in hidden}))}. Turn them on, or name the "
            "layer of the departments with --layer."
        )
        context.report(Finding("layers-hidden", message))
    layer = document.layers.get(context.settings.path_layer.casefold())
    if layer is not None and (layer.off or layer.frozen):
        message = f"The layer '{layer.name}' is off or frozen. Turn it on in CAD to see the path."
        context.report(Finding("path-layer-hidden", message, layer=layer.name))
