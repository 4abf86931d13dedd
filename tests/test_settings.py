import codecs
import json

import pytest

from spdp_cad import InputError, Length, Settings
from spdp_cad.plugins import make_settings
from spdp_cad.settings import OPTIONS
from spdp_cad.settings.config import parse_config, read_config
from tests.support import ROOT

STORED = ROOT / "tests" / "formats" / "settings-1.toml"


def test_a_version_1_file_is_read_for_good():
    assert make_settings(read_config(STORED)) == Settings(
        layer=("DEPT*", "Büro"),
        units="mm",
        tolerance=Length(5),
        gaps=Length(3.5, "m"),
        window=(0, 0, 96000, 60000),
        shape="tree",
        vehicle_width=Length(1.2, "m"),
        no_perimeter=True,
        existing_cost=0.25,
        skip=("Offices",),
        time_limit=120,
        memory_limit=500_000_000,
        flows=str(STORED.with_name("flows.csv")),
        speed=1,
        path_color=3,
        origin=(1000, 2000),
    )


def test_changed_options_survive_json():
    settings = make_settings(read_config(STORED))
    assert make_settings(json.loads(json.dumps(settings.changed()))) == settings
    assert Settings().changed() == {}


def test_every_option_has_help_and_flags_of_its_own():
    flags = [f for option in OPTIONS.values() for f in (option.flag, option.opposite_flag)]
    assert len(set(flags)) == len(flags)
    assert all(option.help.endswith(".") for option in OPTIONS.values())


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize("value", [{"a": 1}, [[]], "", float("nan")], ids=repr)
def test_no_option_takes_nonsense(name, value):
    with pytest.raises(InputError, match=f"{OPTIONS[name].flag} cannot be"):
        Settings(**{name: value})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("vehicle_width", "-1m"),
        ("vehicle_width", 0),
        ("vehicle_width", "1,2m"),
        ("vehicle_width", True),
        ("time_limit", "0"),
        ("time_limit", "3 days"),
        ("gap", "5"),
        ("memory_limit", 2),
        ("threads", 1.5),
        ("zones", 10**400),
        ("partial", "yes"),
        ("window", "0,0,0,5"),
        ("speed", "1m"),
        ("path_layer", "a/b"),
    ],
)
def test_a_value_out_of_range_names_its_flag(name, value):
    with pytest.raises(InputError, match=OPTIONS[name].flag):
        Settings(**{name: value})


def test_an_unknown_option_suggests_the_near_one():
    with pytest.raises(InputError, match="Did you mean 'vehicle-width'"):
        make_settings({"vehicle_widht": 1})


@pytest.mark.parametrize(
    "content",
    [
        "skip = 'Büro'\r\n".encode(),
        "skip = 'Büro'".encode("utf-8-sig"),
        "skip = 'Büro'".encode("utf-16"),
        codecs.BOM_UTF16_BE + "skip = 'Büro'".encode("utf-16-be"),
    ],
)
def test_files_as_windows_saves_them(content):
    assert parse_config(content, "a.toml") == {"skip": "Büro"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\nskip = 'Büro'".encode("cp1252"), "Line 2 .* not UTF-8"),
        (b"vehicle-width = 1.2m", "single quotes"),
        (b'flows = "C:\\plant\\flows.csv"', "single quotes"),
        (b'flows = "tables\\new.csv"', "single quotes"),
        (b"time-limit = 1\ntime_limit = 2", "twice"),
        (b"format-version = 2", "Upgrade"),
        (b"format-version = true", "format-version = 1"),
        (b"[solve]\nshape = 'loop'", r"\[solve\]"),
    ],
)
def test_a_bad_file_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        parse_config(content, "a.toml")


@pytest.mark.parametrize("line", ["json = 'a.json'", "output = 'a.dxf'", "in-place = true"])
def test_a_file_cannot_say_where_to_write(line):
    with pytest.raises(InputError, match="command line"):
        make_settings(parse_config(line.encode(), "a.toml"))


@pytest.mark.parametrize(
    "text",
    [
        "format-version = '1'\nskip = 'A\u00a0B'",
        "format-version = 1.0\nskip\u00a0=\u00a0'A\u00a0B'\u200b # it's so",
        "\u3000skip = “A\u00a0B”\r",
    ],
)
def test_a_pasted_settings_file_is_read_and_its_texts_are_kept(text):
    assert parse_config(text.encode(), "plant.toml") == {"skip": "A\u00a0B"}
