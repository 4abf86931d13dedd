"""What a flow table's headings, notes and formats say about its numbers."""

import pytest
from openpyxl.styles import Font

from spdp_cad.errors import InputError
from tests.flow.test_table import read, workbook

__all__ = ["read"]

OUT, BACK = ("Receiving", "Shipping"), ("Shipping", "Receiving")
ROW = "Receiving,Shipping,3\n"
LIST = f"From,To,Trips\n{ROW}"
MORE = "Shipping,Receiving,5\n"
GRID = ",Receiving,Shipping\nReceiving,,3\nShipping,,\n"


@pytest.fixture
def told(read):
    def told(content):
        findings = []
        flows = read(content, findings=findings)
        return flows, " ".join(f"{f.severity} {f.code}: {f.message}" for f in findings)

    return told


@pytest.mark.parametrize(
    ("other", "taken"),
    [
        ("Flow ID", "Pallets"),
        ("Trip no", "Qty"),
        ("Trip time (min)", "Moves"),
        ("Distance", "No. of trips"),
        ("Trips a day", "Trips an hour"),
        ("Pallets/h", "Trips/h"),
        ("Units per trip", "Trips"),
        ("Empty trips", "Loaded trips"),
        ("kg/h", "Fahrten/h"),
    ],
)
def test_of_several_columns_the_clear_one_is_taken_and_named(told, other, taken):
    flows, said = told(f"From,To,{other},{taken}\nReceiving,Shipping,80,3\n")
    assert flows == {OUT: 3}
    assert said.startswith(f"info flows-column: The trips an hour were read from '{taken}' (col")
    assert "warning" not in said


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Pallets/h", "Units per trip"),
        ("2025", "2030"),
        ("Qty", "Hours"),
        ("Flow ID", "Value"),
        ("Trips/day", "Pallets/h"),
        ("Trips/h", "Return trips"),
    ],
)
def test_columns_in_doubt_are_refused_and_listed(read, first, second):
    with pytest.raises(InputError, match=f"which column.*'{first}' .column C., '{second}'"):
        read(f"From,To,{first},{second}\nReceiving,Shipping,80,3\n")


def test_a_header_may_take_two_rows(told):
    header = "From,,To,,Trips,\nNo,Name,No,Name,per day,per hour\n"
    assert told(f"{header}1,Receiving,2,Shipping,24,3\n")[0] == {OUT: 3}


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"From,To,{heading}\n{ROW}"
            for heading in (
                *("Trips/24h", "Trips per 8 h", "Trips/d", "Trips p.a.", "Trips per 15 min"),
                *("Trajets par jour", "Viajes por día", "回/日", "kg/h", "Pieces per hour"),
            )
        ),
        f"{LIST}\nAll figures per shift\n",
        f"From,To,Trips\n,,per day\n{ROW}",
        "From,To,Trips,Per\nReceiving,Shipping,3,day\n",
        f"Flow in kg{GRID}",
        f"{GRID}Figures per week\n",
    ],
)
def test_numbers_that_are_not_hourly_are_doubted(told, table):
    flows, said = told(table)
    assert flows == {OUT: 3}
    assert said.startswith("warning flows-not-hourly")


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"From,To,{heading}\n{ROW}"
            for heading in ("Pallets/h", "Trips per 60 min", "Trips/h (8 h shift)", "Qty", "2025")
        ),
        *(
            f"{title}\n{GRID}"
            for title in ("2 shifts per day", "Updated weekly", "Max 500 kg", "Cost centre 7")
        ),
        f"Daily report\nFrom,To,Trips an hour\n{ROW}",
        f"Valid from,1.1.2025,to,31.12.2025\n{LIST}",
        "From,To,Trips,Shift,Remarks\nReceiving,Shipping,3,day,weekly check\n",
        f"From,To,Trips\nInbound\n{ROW}\nOutbound\nShipping,Receiving,0\n",
        f"Flows\n{LIST}\nFlows\nFrom,To,Trips\nShipping,Receiving,0\n",
        f",Data from May\n{GRID}",
        f"From/To{GRID}",
        f"Pick-up,Drop-off,Trips\n{ROW}",
        f"De,A,Viajes\n{ROW}",
    ],
)
def test_an_ordinary_table_gets_no_finding(told, table):
    assert told(table) == ({OUT: 3}, "")


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"{header}\n{ROW}"
            for header in (
                *("Drop-off,Pick-up,Trips", "Receiver,Sender,Trips", "Consumer,Supplier,Trips"),
                *("Lieu d'arrivée,Lieu de départ,n", "Destination,Department,n", "To,From"),
                "Receiving,Sending,Trips",
            )
        ),
        f"Receiver \\ Sender{GRID}",
        f"To (row) from (column){GRID}",
    ],
)
def test_destinations_may_come_first(told, table):
    assert told(table) == ({BACK: 3}, "")


@pytest.mark.parametrize(
    ("table", "trips", "said"),
    [
        (f"A,B,Trips\n{ROW}", 3, "from 'A' (column A) to 'B' (column B)"),
        (f"To/From{GRID}", 3, "from the row to the column"),
        ("From,To,Trips,Direction\nReceiving,Shipping,3,both\n", 3, "D2"),
        ("From,Via,To,Trips\nReceiving,Press shop,Shipping,3\n", 3, "B2"),
        (f"Today\n{ROW}\nPlan 2030\n{MORE}", 8, "'Plan 2030' in cell A4"),
        (f"Year,From,To,Trips\n2025,{ROW}2030,{MORE}", 8, "'2025' and '2030'"),
    ],
)
def test_an_assumption_is_stated(told, table, trips, said):
    flows, findings = told(table)
    assert (flows[OUT], sum(flows.values())) == (3, trips)
    assert said in findings.partition("warning flows-assumed")[2]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (f"Today\n{LIST}\nPlan\nFrom,To,Trips\n{MORE}", "A6.*second table"),
        (f"{LIST}To,From,Trips\n{MORE}", "A3.*second table"),
        (f"{LIST}\nDept,Other,Distance\n{MORE}", "A4.*second table"),
        (f"{LIST}\n{GRID}", "B4.*second table"),
        (f"{GRID}\n{LIST}", "A5.*second table"),
        (f"{GRID}\n,Shipping,Receiving\nPress shop,1,2\n", "B5.*second table"),
        (f"From,To,Trips,,From,To,km\nReceiving,Shipping,3,,{MORE}", "E1.*second table"),
        ("ID,From,To\n7,Receiving,Shipping\n", "No column.*only 'ID'"),
        (f"{LIST}Yard,Gate,3-4\n", "A3.*no department"),
    ],
)
def test_what_is_not_one_table_of_trips_is_refused(read, table, said):
    with pytest.raises(InputError, match=said):
        read(table)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda sheet: setattr(sheet, "title", "Trips per day"), "not-hourly: The name of sheet"),
        (lambda sheet: setattr(sheet["C2"], "number_format", '0 "kg"'), "not-hourly: The number"),
        (lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True), "assumed: Cell C2"),
        (lambda sheet: sheet.column_dimensions.group("B", "C", hidden=True), "assumed: Cell C2"),
        (lambda sheet: setattr(sheet["C2"], "font", Font(strike=True)), "assumed: Cell C2"),
    ],
)
def test_what_only_a_workbook_can_say(told, change, said):
    book = workbook([["From", "To", "Trips"], [*OUT, 3]])
    change(book.active)
    flows, findings = told(book)
    assert flows == {OUT: 3}
    assert said in findings


def test_a_percentage_is_no_number_of_trips(read):
    book = workbook([[*OUT, 0.3]])
    book.active["C1"].number_format = "0%"
    with pytest.raises(InputError, match=r"'30%', which is no number"):
        read(book)


def test_sheets_of_distances_and_areas_are_passed_over(told):
    book = workbook([[*OUT, 80]], [["Receiving", 120, 6]], [[*OUT, 3]])
    book.worksheets[0].title = "Distances"
    assert told(book) == ({OUT: 3}, "")


def test_a_sheet_that_is_not_understood_is_named(told):
    flows, said = told(workbook([["Receiving;Shipping;8"]], [[*OUT, 3]]))
    assert flows == {OUT: 3}
    assert "flows-several-sheets" in said


@pytest.mark.parametrize(
    "chart",
    [
        "No,Department,1,2\n1,Receiving,-,3\n2,Shipping,5,-\n",
        "Chart\n,,B,A,Total\nReceiving,A,3,,3\nShipping,B,,5,5\nTotal,,3,5,8\n",
    ],
)
def test_a_chart_may_head_its_columns_by_the_numbers_of_its_rows(told, chart):
    assert told(chart) == ({OUT: 3, BACK: 5}, "")


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (f"From,To,Round trips/h\n{ROW}", "flows-assumed: 'Round trips/h' in cell C1"),
        (f"Round-trips\n{GRID}", "flows-assumed: 'Round-trips' in cell A1"),
        (f"From,To,Trips/h (x100)\n{ROW}", "flows-not-hourly: 'Trips/h (x100)' in cell C1"),
        (f"From,To,Trips ('000)\n{ROW}", "gives a factor"),
        ("From,To,Trips,Active\nReceiving,Shipping,3,no\n", "flows-assumed: Cell D2"),
        ("From,To,Trips,Status\nReceiving,Shipping,3,obsolete\n", "flows-assumed: Cell D2"),
        ("From,To,Trips,Exclude\nReceiving,Shipping,3,x\n", "flows-assumed: Cell D2"),
        ("From,To,Trips,Active\nReceiving,Shipping,3,yes\n", ""),
        ("From,To,Trips,Fragile\nReceiving,Shipping,3,no\n", ""),
        (f"Pallets of 1200 x 1000 mm in a hall of 100 x 60 m\n{LIST}", ""),
    ],
)
def test_what_qualifies_the_numbers_is_not_passed_over(told, table, warning):
    flows, said = told(table)
    assert flows == {OUT: 3}
    assert warning in said if warning else not said
