"""One case of the benchmark of `route`, in the site's own frame and in metres."""

from pathlib import Path

import shapely
from matplotlib.figure import Figure
from shapely.plotting import patch_from_polygon

from benchmarks.route_reach import Reach
from benchmarks.route_score import Score

LEGEND = (
    "blue: lanes, red: colliding or outdoors, dotted: grid tree, orange: reachable but missed, "
    "green: served, pale blue: flood fill"
)


def picture(
    target: Path,
    title: str,
    reach: Reach,
    score: Score,
    lanes: shapely.Geometry,
    stations: shapely.Geometry,
    reference: shapely.Geometry,
) -> None:
    left, bottom, right, top = reach.truth.outline.bounds
    figure = Figure((15, min(15, 1.5 + 14 * (top - bottom) / (right - left))), layout="tight")
    axes = figure.subplots()

    def fill(area: shapely.Geometry, colour: str, alpha: float) -> None:
        if area.area:
            axes.add_patch(patch_from_polygon(area, color=colour, alpha=alpha, linewidth=0.6))

    def stroke(lines: shapely.Geometry, colour: str, width: float, style: str = "-") -> None:
        for line in shapely.get_parts(lines):
            axes.plot(*shapely.get_coordinates(line).T, style, color=colour, linewidth=width)

    fill(reach.space, "lightblue", 0.3)
    for room in reach.truth.rooms:
        if room in reach.reachable:
            fill(room.polygon, *(("orange", 0.6) if room in score.missed else ("green", 0.12)))
        axes.text(*room.polygon.representative_point().coords[0], room.name, size=6, ha="center")
    fill(reach.truth.solid, "black", 0.8)
    stroke(reference, "dimgrey", 1, ":")
    stroke(lanes, "blue", 1.5)
    stroke(score.colliding, "red", 4)
    stroke(score.outdoors, "red", 4)
    axes.plot(*shapely.get_coordinates(stations).T, "o", color="blue", markersize=4)
    axes.set_aspect("equal")
    axes.set_title(f"{title}\n{LEGEND}", size=9)
    target.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(target, dpi=100)
