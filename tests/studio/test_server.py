import io
import shutil
import subprocess
import sys
import zipfile

import numpy as np

from tests.cli.running import files_in, run
from tests.edits.editing import edit
from tests.maps.scans import save
from tests.studio.visiting import Client
from tests.support import SAMPLES

STOP = edit("stop", (3, 3), name="A")


def test_only_its_own_page_with_the_token_is_answered(serve, shed):
    client = serve(shed)
    page = client.raw(f"/?token={client.token}")
    assert page.status == 200 and "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "Set-Cookie" not in page.headers and len(client.token) >= 32
    for target in ("/", "/?token=", "/?token=%C3%A9", "/state", f"/{client.token[:-1]}/state"):
        refused = client.raw(target)
        assert refused.status == 403 and client.token.encode() not in refused.body
    change = {"add": [STOP]}
    for header in (
        {"Host": f"studio.invalid:{client.port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://studio.invalid"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{client.port + 1}"},
    ):
        assert client.ask("state", None, header).status == 403
        assert client.ask("change", change, header).status == 403
    assert client.ask("undo").status == 405 and not client.file.exists()
    assert client.ask("change", change, {"Origin": client.origin}).status == 200


def test_requests_are_small_and_name_no_file(serve, shed, tmp_path):
    (tmp_path / "private.csv").write_text("From,To,Trips\nSaw,Paint,1\n")
    client = serve(shed)
    assert client.ask("change", b"", {"Content-Length": str(10**8)}).status == 413
    assert client.ask("change", b"", {"Transfer-Encoding": "chunked"}).status == 411
    for path in ("static/../routes.py", "static/%2e%2e%2froutes.py", "static/shed.dxf"):
        assert client.ask(path).status == 404
    for body in (
        b"{",
        b"[]",
        {"add": 3},
        {"add": [{"do": "entity", "curve": -1, "role": "wall"}]},
        {"options": {"flows": "private.csv"}},
        {"options": {"vehicle": "private.csv"}},
        {"options": {"edits": "private.csv"}},
        {"options": {"solver": "milp"}},
    ):
        assert client.ask("change", body).status == 400
    assert client.ask("upload/flows?name=run.py", b"x").status == 400
    assert files_in(tmp_path) == ["private.csv", "shed.dxf"]
    assert (
        client.ask("upload/flows?name=../private.csv", b"From,To,Trips\nSaw,Paint,9\n").status
        == 200
    )
    assert files_in(tmp_path)[2:] == ["shed.edits.json", client.state()["options"]["flows"]]
    assert (tmp_path / "private.csv").read_text().endswith(",1\n")


def test_every_format_can_be_downloaded(serve, shed):
    client = serve(shed)
    client.state()
    answers = {each: client.ask(f"export/{each}") for each in client.ask("choices").json["exports"]}
    assert {each: a.body[:200] for each, a in answers.items() if a.status != 200} == {}
    assert answers["png"].body.startswith(b"\x89PNG")
    assert "shed.yaml" in zipfile.ZipFile(io.BytesIO(answers["yaml"].body)).namelist()


def test_two_studios_and_an_editor_lose_no_edit(serve, shed):
    one, other = serve(shed), serve(shed)
    one.add(STOP)
    other.add(edit("keep-out", (14, 1), (15, 1), (15, 2)))
    one.file.write_text(one.file.read_text().replace('"A"', '"B"'))
    one.add(STOP)
    assert one.kinds() == ["stop", "keep-out", "stop"]
    assert [stop["name"] for stop in other.scene()["stops"]] == ["B", "A"]

    one.file.write_text("{ half")
    assert "line 1" in one.ask("state").json["trouble"] and one.add(STOP).status == 409
    assert one.ask("undo", b"").status == 409 and one.file.read_text() == "{ half"


def test_a_revised_drawing_is_followed_and_misfits_are_kept(serve, shed):
    client = serve(shed)
    client.add(STOP, edit("rename", (7, 13), departments=["Saw"], name="Cut"))
    assert not any(each["unfit"] for each in client.state()["edits"])
    shed.write_text(shed.read_text().replace("Saw", "Drill"))
    assert [each["unfit"] for each in client.state()["edits"]] == [False, True]
    assert [each["name"] for each in client.scene()["departments"]] == ["Drill", "Paint"]
    assert client.kinds() == ["stop", "rename"]


def test_the_command_prints_its_address_and_a_kill_loses_nothing(shed):
    command = [sys.executable, "-m", "spdp_cad", "studio", shed, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            client = Client(process.stdout.readline().strip(), shed)
            assert client.add(STOP).status == 200
        finally:
            process.kill()
    assert client.kinds() == ["stop"] and files_in(shed.parent) == ["shed.dxf", "shed.edits.json"]


def test_what_keeps_it_from_starting_is_said(serve, shed, tmp_path):
    def refusal(*arguments):
        outcome = run("studio", *arguments, "--no-browser")
        assert (outcome.code, outcome.out) == (2, "")
        return " ".join(outcome.err.split())

    (other := serve(shed)).state()
    assert "Choose another with --port" in refusal(shed, "--port", other.port)
    assert "no such file" in refusal(tmp_path / "none.dxf")
    assert "no edit could be saved" in refusal(shed, "--edits", tmp_path / "none" / "e.json")
    assert "names the drawing" in refusal(shed, "--edits", shed)
    shutil.copy(SAMPLES / "warehouse.flows.csv", tmp_path / "damaged.json")
    assert "left as it is" in refusal(shed, "--edits", tmp_path / "damaged.json")


def test_lanes_on_a_map_go_round_its_mask(serve, tmp_path):
    save(tmp_path / "map.yaml", np.full((200, 400), 254, np.uint8), origin=[0, 0, 0])
    save(tmp_path / "mask.yaml", np.zeros((140, 20), np.uint8), "mask.pgm", origin=[10, 0, 0])
    client = serve(tmp_path / "map.yaml", str(tmp_path / "mask.yaml"))
    client.add(edit("stop", (2, 5), name="In"), edit("stop", (18, 5), name="Out"))
    assert max(y for lane in client.scene()["lanes"] for _, y in lane["points"]) > 7
    assert "--keep-out-mask" in client.state()["command"]
