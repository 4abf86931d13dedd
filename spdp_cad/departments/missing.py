"""The error for a drawing in which no department was found."""

from __future__ import annotations

from collections import Counter

from spdp_cad.errors import InputError
from spdp_cad.model import Drawing
from spdp_cad.text import listing


def no_departments(drawing: Drawing | None, where: str = "") -> InputError:
    """The error for an empty reading. `where` says what was searched, such as ' in the window'."""
    if drawing is None:
        return InputError("no-departments", "Give some polygons: no departments found.")
    counts = Counter(curve.layer for curve in drawing.curves)
    hidden = {curve.layer for curve in drawing.hidden_curves} - set(counts)
    others = {layer.name for layer in drawing.layers} | {label.layer for label in drawing.labels}
    names = [name for name, _ in counts.most_common()] + sorted(others - set(counts) - hidden)
    message = f"Nothing to solve: no departments found{where}."
    if names:
        message += f" The drawing has the layers {listing(names, most=30)}."
    if hidden:
        message += (
            f" Hidden layers are read only when --layer names them: {listing(sorted(hidden))}."
        )
    if unreadable := [layer.name for layer in drawing.layers if layer.unreadable]:
        message += f" The proxy or AEC entities on {listing(unreadable)} must be exploded in CAD."
    return InputError(
        "no-departments",
        f"{message} Draw each department as a closed polyline in model space, or name the layers "
        "with --layer or --wall-layer.",
    )
