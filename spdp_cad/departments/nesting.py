"""Shapes inside shapes: a frame around departments, or a department around machines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import Labels, foremost, is_label_box, rank
from spdp_cad.departments.shapes import Drops, FoundShape, polygons_of, room_side
from spdp_cad.departments.texts import is_title_text
from spdp_cad.geometry.polygons import clusters, overlaps, widths

FRAME = "a frame or the outline of a building"
CONTENT = "furniture or a machine in a department"
LABEL_BOX = "the box around a label"


class Nesting:
    """The forest in which each shape's parent is the smallest shape around it."""

    def __init__(self, shapes: Sequence[FoundShape], labels: Labels) -> None:
        self._shapes = shapes
        self._polygons = polygons_of(shapes)
        self._areas = areas = shapely.area(self._polygons)
        large, small, share = overlaps(self._polygons)
        twin = (share >= tuning.SAME) & (areas[small] >= tuning.SAME * areas[large])
        self._reasons = dict.fromkeys(np.maximum(large, small)[twin].tolist(), "a duplicate")
        kept = np.setdiff1d(np.arange(len(shapes)), list(self._reasons))
        nested = (share >= tuning.INSIDE) & np.isin(large, kept) & np.isin(small, kept)
        order = np.flatnonzero(nested)[np.argsort(-areas[large[nested]], kind="stable")]
        parents = dict(zip(small[order].tolist(), large[order].tolist(), strict=True))
        self._tops = [index for index in kept.tolist() if index not in parents]
        self._children = defaultdict(list)
        for child, parent in parents.items():
            self._children[parent].append(child)
        self._own = dict(zip(kept.tolist(), labels.within(self._polygons[kept]), strict=True))
        self._title = {index: foremost(own) for index, own in self._own.items()}
        for parent in list(self._children):
            self._unbox(parent)

    def drops(self) -> Drops:
        """Frames are taken off from the outside in. What is left holds tenants, or furniture."""
        tops = self._tops
        while frames := {top for top in tops if self._is_frame(top, tops)}:
            self._reasons |= dict.fromkeys(frames, FRAME)
            tops = [x for top in tops for x in (self._children[top] if top in frames else [top])]
        side = room_side(self._polygons[tops])
        hosts = list(tops)
        while hosts:
            for child in self._children[host := hosts.pop()]:
                if host in self._reasons or not self._is_tenant(host, child, side):
                    self._reasons[child] = CONTENT
                hosts.append(child)
        return {self._shapes[index]: reason for index, reason in sorted(self._reasons.items())}

    def _unbox(self, host: int) -> None:
        """The one text that stands out in a shape is its title, though a box be drawn round it."""
        titles = {x: title for x in (host, *self._children[host]) if (title := self._title[x])}
        title = foremost(list(titles.values()))
        if title is None or title is self._title[host]:
            return
        peers = [x for x, other in titles.items() if other.height >= tuning.AS_TALL * title.height]
        box = next(x for x in peers if titles[x] is title)
        outline, around = self._polygons[[box, host]]
        if len(peers) == 1 and is_label_box(outline, title) and outline.area < around.area / 2:
            self._reasons[box], self._title[host] = LABEL_BOX, title
            self._children[host].remove(box)
            self._children[host] += self._children.pop(box, [])

    def _is_frame(self, shape: int, tops: list[int]) -> bool:
        children, area = self._children[shape], self._areas[shape]
        if not children:
            return False
        inner = self._areas[children]
        cover, largest = inner.sum() / area, children[inner.argmax()]
        if self._shapes[shape].entered:
            # The corridor round a block of rooms, which are not to be served with it.
            bar = tuning.COVERED if self._title[shape] else tuning.COVERED / 2
            return len(children) > 1 and cover > bar
        if cover > tuning.FILLED:
            return True
        title = self._title[shape]
        titled = title is not None and not is_title_text(title.text)
        named = inner[[self._is_named_like(shape, x) for x in children]].sum() > inner.sum() / 2
        peers = np.count_nonzero(self._areas[tops] > tuning.FITTING**2 * area) - 1
        if peers > tuning.FEW and area < self._areas[tops].sum() / 2:
            return len(children) > 1 and named and not titled and cover > tuning.COVERED / 2
        if self._is_frame(largest, [largest]) and (not titled or not peers):
            return self._is_plan(self._children[largest]) or not peers
        if len(children) < 2:
            return False
        if not peers:
            # But a lone hall may have a few offices in it.
            hall = titled and len(children) <= tuning.FEW and cover < tuning.COVERED / 2
            return not hall or self._adjoin(children)
        return (named or not titled) and (cover > tuning.COVERED or self._is_plan(children))

    def _adjoin(self, shapes: list[int]) -> bool:
        """Whether most of them lie together."""
        polygons = self._polygons[shapes]
        groups = clusters(polygons, tuning.AISLE * room_side(polygons))
        areas = self._areas[shapes]
        return bool(sum(areas[x].sum() for x in groups if len(x) > 1) > areas.sum() / 2)

    def _is_plan(self, shapes: list[int]) -> bool:
        """Rooms lie together and differ. Racks are alike, and machines stand apart."""
        width = widths(self._polygons[shapes])
        alike = np.isclose(width, np.median(width), rtol=tuning.SLIP).mean() > tuning.MOST
        return len(shapes) > tuning.FEW and not alike and self._adjoin(shapes)

    def _is_named_like(self, host: int, child: int) -> bool:
        ours, theirs = self._title[host], self._title[child]
        if ours is None or theirs is None:
            return theirs is not None
        # A letter names a booth, where a code with digits is more often a machine's tag.
        worded = rank(theirs) >= rank(ours) or theirs.text.isalpha()
        return worded and theirs.height >= ours.height / 2

    def _is_tenant(self, host: int, child: int, side: float) -> bool:
        if self._shapes[child].entered or self._shapes[child].zone:
            return True
        ours, theirs = self._title[host], self._title[child]
        large = self._areas[child] > tuning.BOOTH**2 * min(side**2, self._areas[host])
        if theirs is None:
            lone = len(self._children[host]) < tuning.FEW and self._shapes[child].drawn
            return bool(lone and large) and (ours is None or self._areas[child] > side**2 / 4)
        if ours is None:
            # The host's own name may have landed in it.
            return bool(large) or len(self._own[child]) > 1
        as_tall = theirs.height >= tuning.AS_TALL * ours.height
        roomy = widths(self._polygons[child]) > tuning.FITTING * side / 2
        alike = theirs.layer == ours.layer or theirs.layer == self._shapes[child].layer
        return alike and self._is_named_like(host, child) and bool(as_tall or roomy)
