from pathlib import Path

import ezdxf
import pytest

import spdp_cad
from spdp_cad.pipeline.writing import Output, check_outputs
from tests.plugin_site import add_plugin, on_path
from tests.support import PAPER_EXAMPLE, draw

SETTINGS = spdp_cad.Settings()


@pytest.mark.parametrize(
    ("name", "writer"),
    [("a.json", "json"), ("a.LIF.json", "lif.json"), ("calif.json", "json"), ("a.b.csv", "csv")],
)
def test_the_longest_ending_picks_the_writer(name, writer):
    assert Output(Path(name), SETTINGS).plugin.name == writer


@pytest.mark.parametrize(("name", "suits"), [("a.dxf", False), ("a.svg", True), ("a.html", True)])
def test_which_formats_suit_a_plan_without_a_path(name, suits):
    assert Output(Path(name), SETTINGS).suits(spdp_cad.inspect(PAPER_EXAMPLE)) == suits


def test_the_flow_table_is_never_a_target(tmp_path):
    table = tmp_path / "flows.csv"
    settings = SETTINGS.replace(flows=table)
    with pytest.raises(spdp_cad.InputError, match="is the flow table"):
        check_outputs([Output(table, settings)], None, settings)


def test_an_external_reference_is_never_a_target(tmp_path):
    host, base, other = (tmp_path / f"{name}.dxf" for name in ("host", "base", "other"))
    document = ezdxf.new()
    document.saveas(base)
    document.saveas(other)
    document.add_xref_def("base.dxf", "base")
    document.saveas(host)
    check_outputs([Output(other, SETTINGS)], host, SETTINGS)
    with pytest.raises(spdp_cad.InputError, match="external reference"):
        check_outputs([Output(base, SETTINGS)], host, SETTINGS)


def test_in_place_allows_only_a_dxf_over_the_drawing(tmp_path):
    drawing = tmp_path / "plant.dxf"
    check_outputs([Output(drawing, SETTINGS)], drawing, SETTINGS, in_place=True)
    with pytest.raises(spdp_cad.InputError, match=r"the drawing itself. Choose another name\.$"):
        check_outputs([Output(drawing, SETTINGS, "json")], drawing, SETTINGS, in_place=True)


def test_a_writer_must_return_bytes(tmp_path):
    with on_path(tmp_path):
        add_plugin(tmp_path, "writer", "txt", "class Plugin:\n    def write(self, plan): return ''")
        with pytest.raises(spdp_cad.PluginError, match="returned str, not bytes"):
            spdp_cad.solve(PAPER_EXAMPLE).write(tmp_path / "a.txt")
    assert not (tmp_path / "a.txt").exists()


def test_writing_in_place_does_not_undo_what_was_saved_since(tmp_path):
    source = draw(PAPER_EXAMPLE, tmp_path / "plant.dxf")
    result = spdp_cad.solve(source)
    for _ in range(2):
        result.write(source, in_place=True)
    edited = draw(PAPER_EXAMPLE, source, layer="EDITED").read_bytes()
    with pytest.raises(spdp_cad.InputError, match="has changed since it was read"):
        result.write(source, in_place=True)
    assert source.read_bytes() == edited
