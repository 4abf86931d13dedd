"""Trying the readings that could win, and no others."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import shapely

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.candidate import read
from spdp_cad.layout.extract.corroboration import discount_frames, prefer_drawn
from spdp_cad.layout.extract.gauge import gauge
from spdp_cad.layout.extract.mixing import Mixer
from spdp_cad.layout.extract.rings import is_outline
from spdp_cad.layout.extract.scoring import Rated, ceiling, hint, plurality, rate
from spdp_cad.layout.extract.shapes import FROM_LINES, Way, as_array, hull
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.vocabulary import layer_role

_MOST_MIXES = 8
_MOST_LINE_LAYERS = 6
_CHEAP = 2000
"""So few points are read even with no hope of winning, for `inspect` to list."""
_EFFORT = 50_000
"""Points of linework to spend on guesses, beyond the first."""
_PATIENCE = 2
_WORTH_A_LAYER = 1.06
_FILLED = 0.42
"""Departments cover more of a building than this, and machines less."""
_SPARSE = 0.2


class Search:
    """Ranks the readings of a sheet that use the given ways of drawing."""

    def __init__(self, sheet: Sheet, ways: Collection[Way]) -> None:
        self._sheet = sheet
        self._ways = ways
        self._rated: dict[tuple[Way, frozenset[str]], Rated | None] = {}
        self._effort = 0

    def ranking(self) -> list[Rated]:
        """Best first."""
        sheet = self._sheet
        if not sheet.curves:
            return []
        if sheet.given_layers:
            self._try_shapes(sheet.given_layers)
            self._try_lines(sheet.given_layers | sheet.given_walls)
            return self._ranked()
        if {"outlines", "hatches"} & set(self._ways):
            # Walls that the user names are departments only where nothing else is.
            free = set(sheet.layers) - sheet.given_walls or set(sheet.layers)
            for layers, area in itertools.islice(Mixer(sheet, free).mixes(), _MOST_MIXES):
                hopeful = ceiling(sheet, "outlines", layers, area) > 0.5 * self._best
                if hopeful or sheet.count[sheet.on(layers)].sum() <= _CHEAP:
                    self._try_shapes(layers)
            self._revise(discount_frames(self._ranked()))
        if sheet.given_walls:
            self._try_lines(sheet.given_walls)
        elif {"faces", "walls"} & set(self._ways):
            self._guess_lines()
            self._revise(
                x for x in discount_frames(self._ranked()) if x.candidate.way in FROM_LINES
            )
        self._revise(prefer_drawn(sheet, self._ranked()))
        return self._ranked()

    def _ranked(self) -> list[Rated]:
        return sorted(filter(None, self._rated.values()), key=lambda rated: -rated.score)

    @property
    def _best(self) -> float:
        return max((rated.score for rated in self._rated.values() if rated), default=0.0)

    def _revise(self, revised: Iterable[Rated]) -> None:
        for rated in revised:
            self._rated[rated.candidate.way, frozenset(rated.candidate.layers)] = rated

    def _try(self, way: Way, layers: Collection[str]) -> Rated | None:
        key = way, frozenset(layers)
        if way in self._ways and key not in self._rated:
            candidate = read(self._sheet, way, layers)
            self._rated[key] = rate(self._sheet, candidate) if candidate else None
        return self._rated.get(key)

    def _try_shapes(self, layers: Collection[str]) -> None:
        plain = [self._try(way, layers) for way in ("outlines", "hatches")]
        for rated in filter(None, plain if not self._sheet.given_layers else ()):
            used = {shape.layer or "" for plan in rated.candidate.plans for shape in plan}
            if used < set(layers) and self._try(rated.candidate.way, used):
                self._rated[rated.candidate.way, frozenset(layers)] = None
        if not self._may_be_mixed(layers, plain) or not (mixed := self._try("mixed", layers)):
            return
        count = sum(map(len, mixed.candidate.plans))
        for rated in filter(None, plain):
            if sum(map(len, rated.candidate.plans)) >= count:
                self._rated["mixed", frozenset(layers)] = None
            elif mixed.score > 0.97 * rated.score and self._rated["mixed", frozenset(layers)]:
                # Even the smallest department counts, though it adds next to nothing to the score.
                lifted = replace(mixed, score=max(mixed.score, 1.001 * rated.score))
                self._rated["mixed", frozenset(layers)] = mixed = lifted

    def _may_be_mixed(self, layers: Collection[str], plain: list[Rated | None]) -> bool:
        """Loose lines add a few departments to shapes that are some already, and not to symbols."""
        sheet = self._sheet
        if sheet.given_layers or sheet.count[sheet.on(layers)].sum() <= _CHEAP:
            return True
        return hint(sheet, "mixed", layers) >= 0.9 and any(
            rated.cover > _SPARSE for rated in plain if rated
        )

    def _is_explained(self, layers: Collection[str], loose: bool, extent: float) -> bool:
        """Whether the best reading so far leaves nothing to find on these layers.

        That is so where its departments fill the plan that their lines span.
        """
        best = next(iter(self._ranked()), None)
        if best is None:
            return False
        candidate = best.candidate
        hinted = hint(self._sheet, candidate.way, candidate.layers)
        if hinted < 0.9 or candidate.found.grid:
            return False
        polygons = as_array([shape.polygon for plan in candidate.plans for shape in plan])
        areas = shapely.area(polygons)
        if candidate.way in FROM_LINES:
            part = hinted > 1 and set(layers) < set(candidate.layers) and len(layers) == 1
            unlikely = part or hint(self._sheet, "walls", layers) < 0.85 * hinted
            return unlikely and plurality(areas) > 0.5 and bool(areas.sum() > 0.25 * extent)
        if set(layers) <= set(candidate.layers):
            if loose and plurality(areas) < 0.85:
                return False  # Loose lines may divide the few outlines.
            if hinted > 1 and not loose:
                return True
        pieces = self._sheet.segments(self._sheet.linework(layers))
        floor = hull(seg.lines(pieces)).area
        return plurality(areas) * hinted**2 > 0.65 and bool(
            areas.sum() * hinted**2 > _FILLED * floor
        )

    def _try_lines(self, layers: Collection[str]) -> float:
        """The better score of the two ways to read linework."""
        sheet = self._sheet
        curves = sheet.linework(layers)
        if not len(curves):
            return 0.0
        ways = [way for way in FROM_LINES if way in self._ways]
        if len(ways) == 2:
            bounds = sheet.bounds[curves]
            area = float(np.prod(bounds[:, 2:].max(axis=0) - bounds[:, :2].min(axis=0)))
            if ceiling(sheet, "faces", layers, area) < 0.9 * self._best:
                return 0.0
            is_loose = ~is_outline(sheet, curves) & ~sheet.hatched[curves]
            loose = sheet.size[curves[is_loose]].sum() > 0.15 * sheet.size[curves].sum()
            if self._is_explained(layers, loose, area):
                return 0.0
            pieces = sheet.segments(curves)
            doubled = gauge(pieces, sheet.units).doubled if len(pieces) else 0.0
            single = doubled < 0.6 or len(pieces) < _CHEAP / 4
            if loose and not single and len(lines := sheet.segments(curves[is_loose])):
                # Rows of racks look like double lines, though the walls among them are single.
                single = gauge(lines, sheet.units).doubled < 0.6
            suits = {"faces": single and loose, "walls": doubled > 0.25}
            ways = [way for way in ways if suits[way]]
        self._effort += len(ways) * int(sheet.count[curves].sum())
        return max((x.score for way in ways if (x := self._try(way, layers))), default=0.0)

    def _guess_lines(self) -> None:
        """Start from the layers most like walls, and add others for as long as that helps."""
        likely = self._line_layers()
        walls = [name for name in likely if layer_role(name) == "wall"]
        shell = [name for name in likely if layer_role(name) in ("wall", "opening")]
        drawn = self._ranked()[:1]
        best: list[str] = []
        score = 0.0

        def consider(layers: list[str]) -> None:
            nonlocal best, score
            if layers and self._affordable(layers, best):
                found = self._try_lines(layers)
                telling = all(layer_role(name) in ("wall", "room") for name in layers)
                if found > score * (1.02 if telling and len(layers) > 1 else _WORTH_A_LAYER):
                    best, score = layers, found

        consider(walls)
        consider(shell if walls else [])
        for name in likely[:_MOST_LINE_LAYERS]:
            consider([name])
        joinable = [name for name in likely if self._may_join(name, drawn)]
        partners = joinable[:_MOST_LINE_LAYERS]
        if not self._are_walls(best) or self._effort < _EFFORT / 5:
            consider(partners)
            if joinable != partners and not walls:
                consider(joinable)  # Each department's lines may have a layer of their own.
        misses = 0
        for name in sorted(partners, key=lambda name: layer_role(name) == "unknown"):
            if best and name not in best and not self._is_grid(best):
                consider([*best, name])
                misses += name not in best
            if misses >= _PATIENCE and self._effort > _EFFORT / 5:
                break
        # Other sets of layers do next to no better, and must not win by a whisker.
        for (way, tried), rated in self._rated.items():
            if rated and way in FROM_LINES and tried != set(best):
                capped = replace(rated, score=min(rated.score, 0.99 * score))
                self._rated[way, tried] = None if tried > set(best) else capped

    def _is_grid(self, layers: Collection[str]) -> bool:
        rated = self._rated.get(("faces", frozenset(layers)))
        return rated is not None and rated.candidate.found.grid

    def _may_join(self, layer: str, drawn: list[Rated]) -> bool:
        """Whether it could hold some of the walls: grids, machines and drawn rooms do not."""
        sheet, role = self._sheet, layer_role(layer)
        if role not in ("wall", "room", "opening", "unknown") or self._is_grid([layer]):
            return False
        curves = sheet.layers[layer]
        closed = is_outline(sheet, curves) | sheet.hatched[curves]
        if role in ("wall", "opening") or closed.mean() <= 0.85:
            return True
        taken = any(layer in x.candidate.layers and len(x.candidate.shapes) > 2 for x in drawn)
        if taken or (role == "room" and len(curves) > 2):
            return False
        return bool(sheet.size[curves].max() > 0.3 * np.quantile(sheet.size, 0.999))

    def _affordable(self, layers: list[str], best: list[str]) -> bool:
        """Whether these layers are worth the time, given the best set of layers so far."""
        sheet = self._sheet
        if not self._best or not self._effort:
            return True
        cost = int(sheet.count[sheet.linework(layers)].sum())
        # Walls that are called so, and enclose rooms, are not bettered by one costly layer.
        settled = cost > _CHEAP and self._are_walls(best)
        if settled and (len(layers) == 1 or self._drawn_rooms_match()):
            return False
        return self._effort + cost <= _EFFORT

    def _are_walls(self, layers: list[str]) -> bool:
        rated = self._rated.get(("walls", frozenset(layers)))
        if rated is None or any(layer_role(name) not in ("wall", "opening") for name in layers):
            return False
        areas = shapely.area([shape.polygon for shape in rated.candidate.shapes])
        return plurality(areas) > 0.85 and rated.cover > _SPARSE

    def _drawn_rooms_match(self) -> bool:
        """Whether shapes that were drawn as rooms would win over any walls around them."""
        ranking = self._ranked()
        ranking.sort(key=lambda rated: rated.candidate.way not in FROM_LINES)
        return any(prefer_drawn(self._sheet, ranking))

    def _line_layers(self) -> list[str]:
        """By how much long line they hold: walls are long, and furniture is not."""
        sheet = self._sheet
        weights = {}
        for name, curves in sheet.layers.items():
            drawn = curves[~sheet.hatched[curves]]
            if not len(drawn) and layer_role(name) == "wall":
                drawn = curves
            longest = drawn[np.argsort(-sheet.size[drawn])[:200]]
            if len(longest):
                length = np.sort(seg.lengths(sheet.segments(longest)))[-200:]
                weights[name] = np.sqrt(length).sum() * hint(sheet, "walls", [name]) ** 2
        return sorted(weights, key=lambda name: (-weights[name], name))
