"""Choosing layers by the names and globs that options give."""

from __future__ import annotations

import fnmatch
from collections.abc import Iterable

from spdp_cad.errors import InputError
from spdp_cad.model import Drawing
from spdp_cad.text import listing, suggestion


def layer_names(drawing: Drawing) -> list[str]:
    """Every layer, also one that entities use though the layer table lacks it."""
    names = {layer.name for layer in drawing.layers}
    for items in (drawing.curves, drawing.hidden_curves, drawing.labels, drawing.hidden_labels):
        names |= {item.layer for item in items}
    return sorted(names, key=lambda name: (name.casefold(), name))


def select_layers(drawing: Drawing, patterns: Iterable[str], flag: str) -> set[str]:
    """The layers that match any pattern, in any letter case. Each pattern must match one."""
    patterns = tuple(patterns)
    names = layer_names(drawing) if patterns else []
    by_folded: dict[str, list[str]] = {}
    for name in names:
        by_folded.setdefault(name.casefold(), []).append(name)
    chosen: set[str] = set()
    for pattern in patterns:
        folded = pattern.casefold()
        # A name may itself hold brackets, so it is first taken at its word.
        matches = by_folded.get(folded) or [
            name
            for name in names
            # A layer of an external reference is called REFERENCE|LAYER.
            for spelling in (name, name.rpartition("|")[2])
            if fnmatch.fnmatchcase(spelling.casefold(), folded)
        ]
        if not matches:
            raise InputError(
                "unknown-layer",
                f"No layer matches {flag} '{pattern}'.{suggestion(pattern, names)} "
                f"The drawing has the layers {listing(names, most=30) or '(none)'}.",
                layer=pattern,
            )
        chosen.update(matches)
    return chosen
