"""A simulation on the lanes that are shown, run in a thread of its own."""

from __future__ import annotations

import dataclasses
import secrets
import threading
from collections.abc import Mapping
from typing import Any

from spdp_cad.errors import InputError
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.model import Plan
from spdp_cad.stages import Progress
from spdp_cad.studio.follower import Explain

_OPTIONS = ("vehicles", "hours", "speed")


class Traffic:
    def __init__(self, plan: Plan, options: Mapping[str, Any], explain: Explain) -> None:
        if not plan.routes or not plan.flows:
            lack = "a flow table" if plan.routes else "lanes"
            raise InputError("bad-option", f"A simulation needs {lack} first.")
        given = {name: options[name] for name in _OPTIONS if options.get(name)}
        asked = dataclasses.replace(plan, settings=plan.settings.replace(**given))
        self.lanes, self.stop = plan, threading.Event()
        self.result: Plan | None = None
        self._edition, self._activity, self._error = secrets.token_hex(4), "Simulating", ""
        threading.Thread(target=self._run, args=(asked, explain), daemon=True).start()

    def state(self) -> dict[str, Any]:
        return {
            "activity": None if self.result or self._error else self._activity,
            "error": self._error,
            "edition": self._edition if self.result else None,
        }

    def view(self, frame: PageFrame) -> dict[str, Any] | None:
        """`run` is what the report's playback takes."""
        from spdp_cad.export.report.simulation import playback
        from spdp_cad.export.simulation_facts import simulation_facts, simulation_headline

        if (plan := self.result) is None or plan.simulation is None:
            return None
        return {
            "headline": simulation_headline(plan),
            "facts": list(simulation_facts(plan)),
            "remarks": [each.message for each in plan.findings if each not in self.lanes.findings],
            "bays": [bay.points for bay in plan.simulation.bays],
            "run": playback(plan, frame),
        }

    def _run(self, plan: Plan, explain: Explain) -> None:
        def progress(step: Progress) -> None:
            self._activity = step.activity

        try:
            from spdp_cad.pipeline.simulate import with_simulation

            self.result = with_simulation(plan, "figures", progress, self.stop)
        except Exception as problem:
            self._error = str(explain(problem))
