"""spdp-cad generate."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from spdp_cad import api
from spdp_cad.cli import terminal
from spdp_cad.cli.results import file_target
from spdp_cad.errors import InputError
from spdp_cad.export.wording import counted
from spdp_cad.files import check_target, write_files


def generate(
    departments: Annotated[
        int, typer.Option("-n", "--departments", metavar="N", help="How many departments.")
    ] = 20,
    family: Annotated[
        Literal["slicing", "merged", "bays"],
        typer.Option(
            metavar="slicing|merged|bays",
            help="Rectangles, shapes that are partly non-convex, or rows on a grid of columns.",
        ),
    ] = "slicing",
    seed: Annotated[
        int, typer.Option(metavar="N", help="The same seed gives the same layout.")
    ] = 1,
    output: Annotated[
        str | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The DXF to write.  [default: FAMILY-N-SEED.dxf]"
        ),
    ] = None,
) -> int:
    """Draw a random block layout, in metres, for trials.

    Examples:
      spdp-cad generate --departments 45 -o layout.dxf
      spdp-cad generate --family merged --departments 300 --seed 7
    """
    from spdp_cad.dxf.blank import drawing_of_polygons

    target = file_target(f"{family}-{departments}-{seed}.dxf" if output is None else output)
    if target.suffix.lower() != ".dxf":
        raise InputError("bad-option", f"-o writes DXF, so '{target}' should end in .dxf.")
    check_target(target)
    polygons = api.generate(departments, family=family, seed=seed)
    write_files({target: drawing_of_polygons(polygons, "m")})
    terminal.say(f"Wrote {target}: {counted(departments, 'department')}, {family}, seed {seed}.")
    return 0
