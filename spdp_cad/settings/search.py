"""Options that steer the search."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    solver: str = option(
        "auto", parsers.text, "NAME", "auto, sweep, milp, paper, or a plugin's name."
    )
    time_limit: float = option(
        60.0, parsers.positive_seconds, "SECONDS", "Stop then, with the best path so far."
    )
    gap: float = option(
        0.0, parsers.share, "SHARE", "Stop once the path is this close to the bound, such as 2%."
    )
    memory_limit: int = option(
        2 * 10**9, parsers.memory, "SIZE", "Narrow the search to stay under this, such as 500MB."
    )
    threads: int | None = option(
        None, parsers.whole(1, 256), "N", "Cores for one search. By default up to two."
    )
    milp_backend: str = option(
        "HiGHS", parsers.text, "NAME", "The PuLP solver behind milp and paper."
    )
    analyser: tuple[str, ...] = option(
        (), parsers.texts, "NAME", "An analyser plugin to run after the built-in ones. Repeatable."
    )
