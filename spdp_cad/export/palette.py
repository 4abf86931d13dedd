"""Colours. Those with a meaning are Okabe and Ito's, which colour-blind readers can tell apart."""

INK = "#1c2733"
MUTED = "#566573"
RULE = "#d5dce3"
WHITE = "#ffffff"

DRAWING = "#a9b0b8"
DRAWING_TEXT = "#858e98"
FLOOR = "#f6f8fb"
ROOM = "#e2ebf4"
BOUNDARY = "#6f87a0"
UNNEEDED = "#f0f0ee"

VERMILION = "#d55e00"
BLUE = "#0072b2"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
YELLOW = "#f0e442"

_ZONES = (VERMILION, BLUE, GREEN, PURPLE, ORANGE, SKY, INK)


def zone_color(zone: int) -> str:
    return _ZONES[zone % len(_ZONES)]


def tint(color: str, strength: float) -> str:
    """`color` thinned with white."""
    channels = (round(255 - (255 - channel) * strength) for channel in bytes.fromhex(color[1:]))
    return "#" + bytes(channels).hex()
