"""What a batch is asked to do, checked before anything is written."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from spdp_cad import plugins
from spdp_cad.batch.folder_options import FolderOptions, chosen_plugins
from spdp_cad.batch.packing import read_input
from spdp_cad.batch.sources import Source
from spdp_cad.errors import InputError
from spdp_cad.pipeline.writing import Output
from spdp_cad.settings import Option, Settings, parsers
from spdp_cad.settings.inputs import input_files
from spdp_cad.text import listing

JOBS = Option("jobs", None, parsers.whole(1, 1024), "", "N", "Batch")
SCHEDULER = Option("scheduler", None, parsers.text, "", "ADDRESS", "Batch")
TIMEOUT = Option("timeout", None, parsers.positive_seconds, "", "SECONDS", "Batch")


@dataclass(frozen=True, kw_only=True)
class Request:
    sources: list[Source]
    output: Path
    options: FolderOptions
    endings: tuple[str, ...]
    jobs: int | None
    scheduler: str | None
    timeout: float | None
    force: bool

    def check(self) -> None:
        """Refuse now what would otherwise fail every drawing."""
        settings = self.options.common
        writers = [plugins.find("writer", ending) for ending in self.endings]
        for plugin in (*chosen_plugins(settings), *writers):
            if any(name.startswith(plugin.option_prefix) for name in settings.plugin_options):
                plugin.create(settings)
        for name in input_files(vars(settings)).values():
            read_input(name, name)
        # A cluster may have a solver that this machine lacks.
        if settings.milp_backend != Settings.milp_backend and self.scheduler is None:
            from spdp_cad.solve.backend import backend_name

            backend_name(settings.milp_backend)


def export_endings(exports: Iterable[str]) -> tuple[str, ...]:
    """The writers to run, the drawing's first. An export is 'svg', '.svg' or 'any.svg'."""
    endings = ["dxf"]
    for export in exports:
        writer = plugins.for_file("writer", Path(f"any.{Path(export).name}"))
        if writer is None:
            known = listing(plugins.names("writer"), most=40)
            raise InputError(
                "unknown-format", f"No writer knows the ending '{export}'. Use one of {known}."
            )
        endings.append(writer.name)
        if writer.built_in:
            companions = Output(Path(f"any.{writer.name}"), Settings()).companions
            endings += [each.plugin.name for each in companions]
    return tuple(dict.fromkeys(endings))
