"""Marks as SVG. It has no ids and no style sheet, so that many can share a notebook's page."""

from __future__ import annotations

import html
import itertools
from collections.abc import Iterable, Mapping, Sequence

from spdp_cad.export.graphics.lettering import FONTS
from spdp_cad.export.graphics.marks import LineMark, Mark, Page, TextMark
from spdp_cad.model import Point

_DEFAULTS = (
    'fill="none" stroke-linecap="round" stroke-linejoin="round" '
    f'font-family="{", ".join(FONTS)}, sans-serif"'
)


def svg_document(page: Page) -> str:
    width, height = round(page.width), round(page.height)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img">\n'
        f"<title>{html.escape(page.title)}</title>\n"
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>\n'
        f"{svg_group(page.marks)}\n</svg>\n"
    )


def svg_group(marks: Iterable[Mark]) -> str:
    elements = (_path(mark) if isinstance(mark, LineMark) else _text(mark) for mark in marks)
    return "\n".join((f"<g {_DEFAULTS}>", *elements, "</g>"))


def path_data(lines: Iterable[Sequence[Point]], *, closed: bool = False) -> str:
    return "".join(_subpath(line) + ("z" if closed else "") for line in lines)


def _subpath(line: Sequence[Point]) -> str:
    # Steps are shorter to write than positions. Rounding first keeps their errors from adding up.
    points = [(round(x * 100), round(y * 100)) for x, y in line]
    steps = " ".join(
        f"{(x - from_x) / 100:g} {(y - from_y) / 100:g}"
        for (from_x, from_y), (x, y) in itertools.pairwise(points)
    )
    return f"M{points[0][0] / 100} {points[0][1] / 100}l{steps}"


def _path(shape: LineMark) -> str:
    style = shape.style
    attributes = {
        "fill": style.fill,
        "fill-opacity": style.fill_opacity != 1 and f"{style.fill_opacity:g}",
        "stroke": style.stroke,
        "stroke-width": style.stroke and f"{style.width:.3g}",
        "stroke-dasharray": " ".join(f"{dash:g}" for dash in style.dashes),
        "stroke-linecap": style.cap != "round" and style.cap,
        "d": path_data(shape.lines, closed=shape.closed),
    }
    return f"<path{_written(attributes)}/>"


def _text(text: TextMark) -> str:
    x, y = (f"{coordinate:.2f}" for coordinate in text.position)
    attributes = {
        "y": y,
        "font-size": f"{text.size:.3g}",
        "font-weight": text.bold and "bold",
        "fill": text.color,
        "text-anchor": text.anchor != "start" and text.anchor,
        "transform": text.angle and f"rotate({text.angle:.1f} {x} {y})",
    }
    # Steps in em let the report resize a name about its middle.
    steps = (below - above for above, below in itertools.pairwise([0.0, *text.baselines()]))
    spans = "".join(
        f'<tspan x="{x}" dy="{step:.3g}em">{html.escape(line)}</tspan>'
        for line, step in zip(text.lines, steps, strict=True)
    )
    return f"<text{_written(attributes)}>{spans}</text>"


def _written(attributes: Mapping[str, object]) -> str:
    return "".join(f' {name}="{value}"' for name, value in attributes.items() if value)
