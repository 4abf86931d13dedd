"""The survey's guesses as findings, and the options that would make them needless."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from spdp_cad.errors import Finding
from spdp_cad.floor import plane
from spdp_cad.floor.building import View
from spdp_cad.floor.kinds import OBSTACLES, ROLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.names import kind_given
from spdp_cad.floor.plane import Mask
from spdp_cad.floor.scale import Scale
from spdp_cad.floor.vocabulary import kind_named
from spdp_cad.model.floor import Role
from spdp_cad.text import listing, number, place, places

_PINS = ("wall-layer", "obstacle-layer", "door-layer", "drive-over-layer")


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


def yard_findings(work: Linework, view: View, suspects: plane.Shapes) -> Iterator[Finding]:
    largest_first = suspects[np.argsort(-shapely.area(suspects))]
    middles = plane.points_of(shapely.point_on_surface(largest_first))
    if spots := list(map(work.place, middles[plane.covered(view.area, middles)])):
        message = (
            f"A space with no name may be a courtyard, at {places(spots)}. It counts as floor. If "
            "it is open air, write 'Courtyard' in it; if not, write its name."
        )
        yield Finding("reading-ambiguous", message, location=spots[0])


def pinned(work: Linework, scale: Scale, fixed: Mask) -> dict[str, Any]:
    """A layer is pinned only if that changes none of its curves: layer 0 may hold everything.

    `fixed` are the curves that no option can change.
    """
    options: dict[str, Any] = {"units": scale.units} if scale.units else {}
    found: dict[str, set[Role]] = defaultdict(set)
    for layer, kind in np.unique(np.column_stack([work.layer, work.kind])[~fixed], axis=0).tolist():
        found[work.layers[layer]].add(ROLES[kind])
    # Unknown lines are walls only while they draw more than the named ones: all or none are pinned.
    guessed = [x for x in found if "wall" in found[x] and kind_named(x) is Kind.UNKNOWN]
    unsure = guessed if any(len(found[name]) > 1 for name in guessed) else []
    for name in sorted(found.keys() - {*unsure}):
        if key := _pin(name, found[name]):
            options.setdefault(key, []).append(name)
    return {key: options[key] for key in ("units", *_PINS) if key in options}


def _pin(layer: str, roles: set[Role]) -> str | None:
    """The option that gives the layer's curves the roles that they have."""
    if kind_named(layer) is Kind.WALL:
        # Swings and furniture are told from walls by their shape, whatever the option says.
        return "wall-layer" if roles <= {"wall", "obstacle", "door"} else None
    if kind_named(layer) is Kind.COLUMN and "wall" in roles:
        return None  # It is the walls that stop at them which make them so.
    gives = {key: ROLES[kind_given(key.replace("-", "_"), layer)] for key in _PINS}
    return next((key for key in _PINS if {gives[key]} == roles), None)


def _layers(work: Linework, chosen: Mask) -> list[str]:
    return sorted(work.layers[k] for k in np.unique(work.layer[chosen]))


def _at(work: Linework, chosen: Mask, code: str, message: str) -> Finding:
    """At the longest of these curves."""
    index = int(np.argmax(work.length * chosen))
    curve = work.curves[index]
    return Finding(code, message, location=curve.points[0], layer=curve.layer, handle=curve.handle)
