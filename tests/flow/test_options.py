import pytest

import spdp_cad


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"speed": 1}, "--speed needs"),
        ({"travel_weight": 1}, "--travel-weight needs"),
        ({"flows": "a.csv", "no_stations": True}, "--no-stations"),
        ({"zones": 2, "start": "A"}, "--start"),
        ({"zones": 2, "end": "A"}, "--end"),
        ({"zones": 2, "flows": "a.csv", "travel_weight": 1}, "--zones"),
    ],
)
def test_contradictions_are_refused_before_the_drawing_is_read(options, said):
    with pytest.raises(spdp_cad.InputError, match=said) as caught:
        spdp_cad.solve("no such drawing.dxf", **options)
    assert caught.value.finding.code == "bad-option"
