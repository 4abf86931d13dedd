import pytest
from shapely import box

import spdp_cad
from spdp_cad.errors import InputError
from spdp_cad.settings import Settings
from tests.lanes.rules.sites import codes, said

PAIR = {"A": box(0, 0, 10, 10), "B": box(10, 0, 20, 10)}


def read(folder, table, **options):
    (folder / "flows.csv").write_text(table)
    return spdp_cad.inspect(PAIR, flows=folder / "flows.csv", **options)


@pytest.mark.parametrize(
    "table",
    [
        "From,To,Trips a shift\nA,B,160",
        "From,To,Trips,,Shift length,8 h\nA,B,160",
        "From,To,Trips\nA,B,160,,Hours per shift,8",
        "Working time: 8 hours\n,A,B\nA,,160\nB,,",
    ],
)
def test_another_period_is_doubted_until_it_is_given(tmp_path, table):
    doubted = read(tmp_path, table)
    assert "--flow-period" in said(doubted, "flows-not-hourly").message
    assert doubted.flows == {("A", "B"): 160}
    for period in ("8h", 8, "480min"):
        converted = read(tmp_path, table, flow_period=period)
        assert converted.flows == {("A", "B"): 20}
        assert "flows-not-hourly" not in codes(converted)


def test_a_period_mends_neither_weights_nor_hourly_trips(tmp_path):
    hourly = "From,To,Trips an hour,,Shift length,8 h\nA,B,160"
    assert "flows-not-hourly" not in codes(read(tmp_path, hourly))
    assert (
        "drop --flow-period"
        in said(read(tmp_path, hourly, flow_period=8), "flows-not-hourly").message
    )
    assert "flows-not-hourly" in codes(read(tmp_path, "From,To,kg a day\nA,B,160", flow_period=8))


@pytest.mark.parametrize("period", ["day", "1d", 0, "-8h"])
def test_a_period_is_given_in_working_hours(period):
    with pytest.raises(InputError, match="working hours"):
        Settings(flow_period=period)
