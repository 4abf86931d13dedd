"""What a heading or a note says that the numbers are."""

from __future__ import annotations

import itertools
from enum import Enum, auto

from spdp_cad.flow.table import vocabulary as v

_ONE_HOUR = {"1": v.HOUR, "one": v.HOUR, "60": v.MINUTE}
_WEIGHTS = ("kg", "tons", "tonnes", "tonnage", "tonnen", "lb", "lbs")
_LENGTHS = ("half", "quarter")
_BEFORE_PERIOD = ("working", "work", "production", "calendar", "average", "typical", "peak")
# 'Hours per day' and 'updated weekly' are about something else than the table's numbers.
_OTHER_SUBJECTS = v.HOUR | v.PERIOD | {"m", "ft", "km", "updated", "revised", "reviewed"}


class Quantity(Enum):
    TRIPS = auto()
    AMOUNT = auto()
    """Pallets, a quantity or just 'per hour': trips, unless something says otherwise."""
    KEY = auto()
    LOAD_SIZE = auto()
    OTHER = auto()
    """A weight, a distance, a time or a cost."""
    UNKNOWN = auto()


def kind(said: list[str]) -> Quantity:
    """What a column under these words holds."""
    known = set(said)
    if any(first in v.PER and second in v.TRIP for first, second in itertools.pairwise(said)):
        return Quantity.LOAD_SIZE
    if known & (v.EFFORT | v.EMPTY | {"%", "thousands"}):
        return Quantity.OTHER
    if known & v.TIME and said[0] not in v.TRIPS:
        return Quantity.OTHER
    if known & v.TRIPS:
        return Quantity.TRIPS
    if known & (v.GOODS | v.MEASURE):
        return Quantity.OTHER
    if said and (said[-1] in v.KEY or (len(said) > 1 and said[-1] in v.NUMBER)):
        return Quantity.KEY
    if known & v.AMOUNT or is_hourly(said):
        return Quantity.TRIPS if known & v.TRIP else Quantity.AMOUNT
    return Quantity.UNKNOWN


def is_hourly(said: list[str], *, loosely: bool = False) -> bool | None:
    """Whether the words speak of an hour or of another period. None if of neither.

    A title may mention a shift in passing. A column's heading does not, and is read `loosely`.
    """
    stated = {_period(said, at) for at in range(len(said))} - {None}
    if stated or not loosely:
        return True in stated if stated else None
    for before, word in itertools.pairwise(["", *said]):
        if word in v.HOUR:
            return not before[:1].isdigit() or before == "1" or v.is_year(before)
    # 'Min trips' are the fewest.
    return False if v.PERIOD.intersection(said[said[:1] == ["min"] :]) or "pa" in said else None


def names_another_measure(said: list[str]) -> bool:
    """Whether a title says 'Distances', 'Tonnes' or 'in kg', and not just 'at most 500 kg'."""
    if v.TRIPS.intersection(said):
        return False
    return any(
        (word in v.EFFORT and after not in ("centre", "center"))
        or (word in v.GOODS | v.MEASURE and before in ("in", "en"))
        or (word in _WEIGHTS and not before[:1].isdigit())
        or (word in v.GOODS and not before[:1].isdigit() and (after in v.PER or said == [word]))
        or (before == "travel" and word in ("time", "times"))
        for before, word, after in zip(["", *said], said, [*said[1:], ""], strict=False)
    )


def _period(said: list[str], at: int) -> bool | None:
    """Whether the rate that starts at this word is hourly."""
    word, before = said[at], said[at - 1] if at else ""
    rest = [each for each in said[at + 1 : at + 5] if each not in _BEFORE_PERIOD]
    first, second, *_ = *rest, "", ""
    if word in v.HOURLY or (word, first) == ("p", "h"):
        return True
    if before in _OTHER_SUBJECTS or (before, word, first) == ("n", "/", "a"):
        return None
    if word in v.PERIODIC or (word == "p" and first in ("a", "d")):
        return False
    counted = first[:1].isdigit() or first in (*_LENGTHS, "one")
    if counted and second in v.HOUR | v.PERIOD and (word in v.PER or word == "in"):
        return second in _ONE_HOUR.get(first, ())
    if word in v.PER and first in v.HOUR:
        return True
    short = word in ("/", "per", "par") and first in v.SHORT_PERIOD and not second.isalpha()
    return False if short or (word in v.PER and first in v.PERIOD) else None
