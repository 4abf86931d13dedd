"""--stop-layer: each symbol on it is a stop, and so is a text that stands alone."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from spdp_cad.errors import Finding, InputError
from spdp_cad.floor.layers import select_layers
from spdp_cad.flow.stops.extent import Extent
from spdp_cad.flow.stops.symbols import Symbol, find_symbols
from spdp_cad.model import Drawing, Label, Point, Stop
from spdp_cad.stages import Context
from spdp_cad.text import listing, place, printable

_NAME_REACH_METRES = 3.0
"""A text on the stops' layer names a symbol this near to it."""
_FOREIGN_REACH_METRES = 1.0
"""Where that layer has no text, one on another layer does, from this near."""
_NAME_TAGS = ("name", "stop", "station", "label", "id", "no", "nr", "num", "tag")


def drawn_stops(drawing: Drawing | None, extent: Extent, context: Context) -> list[Stop]:
    """In reading order, also from layers that are off. A stop that nothing names has no name."""
    if drawing is None:
        message = "--stop-layer names a layer, and plain polygons have none. Give a drawing."
        raise InputError("drawing-needed", message)
    layers = select_layers(drawing, context.settings.stop_layer, "--stop-layer")
    curves = [each for each in (*drawing.curves, *drawing.hidden_curves) if each.layer in layers]
    symbols, others = find_symbols(curves, extent.metre)
    labels = _without_lettering([*drawing.labels, *drawing.hidden_labels], symbols)
    own = [label for label in labels if label.layer in layers]
    names = _attributes(symbols, labels)
    texts = [label for label in own if label.tag is None] if symbols else _one_a_block(own)
    metres = _NAME_REACH_METRES if texts else _FOREIGN_REACH_METRES
    reach = metres * extent.metre
    unnamed = [symbol for symbol in symbols if symbol not in names]
    names |= _nearest(unnamed, texts or [each for each in labels if each.tag is None], reach)
    stops = [Stop(_name(names.get(symbol)), symbol.position) for symbol in symbols]
    stops += [
        Stop(_name(text), text.anchor or text.position)
        for text in texts
        if all(_gap(symbol, text) > reach for symbol in symbols)
    ]
    if not stops:
        raise InputError(
            "stops-empty",
            f"--stop-layer finds no stop on {listing(sorted(layers))}. Draw a point, a circle, a "
            "block or a text there for each.",
            layer=min(layers),
        )
    if others:
        first = others[0]
        message = (
            f"Lines and large shapes on --stop-layer are no stops, and {len(others)} of them "
            f"were ignored, the first at {place(first.points[0])}. Mark a stop with a point or a "
            "circle."
        )
        where = first.points[0], first.layer, first.handle
        context.report(Finding("stops-ignored", message, "warning", *where))
    return sorted(stops, key=lambda stop: _reading_order(stop.position, extent))


def _reading_order(position: Point, extent: Extent) -> tuple[int, float]:
    return -round(position[1] / (extent.metre or 1.0)), position[0]


def _name(label: Label | None) -> str:
    return " ".join(printable(label.text).split()) if label else ""


def _without_lettering(labels: Sequence[Label], symbols: Sequence[Symbol]) -> list[Label]:
    """A fixed text that every copy of a block shows, such as STOP, is part of the symbol."""
    handles = {handle for symbol in symbols for handle in symbol.blocks}
    fixed = Counter(each.text for each in labels if each.tag is None and each.handle in handles)
    return [
        label
        for label in labels
        if label.text.strip()
        and not (label.tag is None and label.handle in handles and fixed[label.text] > 1)
    ]


def _one_a_block(labels: Sequence[Label]) -> list[Label]:
    """The texts, and of each block that has nothing but attributes the one that names it."""
    best: dict[str | None, Label] = {}
    for label in sorted((each for each in labels if each.tag is not None), key=_tag_rank):
        best.setdefault(label.handle, label)
    return [*(label for label in labels if label.tag is None), *best.values()]


def _attributes(symbols: Sequence[Symbol], labels: Sequence[Label]) -> dict[Symbol, Label]:
    """Whatever layer they are on. Blocks inside one outer block share its handle."""
    handles = {handle for symbol in symbols for handle in symbol.blocks}
    tagged = [label for label in labels if label.tag is not None and label.handle in handles]
    # Where some blocks give a name, the other attributes of one that gives none are no name.
    naming = [label for label in tagged if _tag_rank(label) < len(_NAME_TAGS)]
    of_block: dict[str | None, list[Label]] = {}
    for label in naming or tagged:
        of_block.setdefault(label.handle, []).append(label)
    names = {}
    for symbol in symbols:
        if own := [label for handle in symbol.blocks for label in of_block.get(handle, ())]:
            tag = min(own, key=_tag_rank).tag
            names[symbol] = min(
                (_gap(symbol, each), i, each) for i, each in enumerate(own) if each.tag == tag
            )[2]
    return names


def _tag_rank(label: Label) -> int:
    tag = (label.tag or "").casefold()
    return next((rank for rank, word in enumerate(_NAME_TAGS) if word in tag), len(_NAME_TAGS))


def _nearest(
    symbols: Sequence[Symbol], texts: Sequence[Label], reach: float
) -> dict[Symbol, Label]:
    """Paired all at once: in a tight row, a text may be nearer to the next symbol."""
    if not symbols or not texts:
        return {}
    gaps = np.array([[_gap(symbol, text) for text in texts] for symbol in symbols])
    pairs = np.transpose(linear_sum_assignment(np.minimum(gaps, 2 * reach) ** 2)).tolist()
    return {symbols[row]: texts[column] for row, column in pairs if gaps[row, column] <= reach}


def _gap(symbol: Symbol, text: Label) -> float:
    """From the symbol's rim to the text's middle or its insertion point, less its height."""
    away = min(math.dist(symbol.position, at) for at in (text.position, text.anchor) if at)
    return away - min(away / 2, symbol.radius + text.height)
