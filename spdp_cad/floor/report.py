"""The survey's guesses as findings, and the options that would make them needless."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from spdp_cad.errors import Finding
from spdp_cad.floor import plane
from spdp_cad.floor.building import View
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask
from spdp_cad.floor.scale import Scale
from spdp_cad.floor.vocabulary import kind_named
from spdp_cad.text import listing, number, place


def scale_findings(scale: Scale, header: str | None) -> Iterator[Finding]:
    if not scale.evidence:
        return
    *others, last = scale.evidence
    evidence = f"{', '.join(others)} and {last}" if others else last
    message = (
        f"The drawing declares {header or 'no unit'}, but by {evidence} its unit is "
        f"'{scale.units}', and it is read so. If that is wrong, state the unit with --units."
    )
    yield Finding("units-inferred", message, "warning" if header else "info")


def role_findings(work: Linework, nameless: Mask, view: View) -> Iterator[Finding]:
    """`nameless` are the curves of which no option, name or linetype tells anything."""
    here = nameless & plane.covered(view.area, work.middles())
    if (solid := here & work.of(*WALLS, *OBSTACLES)).any():
        message = (
            f"Nothing tells what the lines on {listing(_layers(work, solid))} are, so they count "
            "as solid. Name a layer with --drive-over-layer if a vehicle may cross it, or with "
            "--wall-layer or --obstacle-layer if it may not."
        )
        yield _at(work, solid, "unknown-lines-solid", message)
    if (open_ := here & work.of(Kind.MARKING, Kind.PATTERN)).any():
        message = (
            f"By their shape, lines on {listing(_layers(work, open_))} are zones or a floor "
            "pattern, and lanes may cross them. If they are solid, name the layer with "
            "--wall-layer or --obstacle-layer."
        )
        yield _at(work, open_, "unknown-lines-crossed", message)


def plan_findings(work: Linework, view: View) -> Iterator[Finding]:
    if view.guessed:
        spot = work.place(plane.points_of(shapely.point_on_surface(view.area))[0])
        message = (
            f"No outer wall closes the plan round {place(spot)}, so its outline is a guess, of "
            f"{number(round(view.area.area))} m². See it with `spdp-cad inspect`. If it takes in "
            "open ground, draw the missing wall, or name its layer with --wall-layer."
        )
        yield Finding("no-outer-wall", message, location=spot)


def pinned(work: Linework, scale: Scale, fixed: Mask, nameless: Mask) -> dict[str, Any]:
    """A layer is pinned only if that changes none of its curves: layer 0 may hold everything.

    `fixed` are the curves that no option can change.
    """
    roles = {
        "wall-layer": work.of(*WALLS),
        "obstacle-layer": work.of(*OBSTACLES),
        "door-layer": work.of(Kind.DOOR),
        "drive-over-layer": work.of(Kind.MARKING, Kind.MARGIN, Kind.OVERHEAD, Kind.PATTERN),
    }
    # The option would make markings of a grid whose layer has no telling name.
    roles["drive-over-layer"] |= work.of(Kind.ANNOTATION)
    roles["drive-over-layer"] &= ~(nameless & work.of(Kind.ANNOTATION, Kind.PATTERN))
    # Swings and furniture are told from walls by their shape, whatever the option says.
    on_walls = np.array([kind_named(name) in WALLS for name in work.layers], dtype=bool)[work.layer]
    roles["wall-layer"] |= on_walls & work.of(Kind.OBSTACLE, Kind.DOOR)
    options: dict[str, Any] = {"units": scale.units} if scale.units else {}
    for key, chosen in roles.items():
        chosen &= ~on_walls | (key == "wall-layer")
        mixed = set(_layers(work, ~chosen & ~fixed))
        if layers := [name for name in _layers(work, chosen & ~fixed) if name not in mixed]:
            options[key] = layers
    return options


def _layers(work: Linework, chosen: Mask) -> list[str]:
    return sorted(work.layers[k] for k in np.unique(work.layer[chosen]))


def _at(work: Linework, chosen: Mask, code: str, message: str) -> Finding:
    """At the longest of these curves."""
    index = int(np.argmax(work.length * chosen))
    curve = work.curves[index]
    return Finding(code, message, location=curve.points[0], layer=curve.layer, handle=curve.handle)
