"""spdp-cad route."""

from __future__ import annotations

import dataclasses

from spdp_cad.cli.options import Drawing, Exports, Json, Options
from spdp_cad.cli.solve import InPlace, Target, solve
from spdp_cad.settings.rules import with_route_defaults


def route(
    drawing: Drawing,
    output: Target = None,
    in_place: InPlace = False,
    json: Json = None,
    export: Exports = None,
    *,
    options: Options,
) -> int:
    """Lay lanes that a vehicle can drive, in a building that stands.

    Lanes keep to the free floor, and serve each department at its door or open side. This is
    solve with --lanes floor --shape tree --partial. Lengths in options are in drawing units unless
    they carry a unit: 300mm, 1.2m, 4ft.

    Examples:
      spdp-cad route plant.dxf --export lanes.png
      spdp-cad route plant.dxf --vehicle pallet --face-layer 'RACK*'
      spdp-cad route plant.dxf --stops stops.csv --export plant.lif.json
    """
    options = dataclasses.replace(
        options, stored=with_route_defaults(options.stored, options.given)
    )
    return solve(drawing, output, in_place, json, export, options=options)
