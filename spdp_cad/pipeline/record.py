"""What a run has found so far, kept so that an error can still show how far it got."""

from __future__ import annotations

import contextlib
import dataclasses
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from spdp_cad import plugins
from spdp_cad.errors import Finding, SpdpError
from spdp_cad.model import Plan
from spdp_cad.pipeline.contracts import breach, checked_finding
from spdp_cad.pipeline.memory import Memory
from spdp_cad.settings import Settings
from spdp_cad.stages import Context, Progress

Value = TypeVar("Value")


class RunRecord:
    def __init__(
        self,
        settings: Settings,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
        memory: Memory | None = None,
    ) -> None:
        self.settings = settings
        self._memory = memory
        self._plan = Plan(settings=settings)
        self._findings: list[Finding] = []
        self._seconds: dict[str, float] = {"load": 0.0}
        self._context = Context(
            settings,
            lambda finding: self.report([finding]),
            progress or Context.progress,
            stop=stop or threading.Event(),
        )

    @property
    def plan(self) -> Plan:
        findings = tuple(dict.fromkeys(self._findings))
        return dataclasses.replace(self._plan, findings=findings, seconds=dict(self._seconds))

    @property
    def context(self) -> Context:
        return dataclasses.replace(self._context, floor=self._plan.floor)

    def adopt(self, plan: Plan) -> None:
        """Go on from this plan, under this run's settings."""
        self._plan = dataclasses.replace(plan, settings=self.settings)
        self.report(plan.findings)
        self._seconds.update(plan.seconds)

    def settle(self, settings: Settings) -> None:
        """Go on under the settings that the user's edits have made of these."""
        self.settings = settings
        self._context = dataclasses.replace(self._context, settings=settings)
        self.update(settings=settings)

    def recall(self, stage: str, key: object, run: Callable[[], Value]) -> Value:
        """What `run` gives. It is spared if the memory knows the stage under this key."""
        return self._memory.recall(stage, key, run, self._findings) if self._memory else run()

    def update(self, **changes: Any) -> None:
        self._plan = dataclasses.replace(self._plan, **changes)

    def report(self, findings: Iterable[Finding]) -> None:
        self._findings.extend(map(checked_finding, findings))

    def withdraw(self, code: str) -> None:
        """For a doubt that a later stage has settled."""
        self._findings[:] = (each for each in self._findings if each.code != code)

    def call(
        self, plugin: plugins.Plugin, method: str, *arguments: object, returns: type[Value]
    ) -> Value:
        started = time.perf_counter()
        instance = plugin.create(self.settings)
        self._seconds["load"] += time.perf_counter() - started
        with plugin.blamed():
            value = getattr(instance, method)(*arguments)
        if not isinstance(value, returns):
            raise breach(plugin, f"returned {type(value).__name__}, not a {returns.__name__}")
        return value

    @contextlib.contextmanager
    def stage(self, name: str, activity: str) -> Iterator[None]:
        """Time a stage, less the imports inside it, and hand the plan so far to its errors."""
        self._context.progress(Progress(activity))
        started, loading = time.perf_counter(), self._seconds["load"]
        try:
            yield
        except SpdpError as error:
            plan = self.plan
            error.plan = dataclasses.replace(
                plan, status="error", routes=(), findings=(*plan.findings, error.finding)
            )
            raise
        elapsed = time.perf_counter() - started - (self._seconds["load"] - loading)
        self._seconds[name] = self._seconds.get(name, 0.0) + elapsed
