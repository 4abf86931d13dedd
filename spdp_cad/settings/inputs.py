"""The options that name a file for the run to read, beside the drawing."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import PurePath

INPUT_FILES = {
    "flows": "flow table",
    "stops": "table of stops",
    "vehicle": "vehicle file",
    "keep_out_mask": "keep-out mask",
    "edits": "edits file",
    "todays_lanes": "file of today's lanes",
}
"""What messages call each option's file."""
_OF_FLEET_FILES = (".json", ".geojson", ".xml", ".yaml", ".yml")


def input_files(options: Mapping[str, object]) -> dict[str, str]:
    """The files that these options name, by option.

    A vehicle with no ending is a preset, and lanes with none of a fleet file are a layer.
    """
    return {
        option: name
        for option in INPUT_FILES
        if isinstance(name := options.get(option), str)
        and (option != "vehicle" or PurePath(name).suffix)
        and (option != "todays_lanes" or name.lower().endswith(_OF_FLEET_FILES))
    }
