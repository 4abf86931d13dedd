"""Wording shared by messages."""

import pytest

from spdp_cad.text import place, suggestion


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ((0.20001, 2.6861), "(0.2, 2.686)"),
        ((-0.0002, 12.0), "(0, 12)"),
        ((0.05001, 0.05001), "(0.05, 0.05)"),
        ((0.000125, 0.002), "(0.000125, 0.002)"),
    ],
)
def test_a_place_has_only_the_decimals_that_matter(point, words):
    assert place(point) == words


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("y", None),
        ("mb", None),
        ("", None),
        ("sem", "Assembly"),
        ("qa", "Goods-in QA"),
        ("7", "Store7"),
        ("組", "最終組立工場"),
    ],
)
def test_a_part_of_a_name_is_a_hint_unless_it_is_there_by_chance(name, offered):
    said = suggestion(name, ["Assembly", "Goods-in QA", "Store7", "最終組立工場"])
    assert said == (f" Did you mean '{offered}'?" if offered else "")
