"""A page as PNG or PDF, drawn straight on matplotlib's renderers."""

from __future__ import annotations

import io
import math
import warnings

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from spdp_cad.export.graphics.fonts import families_for
from spdp_cad.export.graphics.lettering import text_width
from spdp_cad.export.graphics.marks import LineMark, Page, TextMark

_PIXELS_PER_INCH = 96
_POINTS_PER_PIXEL = 72 / _PIXELS_PER_INCH
_PNG_SHARPNESS = 2
_PNG_LONGEST_SIDE = 4400
_SMALLEST_FONT_POINTS = 1.0  # matplotlib would enlarge anything smaller, out of its room.
_SHARE_BEFORE_ANCHOR = {"start": 0.0, "middle": 0.5, "end": 1.0}
_LINES_AT_ONCE = 2000  # Agg refuses a path that crosses too many pixels.


def printed(page: Page, ending: str) -> bytes:
    sharpness = min(_PNG_SHARPNESS, _PNG_LONGEST_SIDE / max(page.width, page.height))
    # With no date in it, the same page gives the same bytes.
    metadata = {"Title": page.title} | ({"CreationDate": None} if ending == "pdf" else {})
    stream = io.BytesIO()
    # The user's own matplotlib settings must not reach the page.
    own_settings = {"path.simplify": False, "text.hinting": "no_hinting"}
    with matplotlib.style.context(["default", own_settings]), warnings.catch_warnings():
        # A character that no installed font has is drawn as a box.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure = Figure((page.width / _PIXELS_PER_INCH, page.height / _PIXELS_PER_INCH))
        figure.add_artist(_PageArtist(page))
        figure.savefig(stream, format=ending, dpi=_PIXELS_PER_INCH * sharpness, metadata=metadata)
    return stream.getvalue()


class _PageArtist(Artist):
    """One artist for all marks: one for each is several times slower, and reads '$' as maths."""

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page

    def draw(self, renderer: RendererBase) -> None:
        scale = renderer.get_canvas_width_height()[0] / self._page.width
        upright = Affine2D().translate(0, -self._page.height).scale(scale, -scale)
        for mark in self._page.marks:
            if isinstance(mark, LineMark):
                _draw_shape(renderer, mark, upright)
            else:
                _draw_text(renderer, mark, upright, scale)


def _draw_shape(renderer: RendererBase, shape: LineMark, upright: Affine2D) -> None:
    style = shape.style
    pen = renderer.new_gc()
    pen.set_snap(False)
    pen.set_foreground(style.stroke or "none")
    pen.set_linewidth(style.width * _POINTS_PER_PIXEL if style.stroke else 0)
    pen.set_capstyle("projecting" if style.cap == "square" else style.cap)
    pen.set_joinstyle("round")
    if style.dashes:
        pen.set_dashes(0, [dash * _POINTS_PER_PIXEL for dash in style.dashes])
    fill = to_rgba(style.fill, style.fill_opacity) if style.fill else None
    step = len(shape.lines) + 1 if fill else _LINES_AT_ONCE
    for first in range(0, len(shape.lines), step):
        lines = shape.lines[first : first + step]
        if shape.closed:
            lines = [[*line, line[0]] for line in lines]
        last = Path.CLOSEPOLY if shape.closed else Path.LINETO
        codes = [
            code for line in lines for code in (Path.MOVETO, *[Path.LINETO] * (len(line) - 2), last)
        ]
        path = Path([point for line in lines for point in line], codes)
        renderer.draw_path(pen, path, upright, fill)
    pen.restore()


def _draw_text(renderer: RendererBase, text: TextMark, upright: Affine2D, scale: float) -> None:
    points = text.size * _POINTS_PER_PIXEL
    if points < _SMALLEST_FONT_POINTS:
        return
    pen = renderer.new_gc()
    pen.set_foreground(text.color)
    font = FontProperties(
        family=families_for("".join(text.lines)),
        size=points,
        weight="bold" if text.bold else "normal",
    )
    widths = [
        renderer.get_text_width_height_descent(line, font, False)[0] / scale for line in text.lines
    ]
    # The page was laid out by estimated widths, and the font at hand may be a wider one.
    allowed = text.size * max(text_width(line, bold=text.bold) for line in text.lines)
    shrink = min(1.0, allowed / max(widths)) if max(widths) else 1.0
    font.set_size(points * shrink)
    placed = Affine2D().rotate(math.radians(text.angle)).translate(*text.position) + upright
    for line, width, baseline in zip(text.lines, widths, text.baselines(), strict=True):
        left = -width * shrink * _SHARE_BEFORE_ANCHOR[text.anchor]
        x, y = placed.transform((left, baseline * text.size))
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        renderer.draw_text(pen, x, y, line, font, -text.angle)
    pen.restore()
