"""The options for one drawing, from the command and from the folders above the drawing."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad.batch.names import FOLDER_OPTIONS
from spdp_cad.batch.sources import Folder
from spdp_cad.errors import InputError, SpdpError
from spdp_cad.settings import Settings
from spdp_cad.settings.config import parse_config
from spdp_cad.settings.contradictions import check_settings
from spdp_cad.settings.inputs import input_files
from spdp_cad.settings.rules import with_route_defaults

_MOST_BYTES = 10**6
_COMMAND_ONLY = frozenset(
    {"config", "export", "force", "in_place", "jobs", "json", "output", "scheduler", "timeout"}
)


class FolderOptions:
    """Weakest first: --config, outer folders, inner folders, the command line."""

    def __init__(self, stored: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        self._stored = stored
        self._given = {name: value for name, value in given.items() if value is not None}
        self.common = plugins.make_settings({**stored, **self._given})
        self.above_sources: set[str] = set()
        """The files that applied from outside the sources, where the user may not expect any."""

    def check_agreement(self, folders: Iterable[Folder]) -> None:
        """Refuse contradictory options, unless some folder supplies what they lack."""
        try:
            check_settings(self.common)
        except InputError:
            if not any(self._agree_in(folder) for folder, _ in itertools.groupby(folders)):
                raise

    def _agree_in(self, folder: Folder) -> bool:
        try:
            check_settings(self.settings(folder))
        except SpdpError:
            return False
        return True

    def wants_maps(self, folder: Folder) -> bool:
        try:
            settings = self.settings(folder)
        except SpdpError:
            settings = self.common
        return settings.on_floor or settings.keep_out_mask is not None

    def settings(self, folder: Folder, *, of_map: bool = False) -> Settings:
        root = Path(folder.root)
        source = Path(folder.archive or root)
        options: dict[str, Any] = {}
        # However a drawing is named on the command line, the same files apply to it.
        for above in reversed(Path(os.path.abspath(source)).parents):  # noqa: PTH100
            if os.path.lexists(file := above / FOLDER_OPTIONS):
                self.above_sources.add(str(file))
                options |= _read(file, above, str(file))
        inside = Path(folder.path).relative_to(root)
        for level in (*reversed(inside.parents), inside):
            file = root / level / FOLDER_OPTIONS
            if os.path.lexists(file):
                options |= _read(file, root, str(source / level / FOLDER_OPTIONS))
        if not options and not of_map:
            return self.common
        options = {**self._stored, **options, **self._given}
        return plugins.make_settings(with_route_defaults(options, {}) if of_map else options)


def chosen_plugins(settings: Settings) -> list[plugins.Plugin]:
    """The plugins that these options name."""
    chosen = [("extractor", settings.extractor)]
    chosen += [("refiner", name) for name in settings.refiner]
    chosen += [("solver", settings.solver)] if settings.solver.lower() != "auto" else []
    chosen += [("analyser", name) for name in settings.analyser]
    return [plugins.find(kind, name) for kind, name in chosen]


def _read(file: Path, root: Path, shown: str) -> dict[str, Any]:
    """A folder's file comes with the drawings, so it is trusted no more than they are."""
    try:
        if not _lies_in(file, root) or file.stat().st_size > _MOST_BYTES:
            raise InputError("bad-config", f"'{shown}' is not a small, plain file. Replace it.")
        options = parse_config(file.read_bytes(), shown)
    except OSError as error:
        raise InputError("bad-config", f"Cannot read '{shown}': {error.strerror}.") from error
    except RecursionError as error:
        raise InputError("bad-config", f"'{shown}' is nested too deeply to be options.") from error
    try:
        if refused := sorted(_COMMAND_ONLY & options.keys()):
            raise _refusal(f"set '{refused[0].replace('_', '-')}'")
        # An edits file is read only once it is known to lie within the source.
        settings = plugins.make_settings(options | {"edits": None})
        settings = settings.replace(edits=options.get("edits"))
        if foreign := [plugin for plugin in chosen_plugins(settings) if not plugin.built_in]:
            raise _refusal(f"choose the {foreign[0]}")
        if settings.milp_backend.lower() != Settings.milp_backend.lower():
            raise _refusal("choose a program with 'milp-backend'")
        for option, name in input_files(vars(settings)).items():
            named = file.parent / name.replace("\\", "/")
            if not _lies_in(named, root):
                raise _refusal(f"name '{name}', which is no file within the source")
            options[option] = str(named)
    except SpdpError as error:
        raise InputError("bad-config", f"In '{shown}': {error}") from error
    return options


def _lies_in(file: Path, root: Path) -> bool:
    # The first test spares asking a network share that the file names whether it exists.
    return (
        "\0" not in str(file)
        and Path(os.path.abspath(file)).is_relative_to(os.path.abspath(root))  # noqa: PTH100
        and Path(os.path.realpath(file)).is_relative_to(os.path.realpath(root))
        and file.is_file()
    )


def _refusal(deed: str) -> InputError:
    return InputError(
        "bad-config", f"A folder's file cannot {deed}. Give that on the command line instead."
    )
