"""A drawing as CAD shows it: python -m benchmarks.drawn.picture DRAWING.dxf PICTURE.png."""

import sys
from pathlib import Path

import ezdxf
from ezdxf.addons.drawing import matplotlib


def picture(drawing: Path | str, target: Path | str) -> None:
    space = ezdxf.readfile(drawing).modelspace()
    matplotlib.qsave(space, target, bg="#FFFFFF", fg="#000000", dpi=110, size_inches=(16, 11))


if __name__ == "__main__":
    picture(*sys.argv[1:])
