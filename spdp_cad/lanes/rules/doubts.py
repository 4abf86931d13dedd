"""Where the layers that options name may not say what their author meant."""

from __future__ import annotations

from collections.abc import Iterator

from spdp_cad.departments.layers import names_walls
from spdp_cad.errors import Finding
from spdp_cad.floor.layers import select_layers
from spdp_cad.lanes.rules.enclosure import open_gaps
from spdp_cad.lanes.rules.marks import loose_lines, marked_curves
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.model import Drawing
from spdp_cad.settings import Settings
from spdp_cad.text import listing, number, place


def doubts(site: SiteRules, drawing: Drawing) -> Iterator[Finding]:
    yield from _unreadable(site, drawing)
    yield from _open_keep_outs(site, drawing)
    yield from _empty_layers(site.settings, drawing)
    yield from _no_doors_to_close(site)


def _no_doors_to_close(site: SiteRules) -> Iterator[Finding]:
    ways = [reading.extractor for reading in site.layout.readings[:1]]
    if site.settings.door_width is not None and ways in (["outlines"], ["hatches"]):
        message = (
            "--door-width closes doors between rooms that are drawn as walls, and does nothing "
            f"here: the departments are {ways[0]}. Drop it, or give --extractor walls."
        )
        yield Finding("option-unused", message)


def _unreadable(site: SiteRules, drawing: Drawing) -> Iterator[Finding]:
    settings = site.settings
    patterns = settings.keep_out_layer + settings.dock_layer + settings.existing_layer
    patterns += settings.stop_layer
    ruling = select_layers(drawing, patterns + settings.wall_layer, "a layer option")
    if settings.vehicle_width and not settings.wall_layer and not settings.ignore_walls:
        ruling |= {x.name for x in drawing.layers if not x.hidden and names_walls(x.name)}
    # The extractor has spoken of the departments' own layers.
    ruling -= {name for reading in site.layout.readings[:1] for name in reading.layers}
    if layers := [each for each in drawing.layers if each.unreadable and each.name in ruling]:
        message = (
            f"{listing(each.name for each in layers)}: regions, solids or proxy entities "
            f"({sum(each.unreadable for each in layers)}) cannot be read, so the path takes no "
            "notice of them. Explode them in CAD, or draw their outlines."
        )
        yield Finding("proxy-entities", message, layer=layers[0].name)


def _open_keep_outs(site: SiteRules, drawing: Drawing) -> Iterator[Finding]:
    curves = marked_curves(drawing, site.settings.keep_out_layer, "--keep-out-layer")
    for gap in open_gaps(loose_lines(curves), site.tolerance):
        (x, y), (far_x, far_y) = gap.coords
        message = (
            f"An outline of --keep-out-layer has a gap of {number(gap.length)} from "
            f"{place((x, y))} to {place((far_x, far_y))}. Lanes keep off its line, but may lie "
            "inside it. Close it in CAD."
        )
        yield Finding("outline-open", message, location=(x, y))


def _empty_layers(settings: Settings, drawing: Drawing) -> Iterator[Finding]:
    for flag, patterns, things, shown, hidden in (
        ("--wall-layer", settings.wall_layer, "lines", drawing.curves, drawing.hidden_curves),
        ("--label-layer", settings.label_layer, "text", drawing.labels, drawing.hidden_labels),
    ):
        layers = select_layers(drawing, patterns, flag)
        if layers and not any(each.layer in layers for each in (*shown, *hidden)):
            message = f"{flag} finds no {things} on {listing(sorted(layers))}. Name another layer."
            yield Finding("option-unused", message, layer=min(layers))
