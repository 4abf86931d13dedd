"""The files that a release really wrote. An archive is never made anew."""

import json
import tarfile
from pathlib import Path

import jsonschema

from tests.support import ROOT

_SCHEMA = json.loads((ROOT / "spdp_cad/export/result.schema.json").read_bytes())
validate = jsonschema.Draft202012Validator(_SCHEMA).validate


def unpack(release, folder):
    with tarfile.open(Path(__file__).with_name(f"stored-{release}.tar.xz")) as archive:
        archive.extractall(folder, filter="data")
    return folder


def stored(name):
    return json.loads(Path(f"{name}.json").read_bytes())


def fields(value, path=""):
    """Every path of keys, but for those that a release is free to change."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, path)}
    if not isinstance(value, dict) or path.endswith(("seconds", "statistics", "findings")):
        return {path}
    return {path}.union(*(fields(item, f"{path}.{key}") for key, item in value.items()))
