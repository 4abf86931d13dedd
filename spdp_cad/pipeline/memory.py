"""What the slow stages gave lately, for a caller that runs one drawing again and again."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any, TypeVar

from spdp_cad.errors import Finding
from spdp_cad.settings import OPTIONS, Settings

Value = TypeVar("Value")

_KEPT = 3
"""Results of each stage: enough to try something, and go back."""
_LATER_GROUPS = ("Vehicle", "Search", "Stations, flow and fleet")
_LATER_OPTIONS = ("edits", "shape", "partial", "stops", "skip", "start", "end", "reach")


class Memory:
    """A stage is run again unless its key equals an earlier one. One memory serves one drawing."""

    def __init__(self) -> None:
        self._kept: dict[str, deque[tuple[object, Any, list[Finding]]]] = defaultdict(
            lambda: deque(maxlen=_KEPT)
        )

    def recall(
        self, stage: str, key: object, run: Callable[[], Value], findings: list[Finding]
    ) -> Value:
        """What `run` adds to `findings` is remembered with its value, and added again."""
        for known, value, found in self._kept[stage]:
            if known == key:
                findings.extend(found)
                return value  # type: ignore[no-any-return]
        before = len(findings)
        value = run()
        self._kept[stage].appendleft((key, value, findings[before:]))
        return value


def understanding(settings: Settings, *kinds: str) -> object:
    """All that the floor and its departments depend on, with the edits of these kinds."""
    options = {
        name: getattr(settings, name)
        for name, option in OPTIONS.items()
        if option.group not in _LATER_GROUPS and name not in _LATER_OPTIONS
    }
    edits = [edit for edit in settings.edit_list if edit.do in kinds]
    return options, settings.plugin_options, edits
