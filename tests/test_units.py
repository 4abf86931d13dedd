import pytest

from spdp_cad.errors import InputError
from spdp_cad.units import Length, parse_unit


@pytest.mark.parametrize(
    ("text", "units", "value"),
    [
        ("300mm", "m", 0.3),
        (" 1.2 M ", "mm", 1200),
        ("4ft", "in", 48),
        ("4'", "m", 1.2192),
        ('6"', "cm", 15.24),
        ("2 Metres", "cm", 200),
        ("1e3", "mm", 1000),
        (".5", None, 0.5),
    ],
)
def test_a_length_in_drawing_units(text, units, value):
    assert Length.parse(text).in_units(units) == pytest.approx(value)


@pytest.mark.parametrize(
    "text", ["", "m", "1,2m", "1.2.3", "nan", "inf", "1e999", "3 ells", "4'6\""]
)
def test_what_is_no_length(text):
    with pytest.raises(ValueError, match=r"number|units"):
        Length.parse(text)


@pytest.mark.parametrize("length", [Length(0.1 + 0.2, "m"), Length(1e-7), Length(3.0, "us-ft")])
def test_a_length_survives_being_stored_as_text(length):
    assert Length.parse(str(length)) == length


def test_a_unit_needs_the_drawings_units():
    with pytest.raises(InputError, match="--units"):
        Length.parse("1m").in_units(None)


def test_spellings():
    assert [parse_unit(text) for text in ("Millimeters", "FEET", "inch")] == ["mm", "ft", "in"]
