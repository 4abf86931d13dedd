"""Where a command's results go: checked before the work, and written after it."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from spdp_cad.cli import terminal
from spdp_cad.cli.failure import ACCIDENTS, EXIT_CODES, as_error, failed_plan
from spdp_cad.cli.options import Options
from spdp_cad.cli.summary import show_notes, show_written
from spdp_cad.errors import Finding, InputError, SpdpError
from spdp_cad.files import same_file
from spdp_cad.model import Plan
from spdp_cad.pipeline.writing import (
    Output,
    check_outputs,
    idle_origin,
    with_companions,
    with_remarks,
    write_outputs,
)

STDOUT = "-"


def file_target(name: str) -> Path:
    """The file that a flag names. `Path` alone would take 'results/' for a file 'results'."""
    if name in ("", STDOUT) or name.endswith(("/", os.sep)):
        raise InputError(
            "unwritable-target", f"Cannot write '{name}': it is no file's name. Name a file."
        )
    return Path(name)


def print_json(plan: Plan) -> None:
    from spdp_cad.export.result_json import json_bytes, result_document

    sys.stdout.write(json_bytes(result_document(plan)).decode("ascii"))


class Results:
    """The files that one run was asked for."""

    def __init__(
        self, source: Path, options: Options, json: str | None, exports: Sequence[str] | None
    ) -> None:
        self.source = source
        self.settings = options.settings()
        self.json_on_stdout = json == STDOUT
        self.outputs = [Output(file_target(name), self.settings) for name in exports or ()]
        if json is not None and not self.json_on_stdout:
            self.outputs.append(Output(file_target(json), self.settings, "json"))
        self.written: list[Path] = []
        self._config = options.config

    def check(self, *, in_place: bool = False) -> None:
        check_outputs(self.outputs, self.source, self.settings, in_place=in_place)
        for output in self.outputs:
            if self._config is not None and same_file(output.target, self._config):
                raise InputError(
                    "overwrites-input",
                    f"'{output.target}' is the settings file. Choose another name.",
                )

    @contextlib.contextmanager
    def reporting_failure(self, so_far: Callable[[], Plan] | None = None) -> Iterator[None]:
        """After an error, write only the reports that can show it."""
        try:
            yield
        except ACCIDENTS as problem:
            error = as_error(problem)
            error.plan = failed_plan(error, so_far() if so_far else Plan(settings=self.settings))
            for output in self.outputs:
                if output.needs == "nothing":
                    # The first error is the one to tell.
                    with contextlib.suppress(SpdpError):
                        write_outputs(error.plan, [output])
            if error is problem:
                raise
            raise error from problem

    def write(self, plan: Plan) -> Plan:
        """Write the files that suit the plan. It comes back with a finding about the others."""
        suiting = [output for output in self.outputs if output.suits(plan)]
        others = [output.target for output in self.outputs if output not in suiting]
        unused = (*idle_origin(self.settings, self.outputs), *self._left_out(plan, others))
        plan = dataclasses.replace(plan, findings=(*plan.findings, *unused))
        plan = with_remarks(plan, suiting)
        write_outputs(plan, suiting)
        self.written = [output.target for output in with_companions(suiting)]
        return plan

    def present(self, plan: Plan, summarise: Callable[[Plan], None]) -> int:
        """Show the result, and give the exit code."""
        if self.json_on_stdout:
            print_json(plan)
        else:
            summarise(plan)
            show_notes(plan.findings)
            show_written(self.written)
        terminal.show_findings(f for f in plan.findings if f.severity != "info")
        return EXIT_CODES[plan.status]

    def _left_out(self, plan: Plan, targets: Sequence[Path]) -> Iterator[Finding]:
        was_solved = plan.drawing is not None and plan.drawing.drawn_path is not None
        for target in targets:
            if was_solved if same_file(target, self.source) else target.exists():
                yield Finding(
                    "stale-output",
                    f"There is no valid path to write, so '{target}' still holds an earlier "
                    "result. Do not take it for this one.",
                )
            else:
                message = f"'{target}' was not written, since there is no valid path."
                yield Finding("nothing-to-write", message, "info")
