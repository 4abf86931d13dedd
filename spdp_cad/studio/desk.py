"""All that one studio holds: the edits, the run that follows them, and what the page is told."""

from __future__ import annotations

import dataclasses
import io
import itertools
import os
import secrets
import shlex
import subprocess
import threading
import typing
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad.edits.misfits import described, is_about
from spdp_cad.errors import InputError
from spdp_cad.lanes.vehicles import PRESETS
from spdp_cad.model import Plan
from spdp_cad.pipeline.writing import Output, with_companions, with_remarks
from spdp_cad.settings import Settings, Shape
from spdp_cad.settings.rules import with_route_defaults
from spdp_cad.studio.follower import Explain, Follower, StudioRun
from spdp_cad.studio.store import UPLOADS, Store
from spdp_cad.studio.traffic import Traffic


class Editions:
    """Names the successive values of one thing, so that a page fetches each only once."""

    def __init__(self) -> None:
        self._run, self._numbers = secrets.token_hex(4), itertools.count()
        self._lock, self._name = threading.Lock(), ""
        self._value: object = None
        self._variant: object = None

    def name(self, value: object, variant: object = None) -> str | None:
        if value is None:
            return None
        with self._lock:
            if value is not self._value or variant != self._variant:
                self._value, self._variant = value, variant
                self._name = f"{self._run}-{next(self._numbers)}"
            return self._name


class Desk:
    def __init__(self, drawing: Path, edits: Path, explain: Explain, mask: str | None) -> None:
        self.drawing, self.explain = drawing, explain
        # Not among the edits, which travel with a drawing: a mask's header may name any file.
        self._given = {"keep_out_mask": mask}
        self.store = Store(edits, drawing)
        self.follower = Follower(drawing.absolute(), explain)
        self._lock = threading.Lock()
        self._editions = {part: Editions() for part in ("drawing", "floor", "scene")}
        self.traffic: Traffic | None = None
        self.follow()

    def follow(self, *, again: bool = False) -> StudioRun:
        """Catch up with the edits file and the drawing, whoever has changed them."""
        with self._lock:
            file, path = self.store.refresh(), self.store.path
            options = with_route_defaults(file.options_beside(path), {})
            settings = plugins.make_settings(options | self._given)
            if path.exists():
                settings = settings.replace(edits=str(path), edit_list=file.edits)
            job = self.follower.follow(settings, again=again)
            if self.traffic and self.traffic.lanes is not job.result:
                self._drop_traffic()
            return job

    def simulate(self, options: Mapping[str, Any]) -> None:
        traffic = Traffic(self.result(), options, self.explain)
        self._drop_traffic()
        self.traffic = traffic

    def cancel(self) -> None:
        self.follower.cancel()
        self._drop_traffic()

    def editions(self, plan: Plan) -> dict[str, str | None]:
        return {
            "drawing": self._editions["drawing"].name(plan.drawing and plan.drawing.curves),
            "floor": self._editions["floor"].name(plan.floor, plan.vehicle),
            "scene": self._editions["scene"].name(plan),
        }

    def state(self) -> dict[str, Any]:
        trouble = None
        try:
            self.follow()
        except InputError as error:
            trouble = str(error)
        job, file, traffic = self.follower.job, self.store.file, self.traffic
        assert job is not None
        result = job.result
        plan = result or self.follower.shown
        misfits = [each for each in plan.findings if each.code == "edit-unfit"]
        return {
            "name": self.drawing.name,
            "file": self.store.path.name,
            "command": self._command(job.settings),
            "trouble": trouble,
            "phase": "done" if result else "cancelled" if job.stop.is_set() else "busy",
            "activity": job.progress.activity,
            "editions": self.editions(plan),
            "traffic": traffic and traffic.state(),
            "options": file.options,
            "edits": [
                {
                    "edit": edit.plain(),
                    "text": described(edit),
                    "unfit": any(is_about(each, edit) for each in misfits),
                }
                for edit in file.edits
            ],
            "canUndo": self.store.can_undo,
            "canRedo": self.store.can_redo,
        }

    def result(self) -> Plan:
        if (plan := self.follow().result) is None:
            raise InputError("nothing-to-write", "The lanes are not ready yet. Wait for them.")
        return plan

    def export(self, ending: str) -> tuple[str, bytes]:
        """The file's name and its content."""
        plan = self.result()
        name = f"{self.drawing.stem}.{'path.' * (ending == 'dxf')}{ending}"
        output = Output(Path(name), plan.settings, ending)
        if not output.companions:
            return name, output.render(with_remarks(plan, [output]))
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for each in with_companions([output]):
                archive.writestr(each.target.name, each.render(plan))
        return f"{name}.zip", packed.getvalue()

    def _drop_traffic(self) -> None:
        traffic, self.traffic = self.traffic, None
        if traffic:
            traffic.stop.set()

    def _command(self, settings: Settings) -> str:
        words = ["spdp-cad", "route", str(self.drawing)]
        words += ["--keep-out-mask", settings.keep_out_mask] if settings.keep_out_mask else []
        words += ["--edits", settings.edits] if settings.edits else []
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def choices() -> dict[str, Any]:
    """What the page offers, as this installation has it."""
    return {
        "vehicles": list(map(dataclasses.asdict, PRESETS.values())),
        "shapes": typing.get_args(Shape),
        "exports": plugins.names("writer"),
        "uploads": UPLOADS,
    }
