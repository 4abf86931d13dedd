"""The index page of a batch. It imports nothing heavy, since a rerun does little else."""

from __future__ import annotations

import base64
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from spdp_cad.export import palette
from spdp_cad.export.wording import figure, length_text, percent
from spdp_cad.model import Plan
from spdp_cad.units import METRES_PER_UNIT

if TYPE_CHECKING:
    from shapely import Geometry

_WIDTH, _HEIGHT, _MARGIN = 240, 160, 6
_MOST_CELLS = 300
_PIECES_AT_ONCE = 500
_COMPOUND_ENDINGS = ("lif.json", "opentcs.xml", "nav2.geojson", "building.yaml", "flows.csv")


@dataclass(frozen=True)
class IndexRow:
    """One drawing of a batch."""

    name: str
    status: str
    departments: int | None = None
    length: float | None = None
    units: str | None = None
    gap: float | None = None
    seconds: float | None = None
    message: str = ""
    thumbnail: str = ""
    """As `thumbnail` gave it."""
    outputs: tuple[str, ...] = ()
    """POSIX paths from the index page's folder."""


def index_page(rows: Iterable[IndexRow]) -> Iterator[str]:
    """The page in pieces, made as the rows arrive, so that no size of batch fills the memory."""
    from spdp_cad.export.templating import template

    stream = template("index.html").stream(rows=map(_cells, rows))
    stream.enable_buffering(_PIECES_AT_ONCE)
    return stream


def thumbnail(plan: Plan) -> str:
    """A tiny SVG of the departments and the path, or nothing for a plan with no departments."""
    if not plan.departments:
        return ""
    import shapely

    cells = [department.polygon for department in plan.departments]
    x1, y1, x2, y2 = shapely.total_bounds(cells).tolist()
    scale = min((_WIDTH - 2 * _MARGIN) / (x2 - x1), (_HEIGHT - 2 * _MARGIN) / (y2 - y1))
    corner = (x1 + x2 - _WIDTH / scale) / 2, (y1 + y2 + _HEIGHT / scale) / 2

    def data(lines: list[Geometry]) -> str:
        points, owners = shapely.get_coordinates(
            shapely.simplify(lines, 0.5 / scale, preserve_topology=False), return_index=True
        )
        pixels = ((points - corner) * (scale, -scale)).round().astype(int).tolist()
        steps = itertools.pairwise([-1, *owners.tolist()])
        return "".join(
            f"{' ' if before == owner else 'M'}{x} {y}"
            for (before, owner), (x, y) in zip(steps, pixels, strict=True)
        )

    crowded = len(cells) > _MOST_CELLS
    outline = "none" if crowded else palette.BOUNDARY
    # So many cells would be a grey blur, and would make the index of a large batch huge.
    areas = shapely.get_parts(shapely.union_all(cells)) if crowded else cells
    # Hosts first, or they would cover the departments inside them.
    rings = list(shapely.get_exterior_ring(sorted(areas, key=lambda area: -area.area)))
    paths = [f"<path fill='{palette.ROOM}' stroke='{outline}' d='{data(rings)}'/>"]
    for zone, route in enumerate(plan.routes):
        lines: list[Geometry] = [shapely.LineString(line) for line in route.polylines]
        width = 12 if not route.length else 1.5 if crowded else 4
        pen = f"stroke='{palette.zone_color(zone)}' stroke-width='{width}'"
        paths.append(f"<path fill='none' {pen} d='{data(lines)}'/>")
    return (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {_WIDTH} {_HEIGHT}' "
        f"stroke-linecap='round' stroke-linejoin='round'>{''.join(paths)}</svg>"
    )


def _cells(row: IndexRow) -> dict[str, Any]:
    length = row.length
    links = [(_format(path), _address(path)) for path in row.outputs]
    # As an image, whatever a stored thumbnail holds can neither run nor fetch anything.
    image = base64.b64encode(row.thumbnail.encode(errors="replace")).decode()
    return {
        "row": row,
        "length": "" if length is None else length_text(length, row.units),
        "metres": None if length is None else length * METRES_PER_UNIT.get(row.units or "m", 1.0),
        "gap": "" if row.gap is None else percent(row.gap),
        "seconds": "" if row.seconds is None else figure(round(row.seconds, 2)),
        "image": image and f"data:image/svg+xml;base64,{image}",
        "links": links,
        "report": dict(links).get("html"),
    }


def _format(path: str) -> str:
    compound = (ending for ending in _COMPOUND_ENDINGS if path.lower().endswith(f".{ending}"))
    return next(compound, path.rpartition(".")[2].lower())


def _address(path: str) -> str:
    """Quoted whole, so that a name such as 'javascript:x' or 'hall #2' stays a file's name."""
    return quote(path, errors="surrogateescape")
