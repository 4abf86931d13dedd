import json
import math

import pytest

from spdp_cad.errors import InputError
from spdp_cad.lanes.vehicles import read_vehicle
from spdp_cad.model import Vehicle
from spdp_cad.settings import Settings
from spdp_cad.settings.config import read_config
from spdp_cad.stages import Context


def read(units="m", findings=None, **options):
    report = (findings if findings is not None else []).append
    return read_vehicle(units, Context(Settings(**options), report))


def refusal(units="m", **options):
    with pytest.raises(InputError) as caught:
        read(units, **options)
    return caught.value.finding


@pytest.fixture
def saved(tmp_path):
    def save(content, name="truck.toml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def factsheet(drive="DIFF", field="agvKinematic", width=0.7, **more):
    return json.dumps(
        {
            "typeSpecification": {"seriesName": "Mule 7", field: drive},
            "physicalParameters": {"length": 1.1, "width": width},
            **more,
        }
    )


def test_a_preset_is_found_in_any_case_and_options_go_over_it():
    assert read() == Vehicle(name="amr", length=0.8, width=0.6)
    assert read("mm", vehicle="Stacker", vehicle_width=1000, turn_radius=0, clearance="5cm") == (
        Vehicle(name="stacker", length=2.3, width=1.0, turn_radius=0.0, clearance=0.05)
    )


def test_a_mistyped_preset_gets_a_suggestion():
    assert "Did you mean 'pallet'?" in refusal(vehicle="palet").message


@pytest.mark.parametrize(
    ("units", "option", "value", "meant"),
    [
        ("mm", "vehicle_width", 0.6, "0.6m"),
        ("mm", "turn_radius", 2, "2m"),
        ("mm", "clearance", 0.1, "0.1m"),
        ("m", "vehicle_length", 1200, "1200mm"),
        ("m", "vehicle_width", "0.6mm", "0.6m"),
    ],
)
def test_a_slip_of_the_unit_is_refused_with_what_was_meant(units, option, value, meant):
    message = refusal(units, **{option: value}).message
    assert option.replace("_", "-") in message
    assert f"such as '{meant}'" in message


@pytest.mark.parametrize(
    "content",
    [
        "format-version = 1\nlength = 2\nwidth = 1\nturn-radius = 1.5\nclearance = 0.2",
        "[vehicle]\r\nLength = '2000mm'\r\nwidth = 1\r\nturn_radius = 1.5\r\nclearance = '20 cm'",
        "vehicle-length = 2\nvehicle_width = 1\nturning-radius = 1.5\nclearance = 0.2",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_toml_file_is_in_metres_however_its_keys_are_spelled(saved, content, encoding):
    file = saved(f"# Gerät\n{content}".encode(encoding))
    assert read("mm", vehicle=file) == (
        Vehicle(name="truck", length=2, width=1, turn_radius=1.5, clearance=0.2)
    )


def test_a_toml_file_with_no_radius_turns_on_the_spot_and_says_so(saved):
    findings = []
    vehicle = read(findings=findings, vehicle=saved("name = 'Ox'\nwidth = 1"), vehicle_length=2)
    assert vehicle == Vehicle(name="Ox", length=2, width=1)
    assert [each.code for each in findings] == ["vehicle-turning-assumed"]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.toml", "length = 2\nwidht = 1", "Did you mean 'width'"),
        ("a.toml", "length = 2", "gives no width"),
        ("a.toml", "", "gives no length"),
        ("a.toml", "length = 2000\nwidth = 900", "such as '2000mm'"),
        ("a.toml", "length = 2\nwidth = -1", "negative"),
        ("a.toml", "length = 2\nwidth = nan", "finite"),
        ("a.toml", "length = 2\nwidth = 1\nvehicle-width = 2", "width twice"),
        ("a.toml", "[vehicle]\nlength = 2\nwidth = 1,2", "line 3"),
        ("a.toml", "format-version = 2\nlength = 2\nwidth = 1", "Upgrade"),
        ("a.toml", b"PK\x03\x04\0\0\0\0", "not text"),
        ("a.json", '{"physicalParameters":\n{"width": 1,}}', "line 2"),
        ("a.json", "[1]", "no VDA 5050 factsheet"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.json", factsheet(width=700), "physicalParameters.width '700'"),
        ("a.json", factsheet(width=math.nan), "no number"),
        ("a.json", factsheet(width=None), "Add --vehicle-width"),
        ("a.json", factsheet("THREEWHEEL"), "--turn-radius 1.5m"),
        ("a.json", factsheet(None), "names no kind of drive"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_file_is_refused_by_name(saved, name, content, said):
    message = refusal(vehicle=saved(content, name)).message
    assert name in message
    assert said in message


def test_a_missing_file_is_refused(tmp_path):
    assert refusal(vehicle=tmp_path / "none.toml").code == "bad-vehicle"


def test_options_complete_and_mend_a_factsheet(saved):
    file = saved(factsheet("THREE_WHEEL", "mobileRobotKinematics", width=700), "sheet.json")
    assert read(vehicle=file, turn_radius=1.5, vehicle_width="700mm") == (
        Vehicle(name="Mule 7", length=1.1, width=pytest.approx(0.7), turn_radius=1.5)
    )


@pytest.mark.parametrize(
    ("field", "drive"),
    [
        ("agvKinematic", "DIFF"),
        ("agvKinematic", "OMNI"),
        ("mobileRobotKinematics", "DIFFERENTIAL"),
        ("mobileRobotKinematics", "OMNIDIRECTIONAL"),
    ],
)
def test_differential_and_omni_drives_turn_on_the_spot(saved, field, drive):
    findings = []
    file = saved(factsheet(drive, field).encode("utf-16"), "sheet.txt")
    assert read("mm", findings, vehicle=file) == Vehicle(name="Mule 7", length=1.1, width=0.7)
    assert not findings


CORNERS = [{"x": -0.6, "y": -0.4}, {"x": 0.6, "y": 0.4}, {"x": 0.6, "y": -0.4}]


@pytest.mark.parametrize(
    "more",
    [
        {
            "loadSpecification": {
                "loadSets": [{}, {"loadDimensions": {"length": 1.2, "width": 0.8}}]
            }
        },
        {"agvGeometry": {"envelopes2d": [{"polygonPoints": CORNERS}, {"polygonPoints": []}]}},
        {"mobileRobotGeometry": {"envelopes2d": [{"vertices": CORNERS}]}},
    ],
)
def test_what_overhangs_the_body_is_warned_of(saved, more):
    findings = []
    read(findings=findings, vehicle=saved(factsheet(**more), "sheet.json"))
    assert "--vehicle-length 1.2m --vehicle-width 0.8m" in findings[0].message


def test_a_settings_file_names_files_from_its_own_folder_but_not_presets(saved, tmp_path):
    assert read_config(saved("vehicle = 'ox.toml'\nstops = 'stops.csv'")) == {
        "vehicle": str(tmp_path / "ox.toml"),
        "stops": str(tmp_path / "stops.csv"),
    }
    assert read_config(saved("vehicle = 'Tugger'")) == {"vehicle": "Tugger"}
