"""TEXT, attributes, MTEXT and multileaders. No font is at hand, so widths are estimates."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ezdxf.entities import MText, MultiLeader
from ezdxf.math import X_AXIS, Z_AXIS, Vec3

from spdp_cad.dxf.curves import plane_of, stated
from spdp_cad.dxf.formatting import plain_mtext, plain_text, text_width
from spdp_cad.dxf.shapes import DrawnText

Decode = Callable[[str], str]

_LINE_PITCH = 5 / 3
_ALIGNED, _MIDDLE, _FITTED = 3, 4, 5
_BACKWARDS, _UPSIDE_DOWN = 2, 4


def single_line(entity: Any, words: str) -> DrawnText:
    """A TEXT, ATTRIB or ATTDEF that shows `words`."""
    values = stated(entity)
    height, stretch = abs(values.get("height", 0.0)), values.get("width", 1.0)
    horizontal, vertical = values.get("halign", 0), values.get("valign", 0)
    anchor, second = values["insert"], values.get("align_point")
    across, down = {1: 0.0, 2: -0.5}.get(horizontal, 0.5), {2: 0.0, 3: -0.5}.get(vertical, 0.5)
    if second is not None and horizontal in (_ALIGNED, _FITTED):
        anchor, across = anchor.lerp(second), 0.0
    elif second is not None and (horizontal or vertical):
        anchor = second
    if horizontal == _MIDDLE:
        across = down = 0.0
    mirrored = values.get("text_generation_flag", 0)
    across *= -text_width(words) if mirrored & _BACKWARDS else text_width(words)
    down *= -1 if mirrored & _UPSIDE_DOWN else 1
    heading = Vec3.from_deg_angle(values.get("rotation", 0.0))
    along, up = heading * (height * stretch or 1.0), heading.orthogonal() * height
    if plane := plane_of(entity):
        anchor, along, up = plane.transform_vertices((anchor, along, up))
    text = DrawnText(
        words, anchor + along * (across if height else 0) + up * down, anchor, along, up
    )
    text.may_be_piece = entity.DXFTYPE == "TEXT" and not (horizontal or mirrored)
    return text


def attribute(entity: Any, decode: Decode) -> DrawnText:
    if entity.has_embedded_mtext_entity:
        text = multi_line(entity.virtual_mtext_entity(), decode)
    else:
        text = single_line(entity, plain_text(decode(entity.dxf.text)))
    text.tag, text.invisible = plain_text(decode(entity.dxf.tag)), entity.is_invisible
    return text


def multi_line(mtext: MText, decode: Decode) -> DrawnText:
    values, words = stated(mtext), plain_mtext(decode(mtext.text))
    along = values.get("text_direction")
    if not along:
        along = Vec3.from_deg_angle(values.get("rotation", 0.0))
        along = plane.transform(along) if (plane := plane_of(mtext)) else along
    row, column = divmod(min(max(values.get("attachment_point", 1), 1), 9) - 1, 3)
    height, box = abs(values.get("char_height", 0.0)), values.get("width", 0.0)
    widths = [text_width(line) * height for line in words.split("\n")]
    width, lines = max(widths), len(widths)
    if 4 * height < box < width and " " in words:
        width, lines = box, sum(math.ceil(each / box) for each in widths)
    tall = height * (1 + (lines - 1) * _LINE_PITCH)
    along, anchor = along.normalize(), values["insert"]
    up = (values.get("extrusion") or Z_AXIS).normalize().cross(along)
    middle = anchor + along * ((1 - column) * width / 2) + up * ((row - 1) * tall / 2)
    return DrawnText(words, middle, anchor, along * (height or 1.0), up * height)


def leader_text(leader: MultiLeader, decode: Decode) -> DrawnText | None:
    """A multileader's text or the attributes of its block, where its arrow points."""
    context = leader.context
    if context.mtext is not None:
        words, place = plain_mtext(decode(context.mtext.default_content)), context.mtext.insert
        along = context.mtext.text_direction or X_AXIS
    elif context.block is not None:
        lines = (plain_mtext(decode(each.text)) for each in leader.block_attribs)
        words, place, along = "\n".join(filter(None, lines)), context.block.insert, X_AXIS
    else:
        return None
    tips = (line.vertices[0] for arm in context.leaders for line in arm.lines if line.vertices)
    place, along = Vec3(next(tips, place)), along.normalize(abs(context.char_height) or 1.0)
    return DrawnText(words, place, place, along, along.orthogonal())
