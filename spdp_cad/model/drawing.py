"""A drawing as plain geometry, in world coordinates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Point = tuple[float, float]
Polyline = tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class Curve:
    """One flattened entity, or one loop of a hatch. A POINT has a single point.

    A closed curve does not repeat its first point. `arcs` holds the (first, last) indices of each
    run of points that stands for one arc, ellipse or spline; in a closed curve, the index
    len(points) is the first point again. `entity` is the DXF type. The loops of one hatch share
    `group`, which no other curve has. `block` names the innermost block that the curve came from,
    and `handle` is then that of the INSERT in model space.
    """

    points: Polyline
    closed: bool = False
    layer: str = "0"
    entity: str = "LWPOLYLINE"
    handle: str | None = None
    arcs: tuple[tuple[int, int], ...] = ()
    group: int | None = None
    block: str | None = None
    insert: int | None = None
    """Shared by the curves of one placing of `block`, and by no others."""
    linetype: str = "CONTINUOUS"
    """As CAD shows it, in capitals: never BYLAYER or BYBLOCK. So too the weight and the colour."""
    dashed: bool = False
    """Whether the linetype's pattern has gaps."""
    lineweight: float | None = None
    """Millimetres on paper. None for the default."""
    color: int = 7
    """The CAD colour, from 1 to 255."""
    filled: bool = False
    """Whether it bounds a solid fill, as opposed to a hatch pattern or nothing."""


@dataclass(frozen=True, slots=True)
class Dimension:
    """A linear dimension: how far it measures in drawing units, and the text that CAD shows."""

    measured: float
    text: str


@dataclass(frozen=True, slots=True)
class Label:
    """A text without its formatting codes, lines parted by newlines. `position` is its middle."""

    text: str
    position: Point
    height: float = 0.0
    layer: str = "0"
    handle: str | None = None
    tag: str | None = None
    """The tag of a block attribute."""
    anchor: Point | None = None
    """The insertion point, which may lie in a room that a long text sticks out of.

    A text with a leader has both its points at the arrow.
    """
    rotation: float = 0.0
    """Degrees anticlockwise."""


@dataclass(frozen=True)
class Layer:
    name: str
    hidden: bool = False
    """Off or frozen. What it hides is in `Drawing.hidden_curves`."""
    unreadable: int = 0
    """How many proxy and AEC entities it holds."""


@dataclass(frozen=True)
class DrawnArc:
    """An arc of a drawn path."""

    cut: Polyline
    """Its two ends and, if it was taken for a rounded corner, the corners between them."""
    bulge: float
    radius: float


@dataclass(frozen=True)
class DrawnStation:
    """A station's marker or name, where it now stands."""

    position: Point
    """The marker's centre, or the middle of the name."""
    text: str | None = None
    """None for a marker."""
    data: Mapping[str, Any] = field(default_factory=dict)
    """What its mark holds."""
    handle: str | None = None


@dataclass(frozen=True)
class DrawnPath:
    """The guide path that a drawing already holds, perhaps edited, with corners unrounded."""

    layer: str
    polylines: tuple[Polyline, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    """The options stored with it, as `Settings.changed` gave them."""
    has_options: bool = False
    """Whether any were stored: a path solved with the defaults has an empty `options` too."""
    arcs: tuple[DrawnArc, ...] = ()
    zones: tuple[int | None, ...] = ()
    """The zone that each polyline was solved for, where its mark tells."""
    station_zones: Mapping[str, int] = field(default_factory=dict)
    """The zone that each department's station was solved for."""
    driven: tuple[tuple[tuple[float, float, float], ...], ...] = ()
    """Each line of the layer as it is drawn, joined to the path or not: x, y and bulge.

    Splines and ellipses are flattened. A closed line repeats its first vertex.
    """
    driven_data: tuple[Mapping[str, Any] | None, ...] = ()
    """What the mark of each of those lines holds. None for a line that is not ours."""
    stations: tuple[DrawnStation, ...] = ()


@dataclass(frozen=True)
class Space:
    """Where in its file a plan lies, and so where its path belongs."""

    layout: str | None = None
    """The block of a layout tab. None for model space."""
    normal: tuple[float, float, float] = (0.0, 0.0, 1.0)
    """Of its plane. The plan has the coordinates that DXF gives an entity with this extrusion."""
    elevation: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """The plan that a file shows, without what spdp-cad itself drew there."""

    curves: tuple[Curve, ...] = field(default=(), repr=False)
    labels: tuple[Label, ...] = field(default=(), repr=False)
    layers: tuple[Layer, ...] = field(default=(), repr=False)
    dimensions: tuple[Dimension, ...] = field(default=(), repr=False)
    hidden_curves: tuple[Curve, ...] = field(default=(), repr=False)
    hidden_labels: tuple[Label, ...] = field(default=(), repr=False)
    units: str | None = None
    """As the header declares them."""
    source: Path | None = None
    space: Space = field(default=Space(), repr=False)
    content: bytes | None = field(default=None, repr=False)
    """The bytes of a DXF file, to which the path is appended. None for other formats."""
    drawn_path: DrawnPath | None = field(default=None, repr=False)
