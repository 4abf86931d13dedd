"""Which YAML files are ROS maps, and how one travels to a worker with its image."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection
from pathlib import Path

from spdp_cad.batch.names import folded, portable
from spdp_cad.errors import InputError
from spdp_cad.maps.header import (
    MASK_MARKS,
    SIGNATURE,
    find_image,
    looks_like_a_map,
    read_header,
)


def is_a_map_to_route(path: Path) -> bool:
    """A mask beside its map is none, nor is a map that a batch has exported."""
    if not looks_like_a_map(path):
        return False
    for ending in MASK_MARKS:
        stem = path.stem.removesuffix(ending)
        if stem != path.stem and path.with_name(stem + path.suffix).exists():
            return False
    return not (path.stem.endswith(".path") and path.read_bytes().startswith(SIGNATURE.encode()))


def with_image(path: Path, within: Path | None, taken: Collection[str]) -> tuple[bytes, str, Path]:
    """The map's YAML as a worker gets it, the name it gives its image, and that file.

    A worker thus opens no path that a stranger has chosen.
    """
    try:
        header = read_header(path)
    except InputError as error:
        raise InputError(error.finding.code, str(error).replace(str(path), path.name)) from error
    image = find_image(path, header, within)
    name = portable(image.name)
    while folded(name) in map(folded, taken):
        name = f"_{name}"
    return dataclasses.replace(header, image=name).text().encode(), name, image
