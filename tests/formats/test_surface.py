"""All that a release offered is still there: names, signatures, flags, plugins and codes."""

import dataclasses
import inspect
import operator
import re
import tomllib
from pathlib import Path

import pytest

import spdp_cad
import spdp_cad.testing
from spdp_cad import plugins
from spdp_cad.settings import OPTIONS
from tests.cli.running import run
from tests.support import ROOT, SAMPLES


@pytest.fixture(params=sorted(Path(__file__).parent.glob("surface-*.toml")), ids=lambda p: p.stem)
def offered(request):
    return tomllib.loads(request.param.read_text(encoding="utf-8"))


def test_names_and_signatures(offered):
    assert set(offered["names"].split()) <= set(spdp_cad.__all__)
    for name, expected in offered["signatures"].items():
        parameters = inspect.signature(operator.attrgetter(name)(spdp_cad)).parameters.values()
        bare = [each.replace(annotation=each.empty) for each in parameters]
        assert str(inspect.Signature(bare)) == expected, name


def test_values_are_built_and_read_as_they_were(offered):
    for name, was in offered["values"].items():
        value = getattr(spdp_cad, name)
        parameters = inspect.signature(value).parameters.values()
        in_order = [each.name for each in parameters if each.kind is not each.KEYWORD_ONLY]
        required = {each.name for each in parameters if each.default is each.empty}
        members = {*dir(value), *(field.name for field in dataclasses.fields(value))}
        assert in_order[: len(was["positional"].split())] == was["positional"].split(), name
        assert required <= set(was["required"].split()), name
        assert set(was["members"].split()) <= members, name


def test_options_keep_their_defaults(offered):
    settings = spdp_cad.Settings()
    now = {key: repr(getattr(settings, key.replace("-", "_"))) for key in offered["options"]}
    assert now == offered["options"]


def test_commands_keep_their_flags(offered):
    options = [OPTIONS[key.replace("-", "_")] for key in offered["options"]]
    shared = {each.flag for each in options}
    shared |= {each.opposite_flag for each in options if each.default is False}
    for command, flags in offered["commands"].items():
        expected = set(flags.split()) | (shared if "--config" in flags else set())
        entries = re.findall(r"^  (-.*?)(?:  |$)", run(command, "--help").out, re.MULTILINE)
        assert expected - set(re.split("[ ,]", " ".join(entries))) == set(), command


def test_plugins_keep_their_names(offered):
    for kind, names in offered["plugins"].items():
        assert all(plugins.ours(kind, name).load() for name in names.split())


def test_finding_codes_are_still_given(offered):
    source = b"".join(file.read_bytes() for file in (ROOT / "spdp_cad").rglob("*.py")).decode()
    texts = set(re.findall(r'"([a-z0-9-]+)"', source))
    assert set(offered["finding-codes"].split()) - texts == set()


@pytest.mark.parametrize(
    ("code", "command"),
    [
        (0, "compare paper_example.dxf"),
        (1, "verify ../tests/formats/path-layer-1.dxf --shape loop"),
        (2, "solve missing.dxf"),
        (3, "solve no_path.dxf"),
        (4, "solve layout_45.dxf --solver milp --time-limit 1e-9"),
    ],
)
def test_exit_codes(code, command, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    assert run(*command.split()).code == code
