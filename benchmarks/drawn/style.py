"""The ways in which one site may be drawn."""

from dataclasses import dataclass
from typing import Literal

DOORS = ("block", "swing", "double", "ajar", "sliding", "roller", "gap", "closed")

UNITS = {"mm": (4, 0.001), "cm": (5, 0.01), "m": (6, 1.0), "in": (1, 0.0254), "ft": (2, 0.3048)}
"""The code of each in the header, and its length in metres."""


@dataclass(frozen=True, kw_only=True)
class Style:
    walls: Literal["single", "double", "filled"] = "double"
    loose: bool = False
    """Lines in place of polylines, and no blocks for windows and fixtures."""
    doors: tuple[str, ...] = ("block",)
    """Of `DOORS`. Each door is one of these."""
    windows: bool = False
    columns: bool = False
    stairs: bool = False
    furniture: Literal["own", "wall"] | None = None
    """The layer that it is on."""
    grid: bool = False
    dimensions: bool = False
    pattern: Literal["hatch", "exploded"] | None = None
    areas: bool = False
    """Whether the area is written under each name."""
    frame: bool = False
    views: bool = False
    """An elevation, a section and a key plan beside the plan."""
    layers: Literal["plain", "aia", "german", "french", "meaningless", "single"] = "plain"
    units: str = "mm"
    header: str | None = "right"
    """The unit that the header states: "right", one of `UNITS`, or None."""
    angle: float = 0.0
    mirrored: bool = False
    origin: tuple[float, float] = (0.0, 0.0)
    """In metres."""
    shuffled: bool = False


_BUILT = {"windows": True, "columns": True, "stairs": True}
_ANNOTATED = {"grid": True, "dimensions": True, "frame": True, "areas": True}

STYLES = {
    "clean": Style(),
    "sketch": Style(walls="single", doors=("gap",), loose=True, units="m"),
    "office": Style(
        **_BUILT, **_ANNOTATED, layers="aia", units="in", furniture="own", doors=("block",)
    ),
    "german": Style(
        **_BUILT,
        **_ANNOTATED,
        walls="filled",
        layers="german",
        units="m",
        doors=("swing", "swing", "sliding", "roller"),
        pattern="hatch",
        angle=29,
        origin=(412_350.0, 5_651_200.0),
    ),
    "french": Style(
        **_BUILT,
        layers="french",
        units="cm",
        header=None,
        loose=True,
        doors=("closed", "swing", "sliding"),
        pattern="exploded",
        dimensions=True,
        mirrored=True,
        angle=90,
    ),
    "anonymous": Style(
        **_BUILT,
        **_ANNOTATED,
        layers="meaningless",
        doors=("block", "swing", "ajar", "gap"),
        furniture="own",
        views=True,
        angle=-12.5,
        shuffled=True,
    ),
    "flat": Style(
        layers="single", loose=True, windows=True, doors=("swing", "gap"), header="m", shuffled=True
    ),
    "hard": Style(
        **_BUILT,
        **_ANNOTATED,
        layers="single",
        loose=True,
        doors=DOORS,
        furniture="wall",
        pattern="exploded",
        views=True,
        units="cm",
        header="in",
        angle=61.3,
        mirrored=True,
        origin=(-83_020.0, 240_400.0),
        shuffled=True,
    ),
}
"""From the easiest to the hardest."""
