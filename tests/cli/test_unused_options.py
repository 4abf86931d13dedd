import pytest

from tests.cli.running import run


@pytest.mark.parametrize(
    ("export", "unused"), [("a.svg", True), ("a.lif.json", False), ("a.csv", False)]
)
def test_an_origin_that_no_output_uses_is_warned_of(folder, export, unused):
    outcome = run("solve", "plant.dxf", "--solver", "milp", "--origin", "1,1", "--export", export)
    assert (outcome.code, "--origin does nothing" in outcome.err) == (0, unused)


@pytest.mark.parametrize(("extractor", "unused"), [("outlines", True), ("faces", False)])
def test_a_door_width_is_of_no_use_to_closed_outlines(folder, extractor, unused):
    outcome = run("inspect", "plant.dxf", "--extractor", extractor, "--door-width", "1m")
    assert (outcome.code, "[option-unused]" in outcome.err) == (0, unused)
