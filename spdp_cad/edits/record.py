"""The edits as they are kept with the lanes in a drawing, so that `verify` needs no other file."""

from __future__ import annotations

import contextlib

from spdp_cad.errors import InputError
from spdp_cad.model import DrawnPath
from spdp_cad.settings import Settings
from spdp_cad.settings.edit import parse_edit


def with_recorded_edits(settings: Settings, path: DrawnPath) -> Settings:
    """They stand in for an edits file that is not given again."""
    if settings.edits is not None:
        return settings
    edits, count = {}, 0
    for data in (*filter(None, path.driven_data), *(each.data for each in path.stations)):
        rows = data.get("rows")
        for row in rows if isinstance(rows, list) else ():
            match row:
                case ["edit", int(index), int(count), given]:
                    with contextlib.suppress(ValueError):
                        edits[index] = parse_edit(given)
    if len(edits) < count:
        raise InputError(
            "edits-lost",
            f"The lanes were laid under {count} edits, and the drawing keeps only {len(edits)} of "
            f"them. Give the edits file again, with --edits '{path.options.get('edits', 'FILE')}'.",
        )
    return settings.replace(edit_list=tuple(edits[index] for index in sorted(edits)))
