import codecs
import datetime

import openpyxl
import pytest
from shapely import box

from spdp_cad.errors import InputError
from spdp_cad.flow.table import read_flows
from spdp_cad.model import Department, Layout, Plan
from spdp_cad.settings import Settings
from tests.flow.cases import context

NAMES = ("Receiving", "Press shop", "Härterei", "Shipping")
FLOWS = {
    ("Receiving", "Press shop"): 12.0,
    ("Press shop", "Härterei"): 2.5,
    ("Härterei", "Shipping"): 1500.0,
}
ROWS = "Receiving,Press shop,12\nPress shop,Härterei,2.5\nHärterei,Shipping,1500\n"
LIST = f"From,To,Trips\n{ROWS}"
MATRIX = """\
,Receiving,Press shop,Härterei,Shipping
Receiving,,12,,
Press shop,,,2.5,
Härterei,,,,1500
Shipping,,,,
"""
NUMBERED = ("1", "2", "3", "4")


@pytest.fixture
def read(tmp_path):
    def read(content, names=NAMES, findings=None):
        path = tmp_path / "flows.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        layout = Layout(tuple(Department(name, box(0, 0, 1, 1)) for name in names))
        return read_flows(Plan(settings=Settings(), layout=layout), context(findings, flows=path))

    return read


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def european(text):
    return text.replace(",", ";").replace(".", ",")


SAVED_AS = {
    "plain": lambda text: text,
    "semicolons and decimal commas": european,
    "tabs": lambda text: text.replace(",", "\t"),
    "bars with padding": lambda text: text.replace(",", " | "),
    "a delimiter hint": lambda text: f"sep=;\n{european(text)}",
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: european(text).encode("cp1252"),
    "dos": lambda text: text.encode("cp850") + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode("mac_roman"),
    "decomposed letters": lambda text: text.replace("ä", "a\u0308"),
    "upper case": str.upper,
    "odd spaces": lambda text: text.replace("Press shop", " Press\xa0 shop "),
    "title": lambda text: f"Material flow, plant 2, 2024\nDrawn up in May\n\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "indented": lambda text: "".join(f",,{row}\n" for row in text.splitlines()),
    "footnote": lambda text: f"{text}\nCounted on the late shift\n",
    "header repeated": lambda text: text + text.splitlines()[0],
    "grouped thousands": lambda text: european(text).replace("1500", "1.500,00"),
    "spaced thousands": lambda text: european(text).replace("1500", "1\u202f500"),
    "exponent": lambda text: text.replace("1500", "1.5E+03"),
    "workbook of texts": lambda text: workbook([row.split(",") for row in text.splitlines()]),
}


@pytest.mark.parametrize("table", [LIST, MATRIX], ids=["list", "matrix"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_trips(read, table, way):
    findings = []
    assert read(SAVED_AS[way](table), findings=findings) == FLOWS
    assert not findings


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        f"Lähtö,Kohde,Matkat\n{ROWS}",
        f"{LIST}Total,,1514.5\n",
        f"{LIST},Grand total,1514.5\nPress shop total,,2.5\n",
        f"{LIST},,1514.5\n",
        "Trips/h,To,From\n12,Press shop,Receiving\n2.5,Härterei,Press shop\n1500,Shipping,Härterei",
        "No,FromDept,ToDept,Distance,Trips per hour,Note\n1,Receiving,Press shop,40,12,coils\n"
        "2,Press shop,Härterei,7,2.5,\n3,Härterei,Shipping,9,1500,\n",
        "From/To,Press shop,Härterei,Shipping,Sum\nReceiving,12,-,0,12\nPress shop,x,2.5,,2.5\n"
        "Härterei,,x,1500,1500\nTotal,12,2.5,1500,1514.5\n",
        ",Press shop,Härterei,Shipping,\nReceiving,12,,,12\nPress shop,,2.5,,2.5\n"
        "Härterei,,,1500,1500\n,12,2.5,1500,1514.5\n",
        ",,To\n,,Press shop,Härterei,Shipping,Remarks\nFrom,Receiving,12,,,by night\n"
        ",Press shop,,2.5\n,Härterei,,,1500\n",
        "Shipping,Härterei,Press shop,From\n,,12,Receiving\n,2.5,,Press shop\n1500,,,Härterei\n",
        "To \\ From,Receiving,Press shop,Härterei\nPress shop,12\nHärterei,,2.5\nShipping,,,1500\n",
        ",,From\n,,Receiving,Press shop,Härterei\nTo,Press shop,12\n,Härterei,,2.5\n"
        ",Shipping,,,1500\n",
    ],
)
def test_tables_are_found_among_totals_and_other_columns(read, table):
    assert read(table) == FLOWS


@pytest.mark.parametrize(
    "table",
    [
        "1,2,3\n2,3,1.5\n4,1,2\n",
        "1;2;3\n2;3;1,5\n4;1;2\n",
        "1 2 3\n2 3 1.5\n4 1 2\n",
        "id,from,to,trips\n1,1,2,3\n2,2,3,1.5\n3,4,1,2\n",
        ",1,2,3,4\n1,0,3,0,0\n2,0,0,1.5,0\n3,0,0,0,0\n4,2,0,0,0\n",
        "Trips;1;2;3;4\n1;;3\n2;;;1,5\n4;2\n",
        workbook([[None, 1, 2, 3], [1, None, 3], [2, None, None, 1.5], [4, 2]]),
    ],
)
def test_numbered_departments_are_told_from_trips(read, table):
    assert read(table, NUMBERED) == {("1", "2"): 3, ("2", "3"): 1.5, ("4", "1"): 2}


def test_a_matrix_of_numbered_departments_needs_its_names(read):
    with pytest.raises(InputError, match=r"A1.*matrix with no names"):
        read("0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n", NUMBERED)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1250", ("Łódź", "Plzeň")), ("cp1251", ("Склад", "Цех")), ("cp932", ("倉庫", "組立"))],
)
def test_the_code_page_is_the_one_that_spells_the_names(read, encoding, names):
    assert read(f"{names[0]};{names[1]};4\n".encode(encoding), names) == {names: 4}


def test_names_survive_a_spreadsheet_that_took_them_for_numbers(read):
    assert read(workbook([[7, 1.1, 3]]), ("007", "1.10")) == {("007", "1.10"): 3}


def test_a_department_may_be_called_total_or_differ_by_case(read):
    names = ("Total", "store", "Store")
    assert read("Total,store,1\nStore,Total,2\n", names) == {names[:2]: 1, ("Store", "Total"): 2}
    with pytest.raises(InputError, match="could be any of 'store', 'Store'"):
        read("Total,STORE,1\n", names)


@pytest.mark.parametrize(
    ("table", "code", "said"),
    [
        (LIST.replace("Press shop,H", "Pres shop,H"), "unknown-department", "A3.*'Press shop'\\?"),
        (ROWS.replace("Receiving", "Recieving"), "unknown-department", "A1.*'Receiving'\\?"),
        (MATRIX.replace(",Shipping", ",Shiping"), "unknown-department", "E1.*'Shipping'\\?"),
        (MATRIX.replace("\nShipping", "\nShiping"), "unknown-department", "A5.*'Shipping'\\?"),
        (MATRIX.replace("\nHärterei", "\n"), "unknown-department", "A4.*is empty"),
        (f"{LIST},,7\n", "unknown-department", "A5.*is empty"),
        ("From,To,Trips\nX,Y,1\n", "unknown-department", "The departments are 'Receiving'"),
        (LIST.replace("2.5", "-2.5"), "bad-number", "C3.*negative"),
        (MATRIX.replace("12", "−12"), "bad-number", "C2.*negative"),
        (LIST.replace("2.5", "nan"), "bad-number", "C3.*no number"),
        (ROWS.replace("12", "many"), "bad-number", "C1.*no number"),
        (LIST.replace("2.5", "1e999"), "bad-number", "C3.*too large"),
        (LIST.replace("2.5", "2,5"), "bad-number", "D3.*in quotes"),
        ("From,To,Trips,Note\nReceiving,Shipping,2,5,x\n", "bad-number", "D2.*in quotes"),
        (f"From,To,Trips,Note\n{ROWS}".replace("2.5", "2,5,"), "bad-number", "D3.*in quotes"),
        ("Receiving;Shipping;1.500\n", "bad-number", "C1.*ambiguous: 1.5 or 1500"),
        ('Receiving,Shipping,"1,500"\n', "bad-number", "C1.*ambiguous: 1.5 or 1500"),
        (f"{LIST}Shipping;Receiving;3\n", "bad-table", "A5.*whole row"),
        (f"{MATRIX}receiving,,1\n", "bad-table", "A6.*second time"),
        ("From,To,Mon,Tue\nReceiving,Shipping,1,2\n", "bad-table", "which column holds the trips"),
        ("Dear all,\nthe table follows.\n", "bad-table", "holds no flow table"),
        ("", "bad-table", "holds no flow table"),
        ("From,To,Trips\n", "empty", "no trips"),
        (MATRIX.splitlines()[0], "empty", "no trips"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "unreadable", "neither text nor a workbook"),
        (b"PK\x03\x04 cut short", "unreadable", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "unreadable", "old .xls"),
        (workbook([[*NAMES[:2], "=2*6"]]), "bad-number", "C1.*no stored result"),
        (workbook([[*NAMES[:2], datetime.date(2024, 5, 1)]]), "bad-number", "C1.*no number"),
    ],
)
def test_a_fault_names_its_cell(read, table, code, said):
    with pytest.raises(InputError, match=said) as caught:
        read(table)
    assert caught.value.finding.code == f"flows-{code}"


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="Cannot read the flow table"):
        read_flows(Plan(settings=Settings()), context(flows=tmp_path / "none.csv"))


@pytest.mark.parametrize(
    ("table", "trips", "code"),
    [
        ("Receiving;Shipping;1.500\nShipping;Receiving;2,5\n", 1500, "flows-thousands"),
        ("Receiving;Shipping;1,500\nShipping;Receiving;2,5\n", 1.5, None),
        ("Receiving,Shipping,1.500\n", 1.5, None),
        ("Receiving,Shipping,1\nReceiving,Shipping,2\n", 3, "flows-repeated"),
        ("Receiving,Shipping,1\nShipping,Shipping,2\n", 1, "flows-internal"),
        ("Receiving,Shipping,1\nShipping,Receiving,\n", 1, "flows-cell-empty"),
        ("From,To,Trips/day\nReceiving,Shipping,80\n", 80, "flows-not-hourly"),
        ("From,To,Distance (m)\nReceiving,Shipping,80\n", 80, "flows-not-hourly"),
        ("Von;Nach;Fahrten/Schicht\nReceiving;Shipping;80\n", 80, "flows-not-hourly"),
    ],
)
def test_doubts_are_reported(read, table, trips, code):
    findings = []
    assert read(table, findings=findings)["Receiving", "Shipping"] == trips
    assert [finding.code for finding in findings] == ([code] if code else [])


def test_the_first_sheet_with_a_table_is_read(read):
    findings = []
    book = workbook([["Read me"]], [[*NAMES[:2], 3]], [[*NAMES[:2], 4]])
    assert read(book, findings=findings) == {NAMES[:2]: 3}
    assert [finding.code for finding in findings] == ["flows-several-sheets"]


def test_a_merged_origin_stands_for_all_its_rows(read):
    book = workbook([["From", "To", "Trips"], [*NAMES[:2], 3], [None, "Shipping", 4]])
    book.active.merge_cells("A2:A3")
    assert read(book) == {NAMES[:2]: 3, ("Receiving", "Shipping"): 4}


@pytest.mark.parametrize("nothing", ["n/a", "N/A", "NA", "n.a.", "none", "--"])
def test_not_applicable_is_no_trips(read, nothing):
    assert read(f"{LIST}Shipping,Receiving,{nothing}\n") == FLOWS
    assert read(MATRIX.replace("Shipping,,,,", f"Shipping,{nothing},,{nothing},")) == FLOWS


@pytest.mark.parametrize("unknown", ["#N/A", "tbd", "?"])
def test_trips_that_are_unknown_are_not_taken_for_none(read, unknown):
    with pytest.raises(InputError, match="no number"):
        read(f"{LIST}Shipping,Receiving,{unknown}\n")


def test_a_name_may_stand_once_for_its_group(read):
    findings = []
    grouped = LIST.replace("12\n", "12\n,Härterei,3\n,Shipping,4\n")
    more = {("Receiving", "Härterei"): 3, ("Receiving", "Shipping"): 4}
    assert read(grouped, findings=findings) == FLOWS | more
    assert [finding.code for finding in findings] == ["flows-grouped"]
    assert read("To,From,Trips\nShipping,Receiving,1\n,Härterei,2\n")["Härterei", "Shipping"] == 2
    for broken in (f"{LIST}\n,Receiving,3\n", f"{LIST}Shipping,,3\n"):
        with pytest.raises(InputError, match="is empty"):
            read(broken)


@pytest.mark.parametrize(
    "out, into", [("Outbound", "Inbound"), ("Out", "In"), ("Abfluss", "Zulauf")]
)
def test_totals_are_known_by_adding_up(read, out, into):
    ends = [out, 12, 2.5, 1500, 0]
    rows = [f"{row},{end}\n" for row, end in zip(MATRIX.splitlines(), ends, strict=True)]
    assert read("".join(rows) + f"{into},0,12,2.5,1500,1514.5\n") == FLOWS
    with pytest.raises(InputError, match=into):
        read("".join(rows) + f"{into},0,7,2.5,1500,1509.5\n")
