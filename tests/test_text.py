"""Wording shared by messages."""

import pytest

from spdp_cad.text import place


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
