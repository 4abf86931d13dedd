"""Solving one job inside a worker process, as `solve` would."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import time
from collections.abc import Callable
from pathlib import Path

from spdp_cad.batch.job import DrawingJob, JobOutcome, Row, failure
from spdp_cad.batch.names import output_name
from spdp_cad.batch.packing import used_plugins, versions
from spdp_cad.errors import Finding, InputError, SpdpError
from spdp_cad.export.index import thumbnail
from spdp_cad.model import Plan
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.writing import Output, with_remarks
from spdp_cad.stages import Progress

# Installing something cures these, and changes no fingerprint.
_CURABLE = ("missing-extra", "unknown-backend")


def attempt(job: DrawingJob, folder: Path, progress: Callable[[Progress], None]) -> JobOutcome:
    """Lay the job's files out in an empty folder, and solve there."""
    if mismatch := _mismatch(job):
        return failure(mismatch)
    try:
        for name, content in job.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        return failure(no_scratch(error))
    # With relative paths no output and no message knows of the temporary folder.
    with contextlib.chdir(folder):
        return _solve(job, progress)


def no_scratch(error: OSError) -> Finding:
    message = (
        f"The worker cannot write to its temporary folder: {error.strerror}. "
        "Make room there, or choose another with TMPDIR."
    )
    return Finding("worker-failed", message, "error")


def _mismatch(job: DrawingJob) -> Finding | None:
    try:
        installed = versions(job.drawing, job.settings, job.endings)
    except SpdpError as error:
        cause = f"The worker lacks a plugin. {error}"
    else:
        if installed == job.versions:
            return None
        cause = f"The worker has {_listed(installed)}, and the batch {_listed(dict(job.versions))}."
    return Finding("version-mismatch", f"{cause} Install the same packages on both.", "error")


def _listed(packages: dict[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in packages.items())


def _solve(job: DrawingJob, progress: Callable[[Progress], None]) -> JobOutcome:
    # The other cores have drawings of their own.
    run = Run(job.settings.replace(threads=job.settings.threads or 1), progress)
    drawing = Path(job.drawing)
    outputs: dict[str, Output] = {}
    started = time.perf_counter()
    try:
        progress(Progress("Loading"))
        for ending in job.endings:
            name = output_name(job.stem or drawing.stem, ending)
            outputs[ending] = Output(Path(name), job.settings, ending)
        for plugin in used_plugins(job.drawing, job.settings):
            plugin.load()
        started = time.perf_counter()
        plan = run.inspect(drawing)
        for output in outputs.values():
            output.check_units(plan)
        plan = _as_the_user_knows_it(with_remarks(run.solve(), list(outputs.values())), job)
        progress(Progress("Writing"))
        contents = {end: out.render(plan) for end, out in outputs.items() if out.suits(plan)}
        final = plan.status != "stopped"
    except Exception as error:
        plan = _as_the_user_knows_it(_failed(run.plan, error), job)
        contents = _explanations(plan, outputs)
        final = isinstance(error, InputError) and error.finding.code not in _CURABLE
    picture = thumbnail(plan)
    seconds = time.perf_counter() - started - plan.seconds.get("load", 0.0)
    return JobOutcome(_row(plan, max(seconds, 0.0)), final, contents, picture)


def _failed(plan: Plan, error: Exception) -> Plan:
    if isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError):
        message = "The worker ran out of memory. Lower --jobs or --memory-limit."
        finding = Finding("worker-out-of-memory", message, "error")
    elif isinstance(error, SpdpError):
        finding = error.finding
    else:
        message = f"spdp-cad failed: {type(error).__name__}: {error}. Please report this."
        finding = Finding("internal-error", message, "error")
    findings = (*plan.findings, finding)
    return dataclasses.replace(plan, status="error", routes=(), findings=findings)


def _explanations(plan: Plan, outputs: dict[str, Output]) -> dict[str, bytes]:
    """The formats that can show a failure. The first failure is the one to tell of."""
    contents = {}
    for ending, output in outputs.items():
        with contextlib.suppress(SpdpError):
            contents[ending] = output.render(plan)
    return contents


def _as_the_user_knows_it(plan: Plan, job: DrawingJob) -> Plan:
    folder = str(Path.cwd())

    def reworded(finding: Finding) -> Finding:
        message = finding.message.replace(folder + os.sep, "").replace(folder, ".")
        return dataclasses.replace(finding, message=message.replace(job.drawing, job.name))

    findings = (*job.findings, *map(reworded, plan.findings))
    settings = plan.settings.replace(threads=job.settings.threads)
    return dataclasses.replace(plan, settings=settings, findings=findings)


def _row(plan: Plan, seconds: float) -> Row:
    assert plan.status is not None
    solved = bool(plan.routes)
    return Row(
        status=plan.status,
        departments=len(plan.departments) if plan.layout else None,
        length=plan.length,
        lower_bound=float(plan.lower_bound) if solved and plan.lower_bound is not None else None,
        gap=None if plan.gap is None else float(plan.gap),
        units=plan.units,
        seconds=round(seconds, 3),
        findings=tuple(Finding(f.code, f.message, f.severity) for f in plan.findings),
    )
