"""The rules of thumb, by the names under which they are called, and what each gives when off."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Off:
    result: Callable = lambda result, *args: None
    """What it gives instead, from its true result and its arguments."""
    state: Callable = lambda *args: None
    """What it changes, if it gives nothing."""
    runs: bool = True


def _nothing(result, *args):
    if isinstance(result, np.ndarray):
        return result & False if result.dtype == bool else result[:0]
    return type(result)()


FINDS_NOTHING = Off(_nothing)
CHANGES_NOTHING = Off(lambda result, first, *args: first)
DROPS_NOTHING = Off(lambda verdicts, *args: [each for each in verdicts if not len(each[0])])
WEIGHS_NOTHING = Off(lambda factor, *args: (1.0, factor[1]))
MARKS_NOTHING = Off(state=lambda work, *args: work.kind, runs=False)
MOVES_NO_LABEL = Off(state=lambda *args: args[-1], runs=False)

_FLOOR = {
    "names.by_block": MARKS_NOTHING,
    "names.levellers_among_doors": MARKS_NOTHING,
    "names.by_linetype": MARKS_NOTHING,
    "things.mark_blocks": MARKS_NOTHING,
    "things.mark_things": MARKS_NOTHING,
    "things.columns_in_walls": FINDS_NOTHING,
    "annotation._axes_with_bubbles": FINDS_NOTHING,
    "annotation._bare_axes": FINDS_NOTHING,
    "annotation._dimensions": FINDS_NOTHING,
    "annotation._markup": FINDS_NOTHING,
    "patterns.mark_hatches": MARKS_NOTHING,
    "patterns.mark_series": MARKS_NOTHING,
    "patterns._is_odd_one": FINDS_NOTHING,
    "survey.mark_zones": MARKS_NOTHING,
    "zones._is_shell": FINDS_NOTHING,
    "panels._closes_gap": FINDS_NOTHING,
    "gaps._in_a_row": FINDS_NOTHING,
    "doubts._is_sealed": FINDS_NOTHING,
    "doubts._surrounds": FINDS_NOTHING,
    "doubts._is_sheet": FINDS_NOTHING,
    "doubts.stands_in_the_open": FINDS_NOTHING,
    "survey.mark_view_frames": MARKS_NOTHING,
    "building.inlets": FINDS_NOTHING,
}
_DEPARTMENTS = {
    "sheet.is_markup": FINDS_NOTHING,
    "candidates.is_miniature": FINDS_NOTHING,
    "boundaries.is_miniature": FINDS_NOTHING,
    "drawn.Drawn._loosely_drawn": FINDS_NOTHING,
    "drawn.Drawn.with_partners": Off(lambda result, self, seed, layers: seed),
    "rooms._without_columns": CHANGES_NOTHING,
    "rooms._undrawn": FINDS_NOTHING,
    "rooms._are_voids": FINDS_NOTHING,
    "rooms._are_stalls": FINDS_NOTHING,
    "rooms._are_courtyards": FINDS_NOTHING,
    "rooms._are_terraces": FINDS_NOTHING,
    "rooms.annexed": CHANGES_NOTHING,
    "rooms.welded": CHANGES_NOTHING,
    "rooms.apart": CHANGES_NOTHING,
    "rooms.with_alcoves": CHANGES_NOTHING,
    "zones._named_alike": FINDS_NOTHING,
    "sifting._annotation": FINDS_NOTHING,
    "sifting._round_buildings": FINDS_NOTHING,
    "sifting._margin": DROPS_NOTHING,
    "sifting._fittings": DROPS_NOTHING,
    "sifting._aisles": DROPS_NOTHING,
    "sifting._swatches": FINDS_NOTHING,
    "sifting._are_specks": FINDS_NOTHING,
    "nesting.is_label_box": FINDS_NOTHING,
    "nesting.Nesting._is_plan": FINDS_NOTHING,
    "nesting.Nesting._is_tenant": FINDS_NOTHING,
    "scoring._is_grid": FINDS_NOTHING,
    "scoring._redraws": FINDS_NOTHING,
    "scoring._adds_to": FINDS_NOTHING,
    "scoring.is_title_text": FINDS_NOTHING,
    "scoring._layer_names": WEIGHS_NOTHING,
    "names.follow_leaders": MOVES_NO_LABEL,
    "names._return_to_hosts": MOVES_NO_LABEL,
    "names.names_a_machine": FINDS_NOTHING,
    "names.wall_tags": FINDS_NOTHING,
    "names.on_machines": FINDS_NOTHING,
    "names._losing_fonts": FINDS_NOTHING,
    "names._says_room": FINDS_NOTHING,
    "names._joined": CHANGES_NOTHING,
}
RULES = {f"floor.{name}": off for name, off in _FLOOR.items()} | {
    f"departments.{name}": off for name, off in _DEPARTMENTS.items()
}
