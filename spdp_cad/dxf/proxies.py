"""The picture that an entity carries for the programs that do not know its kind."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any

from ezdxf.proxygraphic import ProxyGraphic

from spdp_cad.dxf.shapes import DrawnText, Entity, PointRun

_HEAD_BYTES = 8
"""Of the picture, and of each command in it."""


def pictured(
    source: Any, proxy: Entity, read: Callable[[Iterable[Any]], list[Entity]]
) -> list[Entity]:
    """What CAD shows of `source`, as parts of `proxy`. Empty where there is no telling."""
    if not _has_an_end(source.proxy_graphic or b""):
        return []
    try:
        parts = read(ProxyGraphic(source.proxy_graphic, source.doc).virtual_entities())
    # A damaged picture makes ezdxf fail in any way.
    except Exception:
        return []
    texts = [part.content for part in parts if isinstance(part.content, DrawnText)]
    if proxy.kind == "MULTILEADER":
        return [dataclasses.replace(proxy, content=_at_the_arrow(texts, parts) if texts else [])]
    # Saved without graphics, a proxy shows a box with the name of its class.
    if any(each.text.upper().startswith(("AEC", "ACDB", proxy.kind)) for each in texts):
        return []
    for part in parts:
        part.kind, part.handle = proxy.kind, proxy.handle
        if isinstance(part.content, list):
            part.content = list(map(_closed_if_it_returns, part.content))
        part.layer = proxy.layer if part.layer == "0" else part.layer
    return [part for part in parts if isinstance(part.content, list | DrawnText)]


def _closed_if_it_returns(shape: PointRun) -> PointRun:
    returns = len(shape.points) > 3 and shape.points[0] == shape.points[-1]
    return PointRun(shape.points[:-1], True, shape.bends) if returns else shape


def _has_an_end(picture: bytes) -> bool:
    """ezdxf would stay for ever at a command whose length is nil."""
    position = _HEAD_BYTES
    while position < len(picture):
        length = int.from_bytes(picture[position : position + 4], "little")
        if length < _HEAD_BYTES:
            return False
        position += length
    return len(picture) > _HEAD_BYTES


def _at_the_arrow(texts: list[DrawnText], parts: list[Entity]) -> DrawnText:
    """A multileader's picture has a text for each line, the arrowhead, and then its lines."""
    drawn = [(part.filled, part.content[0]) for part in parts if isinstance(part.content, list)]
    tip = next((shape.points[0] for _, shape in drawn if not shape.closed), texts[0].middle)
    head = next((shape.points for filled, shape in drawn if filled), (tip,))
    tip = max(head, key=tip.distance)
    return DrawnText("\n".join(each.text for each in texts), tip, tip, texts[0].along, texts[0].up)
