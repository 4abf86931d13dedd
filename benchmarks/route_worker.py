"""Runs the product in a process of its own, so that its time and memory are its alone."""

import resource
import sys
import tempfile
import time
import traceback
from dataclasses import dataclass, field
from pathlib import Path

SAMPLE = Path(__file__).parents[1] / "sample_drawings" / "warehouse.dxf"


@dataclass
class Run:
    status: str
    path: tuple = ()
    stations: tuple = ()
    nodes: int = 0
    warnings: tuple[str, ...] = ()
    stages: dict[str, float] = field(default_factory=dict)
    cpu: float = 0.0
    """Seconds from file to file."""
    megabytes: float = 0.0
    """The most that the process has held so far."""
    error: str = ""


def run(command: str, drawing: Path, options: dict) -> Run:
    import spdp_cad

    started = time.process_time()
    try:
        result = getattr(spdp_cad, command)(drawing, **options)
        if result.path:
            with tempfile.TemporaryDirectory() as folder:
                result.write(Path(folder) / "lanes.dxf")
        outcome = Run(
            status=result.status,
            path=result.path,
            stations=tuple(station.position for station in result.stations),
            nodes=len(result.problem.nodes) if result.problem else 0,
            warnings=tuple(sorted({f.code for f in result.findings if f.severity != "info"})),
            stages=dict(result.seconds),
        )
    except spdp_cad.InputError as error:
        outcome = Run("refused", error=str(error))
    except Exception:  # One crash is a score of nothing, and must not end the benchmark.
        outcome = Run("crashed", error=traceback.format_exc(limit=-3))
    outcome.cpu = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    outcome.megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return outcome


def warm_up(command: str) -> None:
    """Imports and compiling are not what is measured."""
    run(command, SAMPLE, {"shape": "tree", "partial": True})
