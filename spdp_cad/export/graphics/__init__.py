"""Shapes and texts on a page, and the page as SVG, PNG or PDF. Knows nothing of plans."""

from spdp_cad.export.graphics.marks import LineMark, Mark, Page, Style, TextMark, dots
from spdp_cad.export.graphics.svg import svg_document

__all__ = ["LineMark", "Mark", "Page", "Style", "TextMark", "dots", "page_bytes"]


def page_bytes(page: Page, ending: str) -> bytes:
    """The page as an 'svg', 'png' or 'pdf' file."""
    if ending == "svg":
        return svg_document(page).encode()
    # matplotlib takes longer to import than a drawing takes to solve, and SVG does without it.
    from spdp_cad.export.graphics.printing import printed

    return printed(page, ending)
