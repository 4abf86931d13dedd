"""Lines that bound nothing, known by their texts: grid axes, and exploded dimensions."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.model import Curve, Label

_LONGEST_MARK = 3
# In radii of the bubble:
_REACH = 1.6
_SHORTEST_AXIS = 8
# In heights of the figure:
_BESIDE = 2.0
_OVERSHOOT = (0.1, 2.0)

_MEASURE = re.compile(r"(\d+(?:[.,]\d+)?) ?[cm]?m?")
_MOST_MEASURES = 500


def grid_axes(curves: Sequence[Curve], labels: Sequence[Label]) -> set[int]:
    """The indices of the axes and of their bubbles."""
    marks = [label.position for label in labels if len(label.text.strip()) <= _LONGEST_MARK]
    circles = np.flatnonzero([curve.entity == "CIRCLE" for curve in curves] if marks else [])
    if len(circles) < 2:
        return set()
    bounds = shapely.bounds(
        [shapely.LineString(curves[index].points) for index in circles.tolist()]
    )
    centres, radii = (bounds[:, :2] + bounds[:, 2:]) / 2, (bounds[:, 2] - bounds[:, 0]) / 2
    spots = np.asarray(shapely.points(centres))
    texts = shapely.STRtree(np.asarray(shapely.points(marks)))
    marked = np.unique(texts.query(spots, "dwithin", 0.6 * radii)[0])
    lines = np.flatnonzero([len(curve.points) == 2 for curve in curves] if len(marked) else [])
    if not len(lines):
        return set()
    ends = np.array([curves[index].points for index in lines.tolist()])
    tips = shapely.STRtree(np.asarray(shapely.points(ends.reshape(-1, 2))))
    bubble, tip = tips.query(spots[marked], "dwithin", _REACH * radii[marked])
    bubble, line = marked[bubble], tip // 2
    along, to_centre = ends[line, 1] - ends[line, 0], centres[bubble] - ends[line, 0]
    length = np.hypot(*along.T)
    moment = np.abs(along[:, 0] * to_centre[:, 1] - along[:, 1] * to_centre[:, 0])
    aimed = (length > _SHORTEST_AXIS * radii[bubble]) & (moment < 0.1 * radii[bubble] * length)
    if len(np.unique(bubble[aimed])) < 2:
        return set()
    return {*circles[bubble[aimed]].tolist(), *lines[line[aimed]].tolist()}


def dimension_lines(curves: Sequence[Curve], labels: Sequence[Label]) -> set[int]:
    """The indices of the lines of dimensions that were exploded, or drawn by hand."""
    measures = [
        (label, value)
        for label in labels
        if (match := _MEASURE.fullmatch(label.text.strip()))
        and (value := float(match[1].replace(",", ".")))
    ][:_MOST_MEASURES]
    lines = np.flatnonzero([len(curve.points) == 2 for curve in curves] if measures else [])
    if not len(lines):
        return set()
    ends = np.array([curves[index].points for index in lines.tolist()])
    tree = shapely.STRtree(np.asarray(shapely.linestrings(ends)))
    ends = ends[..., 0] + 1j * ends[..., 1]
    found: set[int] = set()
    for label, value in measures:
        near = tree.query(shapely.Point(label.position), "dwithin", _BESIDE * label.height)
        for line in near[np.abs(ends[near, 1] - ends[near, 0]) > 2 * label.height][:4]:
            others = tree.query(tree.geometries[line], "dwithin", 0.01 * label.height)
            along = ends[line, 1] - ends[line, 0]
            # Seen from the figure, with the line running from left to right.
            local = (ends[[line, *others]] - complex(*label.position)) * abs(along) / along
            pair = _extension_lines(local[1:] - 1j * local[0, 0].imag, value, label.height)
            if pair:
                found.update(lines[[line, *others[pair]]].tolist())
    return found


def _extension_lines(ends: NDArray[np.complex128], value: float, height: float) -> list[int]:
    """The two lines that lie `value` apart, either side of the origin, and just cross the x-axis.

    Walls with their lengths written beside them do not overshoot, or not by one amount.
    """
    across, overshoot = ends[:, 0].real, np.abs(ends.imag).min(axis=1)
    fit = np.abs(ends[:, 1].real - across) < 0.01 * height
    fit &= (overshoot > _OVERSHOOT[0] * height) & (overshoot < _OVERSHOOT[1] * height)
    fit &= np.abs(ends.imag).max(axis=1) > 2 * overshoot
    sides = [np.flatnonzero(fit & (sign * across > 0)) for sign in (-1, 1)]
    if not all(map(len, sides)):
        return []
    left, right = (int(side[np.argmin(np.abs(across[side]))]) for side in sides)
    span = across[right] - across[left]
    power = np.log10(value / span)
    measured = abs(power - round(power)) < 0.004 and abs(across[left] + across[right]) < 0.3 * span
    alike = abs(overshoot[left] - overshoot[right]) < 0.01 * overshoot[left]
    return [left, right] if measured and alike else []
