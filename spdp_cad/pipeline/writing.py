"""The last stage: plans to files."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad.errors import Finding, InputError
from spdp_cad.files import check_target, same_file, write_files
from spdp_cad.model import Drawing, Plan
from spdp_cad.pipeline.contracts import breach, checked_finding
from spdp_cad.settings import Settings
from spdp_cad.settings.inputs import INPUT_FILES, input_files
from spdp_cad.text import listing
from spdp_cad.units import metres_per_unit


class Output:
    """A file to write, and the writer for it: the one named, or else the one for its ending."""

    def __init__(
        self, target: Path, settings: Settings, writer: plugins.Plugin | str | None = None
    ) -> None:
        named = plugins.find("writer", writer) if isinstance(writer, str) else writer
        plugin = named or plugins.for_file("writer", target)
        if plugin is None:
            endings = listing((f".{name}" for name in plugins.names("writer")), most=40)
            raise InputError(
                "unknown-format", f"No writer knows the ending of '{target}'. Use one of {endings}."
            )
        self.target = target
        self.plugin = plugin
        self._settings = settings
        self._writer: Any = plugin.create(settings)

    @property
    def companions(self) -> list[Output]:
        """The other files of a format that has several. Their names differ only in the ending."""
        writers = (plugins.ours("writer", ending) for ending in self._ours("companions") or ())
        return [
            Output(self.target.with_name(f"{self._stem}.{writer.name}"), self._settings, writer)
            for writer in writers
        ]

    @property
    def _stem(self) -> str:
        return self.target.name[: -len(f".{self.plugin.name}")]

    def _ours(self, member: str) -> Any:
        """What is no part of the plugin protocol may mean anything in another author's writer."""
        return getattr(self._writer, member, None) if self.plugin.built_in else None

    @property
    def needs(self) -> str:
        return str(getattr(self._writer, "needs", "path"))

    @property
    def may_use_origin(self) -> bool:
        """What another author's writer makes of the options is not known."""
        return not self.plugin.built_in or getattr(self._writer, "uses_origin", False)

    def suits(self, plan: Plan) -> bool:
        """Whether the plan got far enough for this format."""
        if self.needs == "layout":
            whole = plan.status != "error" or plan.problem is not None
            return plan.layout is not None and whole
        return self.needs == "nothing" or bool(plan.routes)

    def check_units(self, plan: Plan) -> None:
        if getattr(self._writer, "needs_units", False):
            metres_per_unit(plan.units, needed_for=f"Writing '{self.target.name}'")

    def check_target(self) -> None:
        check_target(self.target)
        if hasattr(self._writer, "check_target"):
            with self.plugin.blamed():
                self._writer.check_target(self.target)

    def remarks(self, plan: Plan) -> tuple[Finding, ...]:
        if not hasattr(self._writer, "remarks") or not self.suits(plan):
            return ()
        with self.plugin.blamed():
            return tuple(map(checked_finding, self._writer.remarks(plan)))

    def render(self, plan: Plan) -> bytes:
        if not self.suits(plan):
            raise InputError(
                "nothing-to-write",
                f"'{self.target.name}' needs a {self.needs}, and this result has none. "
                "A .html or .json file shows why.",
            )
        self.check_units(plan)
        with self.plugin.blamed():
            write_as = self._ours("write_as")
            content = write_as(plan, self._stem) if write_as else self._writer.write(plan)
        if not isinstance(content, bytes):
            raise breach(self.plugin, f"returned {type(content).__name__}, not bytes")
        return content


def with_companions(outputs: Iterable[Output]) -> list[Output]:
    return [each for output in outputs for each in (output, *output.companions)]


def check_outputs(
    outputs: Sequence[Output], source: Path | None, settings: Settings, *, in_place: bool = False
) -> None:
    """Refuse targets that cannot be written, or that would harm an input or each other."""
    outputs = with_companions(outputs)
    for index, output in enumerate(outputs):
        target = output.target
        replaces_drawing = in_place and output.plugin.name == "dxf"
        if source is not None and same_file(target, source) and not replaces_drawing:
            hint = ", or pass --in-place" if output.plugin.name == "dxf" else ""
            message = f"'{target}' is the drawing itself. Choose another name{hint}."
            raise InputError("overwrites-input", message)
        for option, name in input_files(vars(settings)).items():
            if same_file(target, Path(name)):
                message = f"'{target}' is the {INPUT_FILES[option]}. Choose another name."
                raise InputError("overwrites-input", message)
        if any(_is_image_of(target, file) for file in (source, settings.keep_out_mask) if file):
            message = f"'{target}' is the image of a map that is being read. Choose another name."
            raise InputError("overwrites-input", message)
        if source is not None and _is_referenced(target, source):
            raise InputError(
                "overwrites-input",
                f"'{target}' is an external reference of the drawing. Choose another name.",
            )
        if any(same_file(target, earlier.target) for earlier in outputs[:index]):
            raise InputError("bad-option", f"'{target}' is named for two outputs. Rename one.")
        output.check_target()


def _is_image_of(target: Path, source: Path | str) -> bool:
    if not os.path.isfile(target):  # noqa: PTH113 (it never raises)
        return False
    from spdp_cad.maps.header import image_files

    return any(same_file(target, image) for image in image_files(Path(source)))


def _is_referenced(target: Path, source: Path) -> bool:
    if not (os.path.isfile(target) and os.path.isfile(source)):  # noqa: PTH113 (it never raises)
        return False
    from spdp_cad.dxf.xrefs import referenced_files

    return any(same_file(target, file) for file in referenced_files(source))


def with_remarks(plan: Plan, outputs: Iterable[Output]) -> Plan:
    """The plan, with what these writers have to say of their files among its findings."""
    remarks = [finding for output in outputs for finding in output.remarks(plan)]
    return dataclasses.replace(plan, findings=tuple(dict.fromkeys((*plan.findings, *remarks))))


def idle_origin(settings: Settings, outputs: Iterable[Output]) -> Iterator[Finding]:
    used = settings.todays_lanes or any(output.may_use_origin for output in outputs)
    if settings.origin is not None and not used:
        message = (
            "--origin does nothing without an --export to .lif.json, .opentcs.xml, .nav2.geojson, "
            ".building.yaml or .csv. Everything else keeps the drawing's coordinates."
        )
        yield Finding("option-unused", message)


def write_outputs(plan: Plan, outputs: Sequence[Output]) -> None:
    """Render everything first, so that a writer's failure leaves no file behind."""
    contents = {output.target: output.render(plan) for output in with_companions(outputs)}
    for target, content in contents.items():
        _refuse_to_undo_edits(plan.drawing, target, content)
    write_files(contents)


def _refuse_to_undo_edits(drawing: Drawing | None, target: Path, content: bytes) -> None:
    """The path is added to the bytes that were read, which may no longer be the file's."""
    if drawing is None or drawing.source is None or not same_file(target, drawing.source):
        return
    try:
        if target.read_bytes() in (drawing.content, content):
            return
        cause = "has changed since it was read"
    except FileNotFoundError:
        return
    except OSError as error:
        cause = f"cannot be checked for changes ({error.strerror or error})"
    raise InputError(
        "overwrites-input",
        f"'{target}' {cause}, and writing in place would lose what was saved there. It is left as "
        "it is. Solve it again, or write to another name.",
    )
