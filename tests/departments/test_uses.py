import pytest

from spdp_cad.departments.uses import use_of


@pytest.mark.parametrize(
    ("name", "layer", "use"),
    [
        ("WOMEN", None, "toilet"),
        ("Men's room 104", None, "toilet"),
        ("W.C. (2)", None, "toilet"),
        ("男卫生间", None, "toilet"),
        ("17", "00_Toilets", "toilet"),
        ("Treppenhaus B", None, "stair"),
        ("Лестница", None, "stair"),
        ("Goods lift", None, "lift"),
        ("Lift shaft", None, "shaft"),
        ("Dégagement", None, "corridor"),
        ("Main aisle 3", None, "corridor"),
        ("Shaft grinding", None, None),
        ("Lift truck charging", None, None),
        ("Toilet paper store", None, None),
        ("Wareneingang", None, None),
        ("Paint", "Stairs", None),
        ("12", None, None),
    ],
)
def test_use_follows_the_whole_name(name, layer, use):
    assert use_of(name, layer) == use
