"""A map's image as cells that are free, occupied or neither."""

from __future__ import annotations

import cmath
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from spdp_cad.errors import InputError
from spdp_cad.maps.header import Header, find_image, read_header

Cells = NDArray[np.bool_]
Points = NDArray[np.complex128]

MOST_CELLS = 80_000_000
OCCUPIED, UNKNOWN, FREE = 0, 205, 254
"""The greys that the map saver writes."""
_FORMATS = ("PPM", "PNG", "BMP", "JPEG")
_WHITE, _DEEP_WHITE = 255, 65_535
_SURELY_OCCUPIED = 100
"""In raw mode. Anything above is unknown."""


@dataclass(frozen=True)
class Grid:
    """Row 0 is the image's lowest."""

    header: Header
    free: Cells
    occupied: Cells
    free_though_grey: Cells
    """What the map saver meant as unknown, and the thresholds make free."""

    def placed(self, corners: Points) -> Points:
        """From column + i row to the map's frame."""
        x, y, yaw = self.header.origin
        return complex(x, y) + corners * cmath.rect(self.header.resolution, yaw)


def read_grid(path: Path) -> Grid:
    header = read_header(path)
    levels, white, opaque = _pixels(find_image(path, header))
    shade = np.arange(white + 1) / white
    grey = np.round(shade * _WHITE)
    if header.mode == "raw":
        chance = np.where(grey <= _SURELY_OCCUPIED, grey / _SURELY_OCCUPIED, np.nan)
        free, occupied = chance < header.free_thresh, chance > header.occupied_thresh
        free, occupied = free | (chance == 0), occupied | (chance == 1)
    else:
        # Between the thresholds a cell is unknown or, in scale mode, partly occupied: not free.
        chance = shade if header.negate else 1 - shade
        free, occupied = chance < header.free_thresh, chance > header.occupied_thresh
    tables = (free, occupied, free & (grey == UNKNOWN) & (not header.negate))
    return Grid(header, *((table[levels] & opaque)[::-1] for table in tables))


def _pixels(path: Path) -> tuple[NDArray[np.uint8 | np.uint16], int, Cells | bool]:
    """The brightness of each, that of white, and which are opaque."""
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(path, formats=_FORMATS) as image,
        ):
            if image.width * image.height > MOST_CELLS:
                raise Image.DecompressionBombError
            if image.mode.startswith("I"):
                return np.asarray(image).astype(np.uint16), _DEEP_WHITE, True
            if image.mode == "L" and not image.has_transparency_data:
                return np.asarray(image), _WHITE, True
            colours = np.asarray(image.convert("RGBA"))
    except Image.DecompressionBombError as error:
        raise InputError(
            "map-too-large",
            f"The image '{path}' has more than {MOST_CELLS:,} cells. Crop it, or save the map at "
            "a coarser resolution.",
        ) from error
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        unknown = isinstance(error, UnidentifiedImageError)
        cause = "it is no PGM, PNG, BMP or JPEG" if unknown else str(error).rstrip(".")
        raise InputError(
            "bad-map", f"Cannot read the map's image '{path}': {cause}. Save the map again."
        ) from error
    return colours[..., :3].sum(axis=2, dtype=np.uint16), 3 * _WHITE, colours[..., 3] == _WHITE
