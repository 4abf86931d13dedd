import dataclasses
import json
import math
import subprocess
import sys
from importlib import resources

import jsonschema
import numpy as np
import pytest
from shapely import LineString, Polygon

from spdp_cad.export.result_json import JsonWriter, result_document
from tests.export.plans import AWKWARD_NAMES, EVERY_KIND, WITH_PATH, result
from tests.support import ROOT

SCHEMA = json.loads(resources.files("spdp_cad.export").joinpath("result.schema.json").read_bytes())
STORED = json.loads((ROOT / "tests/formats/result-1.json").read_bytes())


def closed(schema):
    """The published schema allows later fields. Today's output must have none that it lacks."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    copy = {key: closed(value) for key, value in schema.items()}
    return copy | {"additionalProperties": False} if {"type", "properties"} <= set(copy) else copy


def written(plan):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(JsonWriter().write(plan).decode("ascii"), parse_constant=refuse)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_every_kind_of_result_fits_the_schema(kind):
    document = written(result(kind))
    jsonschema.Draft202012Validator(closed(SCHEMA)).validate(document)
    assert document == result_document(result(kind))


def test_the_schema_is_sound_and_refuses_a_path_without_a_length():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(STORED | {"length": None}, SCHEMA)


def test_the_stored_example_of_version_1_is_still_what_is_written():
    jsonschema.validate(STORED, SCHEMA)
    today = written(result("optimal"))
    assert set(STORED) <= set(today)
    lists = {"departments", "path", "stations"}
    for field in set(STORED) - lists - {"generator", "seconds", "statistics"}:
        assert today[field] == STORED[field], field
    for field in lists - {"path"}:
        assert len(today[field]) == len(STORED[field])
        assert set(STORED[field][0]) <= set(today[field][0])


@pytest.mark.parametrize("kind", WITH_PATH)
def test_the_length_is_that_of_the_path_and_the_areas_those_of_the_polygons(kind):
    document = written(result(kind))
    assert sum(LineString(line).length for line in document["path"]) == pytest.approx(
        document["length"]
    )
    for cell in document["departments"]:
        assert Polygon(cell["polygon"], cell.get("holes")).area == pytest.approx(cell["area"])


def test_holes_hosts_and_unserved_departments_are_named():
    assert len(written(result("courtyard"))["departments"][0]["holes"]) == 1
    hosts = {d["name"]: d.get("served_with") for d in written(result("nested"))["departments"]}
    assert hosts == {"1": None, "2": None, "3": None, "4": None, "Office": "2"}
    assert written(result("partial"))["unserved"] == ["Annex"]


def test_inspect_tells_what_was_understood_and_nothing_of_a_solution():
    document = written(result("inspected"))
    assert not {"status", "length", "lower_bound", "path"} & set(document)
    assert document["readings"][0]["departments"] == len(document["departments"]) == 20
    assert document["dropped"] and document["pinned"]


@pytest.mark.parametrize("kind", ["infeasible", "unknown layer", "missing file"])
def test_a_result_without_a_path_has_an_error_among_its_findings(kind):
    document = written(result(kind))
    assert (document["length"], document["path"]) == (None, [])
    assert "error" in [finding["severity"] for finding in document["findings"]]
    assert {"load", "solve"} <= set(document["seconds"])


def test_zones_count_from_one():
    document = written(result("zones"))
    assert [zone["zone"] for zone in document["zones"]] == [1, 2]
    transfers = [s for s in document["stations"] if "transfer_to" in s]
    assert {(s["zone"], s["transfer_to"]) for s in transfers} == {(1, 2), (2, 1)}


def test_names_are_kept_but_for_half_a_surrogate_pair():
    names = {cell["name"] for cell in written(result("awkward"))["departments"]}
    assert names == {name.replace("\ud800", "\ufffd") for name in AWKWARD_NAMES}


def test_what_plugins_hand_in_becomes_strict_json():
    extras = {"mine": {1: np.arange(2), "n": np.float32(0.5), "ok": np.True_, "far": math.inf}}
    plan = dataclasses.replace(result("optimal"), extras=extras, statistics={"n": np.int64(3)})
    document = written(plan)
    assert document["extras"] == {"mine": {"1": [0, 1], "n": 0.5, "ok": True, "far": None}}
    assert document["statistics"] == {"n": 3}


def test_the_json_and_the_index_import_nothing_heavy():
    code = (
        "import sys, spdp_cad.export.result_json, spdp_cad.export.index as index;"
        "list(index.index_page([index.IndexRow('a', 'error')]));"
        "print({'numpy', 'shapely', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
