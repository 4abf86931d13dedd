"""The proxy graphics of a DWG entity that ezdwg does not decode, such as a multileader."""

from __future__ import annotations

import contextlib

from ezdxf.tools.binarydata import BitStream

_R2000, _R2010 = "AC1015", "AC1024"


def picture_in(record: bytes, version: str) -> bytes:
    """It follows the size, type, handle and extended data that every entity starts with."""
    bits = BitStream(record, version)
    with contextlib.suppress(EOFError, IndexError):
        bits.read_modular_shorts()
        if version >= _R2010:
            bits.read_unsigned_modular_chars()
            bits.read_object_type()
        else:
            bits.read_bit_short()
            bits.skip(32 * (version >= _R2000))
        bits.read_handle()
        while (length := bits.read_bit_short()) > 0:
            bits.read_handle()
            bits.skip(8 * length)
        if bits.read_bit():
            length = bits.read_bit_long_long() if version >= _R2010 else bits.read_unsigned_long()
            return bytes(bits.read_unsigned_byte() for _ in range(length))
    return b""
