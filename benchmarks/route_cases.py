"""The cases of the benchmark of `route`, and their cache."""

import hashlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import shapely

from benchmarks import drawn
from benchmarks.route_grid import grid_tree
from benchmarks.route_reach import Reach

WIDTHS = {"amr": 0.6, "pallet": 0.9, "stacker": 0.9, "tugger": 0.9}

SITES: dict[str, Callable[[int], drawn.Site]] = {
    "warehouse": drawn.warehouse,
    "hall": drawn.machine_hall,
    "winged": drawn.winged,
    "curved": drawn.curved,
    "plant30": lambda seed: drawn.departments(30, seed),
    "plant100": lambda seed: drawn.departments(100, seed),
    "plant1000": lambda seed: drawn.departments(1000, seed),
    "warehouse10": lambda seed: drawn.warehouse(seed, scale=10),
}
SUITES = {
    "plants": ("warehouse", "hall", "winged", "curved", "plant30"),
    "tuning": drawn.TUNING,
    "held-out": drawn.HELD_OUT,
    "scaling": ("plant100", "plant1000", "warehouse", "warehouse10"),
}


@dataclass(frozen=True)
class Case:
    site: str
    style: str
    vehicle: str
    seed: int

    def __str__(self) -> str:
        return f"{self.site}.{self.style}.{self.vehicle}.{self.seed}"

    def reach(self, folder: Path) -> Reach:
        """Draws the site, unless that has been done."""
        stem = f"{self.site}.{self.style}.{self.seed}"

        def truth() -> drawn.Truth:
            make = SITES.get(self.site) or (lambda seed: drawn.building(self.site, seed))
            path = folder / _version() / f"{stem}.dxf"
            return drawn.draw(make(self.seed), drawn.STYLES[self.style], path, self.seed)

        def flooded() -> Reach:
            reach = Reach(_kept(folder, stem, truth), WIDTHS[self.vehicle])
            _ = reach.reachable  # So that it is kept too.
            return reach

        reach = _kept(folder, str(self), flooded)
        shapely.prepare(reach.truth.solid)
        return reach

    def reference(self, folder: Path, reach: Reach, rooms: frozenset) -> shapely.MultiLineString:
        which = _digest(repr(sorted(room.name for room in rooms)).encode())
        return _kept(folder, f"{self}.{which}", lambda: grid_tree(reach, rooms))


def _kept(folder: Path, name: str, make: Callable[[], object]):
    path = folder / _version() / f"{name}.pickle"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".part")
        unfinished.write_bytes(pickle.dumps(make()))
        unfinished.replace(path)
    return pickle.loads(path.read_bytes())


@cache
def _version() -> str:
    """A change to the code that fills the cache starts a new one."""
    here = Path(__file__).parent
    sources = [*here.glob("drawn/*.py"), *(here / f"route_{n}.py" for n in ("reach", "grid"))]
    return _digest(b"".join(source.read_bytes() for source in sorted([*sources, Path(__file__)])))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]
