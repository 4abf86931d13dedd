"""Edits in words, and the findings about those that do not fit the drawing."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

from spdp_cad.errors import Finding
from spdp_cad.settings.edit import Edit
from spdp_cad.text import listing, place

Report = Callable[[Finding], None]

_WORDS = {
    "layer": "Layer '{layer}': {role}",
    "block": "Every block '{block}': {role}",
    "entity": "Entity on '{layer}' at {at}: {role}",
    "plan": "Pick the plan from {at}",
    "scale": "Scale: {length} from {at}",
    "wall": "Add a wall from {at}",
    "door": "Add a door at {at}",
    "close-door": "Close the door at {at}",
    "department": "Draw the department '{name}'",
    "split": "Split along the line from {at}",
    "merge": "Merge {whom}",
    "rename": "Rename {whom} to '{name}'",
    "skip": "Skip {whom}",
    "remove": "Remove {whom}",
    "remove-all": "Remove all departments",
    "keep-out": "Keep out at {at}",
    "stop": "Stop '{name}' at {at}",
    "require": "Require a lane from {at}",
    "forbid": "Forbid lanes across the line from {at}",
    "one-way": "One way from {at}",
}


class MisfitError(Exception):
    """Says why an edit does not fit."""


def described(edit: Edit) -> str:
    at = place(edit.points[0]) if edit.points else ""
    return _WORDS[edit.do].format(**vars(edit), at=at, whom=listing(edit.departments))


def is_about(finding: Finding, edit: Edit) -> bool:
    return finding.code == "edit-unfit" and finding.message.startswith(_opening(edit))


@contextlib.contextmanager
def fitting(edit: Edit, report: Report) -> Iterator[None]:
    """An edit that does not fit is reported and passed over. It may fit the next revision."""
    try:
        yield
    except MisfitError as cause:
        message = f"{_opening(edit)}{cause}. Make it anew in the studio, or delete it."
        at = edit.points[0] if edit.points else None
        report(Finding("edit-unfit", message, location=at, layer=edit.layer, handle=edit.handle))


def _opening(edit: Edit) -> str:
    return f'The edit "{described(edit)}" is not applied: '
